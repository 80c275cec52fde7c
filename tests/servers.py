"""Real servers on loopback, for tests and benchmarks."""

import os
import re
import signal
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LOCKDOWNLAB = (sys.executable, "-m", "lockdownlab")
START_SECONDS = 300  # A first start compiles.

open_url = urllib.request.build_opener(urllib.request.ProxyHandler({})).open


def wait_until(condition, seconds=30, what="the condition"):
    """The first true value that `condition` gives."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(0.02)
    return value


def environment(home, extra=None):
    """This process's environment, without its owner's settings for Lockdown Lab."""
    owners = {name for name in os.environ if name.startswith("LOCKDOWNLAB_")} - {"LOCKDOWNLAB_CHECK_BOUNDS"}
    inherited = {name: value for name, value in os.environ.items() if name not in owners}
    return inherited | {"LOCKDOWNLAB_HOME": str(home)} | {name: str(value) for name, value in (extra or {}).items()}


@dataclass
class Program:
    process: subprocess.Popen
    log: Path

    def output(self):
        return self.log.read_text(errors="replace")

    def wait_for(self, pattern):
        def seen():
            ended = self.process.poll() is not None
            match = re.search(pattern, self.output())
            assert match or not ended, f"the program ended:\n{self.output()}"
            return match

        return wait_until(seen, START_SECONDS, repr(pattern))

    def kill_all(self):
        """`kill -9` of the program and all that it started."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


@dataclass
class Server(Program):
    url: str  # With the prefix, if there is one, and without a final slash.


@contextmanager
def running_program(command, home, env=None, cwd=ROOT):
    home = Path(home)
    home.parent.mkdir(parents=True, exist_ok=True)
    log = home.parent / f"{home.name}-{time.monotonic_ns()}.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, cwd=cwd, env=environment(home, env), stdout=output, stderr=output, start_new_session=True
        )
    program = Program(process, log)
    try:
        yield program
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(15)
        program.kill_all()


@contextmanager
def running_server(home, env=None, *, command=(*LOCKDOWNLAB, "serve"), port=0, cwd=ROOT):
    """`lockdownlab serve` on a free port, once /healthz answers."""
    with running_program([*command, "--port", str(port)], home, env, cwd) as program:
        url = program.wait_for(r"ready at (\S+) ")[1].rstrip("/")
        open_url(f"{url}/healthz", timeout=60).close()
        yield Server(program.process, program.log, url)
