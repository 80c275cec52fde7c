import pytest

from model.regions.run import run
from model.regions.scenario import RegionsScenario
from model.regions.sources import read_records


@pytest.fixture(scope="session")
def records(data_dir):
    return read_records(data_dir)


@pytest.fixture(scope="session")
def brief_result():
    """The default scenario on as many paths as the frontier has."""
    return run(RegionsScenario(paths=10))
