"""Reference figures, from CasADi with IPOPT on the daily grid or from direct simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal import argrelmax

from model.core.context import STANDALONE
from model.icu import plans
from model.icu.analyses.sensitivity import peak_if_wrong, sensitivity, wrong_start
from model.icu.analyses.shifts import check_shifts
from model.icu.options import Shifts, WrongStart
from model.icu.paper import reproduce
from model.icu.run import run
from model.icu.scenario import IcuScenario
from model.icu.switch import find_switch
from tests.model.icu.cases import OLD_NEED_MORE, REFERENCES, lives
from tests.model.icu.conftest import best, problem


@pytest.mark.parametrize("reference", REFERENCES.values(), ids=REFERENCES)
def test_optimum(reference):
    result = run(IcuScenario.parse(reference.fields))
    plan = result.details["other"] if reference.local else vars(result)
    summary, slack = plan["summary"], reference.slack
    assert summary["cost"] == approx(reference.cost, rel=0.001)
    assert summary["output_lost"] == approx(reference.output_lost, abs=0.005 * slack)
    assert summary["death_share"] == approx(reference.death_share, rel=0.03 * slack)
    assert summary["days_at_capacity"] == approx(reference.days_at_capacity, abs=3 * slack)
    assert summary["strategy"] == ("suppression" if reference.death_share < 0.0005 else "mitigation")
    assert max(plan["series"]["icu_load"]) <= 1.001
    assert plans.follow(problem(reference.fields), np.repeat(plan["series"]["lockdown"], 10)).peak_load <= 1.002
    if reference.local:
        assert plan["is_local_optimum"]
        assert summary["strategy"] == reference.local != result.summary["strategy"]
        assert plan["extra_cost"] == approx(summary["cost"] / result.summary["cost"] - 1, abs=1e-6)
        assert plan["extra_cost"] > 0


def test_suppression_wins_when_the_old_need_more_care():
    assert best(OLD_NEED_MORE).cost == approx(0.81390, rel=0.001)


def test_mitigation_has_two_peaks():
    lockdown = best({}).lockdown
    first, second = argrelmax(lockdown, order=10)[0]
    assert [first, second] == approx([50, 186], abs=4)
    assert lockdown[[first, second]] == approx([0.519, 0.288], abs=0.01)


@pytest.mark.parametrize(("batching", "levels"), [(False, [0.537, 0.517]), (True, [0.324, 0.312])])
def test_suppression_is_a_plateau(batching, levels):
    assert best(lives(5, batching=batching)).lockdown[[0, 182]] == approx(levels, abs=0.01)


def test_caution_lightens_then_splits_then_delays_the_lockdown():
    assert best({"behaviour": {}}).lockdown.max() == approx(0.48, abs=0.005)
    locked = np.flatnonzero(best({"behaviour": {"strength": 0.6}}).lockdown >= 0.01)
    (gap,) = np.flatnonzero(np.diff(locked) > 1)
    assert [locked[gap] + 1, locked[gap + 1] - 1] == approx([90, 174], abs=5)
    late = best({"behaviour": {"strength": 0.8, "sensitivity": 2}}).lockdown
    assert late.max() == approx(0.23, abs=0.005)
    assert late.argmax() == approx(310, abs=10)


def test_more_beds_shorten_the_lockdown():
    days = [(best({"beds_per_100k": beds}).lockdown > 0.01).sum() for beds in (34, 34 * 1.3)]
    assert days == approx([230, 164], abs=5)


@pytest.mark.parametrize(
    ("fields", "weight"),
    [
        ({}, 1.192),
        ({"batching": True}, 0.590),
        ({"country": "usa"}, 1.20),
        ({"country": "usa", "batching": True}, 0.64),
        ({"behaviour": {}}, 1.28),
        ({"latency": True}, 0.89),
    ],
)
def test_switch(fields, weight):
    found = find_switch(problem(fields)).weight
    assert found == approx(weight, abs=0.01)
    sides = [best(lives(found * factor, **fields)).strategy for factor in (0.99, 1.01)]
    assert sides == ["mitigation", "suppression"]


@pytest.mark.parametrize(
    ("country", "basic_r", "holding"), [("germany", 2.253, [0.542, 0.329]), ("usa", 2.846, [0.620, 0.398])]
)
def test_thresholds(country, basic_r, holding):
    plain, shifts = (problem({"country": country, "batching": batching}) for batching in (False, True))
    assert plain.basic_r == approx(basic_r, abs=0.0005)
    assert [plain.holding_lockdown, shifts.holding_lockdown] == approx(holding, abs=0.0005)


def test_no_action():
    plan = plans.constant(problem({}), 0)
    assert [plan.peak_load, plan.load.argmax(), plan.deaths.sum()] == approx([9.26, 66, 0.004876], rel=0.01)


def test_on_off_lockdowns():
    plan = plans.on_and_off(problem({}), 60)
    assert plan.mean_harms[1] == approx(0.436, abs=0.005)
    assert np.argmax(plan.load > 1) == approx(235, abs=2)
    assert plan.peak_load == approx(5.90, rel=0.02)


def test_caution_alone_makes_waves():
    load = plans.constant(problem({"behaviour": {"strength": 1, "sensitivity": 2}}), 0).load
    days = argrelmax(load)[0][:2]
    assert days == approx([54, 116], rel=0.02)
    assert load[days] == approx([0.608, 0.291], rel=0.02)


def test_a_wrong_start():
    peaks = [peak_if_wrong(best({}), factor, factor) * 0.000272 / 0.0003 for factor in (0.1, 0.5, 1, 2, 10)]
    assert peaks == approx([2.92, 1.48, 0.907, 1.66, 5.0], rel=0.03)
    grid = wrong_start(IcuScenario(), WrongStart(), STANDALONE)
    assert np.diag(grid["peak_load"])[[0, 15, 30]] == approx(peaks[::2])
    assert grid["peak_load"][0][30] == approx(peak_if_wrong(best({}), young=10, old=0.1) * 0.000272 / 0.0003)
    assert grid["safe_factors"] == approx([0.89, 1.11], abs=0.01)


def test_sensitivity_draws_like_for_like_and_reports_the_best():
    cases = sensitivity(IcuScenario(), None, STANDALONE)
    names = ("lives 1", "milder", "worse, local", "young need more", "old need more, local", "more beds")
    assert [case["drawn"]["cost"] for case in cases.values()] == approx([REFERENCES[it].cost for it in names], rel=1e-3)
    assert [key for key, case in cases.items() if case["best"] != case["drawn"]] == ["worse", "old_need_more"]


@pytest.mark.parametrize(
    ("lockdown", "hours", "percentages"),
    [
        (0.5, 336, {"uniform": 58.39, "fixed_group": 29.20, "effective": 0.397, "shifts": 0.444}),
        (0.5, 168, {"shifts": 0.409}),
        (0.5, 24, {"shifts": 0.397}),
        (0.3, 168, {"shifts": 61.97}),
        (0.3, 24, {"shifts": 57.31}),
        (0.3, 6, {"shifts": 56.63, "effective": 56.40}),
    ],
)
def test_explicit_shifts(lockdown, hours, percentages):
    curves = check_shifts(IcuScenario(), Shifts(lockdown=lockdown, cycle_hours=hours), STANDALONE)["ever_infected"]
    assert {name: 100 * curves[name][-1] for name in percentages} == approx(percentages, rel=0.01)


def test_the_comparison_with_the_paper_lists_its_misses():
    rows = reproduce(None, STANDALONE)
    assert {type(row.reproduced) for row in rows} == {bool}
    missed = [row for row in rows if not row.reproduced]
    assert [row.paper for row in missed] == ["50%", "tolerates wide errors", "0.20"]
    assert all(row.note for row in missed)
