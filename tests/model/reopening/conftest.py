from functools import cache

import pytest

from model.reopening.built_in import COUNTRIES
from model.reopening.epidemic import Epidemic
from model.reopening.run import run
from model.reopening.scenario import ReopeningScenario


def scenario_of(country="italy", **fields):
    return ReopeningScenario.parse({"country": country, **fields})


@cache
def epidemic_of(country):
    return Epidemic.of(scenario_of(country))


def in_each(figure, keys=COUNTRIES):
    """A figure for Germany, France, Italy, Spain, the UK and the US."""
    return [figure(key) for key in keys]


@pytest.fixture(scope="session")
def italy():
    return run(scenario_of())
