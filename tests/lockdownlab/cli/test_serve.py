"""`lockdownlab serve` as a whole, with gunicorn, real workers and the real mobility model."""

import json
import os
import signal
import socket
import sys
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request

import pytest

from lockdownlab.config import Config
from lockdownlab.datasets.library import id_of, new_upload_key
from lockdownlab.hosting import webserver
from lockdownlab.services import open_jobs
from model.core.errors import InputError
from tests.lockdownlab.sites import descendants, is_alive
from tests.servers import ROOT, open_url, running_server, wait_until

LONG = {"model": "mobility", "method": "receding", "horizon_days": 365, "window_days": 60}


def ask(server, path, body=None):
    """The status and JSON of a request. A body that is not a dict is sent as it is."""
    data = json.dumps(body).encode() if isinstance(body, dict) else body
    try:
        with open_url(Request(f"{server.url}/api/v1/{path}", data), timeout=60) as answer:
            return answer.status, json.load(answer)
    except HTTPError as error:
        with error:
            return error.code, json.load(error)


def test_an_accepted_job_survives_kill_9_of_a_web_worker_and_of_the_server(tmp_path):
    settings = {"LOCKDOWNLAB_LEASE_SECONDS": 2, "LOCKDOWNLAB_WEB_WORKERS": 1, "LOCKDOWNLAB_URL_PREFIX": "/lab/"}
    with running_server(tmp_path / "home", settings) as server:
        assert urlsplit(server.url).hostname == "127.0.0.1"
        status, job = ask(server, "runs", LONG)
        assert status == 202
        run = f"runs/{job['id']}"
        wait_until(lambda: ask(server, run)[1]["status"] == "running")
        server.kill_all()
    assert open_jobs(Config(home=tmp_path / "home")).queue.look_up(job["id"]).status != "done"

    port = urlsplit(server.url).port
    with running_server(tmp_path / "home", settings, command=(sys.executable, ROOT / "app.py"), port=port) as server:
        assert "Compiling" not in server.output()
        assert ask(server, run)[0] == 200
        tree = descendants(server.process.pid)
        (web_worker,) = (pid for child in tree[server.process.pid] for pid in tree[child])
        os.kill(web_worker, signal.SIGKILL)
        wait_until(lambda: not is_alive(web_worker))
        with open_url(f"{server.url}/") as page:
            assert b"/lab/_dash-component-suites/" in page.read()
        assert ask(server, "runs", {"model": "mobility", "horizon_days": 20})[0] == 200
        assert ask(server, "runs", bytes(3_000_000))[0] == 413
        assert ask(server, "runs", iter([b" " * 100_000] * 11))[0] == 413
        wait_until(lambda: ask(server, run)[1]["status"] not in ("queued", "running"), 180)
        status, job = ask(server, "runs", LONG)
        assert (status, len(job["result"]["series"]["date"])) == (200, 365)

        processes = list(descendants(server.process.pid))
        server.process.terminate()
        assert server.process.wait(30) == 0
        assert not any(map(is_alive, processes))
        assert "Traceback" not in server.output()


def test_old_uploads_go_with_no_visitors_no_workers_and_uploads_off(tmp_path):
    store = open_jobs(Config(home=tmp_path / "home")).datasets
    kept = [id_of("5" * 32), new_upload_key(b"new")]
    for key in (*kept, "upload-1-3-" + "5" * 32):
        store.put(key, b"abc")
    with running_server(tmp_path / "home", {"LOCKDOWNLAB_UPLOADS": "off", "LOCKDOWNLAB_WORKERS": 0}):
        wait_until(lambda: store.keys() == kept)


def test_a_taken_port_is_named(monkeypatch):
    monkeypatch.setattr(webserver, "RELEASE_SECONDS", 0)
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        webserver.reserve_port(*taken.getsockname())
