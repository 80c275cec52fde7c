"""Reads files in processes with capped memory and CPU time: `python -m tests.model.data.capped FILE...`."""

import importlib
import json
import os
import resource
import signal
import sys
import time
import traceback
from pathlib import Path

from model.core import archive
from model.core.errors import InputError
from model.data import reader
from model.data.types import Selection

MEGABYTES = 300  # on top of the interpreter and its libraries
CPU_SECONDS = 10  # Loose, to end a runaway on any machine. benchmarks/uploads.py gives the times.
# Arrow's own allocator reserves a gigabyte of addresses, which the cap cannot tell from memory.
ENVIRONMENT = os.environ | {"ARROW_DEFAULT_MEMORY_POOL": "system", "MALLOC_ARENA_MAX": "1"}


def _status_megabytes(name):
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name)) / 1024


def ran_out(error):
    """Whether it was the cap on memory that stopped a library, which the message would put down to damage."""
    return error is not None and (isinstance(error, MemoryError) or ran_out(error.__context__))


def cap(cpu_seconds=CPU_SECONDS):
    for library in ("pyarrow.parquet", "pyarrow.compute"):
        importlib.import_module(library)
    resource.setrlimit(resource.RLIMIT_AS, (int((_status_megabytes("VmSize") + MEGABYTES) * 2**20),) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds))
    signal.alarm(6 * cpu_seconds)  # A parser that runs out of memory can hang, and then uses no CPU time.


def _read_capped(path):
    cap()
    before, start, content = _status_megabytes("VmRSS"), time.process_time(), Path(path).read_bytes()
    try:
        if path.endswith(".npz"):
            archive.read(content)
        reader.describe(content, "file")
        series = reader.read_series(content, "file", Selection(value="deaths", cumulative=False), kind="events")
        found = {"values": series.values[:, 0].tolist(), "ran_out": False}
    except InputError as error:
        found = {"refusal": str(error), "ran_out": ran_out(error)}
    return found | {"seconds": time.process_time() - start, "megabytes": _status_megabytes("VmHWM") - before}


if __name__ == "__main__":
    for path in sys.argv[1:]:
        if not (child := os.fork()):
            try:
                Path(f"{path}.json").write_text(json.dumps(_read_capped(path)))
            except BaseException:
                traceback.print_exc()
            os._exit(0)
        os.waitpid(child, 0)
