"""Rules, costs and the choice among policies."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from model.comparison import face_same_epidemic
from model.core.context import STANDALONE, Context
from model.core.errors import InputError
from model.core.settings import control_of
from model.core.words import significant
from model.outbreak.behaviour.levels import AS_SHARES
from model.outbreak.datasets.storage import TrackedDataset
from model.outbreak.observations.targets import HOSPITAL
from model.outbreak.orders.catalogue import PACKAGES
from model.outbreak.planning import kernels as row
from model.outbreak.planning import samples
from model.outbreak.planning.bank import Bank
from model.outbreak.planning.planner import Planner
from model.outbreak.planning.policies import Rule, fixed_plans
from model.outbreak.run import run
from model.outbreak.scenario import OPENING, OutbreakScenario
from tests.model.outbreak.epidemics import daily_record, day, waves

FLOORS = [{"from_week": 0, "school": 0.1, "work": 0.35, "other": 0.25}]
SHARES = [level.shares for level in AS_SHARES]
EXACT = {"country": "FR", "pathogen": "covid-19", "uncertain": False}


def planner_of(**fields):
    return Planner.of(OutbreakScenario.parse(fields), STANDALONE)


def test_a_rule_goes_up_at_once_and_down_one_level_after_two_weeks():
    planner = planner_of(**EXACT, precautions=0.2, levels=SHARES)
    rule = Rule((2, 4, 9, 30), 2, planner.ladder)
    weeks = samples.reporting(planner.situation).trace(rule, planner.beds)[1][..., 0]
    counts, expected, held = [*planner.start.last_counts, *weeks[HOSPITAL]], [], 0
    for before, last in pairwise(counts[:-1]):
        wanted = sum(last * (last / before) ** 2 >= it for it in rule.in_people(planner.start.country.people))
        level = expected[-1] if expected else wanted
        new = wanted if wanted > level else level - 1 if wanted < level and held >= 2 else level
        held = held + 1 if new == level else 1
        expected.append(new)
    assert_array_equal(weeks[row.LEVEL], expected)
    assert {-1, 1} <= set(np.diff(expected))
    assert_allclose(weeks[row.OPEN :].T, np.array(SHARES)[expected])


def test_a_rule_sees_the_count_with_its_noise():
    planner = planner_of()
    rule = Rule((0, 1e-6, 2e-6, 6), 0, planner.ladder)
    weeks = samples.reporting(planner.situation).trace(rule, planner.beds)[1]
    gap = np.log(weeks[HOSPITAL, :-1] / rule.in_people(planner.start.country.people)[-1])
    could_rise, rose = weeks[row.LEVEL, :-1] == 3, np.diff(weeks[row.LEVEL], axis=0) > 0
    assert (rose & (gap < 0)).any()
    assert (could_rise & ~rose & (gap > 0)).any()
    assert rose[could_rise & (gap > 0.5)].all()


def test_the_costs_are_those_stated(plan):
    result = plan(policy="steps", steps=FLOORS, weights={"school": 2})
    summary, figures = result.summary, result.details["figures"]
    assert summary["output_lost_share_of_gdp"] == pytest.approx(0.30 * 0.65**2 + 0.17 * 0.75**2)
    schooling = 11.76e6 * 1.57 * figures["gdp_per_head"] / 365 * 0.67 * 0.9**2 / 0.9 * 182
    assert summary["cost_schooling"] == pytest.approx(2 * schooling, rel=0.03)
    assert summary["cost_lives"] == pytest.approx(3 * figures["gdp_per_head"] * summary["life_years_lost"], rel=1e-6)
    assert summary["cost"] == pytest.approx(
        sum(summary[f"cost_{it}"] for it in ("lives", "output", "schooling")), rel=1e-6
    )
    assert (summary["school_weeks_closed"], summary["level_now"]) == (26, 5)
    assert 12 < figures["years_a_death"] < 17
    assert summary["deaths"] == pytest.approx(sum(result.series["deaths"]["mean"]), rel=1e-6)


def test_deaths_rise_among_patients_with_no_bed(plan):
    roomy, none, later = (
        np.array(plan(**EXACT, policy="none", capacity=beds).series["deaths"]["mean"])
        for beds in (1e9, 0, [{"from_week": 0, "beds": 1e9}, {"from_week": 10, "beds": 0}])
    )
    assert_allclose(none, 1.6 * roomy, rtol=1e-5)
    assert_allclose(later, [*roomy[:10], *none[10:]])


def test_the_dynamics_see_only_the_cuts_that_are_followed(plan):
    half = [{"from_week": 0, "school": 0.55, "work": 0.675, "other": 0.625}]
    lax, milder = plan(**EXACT, policy="steps", steps=FLOORS, compliance=0.5), plan(**EXACT, policy="steps", steps=half)
    assert lax.summary["deaths"] == pytest.approx(milder.summary["deaths"])
    assert lax.summary["output_lost"] == pytest.approx(4 * milder.summary["output_lost"], rel=1e-6)


def test_deaths_after_the_horizon_count_and_closures_do_not(plan):
    short, long = (plan(**EXACT, policy="steps", steps=FLOORS, horizon_weeks=it) for it in (8, 11))
    assert short.summary["life_years_lost"] / short.details["figures"]["years_a_death"] == pytest.approx(
        long.summary["deaths"], rel=1e-3
    )
    assert short.summary["output_lost"] / 8 == pytest.approx(long.summary["output_lost"] / 11, rel=1e-6)


@pytest.mark.parametrize("fields", [{}, {"dataset": "DE", "date": "2020-10-10"}])
def test_giving_the_rule_back_gives_the_same_result(plan, fields):
    best = plan(**fields)
    rule = json.loads(json.dumps(best.details["rule"]))
    own = plan(**fields, policy="own_alert", **{key: rule[key] for key in ("thresholds", "look_ahead_weeks", "levels")})
    assert (own.summary, own.series, own.samples, own.pairing) == (
        best.summary,
        best.series,
        best.samples,
        best.pairing,
    )
    assert all(significant(it, 2) == it for it in [*rule["thresholds"], *filter(None, rule["people"])])
    assert [it["level_now"] for it in best.details["trade_off"] if it["chosen"]] == [best.summary["level_now"]]


def test_a_tighter_limit_never_raises_the_risk_nor_a_dearer_life_the_years_lost():
    planner = planner_of(capacity=80_000)
    for bank in (planner.rules, planner.plans):
        limits, values = [None, *np.linspace(1, 0, 41)], np.geomspace(0.01, 1000, 30)
        prices, beds = list(map(planner.prices.with_life_year, values)), planner.most_beds
        best = np.array([[bank.best(it, beds, limit) for it in prices] for limit in limits])
        assert (np.diff(bank.risks(np.array([beds]))[0][best], axis=0) <= 0).all()
        assert (np.diff(bank.totals(beds)[row.LIFE_YEARS][best], axis=1) <= 0).all()
        assert len(set(best.ravel())) > 5


def test_a_price_a_limit_or_the_beds_only_rank_the_bank_again():
    other = planner_of(life_year_value=9, max_overflow_risk=0.4, weights={"work": 2}, gdp_per_head=1e4, capacity=900)
    assert other.rules is planner_of().rules


@pytest.mark.parametrize("capacity", [0, 3000, 26_000, [{"from_week": 0, "beds": 5000}, {"from_week": 9, "beds": 4e4}]])
def test_ranking_for_beds_gives_what_simulating_with_them_does(capacity):
    planner = planner_of(capacity=capacity)
    rules = planner.rules.policies[::20]
    bank, totals = planner.scored(rules), samples.choosing(planner.choosing).totals(rules, planner.beds)
    assert_allclose(bank.risks(np.array([planner.most_beds]))[0], (totals[:, row.EXCESS] > 0).mean(axis=1))
    assert_allclose(bank.totals(planner.most_beds)[row.LIFE_YEARS], totals[:, row.LIFE_YEARS].mean(axis=1), rtol=0.002)


def test_futures_that_report_took_no_part_in_choosing():
    situation = planner_of().situation
    choosing, reporting = samples.choosing(situation), samples.reporting(situation)
    assert reporting.size == 1000
    assert not np.isin(choosing.members[:, 0], reporting.members[:, 0]).any()
    assert not np.isin(choosing.rates[:, 0, row.REPORT_NOISE], reporting.rates[:, 0, row.REPORT_NOISE]).any()


def test_the_rival_is_the_best_of_all_fixed_plans():
    planner = planner_of()
    plans = fixed_plans(planner.ladder, 26, planner.situation.in_force)
    every, beds = Bank.scored(samples.choosing(planner.situation), plans, planner.profile), planner.most_beds
    for limit in (0.2, None):
        ours, best = (
            planner.prices.cost(it.totals(beds))[it.best(planner.prices, beds, limit)] for it in (planner.plans, every)
        )
        assert ours <= 1.01 * best


def test_when_no_rule_meets_the_limit_the_safest_is_shown_and_that_is_said_first(plan):
    result = plan(capacity=500)
    assert (result.summary["risk_limit_met"], result.summary["level_now"]) == (False, 5)
    assert result.coded_notes[0]["code"] == "limit_not_met"


def test_a_close_call_shows_both_rules(plan):
    results = (
        plan(**EXACT, life_year_value=value, max_overflow_risk=None) for value in np.geomspace(0.3, 30, 60).tolist()
    )
    result = next(it for it in results if "close_call" in it.details)
    other = result.details["close_call"]
    assert other["summary"]["cost"] == pytest.approx(result.summary["cost"], rel=0.1)
    assert abs(math.log(other["summary"]["deaths"] / result.summary["deaths"])) > 0.3
    assert result.note("close_call")


def test_schools_close_first_when_that_is_cheap(plan):
    fields = {"country": "FR", "pathogen": "influenza-1957", "uncertain": False, "precautions": 0.2}
    assert plan(**fields, weights={"school": 0.02}).details["rule"]["schools_first"]
    assert not plan(**fields, weights={"school": 20}).details["rule"]["schools_first"]


def test_the_ends_of_the_first_slider_give_different_advice(plan):
    ends = control_of(OutbreakScenario.model_fields["life_year_value"]).slider
    cheap, dear = (plan(**OPENING, life_year_value=it) for it in ends)
    assert cheap.summary["level_now"] < dear.summary["level_now"]
    assert cheap.summary["risk_limit_met"]
    assert cheap.details["rule"]["people"] != dear.details["rule"]["people"]
    assert cheap.summary["deaths"] > dear.summary["deaths"]
    assert cheap.summary["restriction"] < dear.summary["restriction"]
    cheap, dear = (plan(life_year_value=it, max_overflow_risk=None).summary["level_now"] for it in ends)
    assert dear - cheap >= 3


def test_results_do_not_depend_on_threads(monkeypatch):
    planner, found = planner_of(), []
    for threads in "13":
        monkeypatch.setenv("LOCKDOWNLAB_THREADS", threads)
        found.append(samples.choosing(planner.situation, 32).totals(planner.rules.policies, planner.beds))
    assert_array_equal(*found)


def test_what_happened_is_set_apart_from_the_plan(plan):
    happened = plan().details["what_happened"]
    assert happened["recorded"]["date"] == plan().series["date"]
    assert happened == plan(policy="none").details["what_happened"]
    assert "followed other policies" in happened["sentence"]


def test_a_tracked_dataset_plans_from_any_week_and_sees_nothing_later():
    def planned(deaths, **fields):
        content = TrackedDataset(name="Mine", record=daily_record(deaths=deaths)).to_bytes()
        scenario = OutbreakScenario.parse({"dataset": "mine", "horizon_weeks": 6, **fields})
        return run(scenario, Context(fetch_dataset=lambda key: content))

    earlier, cut = planned(waves(200), date=str(day(130))), planned(waves(200)[:131])
    assert (earlier.summary, earlier.series, earlier.scenario) == (cut.summary, cut.series, cut.scenario)
    assert earlier.details["what_happened"]["recorded_deaths"] == waves(200)[131:173].sum()
    assert earlier.details["signal"]["target"] == "deaths"
    assert earlier.note("no_mobility")
    assert earlier.note("no_hospital_counts")
    with pytest.raises(InputError, match="too few weeks"):
        planned(waves(200), date=str(day(9)))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"policy": "own_alert", "thresholds": [1, 3, 3, 9]}, "thresholds: they must rise"),
        ({"policy": "own_alert", "thresholds": [1, 3]}, "Give four"),
        ({"levels": [[1, 1, 1], [1, 0.5, 0.5], [1, 0.6, 0.4], [1, 0.3, 0.3], [0, 0, 0]]}, "level 3 does not tighten"),
        ({"levels": [{"orders": ["home-workin"]}]}, "levels.0.orders: there is no order called 'home-workin'. Did you"),
        ({"levels": [{"orders": it} for it in (*PACKAGES[:4], ["stay-at-home"])]}, "level 4: it lifts “Essential work"),
        ({"levels": [{"orders": PACKAGES[it]} for it in (0, 1, 1, 3, 4)]}, "level 3 does not tighten level 2"),
        ({"orders_in_force": ["curfew"]}, "orders_in_force: there is no order called 'curfew'"),
        ({"policy": "steps", "steps": [{"from_week": 0, "orders": "stay-at-home"}]}, "should be a list"),
        ({"level_in_force": 6}, "level_in_force: should be from 1 to 5"),
        ({"date": "2020-02-01"}, "too little built-in data"),
        ({"dataset": "Norway"}, "no built-in record for Norway"),
        ({"capacity": -1}, "capacity: should be a number of beds"),
        ({"capacity": [{"from_week": 1}]}, "capacity: in the list, beds"),
        ({"policy": "steps", "steps": FLOORS * 2}, "later week"),
        ({"country": "Frnace"}, "Did you mean France"),
        ({"pathogen": "omicron"}, "Did you mean covid-19-omicron"),
    ],
)
def test_bad_settings_get_a_plain_message(plan, fields, message):
    with pytest.raises(InputError, match=message):
        plan(**fields)


@pytest.mark.parametrize(
    ("start", "idle"),
    [
        ({"dataset": "GB"}, {"pathogen": "sars-2003", "severity": 5, "season": 0}),
        ({"dataset": "GB"}, {"r0": 999, "pathogen": "no such thing", "country": "Atlantis"}),
        ({"dataset": "GB"}, {"thresholds": [9, 3], "steps": FLOORS * 2}),
        (EXACT, {"date": "2021-06-05"}),
        (EXACT, {"date": "1066-10-14"}),
    ],
)
def test_a_field_that_does_not_apply_gets_a_note_and_neither_acts_nor_blocks(plan, start, idle):
    usual, result = plan(**start, horizon_weeks=4), plan(**start, **idle, horizon_weeks=4)
    assert (result.summary, result.series) == (usual.summary, usual.series)
    assert face_same_epidemic(result, usual)
    assert not usual.note("unused_settings")
    assert all(f"`{name}`" in result.note("unused_settings") for name in idle)
    assert plan(**result.scenario).note("unused_settings") == result.note("unused_settings")


def test_a_fault_in_a_field_that_applies_is_named_beside_one_that_does_not(plan):
    with pytest.raises(InputError, match=r"^thresholds:"):
        plan(dataset="GB", r0=999, policy="own_alert", thresholds=[1])


def test_a_step_after_the_horizon_gets_a_note(plan):
    assert "week 30" in plan(policy="steps", steps=[FLOORS[0] | {"from_week": 30}]).note("unused_settings")


def ends():
    for name, field in OutbreakScenario.model_fields.items():
        control = control_of(field)
        if control and control.low is not None:
            yield from ({name: control.low}, {name: control.high})
    for end in (0, 1):
        yield {"vaccine": {"from_week": 0, "per_week": end, "uptake": end, "efficacy": end}}
        yield {"weights": dict.fromkeys(("school", "work", "other"), 100 * end), "life_year_value": 0}
        yield {"capacity": 1e9 * end}
        yield {"policy": "own_alert", "thresholds": [end * 1e300 * it + it for it in range(4)], "look_ahead_weeks": 8}


@pytest.mark.parametrize("fields", list(ends()), ids=str)
def test_both_ends_of_every_control_give_a_finite_result(plan, fields):
    is_new = any(getattr(control_of(OutbreakScenario.model_fields[it]), "shown_when", None) for it in fields)
    result = plan(**{"horizon_weeks": 3} | ({"dataset": None} if is_new else {}) | fields)
    json.dumps(result.to_dict(), allow_nan=False)
    assert 0 <= result.summary["deaths"] < result.details["figures"]["population"]
