import datetime
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from model.core.context import STANDALONE
from model.core.errors import InputError
from model.reopening.built_in import COUNTRIES, LAST_DAY
from model.reopening.definition import MODEL
from model.reopening.run import run
from model.reopening.scenario import ACTIVITIES, MODES
from tests.model.reopening.conftest import scenario_of


def analyse(name, scenario, **options):
    analysis = MODEL.analyses[name]
    return analysis.compute(analysis.essentials(scenario), analysis.options.parse(options), STANDALONE)


def test_both_outcomes_are_in_every_result_and_the_mode_picks_the_leading_one(italy):
    held = run(scenario_of(mode="held"))
    for mode, result in (("responsive", italy), ("held", held)):
        assert result.summary["peak_active"] == italy.summary[f"peak_active_{mode}"]
        assert result.series["active"] == italy.series[f"active_{mode}"]
        first, second = (result.notes[0].index(name.lower()) for name in MODES.values())
        assert (first < second) == (mode == "responsive")
    assert list(MODEL.summary)[:2] == ["peak_active_responsive", "peak_active_held"]


def test_with_nothing_reopened_the_outcomes_agree():
    result = run(scenario_of(stages=[]))
    assert result.series["active_held"] == result.series["active_responsive"]
    assert result.summary["restriction"] == 1


def test_the_parts_add_up(italy):
    assert sum(italy.series["deaths"]["mean"]) == approx(italy.summary["deaths"], rel=1e-6)
    assert np.mean(italy.samples["deaths"]) == approx(italy.summary["deaths"], rel=1e-3)
    by_age = np.sum(list(italy.details["responsive"]["reported_by_age"].values()), axis=0)
    assert by_age == approx(italy.series["reported_active"], rel=1e-5)
    assert italy.series["reported_total_held"][0] == approx(229)


def test_r_is_above_1_while_reported_cases_rise(italy):
    growth = np.gradient(np.log(italy.series["reported_active_held"]))
    susceptible = 1 - np.array(italy.series["reported_total_held"]) / COUNTRIES["italy"].shipped["population"]
    expected = COUNTRIES["italy"].gamma * (np.array(italy.details["held"]["reported_r"]) * susceptible - 1)
    assert growth[75:-1] == approx(expected[75:-1], abs=1e-4)


def test_a_stage_acts_from_the_start_of_its_day():
    result = run(scenario_of(stages=[{"from": "2020-06-01", "work": 1}]))
    gap = np.subtract(result.series["reported_active"], result.details["locked_down"]["reported_active"])
    assert result.series["date"][np.flatnonzero(gap)[0]] == "2020-06-02"


def test_under_reporting_scales_the_estimate_but_not_the_reported_cases_or_deaths(italy):
    result = run(scenario_of(under_reporting=1))
    assert result.series["active"]["high95"] == approx(italy.series["reported_active"], rel=1e-5)
    assert result.series["deaths"] == italy.series["deaths"]
    assert run(scenario_of(fatality_ratio=0.026)).summary["deaths"] == approx(2 * italy.summary["deaths"])


def test_samples_pair_across_plans(italy):
    other = run(scenario_of(preset="school"))
    assert other.pairing == italy.pairing != run(scenario_of("spain")).pairing
    assert (np.subtract(other.samples["deaths"], italy.samples["deaths"]) > 0).all()


def test_an_own_penalty_starts_from_the_fitted_one():
    fitted = COUNTRIES["spain"].shipped["penalty"]
    unchanged, laxer = (run(scenario_of("spain", penalty=penalty)) for penalty in ({}, {"a": 2 * fitted["a"]}))
    assert unchanged.scenario["penalty"] == fitted
    assert laxer.summary["peak_active"] == approx(2 * unchanged.summary["peak_active"], rel=0.05)
    assert ["your own" in " ".join(result.notes) for result in (unchanged, laxer)] == [False, True]


@pytest.mark.parametrize(
    ("fields", "note"),
    [
        ({"country": "uk"}, "Even with no reopening"),
        ({"country": "usa", "preset": "two_steps"}, "Italy's steps"),
        ({"stages": [{"from": "2020-03-01"}]}, "before the lockdown"),
        ({"latency_days": 3}, "fitted without a delay"),
    ],
)
def test_notes(italy, fields, note):
    assert note in " ".join(run(scenario_of(**fields)).notes)
    assert note not in " ".join(italy.notes)


def test_stages_are_sorted():
    stages = [{"from": "2020-05-04", "work": 0.3}, {"from": "2020-06-01", "school": 0.5}]
    assert scenario_of(stages=stages[::-1]) == scenario_of(stages=stages)
    assert scenario_of(stages=stages[::-1]).to_dict()["stages"][0]["from"] == "2020-05-04"


@pytest.mark.parametrize(
    ("fields", "field", "message"),
    [
        ({"stages": [{"from": "2020-06-01"}] * 2}, "stages.1.from", "stages 1 and 2 both start on 1 June 2020"),
        ({"stages": [{"from": "2020-09-01"}]}, "stages.0.from", "1 September 2020.*outside the run"),
        ({"country": "uk", "stages": [{"from": "2020-03-01"}]}, "stages.0.from", "from 8 March to 31 August"),
        ({"stages": [{"from": f"2020-06-0{day}"} for day in range(1, 6)]}, "stages", "at most 4"),
        ({"stages": [{"from": "2020-06-01", "work": 35}]}, "stages.0.work", "0 to 1"),
        ({"stages": [{"work": 0.3}]}, "stages.0.from", "needed"),
        ({"country": "peru", "penalty": {}}, "country", "italy"),
        ({"preset": "none"}, "preset", "one_step"),
        ({"penalty": {"c": 0}}, "penalty.c", "should be from"),
    ],
)
def test_bad_input_is_named(fields, field, message):
    with pytest.raises(InputError, match=message) as caught:
        scenario_of(**fields)
    assert caught.value.field == field


def between(low, high):
    return st.sampled_from([low, high]) | st.floats(low, high)


STAGE = st.fixed_dictionaries(
    {"from": st.dates(datetime.date(2020, 3, 8), LAST_DAY)} | {activity: between(0, 1) for activity in ACTIVITIES}
)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(
    st.fixed_dictionaries(
        {
            "country": st.sampled_from(list(COUNTRIES)),
            "stages": st.lists(STAGE, max_size=4, unique_by=lambda stage: stage["from"]),
            "under_reporting": between(1, 100),
            "uncertain_rates": st.booleans(),
            "fatality_ratio": between(0, 0.1),
            "recovery_by_age": between(0, 1),
            "latency_days": st.none() | between(1, 14),
            "penalty": st.none()
            | st.fixed_dictionaries({"a": between(1e-7, 1), "b": between(-0.3, 0.3), "c": between(-1, -1e-6)}),
        }
    )
)
def test_every_valid_scenario_gives_possible_numbers(fields):
    result = run(scenario_of(**fields))
    json.dumps(result.to_dict(), allow_nan=False)
    people = COUNTRIES[fields["country"]].shipped["population"]
    for mode in MODES:
        assert min(result.series[f"reported_active_{mode}"]) >= 0
        for key in ("active", "total", "deaths"):
            band = result.series[f"{key}_{mode}"]
            edges = np.array([band[name] for name in ("low95", "low50", "median", "high50", "high95")])
            assert (np.diff(edges, axis=0) >= 0).all()
            assert 0 <= edges.min() <= edges.max() <= people
            assert min(band["mean"]) >= 0


def test_one_plan_in_six_countries_matches_their_own_runs():
    answers = analyse("countries", scenario_of(penalty={"a": 1e-3}))
    for key in ("germany", "uk"):
        summary = run(scenario_of(key)).summary
        for mode in MODES:
            assert answers[key]["peak"][mode] == approx(summary[f"peak_active_{mode}"] / summary["first_peak"])
    assert analyse("countries", scenario_of(), timing="same")["uk"]["first_stage"] == "2020-05-04"
    assert analyse("countries", scenario_of(stages=[{"from": "2020-08-31"}]))["usa"]["peak"]["held"] > 0


def test_the_sweep_stops_where_cases_pass_the_first_wave():
    answers = analyse("sweep", scenario_of("germany"), others="closed")
    for mode in MODES:
        stage = answers["work"][mode]["furthest"]
        if stage["work"] < 1:
            beyond = run(scenario_of("germany", mode=mode, stages=[stage | {"work": stage["work"] + 0.01}])).summary
            assert beyond["peak_active"] > beyond["first_peak"]
        within = run(scenario_of("germany", mode=mode, stages=[stage])).summary
        assert within["peak_active"] <= within["first_peak"]
    assert answers["work"]["held"]["furthest"]["work"] < answers["work"]["responsive"]["furthest"]["work"]
    assert analyse("sweep", scenario_of("uk"))["school"]["responsive"]["furthest"] is None


def test_another_preset_or_country_brings_its_stages_unless_they_were_edited():
    assert scenario_of().replace(preset="two_steps") == scenario_of(preset="two_steps")
    assert scenario_of().replace(country="germany") == scenario_of(country="germany")
    edited = scenario_of(stages=[{"from": "2020-06-02", "work": 0.4}], name="Mine")
    assert edited.replace(preset="two_steps").stages == edited.stages
    assert edited.replace(name="").to_dict() == edited.to_dict() | {"name": ""}
    with pytest.raises(InputError, match="country"):
        scenario_of().replace(country="atlantis")


@pytest.mark.parametrize("penalty", [{}, {"b": 0.01}])
def test_another_country_brings_the_parts_of_its_penalty_that_were_not_set(penalty):
    assert scenario_of(penalty=penalty).replace(country="uk") == scenario_of("uk", penalty=penalty)


def test_the_epidemic_is_named_by_real_fields():
    assert {"penalty", "under_reporting"} <= set(MODEL.epidemic) <= set(scenario_of().to_dict())
