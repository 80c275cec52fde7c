import numpy as np
import pytest
from pytest import approx

from model.core.errors import SolveError
from model.icu import kernels, optimiser, plans
from model.icu.problem import problem_of
from model.icu.scenario import IcuScenario
from model.icu.switch import find_switch, solve_fully
from tests.model.icu.cases import lives
from tests.model.icu.conftest import best, problem
from tests.model.icu.ipopt import Ipopt
from tests.model.icu.random_settings import random_scenarios

EVERY_OPTION = {
    "batching": True,
    "behaviour": {"strength": 0.5},
    "latency": True,
    "economic_cost": "by_age",
    "social_cost": "exponential",
    "horizon_days": 180,
    "initial_infected": {"young": 13_400, "old": 4000},
}


@pytest.mark.parametrize(
    "scenario", [*random_scenarios(4, seed=7, days=200), IcuScenario.parse(lives(0.2, **EVERY_OPTION))]
)
def test_ipopt_confirms_the_plan_and_finds_none_cheaper(scenario):
    plan, ipopt = solve_fully(problem_of(scenario)).best, Ipopt(scenario)
    assert ipopt.evaluate(plan.lockdown) == approx((plan.cost, plan.peak_load), rel=1e-6)
    theirs = ipopt.solve()
    assert np.isfinite(theirs)
    assert plan.cost <= 1.001 * theirs


@pytest.mark.parametrize("scenario", [*random_scenarios(20, seed=3), *random_scenarios(4, seed=4, latency=True)])
def test_over_the_sliders_ranges_the_limit_holds_and_the_switch_agrees(scenario):
    numbers = problem_of(scenario)
    plan, weight = solve_fully(numbers).best, find_switch(numbers).weight
    assert 0 <= plan.lockdown.min() <= plan.lockdown.max() <= scenario.max_lockdown
    assert plans.follow(numbers, np.repeat(plan.lockdown, 4)).peak_load <= 1.002
    if weight and abs(scenario.weights.mortality / weight - 1) > 0.01:
        assert (plan.strategy == "suppression") == (scenario.weights.mortality > weight)


def test_just_above_the_switch_suppression_is_found_though_the_fixed_starts_slide_away_from_it():
    numbers = problem_of(random_scenarios(13, seed=1, latency=True)[12])
    numbers = numbers._replace(mortality=1.05 * find_switch(numbers).weight)
    plan = solve_fully(numbers).best
    assert plan.strategy == "suppression"
    assert plan.cost < 0.99 * optimiser.solve(numbers).best.cost


def test_only_the_ratios_of_the_weights_matter():
    tripled = best({"weights": {"mortality": 3, "economy": 3, "social": 3}})
    assert tripled.cost == approx(3 * best({}).cost, rel=1e-5)
    assert tripled.lockdown == approx(best({}).lockdown, abs=0.005)


def test_more_weight_on_lives_saves_lives_and_costs_output():
    found = [best(lives(weight)) for weight in (0.2, 0.7, 1, 1.5, 5)]
    assert (np.diff([plan.deaths.sum() for plan in found]) < 0).all()
    assert (np.diff([plan.mean_harms[1] for plan in found]) > 0).all()


def test_everyone_who_leaves_the_susceptible_is_ill_or_has_recovered():
    numbers = problem(EVERY_OPTION)
    path = plans.follow(numbers, np.full(20 * 180, 0.1)).path
    infectious = path[:, kernels.I_YOUNG : kernels.I_OLD + 1].sum(axis=1)
    recovered = numbers.recovery * np.trapezoid(infectious, dx=1 / 20)
    assert recovered > 0.05
    assert path[-1, : kernels.ACTIVITY].sum() + recovered == approx(1, abs=1e-6)


def test_a_fast_disease_gets_shorter_steps():
    numbers = problem({"transmission": 0.25, "recovery_rate": 0.8, "horizon_days": 30})
    assert plans.constant(numbers, 0).load == approx(plans.follow(numbers, np.zeros(3000)).load[::100], rel=0.01)


def test_a_search_that_does_not_converge_gives_no_plan(monkeypatch):
    descend = kernels.descend
    monkeypatch.setattr(kernels, "descend", lambda *given: (False, 50 + descend(*given[:-1], 1)[1]))
    with pytest.raises(SolveError, match="did not converge"):
        optimiser.solve.__wrapped__(problem({}))
