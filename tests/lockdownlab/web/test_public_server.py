"""A real server, set up as docs/hosting.md says, behind a real nginx."""

import json
import os
import re
import shutil
import socket
import subprocess
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
import yaml

from lockdownlab.config import Config, load_config
from lockdownlab.services import open_jobs
from tests.conftest import missing
from tests.lockdownlab.sites import free_port
from tests.servers import ROOT, running_server, wait_until

GUIDE = (ROOT / "docs/hosting.md").read_text()
PUBLIC = dict(re.findall(r"(LOCKDOWNLAB_\w+)=(\S+)", GUIDE.partition("## On the internet")[2].split("```")[1]))
NGINX = """daemon off; master_process off; pid nginx.pid; events {{}}
http {{
    access_log off;
    client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
    server {{ listen 127.0.0.1:{port}; {location} }}
}}"""


@contextmanager
def running_nginx(folder, upstream_port):
    if not (nginx := shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")):
        missing("nginx is not installed")
    port, location = free_port(), re.search(r"```nginx\n(.*?)```", GUIDE, re.DOTALL)[1]
    (folder / "nginx.conf").write_text(NGINX.format(port=port, location=location.replace("8050", str(upstream_port))))
    with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            wait_until((folder / "nginx.pid").exists, what="nginx")
            yield port
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def public(tmp_path_factory):
    folder = tmp_path_factory.mktemp("public")
    settings = PUBLIC | {"LOCKDOWNLAB_WORKERS": 0, "LOCKDOWNLAB_LEASE_SECONDS": 1}
    with running_server(folder / "home", settings) as server:
        server.port, server.datasets = urlsplit(server.url).port, open_jobs(Config(home=folder / "home")).datasets
        with running_nginx(folder, server.port) as server.front_port:
            yield server


def ask(public, path, body=None, headers=None):
    with closing(HTTPConnection("127.0.0.1", public.front_port, timeout=60)) as connection:
        connection.request("POST" if body else "GET", path, body, {"Host": "lab.example:8080"} | (headers or {}))
        answer = connection.getresponse()
        answer.text = answer.read().decode()
        return answer


def test_the_guide_and_compose_turn_on_the_same_limits():
    composed = yaml.safe_load((ROOT / "compose.yaml").read_text())["x-lockdownlab"]["environment"]
    for name in ("runs_per_minute", "uploads_per_minute", "visitor_mb"):
        assert getattr(load_config(composed), name) == getattr(load_config(PUBLIC), name) > getattr(Config(), name) == 0


def test_the_page_and_its_assets_are_served_under_the_prefix(public):
    paths = re.findall(r'(?:src|href)="(/[^"]+)"', ask(public, "/lab/").text)
    assert len(paths) > 10
    assert {ask(public, path).status for path in paths} == {200}


def test_a_redirect_keeps_the_public_host(public):
    with closing(HTTPConnection("127.0.0.1", public.front_port)) as connection:
        connection.request("GET", "/lab//healthz", headers={"Host": "lab.example:8080"})
        assert connection.getresponse().getheader("Location") == "http://lab.example:8080/lab/healthz"


def test_its_own_pages_may_post_and_no_others(public):
    def status(origin):
        return ask(public, "/lab/_data/uploads", bytes(2_000_000), {"Origin": origin}).status

    assert (status("http://lab.example:8080"), status("http://elsewhere.example")) == (201, 403)


def test_the_rate_limit_holds_across_web_workers_whatever_a_client_claims(public):
    limit = int(PUBLIC["LOCKDOWNLAB_UPLOADS_PER_MINUTE"])
    answers = [
        ask(public, "/lab/_data/datasets", b"x", {"X-Forwarded-For": f"192.0.2.{number}"})
        for number in range(limit + 1)
    ]
    assert [answer.status for answer in answers] == [422] * limit + [429]
    assert answers[-1].getheader("Retry-After")


@pytest.mark.parametrize(
    "rest",
    [b"Content-Length: 5000\r\n\r\ndate,deaths\n", b"Transfer-Encoding: chunked\r\n\r\nc\r\ndate,deaths\n\r\n"],
    ids=["of a stated length", "in chunks"],
)
def test_an_upload_that_is_broken_off_leaves_nothing(public, rest):
    before = public.datasets.keys()
    with socket.create_connection(("127.0.0.1", public.port), timeout=60) as sender:
        sender.sendall(b"POST /lab/_data/uploads HTTP/1.1\r\nHost: lab.example\r\n" + rest)
        sender.shutdown(socket.SHUT_WR)
        assert sender.recv(12) == b"HTTP/1.1 400"
    assert public.datasets.keys() == before


def test_a_queue_that_no_worker_serves_shows_in_readyz_and_the_log(public):
    assert ask(public, "/lab/readyz").status == 200
    assert ask(public, "/lab/api/v1/runs", json.dumps({"model": "regions", "paths": 500})).status == 202
    public.wait_for("The job queue is not moving")
    answer = ask(public, "/lab/readyz")
    assert (answer.status, ask(public, "/lab/healthz").status) == (503, 200)
    assert "no worker" in answer.text
