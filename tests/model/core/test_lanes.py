"""The checked mode of the lanes."""

import subprocess
import sys

import numpy as np
import pytest

from model.core.compute import CHECK_BOUNDS, kernel
from model.core.lanes import WIDTH, rows, scratch
from tests.servers import ROOT, environment

checked = pytest.mark.skipif(not CHECK_BOUNDS, reason="LOCKDOWNLAB_CHECK_BOUNDS is off")


@kernel()
def copy_row(source, source_row, target, target_row):
    target[target_row] = source[source_row]


@kernel()
def through_scratch(values, skipped, read, held, written):
    """Copy a row of `values` to another, by way of two rows of scratch."""
    spare = scratch(2)
    copy_row(rows(values) + skipped, read, spare, held)
    copy_row(spare, held, rows(values), written)


def three_rows():
    """Rows in the middle of a larger array, which shows any write that strays."""
    memory = np.arange(5.0 * WIDTH).reshape(5, WIDTH)
    return memory, memory[1:4]


@pytest.mark.parametrize(("skipped", "read"), [(0, 2), (2, 0), (3, -1)])
def test_the_last_row_can_be_reached(skipped, read):
    _, values = three_rows()
    through_scratch(values, skipped, read, 1, 0)
    assert values[:, 0].tolist() == [3 * WIDTH, 2 * WIDTH, 3 * WIDTH]


@checked
@pytest.mark.parametrize(
    "wrong", [(0, 3, 0, 0), (0, -1, 0, 0), (2, 1, 0, 0), (0, 0, 2, 0), (0, 0, 0, 3), (0, 0, 0, -1)]
)
def test_a_wrong_row_raises_and_touches_nothing(wrong):
    memory, values = three_rows()
    with pytest.raises(IndexError, match="outside its array"):
        through_scratch(values, *wrong)
    assert np.array_equal(memory, three_rows()[0])


@checked
def test_a_row_that_is_only_partly_there_raises():
    with pytest.raises(IndexError):
        through_scratch(np.zeros(2 * WIDTH - 1), 0, 1, 0, 0)


def test_the_two_modes_never_open_each_others_cache(tmp_path):
    # The row after the last is still inside the larger array, so reading it unchecked does no harm.
    script = f"import {__name__} as t; t.through_scratch(t.three_rows()[1], 0, 3, 0, 0)"
    for mode in "01":
        env = environment(tmp_path, {"LOCKDOWNLAB_CHECK_BOUNDS": mode, "NUMBA_CACHE_DIR": tmp_path})
        done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=env, capture_output=True, text=True)
        assert (done.returncode, "IndexError" in done.stderr) == ((1, True) if mode == "1" else (0, False))
