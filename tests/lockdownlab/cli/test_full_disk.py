"""A server that starts with no room to write does what the hosting guide says."""

import json
import resource
import subprocess
import sys
from contextlib import contextmanager
from urllib.error import HTTPError

import pytest

from lockdownlab.storage.types import StorageError
from tests.lockdownlab.sites import Site, descendants, ended
from tests.servers import LOCKDOWNLAB, environment, running_server, wait_until
from tests.stress.calls import get, post
from tests.stress.crowd import LONG_RUN

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
# No file may grow, but for the log, which another process writes.
WITH_NO_ROOM = ("bash", "-c", 'exec > >(cat) 2>&1; ulimit -S -f 0; exec "$@"', "bash", *LOCKDOWNLAB, "serve")


def refusal(ask, *arguments):
    with pytest.raises(HTTPError) as raised:
        ask(*arguments)
    with raised.value as answer:
        return answer.code, "make room" in json.load(answer)["error"]


@pytest.mark.slow
def test_quick_runs_are_answered_jobs_are_told_why_not_and_all_mends_once_there_is_room(tmp_path):
    subprocess.run([*LOCKDOWNLAB, "compile"], env=environment(tmp_path), check=True)  # Or none would be kept.
    with running_server(tmp_path / "home", {"LOCKDOWNLAB_WEB_WORKERS": 1}, command=WITH_NO_ROOM) as server:
        runs = f"{server.url}/api/v1/runs"
        assert "make room" in server.output()
        for scenario in ({"model": "mobility", "horizon_days": 30}, {"model": "outbreak", "date": "2020-10-10"}):
            assert post(runs, scenario)["status"] == "done"
        assert refusal(post, runs, LONG_RUN) == refusal(get, f"{server.url}/readyz") == (503, True)
        for pid in descendants(server.process.pid):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, resource.getrlimit(resource.RLIMIT_FSIZE))
        job = post(runs, LONG_RUN)["id"]
        wait_until(lambda: get(f"{runs}/{job}")["status"] != "queued")


@contextmanager
def no_room():
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_a_job_that_no_worker_can_take_says_why_and_is_kept(tmp_path, toy, monkeypatch):
    monkeypatch.setattr("lockdownlab.jobs.service.STALLED_SECONDS", 0)
    site = Site(tmp_path)
    jobs = site.jobs()
    job = jobs.submit(toy.release().task(), "ann")
    with pytest.raises(StorageError, match="make room"), no_room():
        jobs.status(job.id)
    with site.workers():
        assert ended(jobs, job).status == "done"


def test_a_home_that_can_never_be_used_still_stops_the_start(tmp_path):
    (tmp_path / "home").touch()
    command = [*LOCKDOWNLAB, "serve", "--port", "0"]
    done = subprocess.run(command, env=environment(tmp_path / "home"), capture_output=True, text=True, timeout=120)
    assert done.returncode == 1 and "Check LOCKDOWNLAB_HOME" in done.stderr
