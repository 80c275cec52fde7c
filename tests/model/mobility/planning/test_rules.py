"""Limits on risk, held steps and set levels."""

import json
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.pages.mobility import PAGE
from model.core.context import STANDALONE, Context
from model.mobility.planning.discrete_levels import LevelSearch, TerminalCost
from model.mobility.planning.optimiser import Holds, Search
from model.mobility.planning.planner import Planner, ladder_of
from model.mobility.run import run
from model.mobility.scenario import BUILT_IN, QUARTERS, SETTINGS, MobilityScenario

# Closing is dear and beds are few, so that the best plan with no limit runs a real risk.
TIGHT = MobilityScenario.parse({"weights": {"school": 8000, "work": 15000, "other": 6000}, "capacity": 2500})


@cache
def solve(**fields):
    return run(TIGHT.replace(**fields))


def plan_of(result):
    return np.column_stack([result.series[name] for name in SETTINGS])


def replayed(result, plan):
    steps = [{"from_day": day, **dict(zip(SETTINGS, row, strict=True))} for day, row in enumerate(plan.tolist())]
    rules = dict.fromkeys(("max_overflow_risk", "hold_days", "levels"))
    return run(MobilityScenario.parse(result.scenario | rules | {"method": "manual", "steps": steps}))


def assert_keeps_its_rules(result):
    plan, scenario, summary = plan_of(result), result.scenario, result.summary
    changes = 1 + np.flatnonzero(np.diff(plan, axis=0).any(axis=1))
    assert not (changes % (scenario["hold_days"] or 1)).any()
    for openings, floor in zip(plan.T, result.details["floors"].values(), strict=True):
        assert floor <= openings.min() <= openings.max() <= 1
        assert not scenario["levels"] or set(openings) <= {max(level, floor) for level in scenario["levels"]}
    if (limit := scenario["max_overflow_risk"]) is not None:
        assert summary["risk_limit_met"] == (summary["lowest_risk"] <= limit)
        assert summary["overflow_risk"] <= max(limit, summary["lowest_risk"])


def test_a_tighter_limit_lowers_the_risk_and_raises_the_cost():
    results = [solve(), *(solve(max_overflow_risk=limit) for limit in (0.05, 0.02, 0))]
    assert results[0].summary["overflow_risk"] > 0.08
    assert len({result.pairing for result in results}) == 1
    for looser, tighter in pairwise(results):
        limit = tighter.scenario["max_overflow_risk"]
        assert limit - 0.015 <= tighter.summary["overflow_risk"] <= limit
        assert tighter.summary["cost"] > looser.summary["cost"]
        assert len(tighter.samples["cost"]) == 1000
    assert any("cannot rule out" in note for note in results[-1].notes)


def test_the_risk_is_measured_on_samples_that_gave_no_gradient(monkeypatch):
    planner, used, honest = Planner.of(TIGHT, STANDALONE), set(), Search.cost

    def watched(search, openings):
        for ensemble in (search.ensemble, *([search.penalty.ensemble] if search.penalty else [])):
            used.update(column.tobytes() for column in ensemble.parameters.T)
        return honest(search, openings)

    monkeypatch.setattr(Search, "cost", watched)
    result = run(TIGHT.replace(max_overflow_risk=0.05, hold_days=30))
    held_out = planner.forecaster.held_out
    assert len(used) > 50
    assert used.isdisjoint(column.tobytes() for column in planner.forecaster.ensemble.parameters.T[held_out])
    assert result.details["risk_samples"] == len(held_out) == 500
    assert result.summary["overflow_risk"] == np.mean(np.array(result.samples["peak_hospital"])[held_out] > 2500)


def test_the_limit_holds_on_samples_that_had_no_part_in_the_plan():
    scenario, risks = TIGHT.replace(max_overflow_risk=0.05), []
    forecaster = Planner.of(scenario, STANDALONE).forecaster
    for seed in range(4):
        is_known = np.random.default_rng(seed).permutation(1000) < 500
        known, fresh = (forecaster.among(forecaster.severe_to_mild[part]) for part in (is_known, ~is_known))
        risks.append(np.mean(fresh.peaks(Planner(scenario, known).plan(STANDALONE), 1) > scenario.capacity))
    standard_error = np.sqrt(2 * 0.05 * 0.95 / 500 / len(risks))
    assert np.mean(risks) < 0.05 + 2 * standard_error


def test_a_limit_costs_less_than_reaching_the_same_risk_by_the_weights():
    limited = solve(max_overflow_risk=0.02)
    planner = Planner.of(TIGHT, STANDALONE)
    for scale in 0.7 ** np.arange(1, 12):
        weights = {name: scale * weight for name, weight in TIGHT.weights.to_dict().items()}
        projection = planner.project(Planner(TIGHT.replace(weights=weights), planner.forecaster).plan(STANDALONE))
        if projection.overflow_risk(TIGHT.capacity, planner.forecaster.held_out) <= limited.summary["overflow_risk"]:
            break
    assert limited.summary["cost"] < projection.costs(planner.objective).mean()


def test_a_limit_that_is_met_anyway_changes_nothing():
    result = solve(max_overflow_risk=0.5)
    assert result.series == solve().series
    assert any("changes nothing" in note for note in result.notes)


def test_a_limit_that_cannot_be_met_gives_the_lowest_risk_and_is_not_called_the_best():
    result = solve(max_overflow_risk=0.05, capacity=520)
    strictest = replayed(result, np.zeros((1, 3)))
    assert result.summary["risk_limit_met"] is False
    assert result.summary["overflow_risk"] == result.summary["lowest_risk"] > 0.05
    assert result.summary["lowest_risk"] == pytest.approx(strictest.summary["overflow_risk"], abs=0.03)
    assert result.summary["cost"] < strictest.summary["cost"] / 2
    answer = PAGE.answer(result)
    assert answer.headline.startswith("No allowed plan")
    assert "best" not in answer.headline
    assert (answer.notices[0].tone, answer.notices[0].text) == ("warning", result.notes[0])
    assert solve(max_overflow_risk=result.summary["lowest_risk"], capacity=520).summary["risk_limit_met"]


def test_levels_that_stand_in_the_way_of_a_limit_are_named():
    result = solve(max_overflow_risk=0.05, levels=(1,))
    assert result.summary["risk_limit_met"] is False
    assert "Allow lower levels" in result.notes[0]


@pytest.mark.parametrize("fields", [{}, {"max_overflow_risk": 0.05}], ids=["free", "limited"])
def test_more_freedom_never_raises_the_cost(fields):
    ladder = [{}, {"hold_days": 14}, {"hold_days": 56}, {"hold_days": 56, "levels": QUARTERS}]
    results = [solve(**fields, **rules) for rules in ladder]
    costs = [result.summary["cost"] for result in results]
    # The search sees a part of the samples and 30 more days, so the reported J can be out of order by a hair.
    assert all(freer <= 1.001 * simpler for freer, simpler in pairwise(costs))
    assert costs[-1] > 1.02 * costs[0]
    assert results[1].summary["price_of_simplicity"] == pytest.approx(costs[1] / costs[0] - 1, abs=1e-5)
    assert results[1].summary["price_of_simplicity"] < 0.03
    for result in results:
        assert_keeps_its_rules(result)


@pytest.mark.parametrize(
    ("scenario", "holds"),
    [
        (MobilityScenario(levels=QUARTERS), (1, 7, 14, 28, 56)),
        (TIGHT.replace(levels=(0.5, 1), max_overflow_risk=0.05, horizon_days=60), (10, 20, 40)),
        (TIGHT.replace(max_overflow_risk=0.02, horizon_days=60), (7, 14, 28)),
    ],
    ids=["levels", "levels and a limit", "a limit"],
)
def test_shorter_holds_never_lose_on_the_cost_that_is_minimised(scenario, holds):
    results = [run(scenario.replace(hold_days=days)) for days in holds]
    costs = [result.summary["planning_cost"] for result in results]
    assert costs == sorted(costs)
    for result in results:
        assert_keeps_its_rules(result)


def test_a_search_that_finds_nothing_still_has_the_stricter_plan(monkeypatch):
    def idle_when_weekly(search, guess, context, honest=Search.minimise):
        return np.ones_like(guess) if search.holds and search.holds.lengths[0] == 7 else honest(search, guess, context)

    monkeypatch.setattr(Search, "minimise", idle_when_weekly)
    monkeypatch.setattr(Planner, "_rivals", lambda *_: [])
    weekly, fortnightly = (run(MobilityScenario(hold_days=days, horizon_days=56)) for days in (7, 14))
    assert (plan_of(weekly) == plan_of(fortnightly)).all()


def test_every_hold_is_allowed_the_plan_of_the_one_before_it():
    assert ladder_of(1, 120) == [56, 28, 14, 7, 1]
    for days, hold in product((5, 30, 120), range(1, 70)):
        *stricter, last = ladder_of(hold, days)
        assert last == hold
        assert not stricter or (stricter[-1] % hold == 0 and stricter == ladder_of(stricter[-1], days))


def test_the_planning_cost_is_the_cost_with_the_extra_days():
    planner = Planner.of(MobilityScenario(hold_days=14), STANDALONE)
    reported = run(planner.scenario).summary["planning_cost"]
    assert reported == pytest.approx(planner.cost(planner.solve(STANDALONE).best), rel=0.02)
    assert run(MobilityScenario()).summary["planning_cost"] <= reported
    assert "planning_cost" not in run(MobilityScenario(method="manual")).summary


@pytest.mark.parametrize(
    "fields",
    [
        {"hold_days": 14, "levels": QUARTERS},
        {"hold_days": 25, "dataset": "france-2020-08-31", "capacity": 5000},
        {"hold_days": 9, "levels": (0, 0.6, 0.9), "dataset": "england-2020-05-23", "capacity": 9000},
        {"levels": (0.5, 1), "horizon_days": 45},
    ],
)
def test_simple_steps_are_never_worse_than_rounding(fields):
    result = solve(**fields)
    daily = np.column_stack([result.details["daily"]["series"][name] for name in SETTINGS])
    hold, floors = fields.get("hold_days", 1), list(result.details["floors"].values())
    for start in range(0, len(daily), hold):
        mean = daily[start : start + hold].mean(axis=0)
        options = np.maximum(np.array(fields["levels"])[:, None], floors) if "levels" in fields else mean[None]
        daily[start : start + hold] = options[np.abs(options - mean).argmin(axis=0), range(3)]
    rounding = replayed(result, daily).summary["cost"]
    assert result.summary["cost"] <= rounding * (1 + 1e-6)
    assert_keeps_its_rules(result)


@pytest.mark.parametrize(
    "fields",
    [
        {"levels": [0.5, 1], "hold_days": 12, "weights": {"school": 15, "work": 30, "other": 15}},
        {"levels": [0.4, 0.7, 1], "hold_days": 18, "dataset": "england-2020-05-23", "capacity": 6500},
        {"levels": [0, 0.25, 0.5, 0.75, 1], "hold_days": 99, "dataset": "france-2020-08-31", "transmissibility": 1.3},
    ],
)
def test_the_search_among_levels_matches_exhaustive_search(fields):
    planner = Planner.of(TIGHT.replace(horizon_days=36, **fields), STANDALONE)
    search = planner.forecaster.search(planner.objective, seed=0)
    daily = search.whole(36, STANDALONE)
    holds = Holds.every(fields["hold_days"], 36, daily[36:])
    levels = LevelSearch(planner.levels, TerminalCost.beside(daily, search, holds))
    search = replace(search, holds=holds)
    options = [row[~np.isnan(row)] for row in planner.levels.table] * len(holds.lengths)
    costs = [levels.cost(search, np.reshape(each, (-1, 3)))[0] for each in product(*options)]
    all_open = np.ones((len(holds.lengths), 3))
    found = levels.polish(search, levels.leap(search, all_open, STANDALONE), STANDALONE)
    assert levels.cost(search, found)[0] == min(costs) < levels.cost(search, all_open)[0]


def test_the_roadmap_is_the_plan():
    result = solve(hold_days=14, levels=QUARTERS)
    roadmap = result.details["roadmap"]
    assert (roadmap[0]["from"], roadmap[-1]["until"]) == ("2020-09-01", "2020-12-29")
    lengths = np.diff([*(step["from_day"] for step in roadmap), 120])
    assert (np.repeat([[step[name] for name in SETTINGS] for step in roadmap], lengths, 0) == plan_of(result)).all()


def test_progress_rises_through_every_stage():
    seen = []
    scenario = TIGHT.replace(max_overflow_risk=0.05, hold_days=30, levels=QUARTERS)
    run(scenario, Context(report=lambda stage, fraction: seen.append(fraction)))
    assert seen == sorted(seen)
    assert 0.5 < seen[-1] <= 1


@pytest.mark.parametrize("samples", [1, 7, 200])
def test_rules_hold_on_a_small_fit_whose_schools_never_closed(england, samples):
    fit = england.posterior("balanced")
    first = np.flatnonzero(fit.origins == 0)[:samples]
    small = replace(fit, samples=fit.samples[first], distances=fit.distances[first], origins=fit.origins[first])
    dataset = replace(
        england, floors=np.array([1, 0.3, 0.4]), posteriors={"balanced": replace(small, runs=fit.runs[:1])}
    )
    scenario = TIGHT.replace(dataset="mine", capacity=1000, max_overflow_risk=0.1, hold_days=20, levels=QUARTERS)
    result = run(scenario, Context(fetch_dataset=lambda _: dataset.to_bytes()))
    assert set(result.series["school"]) == {1}
    assert_keeps_its_rules(result)


@settings(derandomize=True, deadline=None, max_examples=20)
@given(
    st.fixed_dictionaries(
        {
            "dataset": st.sampled_from(list(BUILT_IN)),
            "calibration": st.sampled_from(["balanced", "paper", "drift"]),
            "weights": st.fixed_dictionaries({name: st.sampled_from([0, 50, 3000, 100_000]) for name in SETTINGS}),
            "capacity": st.sampled_from([0, 1500, 7000, 15_000, 10_000_000]),
            "compliance": st.sampled_from([0, 0.8, 1]),
            "transmissibility": st.sampled_from([0, 1, 1.3, 3]),
            "horizon_days": st.sampled_from([1, 30, 75]),
            "max_overflow_risk": st.sampled_from([None, 0, 0.05, 0.5, 1]),
            "hold_days": st.sampled_from([None, 1, 11, 3650]),
            "levels": st.none() | st.lists(st.sampled_from([0, 0.2, 0.55, 0.8, 1]), min_size=1, max_size=6),
        }
    )
)
def test_any_rules_give_a_finite_result_that_keeps_them(fields):
    result = run(MobilityScenario.parse(fields))
    json.dumps(result.to_dict(), allow_nan=False)
    assert_keeps_its_rules(result)
    assert len(PAGE.answer(result).notices) <= 4  # two on the plan, and two on the fit
    assert PAGE.tab("roadmap").render(result, None, {})
