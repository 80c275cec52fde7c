import os
from pathlib import Path

import pytest

# Before any kernel is defined. Programs that the tests start inherit it, so that they give the very same numbers.
os.environ.setdefault("LOCKDOWNLAB_CHECK_BOUNDS", "1")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def missing(reason):
    """Skip on a developer's machine, but fail in CI, where nothing may be left out."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real data, which is not part of the project."""
    if os.environ.get("LOCKDOWNLAB_TEST_DATA") == "none":
        pytest.skip("LOCKDOWNLAB_TEST_DATA is `none`")
    folder = Path(os.environ.get("LOCKDOWNLAB_TEST_DATA", DATA))
    if not folder.is_dir():
        missing("the real data is absent: set LOCKDOWNLAB_TEST_DATA to its folder, or to `none` to go without")
    return folder
