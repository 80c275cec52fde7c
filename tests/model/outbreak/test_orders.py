"""Named orders: what they do in plans, and how well that agrees with the record."""

import datetime
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from model.core import shipped
from model.outbreak import precompute
from model.outbreak.behaviour.levels import AS_SHARES
from model.outbreak.evidence.orders import TIERS, hospital_scores, mobility_scores, tier_ratios
from model.outbreak.orders import effects
from model.outbreak.orders.catalogue import PACKAGES, extents_of
from model.outbreak.orders.mobility import AHEAD, MobilityModel
from model.outbreak.orders.records import read_orders
from model.outbreak.scenario import OutbreakScenario
from tests.model.outbreak.conftest import plan_from
from tests.model.outbreak.epidemics import daily_record
from tests.model.outbreak.test_seasons import record_of, winters

EXACT = {"country": "FR", "pathogen": "covid-19", "uncertain": False, "horizon_weeks": 20}
MAY = {"dataset": "GB", "date": "2020-05-23"}


def ordered(*orders, week=0):
    return {"policy": "steps", "steps": [{"from_week": week, "orders": orders}]}


@pytest.fixture(scope="module")
def records(data_dir):
    return read_orders(data_dir)


def test_a_stricter_order_brings_those_below_it_and_shares_beside_orders_are_not_read():
    step = OutbreakScenario.parse(ordered("only-essential-work")).steps[0]
    assert step.orders == ("home-working", "some-sectors-closed", "only-essential-work")
    beside = {"policy": "steps", "steps": [{"from_week": 0, "orders": ["only-essential-work"], "work": 1}]}
    assert OutbreakScenario.parse(beside).steps == (step,)


def test_orders_cut_contacts_and_mobility_as_stated(plan):
    result = plan(**EXACT, **ordered(*PACKAGES[4]), own_care=0)
    cut = effects.shipped_effects().cut(extents_of(PACKAGES[4]))
    assert_allclose([result.series[it]["mean"][0] for it in ("school", "work", "other")], [0.1, *np.exp(-cut)], 1e-5)
    work, other = np.exp(-0.75 * cut)
    shares = {"policy": "steps", "steps": [{"from_week": 0, "school": 0.1, "work": work, "other": other}]}
    assert result.summary["deaths"] == pytest.approx(plan(**EXACT, **shares).summary["deaths"])
    assert result.details["steps"][0]["work"] == round(work, 2)


def test_with_no_orders_people_take_care_as_deaths_rise_and_that_costs_output(plan):
    careful, careless = (plan(**EXACT, policy="none", own_care=it, capacity=1e9) for it in (1, 0))
    assert careful.summary["deaths"] < 0.8 * careless.summary["deaths"]
    assert careful.summary["output_lost"] > 0 == careless.summary["output_lost"]
    figures, week = effects.shipped_effects(), 12
    deaths = 1e6 * np.mean(careful.series["deaths"]["mean"][week - 2 : week]) / careful.details["figures"]["population"]
    cut = (figures["caution"][0] + figures["fear"][0] * deaths / (deaths + 21)) * np.exp(-(week + 1) / 54)
    assert careful.series["work"]["mean"][week] == pytest.approx(np.exp(-0.925 * cut), rel=1e-4)


def test_beds_change_the_deaths_and_not_the_epidemic(plan):
    few, many = (plan(**MAY, policy="none", capacity=it) for it in (100, 1e6))
    assert few.series["hospital"] == many.series["hospital"]
    assert few.summary["deaths"] > many.summary["deaths"]


def test_care_does_not_follow_the_calendar_and_an_ordinary_winter_scares_nobody():
    record = daily_record(deaths=np.geomspace(1, 20, 42).round())
    later = type(record)(
        **vars(record) | {it: getattr(record, it) + datetime.timedelta(2557) for it in ("start", "until")}
    )
    now, then = (plan_from(it, policy="none").series["other"]["mean"] for it in (record, later))
    assert min(then) < 0.98
    assert_allclose(now, then, atol=0.01)
    assert min(plan_from(record_of(winters(124)), policy="none").series["other"]["median"]) == 1


def test_carrying_on_is_a_rival_and_measured_mobility_needs_no_compliance(plan):
    baselines = plan(**MAY).details["baselines"]
    assert list(baselines)[:2] == ["as_now", "none"]
    assert baselines["as_now"]["summary"]["deaths"] < baselines["none"]["summary"]["deaths"] / 3
    for levels in ({}, {"levels": [level.shares for level in AS_SHARES]}):
        full, half = (plan(**MAY, **levels, policy="steps", compliance=it) for it in (1, 0.5))
        assert full.summary == half.summary == half.details["baselines"]["as_now"]["summary"]


def test_less_compliance_weakens_a_tightening_and_leaves_an_easing_alone(plan):
    def deaths(orders, compliance):
        return plan(**MAY, **ordered(*orders), compliance=compliance, horizon_weeks=8).summary["deaths"]

    strictest = (*PACKAGES[4], "strict-stay-at-home", "transport-closed")
    assert deaths(strictest, 0.5) > deaths(strictest, 1)
    assert deaths((), 0.5) == deaths((), 1)


def test_levels_given_as_shares_are_what_people_do_and_stay_as_they_were_written(plan):
    levels = [dict(zip(("school", "work", "other"), level.shares, strict=True)) for level in AS_SHARES]
    result = plan(**EXACT, levels=levels, policy="own_alert")
    assert result.scenario["levels"] == result.details["rule"]["levels"] == levels
    assert result.series["work"]["mean"] == [levels[int(it) - 1]["work"] for it in result.series["level"]["mean"]]


def test_what_happened_has_the_orders_that_were_given(plan):
    changes = plan().details["what_happened"]["orders"]
    lockdown = next(it for it in changes if "only-essential-work" in it["orders"])
    assert changes[0]["from_week"] == 0
    assert (lockdown["from_week"], lockdown["level"]) == (14, 5)  # It began on 5 January 2021.


def test_a_forecast_of_mobility_sees_no_later_mobility_or_deaths(records):
    figures, week = effects.Effects(effects.shipped_effects().figures[:, 0]), 40
    changed = records.of(np.ones(len(records.codes), bool))
    changed.mobility[:, week + 1 :], changed.deaths[:, week + 1 :] = -1, 500
    before, after = (MobilityModel(it, 0).forecast(figures)[0] for it in (records, changed))
    assert_allclose(before[:, : week + 1], after[:, : week + 1])
    assert not np.allclose(before[:, week + AHEAD], after[:, week + AHEAD])


@pytest.mark.slow
def test_the_shipped_effects_are_what_the_code_fits(data_dir, tmp_path):
    precompute.write_orders(data_dir, tmp_path)
    fresh, stored = json.loads((tmp_path / effects.FILE).read_text()), shipped.read_json(effects.FILE)
    assert fresh["given"] == stored["given"]
    assert_allclose(*(list(it["figures"].values()) for it in (fresh, stored)), atol=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(("place", "most"), [(0, (0.108, 0.094, 0.097, 0.04)), (1, (0.125, 0.097, 0.096, 0.05))])
def test_orders_foretell_mobility_in_countries_and_months_that_were_left_out(records, place, most):
    scores = mobility_scores(records, place)
    found = [scores.error[0], scores.error_from_autumn[0], scores.error_in_2021[0], abs(scores.bias_after_tightening)]
    assert (np.round(found, 3) <= most).all()
    assert 0.87 <= scores.held <= 0.94
    assert 0.85 <= scores.held_in_2021 <= 0.94


def test_regional_tiers_did_about_what_plans_expect_but_for_new_zealands_lockdown(data_dir, records):
    italy, auckland, lockdown = (np.subtract(*tier_ratios(data_dir, records, it)) for it in TIERS.values())
    assert (np.abs([italy, auckland]) < 0.2).all()
    assert (lockdown > 0).all()


@pytest.mark.slow
def test_knowing_of_a_tightening_mends_the_forecast_for_hospitals_but_an_easing_is_overstated(records):
    scores = hospital_scores(records)
    (known, unknown), errors = scores["tightenings"].bias, scores["tightenings"].typical_error
    assert 1 / 1.15 < known < unknown / 1.25
    assert errors[0] < errors[1] - 0.1
    assert 1 < scores["easings"].bias[0] < 1.25
