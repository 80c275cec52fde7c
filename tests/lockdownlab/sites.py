"""An installation on either back end, with the toy task."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from lockdownlab.config import load_config
from tests.conftest import missing
from tests.lockdownlab.toy import toy_jobs
from tests.servers import running_program, wait_until

BACK_ENDS = ("disk", "redis")


@dataclass
class Site:
    folder: Path
    settings: dict = field(default_factory=dict)

    @property
    def is_cluster(self):
        return "LOCKDOWNLAB_BROKER_URL" in self.settings

    def home(self, host="web"):
        """Hosts in a cluster share no folder."""
        return self.folder / (host if self.is_cluster else "home")

    def config(self, **settings):
        return load_config(self._settings(settings) | {"LOCKDOWNLAB_HOME": str(self.home())})

    def jobs(self, version="one", **settings):
        return toy_jobs(self.config(**settings), version)

    @contextmanager
    def workers(self, host="worker", **settings):
        command = (sys.executable, "-m", "tests.lockdownlab.toy")
        with running_program(command, self.home(host), self._settings({"workers": 1} | settings)) as program:
            program.wait_for("Ready")
            yield program

    def _settings(self, extra):
        named = {f"LOCKDOWNLAB_{name.upper()}": str(value) for name, value in extra.items()}
        return self.settings | named


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running_redis(folder, *options, port=None):
    """Gives a client whose `url` is the server's. The server ends by `kill -9`."""
    if not shutil.which("redis-server"):
        missing("redis-server is not installed")
    redis = pytest.importorskip("redis")
    port, log = port or free_port(), folder / "redis.log"
    log.unlink(missing_ok=True)
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--logfile", str(log)]
    with (
        subprocess.Popen([*command, *map(str, options)], cwd=folder) as process,
        redis.Redis("127.0.0.1", port) as client,
    ):
        try:
            wait_until(lambda: log.exists() and "Ready to accept" in log.read_text(), what="Redis")
            client.url, client.port, client.process = f"redis://127.0.0.1:{port}", port, process
            yield client
        finally:
            process.kill()


def ended(jobs, job, seconds=30):
    """The job once it is neither queued nor running."""

    def look():
        now = jobs.status(job.id)
        return now if now.status not in ("queued", "running") else None

    return wait_until(look, seconds, "the job to end")


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return bool(state) and not state.startswith("Z")


def descendants(pid):
    """Children by parent, for every process below `pid`."""
    table = subprocess.run(["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True).stdout.splitlines()
    parents = dict(map(int, line.split()) for line in table)
    tree, unvisited = {}, [pid]
    for parent in unvisited:
        tree[parent] = sorted(child for child, its_parent in parents.items() if its_parent == parent)
        unvisited += tree[parent]
    return tree


def niceness(pid):
    return os.getpriority(os.PRIO_PROCESS, pid)
