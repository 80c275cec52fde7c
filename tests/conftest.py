import os
from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def missing(reason):
    """Skip on a developer's machine, but fail in CI, where nothing may be left out."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real data, which is not part of the project."""
    folder = Path(os.environ.get("LOCKDOWNLAB_TEST_DATA", DATA))
    if not folder.is_dir():
        pytest.skip("the real data is absent: set LOCKDOWNLAB_TEST_DATA to its folder")
    return folder
