import pytest

from model.outbreak.run import run
from model.outbreak.scenario import OutbreakScenario


@pytest.fixture(scope="package")
def plan():
    return lambda **fields: run(OutbreakScenario.parse(fields))
