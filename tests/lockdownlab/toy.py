"""A task that tests can hold, release and break. `python -m tests.lockdownlab.toy` runs real workers for it."""

import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

from lockdownlab.config import load_config
from lockdownlab.hosting.supervisor import supervise
from lockdownlab.jobs.kinds import Work
from lockdownlab.jobs.service import JobService
from lockdownlab.jobs.types import Task
from lockdownlab.jobs.worker import worker_processes
from model.core.errors import InputError, SolveError
from tests.servers import wait_until

ERRORS = {"input": InputError("Bad input."), "solve": SolveError("No plan."), "bug": KeyError("/secret/path.py")}


@dataclass(frozen=True)
class Toy:
    """Its folder shows which processes started and stopped the work, and a file in it lets the work end."""

    folder: Path

    def task(self, **options):
        self.folder.mkdir(exist_ok=True)
        return Task(kind="toy", payload={"folder": str(self.folder), **options})

    def release(self):
        self.folder.mkdir(exist_ok=True)
        (self.folder / "go").touch()
        return self

    def starts(self):
        log = self.folder / "starts"
        return [int(pid) for pid in log.read_text().split()] if log.exists() else []

    def started(self, times=1):
        """The process that made that start."""
        wait_until(lambda: len(self.starts()) >= times, what=f"start {times}")
        return self.starts()[times - 1]

    def ends(self):
        """The answer of each run that reached its end."""
        log = self.folder / "ends"
        return log.read_text().split() if log.exists() else []

    def has_unwound(self):
        return (self.folder / "unwound").exists()


def toy_kind(payload, datasets):
    folder = Path(payload["folder"])

    def compute(context):
        with (folder / "starts").open("a") as log:
            log.write(f"{os.getpid()}\n")
        if payload.get("crash"):
            os.kill(os.getpid(), signal.SIGKILL)
        if payload.get("hold_gil"):
            sum(range(10**11))
        try:
            while not (folder / "go").exists():
                if not payload.get("deaf"):
                    context.report("Counting", 0.25)
                time.sleep(0.01)
        finally:
            (folder / "unwound").touch()
        with (folder / "ends").open("a") as log:
            log.write(f"{payload.get('answer', 42)}\n")
        if "error" in payload:
            raise ERRORS[payload["error"]]
        if "save" in payload:
            datasets.put(payload["save"], bytes(payload["size"]))
        result = {"answer": float(payload.get("answer", 42)), "padding": "x" * payload.get("size", 0)}
        return result | {key: context.fetch_dataset(key).decode() for key in used}

    used = tuple(payload.get("datasets", ()))
    return Work(payload=payload, compute=compute, quick=payload.get("quick", False), datasets=used)


def toy_jobs(config, version="one"):
    return JobService(config, {"toy": toy_kind}, version)


if __name__ == "__main__":
    processes = worker_processes(toy_jobs(load_config()))
    print("Ready", flush=True)
    supervise(processes)
