import subprocess
import sys

import pytest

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


def zeroed_in_the_middle(content):
    """The machine code is in there, and would still be unpickled."""
    start = content.index(b"\x7fELF") + 16
    return content[:start] + bytes(500) + content[start + 500 :]


@pytest.mark.parametrize(
    ("files", "damage"),
    [("*.nbi", lambda content: b""), ("*.nbc", lambda content: content[:100]), ("*.nbc", zeroed_in_the_middle)],
    ids=["empty index", "cut off", "zeroed"],
)
def test_a_damaged_cache_is_compiled_again_and_then_used(tmp_path, files, damage):
    hits_of_one_run(tmp_path)
    (file,) = (tmp_path / "kernels").rglob(files)
    file.write_bytes(damage(file.read_bytes()))
    assert [hits_of_one_run(tmp_path) for _ in range(2)] == [0, 1]


def test_kernels_that_cannot_be_saved_still_run(tmp_path):
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    assert hits_of_one_run(tmp_path, full_disk) == 0
    assert not list((tmp_path / "kernels").rglob("*.nb*"))


def hits_of_one_run(folder, first="pass"):
    (folder / "first.py").write_text(KERNEL)
    env = environment(folder, {"PYTHONPATH": ROOT, "NUMBA_CACHE_DIR": folder / "kernels"})
    code = f"from first import double; {first}; assert double(2) == 4; print(sum(double.stats.cache_hits.values()))"
    return int(subprocess.check_output([sys.executable, "-c", code], cwd=folder, env=env))
