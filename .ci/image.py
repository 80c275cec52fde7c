"""Builds the Dockerfile with buildah, which needs root but no Docker engine, and serves from the image.

No registry of images is needed either: the base is this machine's Debian release with its Python, made by debootstrap.
Packages come from wherever this machine's apt and pip get theirs.
"""

import ast
import json
import platform
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
import yaml
from installs import use

from tests.servers import ROOT, running_server
from tests.stress.crowd import Crowd

BASE, IMAGE = "localhost/base", "localhost/lockdownlab"
PIP_SETTINGS = ("index-url", "trusted-host", "proxy", "cert", "default-timeout")


def output(*command):
    return subprocess.check_output(command, text=True).strip()


def make_base(folder):
    release = platform.freedesktop_os_release()["VERSION_CODENAME"]
    sources = output("apt-get", "indextargets", "--format", "$(REPO_URI)", "Origin: Debian", f"Codename: {release}")
    packages = "--include=python3-venv,python-is-python3,ca-certificates"
    output("debootstrap", "--variant=minbase", packages, release, folder, sources.split()[0])
    shutil.rmtree(folder / "var/cache/apt/archives")

    listed = (line.partition("=") for line in output(sys.executable, "-m", "pip", "config", "list").splitlines())
    # Those from the environment come first in the list, and win.
    found = {key.rpartition(".")[2]: ast.literal_eval(value) for key, _, value in reversed(list(listed))}
    settings = {name: found[name] for name in PIP_SETTINGS if name in found}
    if "cert" in settings:
        shutil.copy(settings["cert"], folder / "etc/pip.pem")
        settings["cert"] = "/etc/pip.pem"
    (folder / "etc/pip.conf").write_text("\n".join(["[global]", *(f"{k} = {v}" for k, v in settings.items())]))


@pytest.fixture(scope="module")
def buildah(tmp_path_factory):
    """The command, with a store of its own that holds the image."""
    folder = tmp_path_factory.mktemp("image")
    store = ("--root", folder / "store", "--runroot", folder / "run", "--storage-driver", "vfs")
    command = ("env", "BUILDAH_ISOLATION=chroot", "buildah", *store)
    try:
        make_base(folder / "base")
        base = output(*command, "from", "scratch")
        output(*command, "add", "--quiet", base, folder / "base", "/")
        output(*command, "config", "--env", "PATH=/usr/sbin:/usr/bin:/sbin:/bin", base)
        output(*command, "commit", "--quiet", "--rm", base, BASE)
        # Only Docker's format keeps the health check.
        output(*command, "bud", "--format", "docker", "--pull-never", "--from", BASE, "--tag", IMAGE, ROOT)
        yield command
    finally:
        shutil.rmtree(folder)  # Some gigabytes.


@pytest.fixture(scope="module")
def inside(buildah):
    """What runs a command in a container of the image, as the image's user."""
    return (*buildah, "run", output(*buildah, "from", "--pull-never", IMAGE), "--")


def test_the_image_serves_and_passes_its_own_health_check(buildah, inside, tmp_path):
    image = json.loads(output(*buildah, "inspect", "--type", "image", IMAGE))["Docker"]["config"]
    ((port, _),) = (it.split("/") for it in image["ExposedPorts"])
    assert image["Cmd"][-4:] == ["--host", "0.0.0.0", "--port", port]
    # The container shares this machine's network, so it gets a free port on loopback.
    with running_server(tmp_path / "unused", command=(*inside, *image["Cmd"][:-4])) as server:
        assert "Compiling" in server.output()
        use(server)
        crowd = Crowd(server)
        crowd.script({"date": "2020-10-10"})
        assert (crowd.wrong, crowd.ending(crowd.start_long_run(paths=100), 300)) == ([], "done")
        check = [part.replace(port, str(urlsplit(server.url).port)) for part in image["Healthcheck"]["Test"][1:]]
        assert subprocess.run([*inside, *check]).returncode == 0
    assert subprocess.run([*inside, *check], capture_output=True).returncode == 1
    (volume,) = image["Volumes"]
    assert {"jobs", "results", "kernels"} <= set(output(*inside, "ls", volume).split())


def test_its_user_has_a_name_and_a_group_and_cannot_change_the_install(inside):
    assert output(*inside, "id").startswith("uid=10001(lockdownlab) gid=10001(lockdownlab)")
    assert subprocess.run([*inside, "test", "-w", "/opt/lockdownlab/lib"]).returncode == 1
    as_a_worker = "import lockdownlab.jobs.broker, celery.platforms as it; it.check_privileges(['json'])"
    assert "root" not in output(*inside, "sh", "-c", 'python -c "$0" 2>&1', as_a_worker)


def test_it_has_the_commands_that_compose_gives_it(inside):
    for service in yaml.safe_load((ROOT / "compose.yaml").read_text())["services"].values():
        if "build" in service:
            assert "Usage" in output(*inside, *service["command"], "--help")
