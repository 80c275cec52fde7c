import pytest

from model.icu.problem import problem_of
from model.icu.run import run
from model.icu.scenario import IcuScenario
from model.icu.switch import solve_fully


def problem(fields):
    return problem_of(IcuScenario.parse(fields))


def best(fields):
    return solve_fully(problem(fields)).best


@pytest.fixture(scope="session")
def default():
    return run(IcuScenario())
