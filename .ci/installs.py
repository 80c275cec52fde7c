"""Installs the product in each way that the docs offer, and uses it outside the checkout.

Kernels compiled in this checkout are copied to each install. numba checks them against the installed source, and
compiles again if that differs.
"""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import Request

import pytest
from numba.core.caching import UserProvidedCacheLocator

from tests.lockdownlab.sites import running_redis
from tests.model.data import heavy_files, packed_files
from tests.servers import ROOT, environment, open_url, running_server
from tests.stress.calls import get, post
from tests.stress.crowd import Crowd

UV = Path(sys.executable).with_name("uv")
SCENARIO = json.dumps({"model": "mobility", "horizon_days": 30})


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_isolated_install(source, tmp_path):
    if source == "wheel":
        subprocess.run([UV, "build", "--quiet", "--out-dir", tmp_path, ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
    else:
        package = f"git+{ROOT.as_uri()}"
    venv = tmp_path / "venv"
    subprocess.run([UV, "venv", "--quiet", "--python", sys.executable, venv], check=True)
    install = [UV, "pip", "install", "--quiet", "--python", venv, "--constraint", ROOT / "requirements.txt", package]
    subprocess.run(install, check=True)
    copy_kernels(venv, tmp_path / "kernels")

    folder = tmp_path / "analysis"
    folder.mkdir()
    for name in ("app.py", "model.py", "components.py", "callbacks.py", "gunicorn.conf.py"):
        (folder / name).write_text(f"raise SystemExit('{name} of the user was imported')")
    (folder / "plan.json").write_text(SCENARIO)
    command, settings = venv / "bin/lockdownlab", {"NUMBA_CACHE_DIR": tmp_path / "kernels"}
    with running_server(tmp_path / "home", settings, command=(command, "serve"), cwd=folder) as server:
        served = use(server)
        track_the_example(command, folder, environment(tmp_path / "home", settings), server)
    env = environment(tmp_path / "another home", settings)
    assert json.loads(subprocess.check_output([command, "run", "plan.json"], cwd=folder, env=env)) == served


def test_the_lowest_versions_that_pyproject_allows(tmp_path):
    venv = tmp_path / "venv"
    subprocess.run([UV, "venv", "--quiet", "--python", sys.executable, venv], check=True)
    install = [UV, "pip", "install", "--quiet", "--python", venv]
    lowest = ["--resolution", "lowest-direct", "--requirements", ROOT / "pyproject.toml", "--extra", "cluster"]
    subprocess.run([*install, *lowest], check=True)
    subprocess.run([*install, "--no-deps", "--reinstall", ROOT], check=True)
    copy_kernels(venv, tmp_path / "kernels")

    command = venv / "bin/lockdownlab"
    with running_redis(tmp_path) as redis:
        settings = {"NUMBA_CACHE_DIR": tmp_path / "kernels", "LOCKDOWNLAB_BROKER_URL": redis.url}
        settings |= {"LOCKDOWNLAB_RUNS_PER_MINUTE": 600, "LOCKDOWNLAB_WEB_WORKERS": 1, "LOCKDOWNLAB_WORKERS": 1}
        with running_server(tmp_path / "home", settings, command=(command, "serve"), cwd=tmp_path) as server:
            use(server)
            assert get(f"{server.url}/api/v1/openapi.json")["paths"]
            crowd = Crowd(server)
            crowd.run(users=2, moves=4, pause=0, meanwhile=lambda: crowd.track("Lowest"))
            assert (crowd.wrong, crowd.dropped) == ([], [])
            assert crowd.ending(crowd.start_long_run(paths=100), 120) == "done"

    (tmp_path / "plan.json").write_text(SCENARIO)
    (tmp_path / "old.xls").write_bytes(heavy_files.STRAY["IV65536, .xls"]())
    (tmp_path / "new.xlsx").write_bytes(heavy_files.STRAY["I1048576, .xlsx"]())
    (tmp_path / "hub.parquet").write_bytes(packed_files.parquet({"date": heavy_files.DATES, "deaths": range(30)}))
    env = environment(tmp_path / "home", {"NUMBA_CACHE_DIR": tmp_path / "kernels"})
    inspections = [f"inspect {name}" for name in ("old.xls", "new.xlsx", "hub.parquet")]
    for arguments in ("run plan.json --xlsx out.xlsx --report out.html", *inspections):
        subprocess.run([command, *arguments.split()], cwd=tmp_path, env=env, check=True, stdout=subprocess.DEVNULL)


def use(server):
    """Fetch the page with all its assets, and give the result of a scenario."""
    with open_url(server.url) as answer:
        assets = re.findall(r'"(/assets/[^"?]+)', answer.read().decode())
    shipped = {file.name for file in (ROOT / "assets").rglob("*") if file.suffix in (".css", ".js")}
    assert shipped <= {Path(path).name for path in assets}
    for path in (*assets, "/_dash-layout", "/_dash-dependencies"):
        open_url(server.url + path).close()
    with open_url(Request(f"{server.url}/api/v1/runs", SCENARIO.encode())) as answer:
        result = json.load(answer)["result"]
    assert result["summary"]["deaths"] > 0
    return result


def track_the_example(command, folder, env, server):
    """By command, and then plan on it as the first page does. `env` has the server's home."""

    def output(*arguments):
        return subprocess.check_output([command, *arguments], cwd=folder, env=env, text=True)

    output("example", "demo")
    tracked = json.loads(output("track", "demo/tracking.toml"))
    assert tracked["scorecard"]["verdict"] == "good"
    assert output("forecast", "demo/tracking.toml").startswith("reference_date,")

    assert "Value of a year of life" in page_at(server, "/")
    assert "left out of tuning" in page_at(server, "/methods")
    crowd = Crowd(server)
    for serial, dataset in enumerate(("GB", tracked["dataset"])):
        crowd.ask({"model": "outbreak", "dataset": dataset}, serial)
    assert (len(crowd.waits), crowd.wrong, crowd.dropped) == (2, [], [])


def page_at(server, path):
    """What the browser is given to draw at this address, as JSON text."""
    request = {
        "output": "page.children",
        "outputs": {"id": "page", "property": "children"},
        "inputs": [{"id": "address", "property": "pathname", "value": path}],
        "state": [{"id": "address", "property": part, "value": ""} for part in ("search", "hash")],
    }
    return json.dumps(post(f"{server.url}/_dash-update-component", request))


def copy_kernels(venv, cache):
    (packages,) = venv.glob("lib/*/site-packages")
    for file in (ROOT / "model").rglob("*.nb[ic]"):
        source = packages / file.parent.parent.relative_to(ROOT) / "kernels.py"
        folder = cache / UserProvidedCacheLocator.get_suitable_cache_subpath(source)
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, folder)
