"""This week's level: it starts from where things stand, and holds still."""

import datetime
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from model.core.context import STANDALONE
from model.outbreak.kinds import PANEL
from model.outbreak.orders.catalogue import PACKAGES
from model.outbreak.planning.planner import Planner
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.starts.built_in import dates_of
from tests.model.outbreak.conftest import plan_from
from tests.model.outbreak.epidemics import daily_record, waves

LOCKED_DOWN = {"dataset": "GB", "date": "2021-02-27"}
NEVER = {"policy": "own_alert", "thresholds": [1e5, 2e5, 3e5, 4e5], "horizon_weeks": 8}
STRICTEST = {"policy": "steps", "steps": [{"from_week": 0, "orders": PACKAGES[4]}]}


def planner_of(**fields):
    return Planner.of(OutbreakScenario.parse(fields), STANDALONE)


def swept(count):
    random = np.random.default_rng(25)
    for code in random.choice(PANEL, count).tolist():
        start = {"dataset": code, "date": str(random.choice(np.array(dates_of(code))))}
        yield pytest.param(start, marks=pytest.mark.slow)


@pytest.mark.parametrize("start", [{}, {"dataset": "DK"}, *swept(10)], ids=str)
def test_more_beds_or_a_looser_limit_never_give_a_stricter_level_outside_a_tie(start):
    beds = planner_of(**start).most_beds
    settings = [(beds * it, limit) for it in (0.02, 0.3, 0.7, 1, 1.038, 1.35, 1.54, 4) for limit in (0.1, 0.15, 0.2, 1)]
    decisions = {it: planner_of(**start, capacity=it[0], max_overflow_risk=it[1]).decision for it in settings}
    for (tighter, before), (easier, after) in combinations(decisions.items(), 2):
        if easier[1] >= tighter[1]:
            assert after.level <= before.level or before.level in after.tied, (tighter, easier)
    in_force = planner_of(**start).situation.in_force.level
    assert all(it.level == (in_force if in_force in it.tied else min(it.tied)) for it in decisions.values() if it.tied)
    assert np.median([len(it.tied) for it in decisions.values()]) <= 2


def test_the_seed_draws_other_futures_to_report_on_and_leaves_the_advice(plan):
    first, other = plan(dataset="DK"), plan(dataset="DK", seed=3)
    assert (first.details["rule"], first.details["tied_levels"]) == (
        other.details["rule"],
        other.details["tied_levels"],
    )
    assert first.summary["deaths"] != other.summary["deaths"] == pytest.approx(first.summary["deaths"], rel=0.2)


def test_more_beds_never_raise_any_rules_risk_or_cost():
    planner, beds = planner_of(), np.geomspace(1, 1e6, 200)
    for figure in (planner.rules.risks(beds), planner.rules.merits(planner.prices, beds)):
        assert (np.diff(figure, axis=0) <= 0).all()
        assert (figure[0] > figure[-1]).all()


def test_a_country_in_lockdown_comes_down_one_level_at_a_time(plan):
    result = plan(**LOCKED_DOWN)
    assert (result.details["in_force"]["level"], result.details["in_force"]["source"]) == (5, "recorded")
    assert [it["level"] for it in result.details["level_options"]] == [4, 5]
    assert result.details["baselines"]["fixed"]["summary"]["level_now"] >= 4
    assert plan(**result.scenario).summary == result.summary


@pytest.mark.parametrize(
    ("today", "levels"),
    [
        ({"level_in_force": 4}, [3, 3, 2, 2, 1]),
        ({"level_in_force": 4, "weeks_at_level": 1}, [4, 3, 3, 2, 2]),
        ({"level_in_force": 4, "weeks_at_level": 0}, [4, 4, 3, 3, 2]),
        ({"orders_in_force": ["some-sectors-closed", "gatherings-10"]}, [2, 2, 1, 1, 1]),
    ],
)
def test_the_first_weeks_obey_the_rule_from_what_is_in_force(plan, today, levels):
    result = plan(**LOCKED_DOWN, **NEVER, **today)
    assert result.series["level"]["mean"][:5] == levels
    assert result.summary["level_now"] == levels[0]


def test_asking_each_week_with_the_last_answer_obeys_the_rule(plan):
    carried, levels = {}, []
    for week in range(5):
        result = plan(dataset="FR", date=str(datetime.date(2020, 8, 1) + datetime.timedelta(weeks=week)), **carried)
        carried = result.details["next_week"]
        levels.append(result.summary["level_now"])
        assert carried["level_in_force"] == levels[-1]
    changes = np.diff(levels)
    assert changes.min() >= -1
    assert not ((changes[1:] < 0) & (changes[:-1] != 0)).any()


def test_orders_in_force_are_in_the_counts_and_lifting_them_shows():
    record = daily_record(hospital=waves(150, 1500))
    under, free = (plan_from(record, level_in_force=it, horizon_weeks=4).details["baselines"] for it in (4, 1))
    assert under["as_now"]["hospital"][-1] == pytest.approx(free["as_now"]["hospital"][-1], rel=0.1)
    assert under["none"]["hospital"][-1] > 1.5 * under["as_now"]["hospital"][-1]
    assert free["none"]["summary"] == free["as_now"]["summary"]


def test_a_level_too_new_to_show_in_the_counts_is_expected_to_work():
    record, today = (
        daily_record(hospital=np.geomspace(100, 2000, 70).round()),
        {"level_in_force": 4, "horizon_weeks": 5},
    )
    old, guessed, told = (
        plan_from(record, **today, **more, policy="steps")
        for more in ({}, {"weeks_at_level": 1}, {"weeks_at_level": 1, "earlier_levels": [3, 3]})
    )
    assert told.summary["peak_hospital"] < 0.8 * old.summary["peak_hospital"]
    assert guessed.summary["peak_hospital"] == pytest.approx(told.summary["peak_hospital"], rel=0.1)
    assert told.note("no_mobility")
    lifted = plan_from(record, **today, weeks_at_level=2, earlier_levels=[3], policy="none")
    assert lifted.details["next_week"]["earlier_levels"] == [3, 4, 4]


def test_places_that_are_half_shut_are_taken_to_be_under_orders_and_that_is_said():
    record = replace(daily_record(hospital=waves(150, 1500)), openness=(0.1, 0.45, 0.35))
    result = plan_from(record, horizon_weeks=4)
    assert (result.details["in_force"]["level"], result.details["in_force"]["source"]) == (5, "inferred")
    assert "`level_in_force`" in result.note("in_force")


@pytest.mark.slow
def test_when_no_rule_keeps_the_limit_equal_risks_go_to_the_cheaper_and_the_horizon_is_blamed(plan):
    fields = {"dataset": "GB", "date": "2020-05-23", "horizon_weeks": 104}
    best, strictest = plan(**fields), plan(**fields, **STRICTEST)
    assert best.note("limit_not_met")
    assert "horizon of 104" in best.note("limit_outlived")
    assert best.summary["overflow_risk"] < strictest.summary["overflow_risk"] + 0.06
    assert best.summary["cost"] < 0.9 * strictest.summary["cost"]
