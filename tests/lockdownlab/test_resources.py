import platform
import subprocess
import sys

import pytest

from tests.servers import ROOT, environment

# What `serve` and `worker` do first, and then some threads. glibc then lists its arenas.
THREADS = """
import ctypes, threading
from lockdownlab.cli import serve
serve.load_kernels = serve._search_first_page = lambda given: None
serve._prepare_workers(serve._config(0))
together = threading.Barrier(4)
threads = [threading.Thread(target=lambda: (bytearray(5000), together.wait())) for _ in range(4)]
[it.start() for it in threads], [it.join() for it in threads]
ctypes.CDLL(None).malloc_stats()
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs glibc")
def test_a_servers_threads_share_one_arena(tmp_path):
    env = {name: value for name, value in environment(tmp_path).items() if name != "MALLOC_ARENA_MAX"}
    done = subprocess.run([sys.executable, "-c", THREADS], cwd=ROOT, env=env, capture_output=True, text=True)
    assert done.stderr.count("Arena ") == 1, done.stderr
