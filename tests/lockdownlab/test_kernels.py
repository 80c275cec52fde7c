import subprocess
import sys

from tests.servers import ROOT, environment

KERNEL = """
import os
from pathlib import Path

from model.core.compute import kernel, map_threads

@kernel()
def double(number):
    return 2 * number

def warm_up():
    map_threads(double, [1, 2])
    with Path("warmed").open("a") as log:
        print(os.getpid(), sum(double.stats.cache_hits.values()), file=log)
"""
START = """
import os, first, second
from lockdownlab.kernels import warm_up_all
warm_up_all([first.warm_up, second.warm_up], print)
print(os.getpid())
"""


def test_a_first_start_compiles_in_children_and_says_so_and_a_second_does_neither(tmp_path):
    for name in ("first", "second"):
        (tmp_path / f"{name}.py").write_text(KERNEL)
    env = environment(tmp_path, {"PYTHONPATH": ROOT, "NUMBA_CACHE_DIR": tmp_path / "kernels", "LOCKDOWNLAB_THREADS": 2})

    def start():
        said = subprocess.check_output([sys.executable, "-c", START], cwd=tmp_path, env=env, text=True).splitlines()
        warmed = [line.split() for line in (tmp_path / "warmed").read_text().splitlines()]
        (tmp_path / "warmed").unlink()
        return said[:-1], [("parent" if pid == said[-1] else "child", int(hits)) for pid, hits in warmed]

    said, warmed = start()
    assert len(said) == 1 and said[0].startswith("Compiling")
    assert warmed == [("child", 0)] * 2 + [("parent", 1)] * 2
    assert start() == ([], [("parent", 1)] * 2)
