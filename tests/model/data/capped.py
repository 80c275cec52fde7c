"""Reads files in processes with capped memory and CPU time: `python -m tests.model.data.capped FILE...`."""

import json
import os
import resource
import signal
import sys
import time
import traceback
from pathlib import Path

from model.core.errors import InputError
from model.data import reader
from model.data.types import Selection

MEGABYTES = 300  # on top of the interpreter and its libraries
CPU_SECONDS = 10  # Loose, to end a runaway on any machine. benchmarks/uploads.py gives the times.


def _status_megabytes(name):
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name)) / 1024


def _read_capped(path):
    resource.setrlimit(resource.RLIMIT_AS, (int((_status_megabytes("VmSize") + MEGABYTES) * 2**20),) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    signal.alarm(6 * CPU_SECONDS)  # A parser that runs out of memory can hang, and then uses no CPU time.
    before, start, content = _status_megabytes("VmRSS"), time.process_time(), Path(path).read_bytes()
    try:
        reader.describe(content, "file")
        series = reader.read_series(content, "file", Selection(value="deaths", cumulative=False), kind="events")
        found = {"values": series.values[:, 0].tolist()}
    except InputError as error:
        found = {"refusal": str(error)}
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
