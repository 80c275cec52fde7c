from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import dual_annealing

from model.core.context import STANDALONE, Context
from model.core.errors import SolveError
from model.mobility.dynamics import reference as plain
from model.mobility.dynamics.parameters import names_in
from model.mobility.dynamics.simulator import Ensemble
from model.mobility.planning.objective import Objective
from model.mobility.planning.optimiser import Holds, PeakPenalty, Search
from model.mobility.planning.projection import Forecaster, forecaster_of
from model.mobility.planning.reference import cost as plain_cost

OBJECTIVE = Objective(weights=np.array([15.0, 30.0, 5.0]), capacity=3000, compliance=0.8)


@pytest.fixture(scope="module")
def theta(england):
    """With a drift so fast that it shows within these short windows."""
    return np.column_stack([england.posterior("paper").samples[:6], np.tile([0.5, 10, 0.3, 15], (6, 1))])


@pytest.fixture(scope="module")
def spring(england, theta):
    """A search from day 10, so that a window spans both the lockdown day and the crossing of capacity."""
    outbreak = Ensemble.at_outbreak(england.society, theta, names_in("drift"))
    ensemble = outbreak.simulate(england.mobility[:10], steps_per_day=10).end
    return Search(objective=OBJECTIVE, ensemble=ensemble, sample_weights=np.arange(1, 7) / 21, floors=england.floors)


@pytest.mark.parametrize("drifts", [False, True], ids=["plain", "drift"])
@pytest.mark.parametrize("days", [1, 25])
def test_adjoint_matches_central_differences(spring, days, drifts):
    spring = replace(spring, ensemble=replace(spring.ensemble, drifts=drifts))
    plan = np.random.default_rng(0).uniform(0.4, 1, (days, 3))
    nudges = 1e-5 * np.eye(plan.size).reshape(-1, *plan.shape)
    differences = [(spring.cost(plan + nudge)[0] - spring.cost(plan - nudge)[0]) / 2e-5 for nudge in nudges]
    gradient = spring.cost(plan)[1].ravel()
    assert np.abs(gradient - differences).max() < 1e-6 * np.abs(gradient).max()


def test_the_gradient_holds_for_steps_with_a_price_on_the_peak(spring):
    holds = Holds.every(7, 20, np.full((5, 3), 0.6))
    search = replace(spring, holds=holds, penalty=PeakPenalty(ensemble=spring.ensemble, days=20, price=1e5))
    held = np.random.default_rng(0).uniform(0.4, 1, (3, 3))
    nudges = 1e-5 * np.eye(9).reshape(-1, 3, 3)
    differences = [(search.cost(held + nudge)[0] - search.cost(held - nudge)[0]) / 2e-5 for nudge in nudges]
    assert search.cost(held)[1].ravel() == pytest.approx(differences, rel=1e-6)
    assert search.cost(held)[0] > 2 * spring.cost(search.plan_of(held))[0]


def test_searched_and_reported_costs_match_plain_numpy(england, spring, theta):
    society, plan = england.society, np.random.default_rng(1).uniform(0.4, 1, (25, 3))
    theta = dict(zip(names_in("drift"), theta.T, strict=True))
    state = plain.simulate(society, theta, plain.outbreak(society, theta), england.mobility[:10])[-1]
    expected = plain_cost(society, theta, state, 10, plan, OBJECTIVE)
    projection, _ = Forecaster(england, spring.ensemble, np.empty(0), np.arange(6)).follow(plan, OBJECTIVE.compliance)
    assert projection.overflow_risk(OBJECTIVE.capacity) > 0
    assert projection.costs(OBJECTIVE).mean() == pytest.approx(expected, rel=1e-3)
    assert replace(spring, sample_weights=np.full(6, 1 / 6)).cost(plan)[0] == pytest.approx(expected, rel=1e-3)


def test_dual_annealing_finds_the_same_plan_on_a_small_window(spring):
    days = 8
    plan = spring.minimise(spring.first_guess(days), STANDALONE)
    annealed = dual_annealing(
        lambda point: spring.cost(point.reshape(days, 3))[0],
        bounds=[(floor, 1) for floor in spring.floors] * days,
        maxfun=3000,
        rng=0,
    )
    assert 0.5 < plan.mean() < 0.99
    assert spring.cost(plan)[0] == pytest.approx(annealed.fun, rel=1e-5)
    assert np.abs(plan.ravel() - annealed.x).max() < 0.01


def test_any_first_guess_leads_to_the_same_cost(england):
    search = forecaster_of(england, "paper").search(replace(OBJECTIVE, weights=np.array([1500, 3000, 500])), seed=0)
    guesses = [np.ones((150, 3)), np.tile(england.floors, (150, 1)), np.random.default_rng(0).uniform(0.5, 1, (150, 3))]
    costs = [search.cost(search.minimise(guess, STANDALONE))[0] for guess in guesses]
    assert max(costs) < 1.001 * min(costs)


@pytest.mark.parametrize("spoil", [lambda cost, slope: (cost, -slope), lambda cost, slope: (np.nan, slope * np.nan)])
def test_a_search_that_does_not_converge_is_an_error(spring, monkeypatch, spoil):
    honest = Search.cost
    monkeypatch.setattr(Search, "cost", lambda search, plan: spoil(*honest(search, plan)))
    with pytest.raises(SolveError, match="did not settle"):
        spring.minimise(np.full((20, 3), 0.7), STANDALONE)


def test_progress_rises_and_can_cancel(spring):
    seen = []

    def report(stage, fraction):
        seen.append(fraction)
        if fraction > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        spring.receding(10, 10, Context(report=report))
    assert seen == sorted(seen)
    assert seen[-1] < 0.6
