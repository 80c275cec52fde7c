"""Any input gives a table or a plain message, within the caps on memory and time."""

import subprocess
import sys
from collections import Counter

import pytest

from tests.model.data.capped import ENVIRONMENT
from tests.model.data.fuzzing import KINDS
from tests.servers import ROOT


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
@pytest.mark.parametrize("seeds", [(0, 100), pytest.param((100, 1000), marks=pytest.mark.slow)], ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_gives_a_table_or_a_plain_message(kind, seeds):
    command = [sys.executable, "-m", "tests.model.data.fuzzing", kind, *map(str, seeds)]
    done = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True)
    lines = done.stdout.splitlines()
    outcomes = Counter(line.partition(" ")[2] for line in lines)
    assert [line for line in lines if not line.endswith(("read", "refused"))] == [], done.stderr[-3000:]
    assert done.returncode == 0 and outcomes.total() == len(range(*seeds))
    assert min(outcomes["read"], outcomes["refused"]) > 0  # The damage is neither always fatal nor never.
