import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.pages.regions import PAGE
from model.core.context import Context
from model.core.errors import InputError
from model.core.settings import control_of
from model.regions.definition import MODEL
from model.regions.parameters import AGE_GROUPS
from model.regions.run import rival_of, run
from model.regions.scenario import POLICIES, Openings, RegionsScenario


def brief(**fields):
    return run(RegionsScenario.parse({"paths": 2} | fields))


def test_the_summary_is_what_the_series_and_samples_add_up_to(brief_result):
    summary, series = brief_result.summary, brief_result.series
    assert (series["date"][0], series["date"][-1]) == ("2020-03-10", "2022-11-26")
    assert sum(series["deaths"]["mean"]) == pytest.approx(summary["deaths"])
    assert sum(sum(series[f"deaths_{age}"]["mean"]) for age in AGE_GROUPS) == pytest.approx(summary["deaths"])
    release = series["date"].index("2020-07-06")
    assert max(series["symptomatic"]["mean"][release:]) == pytest.approx(summary["second_peak"])
    assert sum(series["share_locked"]["mean"][release:-1]) == pytest.approx(summary["days_locked"])
    assert summary == pytest.approx({key: np.mean(values) for key, values in brief_result.samples.items()})
    assert set(summary) == set(MODEL.summary)


def test_everyone_is_released_on_the_release_day():
    series = brief(policy="distancing", lockdown_days=200).series
    locked = dict(zip(series["date"], series["share_locked"]["mean"], strict=True))
    assert [locked[date] for date in ("2020-03-22", "2020-10-08", "2020-10-09")] == [0, 1, 0]


def test_results_depend_on_the_seed_but_not_on_threads_or_the_number_of_paths(monkeypatch, brief_result):
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("LOCKDOWNLAB_THREADS", threads)
        results.append(brief())
    assert results[0] == results[1]
    assert results[0].samples["deaths"] == brief_result.samples["deaths"][:2]
    reseeded = brief(seed=1)
    assert reseeded.samples["deaths"] != results[0].samples["deaths"]
    assert reseeded.pairing != results[0].pairing


def test_the_comparisons_are_those_scenarios_own_results():
    local, national, high = brief(paths=3), brief(policy="central", paths=3), brief(symptomatic="high", paths=3)
    assert local.details["rival"]["summary"] == national.summary
    assert national.details["rival"]["summary"] == local.summary
    assert local.details["other_share"]["summary"] == high.summary
    gap = np.mean(local.samples["deaths"]) - np.mean(national.samples["deaths"])
    assert local.details["rival"]["differences"]["deaths"]["mean"] == pytest.approx(gap)
    assert high.summary["deaths"] > 1.5 * local.summary["deaths"]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"lock_above": 1000, "release_below": 1000}, "same as distancing"),
        ({"release_below": 0}, "never ends"),
        ({"compliance": 0.9}, "beyond what the paper studied"),
        ({"policy": "none", "shielding": True}, "no effect"),
        ({"detection": 0.5, "policy": "central"}, "not over"),
    ],
)
def test_notes_point_out_what_a_result_hides(fields, words):
    assert words in " ".join(brief(**fields, paths=1).notes)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"release_below": 4.1}, "release_below"),
        ({"lock_above": 1}, "release_below"),
        ({"lock_above": 0}, "lock_above"),
        ({"compliance": 1.2}, "compliance"),
        ({"lockdown_days": 336}, "lockdown_days"),
        ({"open": {"work": 0.1}}, "open.work"),
        ({"detection": 0}, "detection"),
        ({"paths": 0}, "paths"),
        ({"policy": "local"}, "policy"),
    ],
)
def test_bad_input_names_its_field(fields, field):
    with pytest.raises(InputError) as refusal:
        RegionsScenario.parse(fields)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("policy", "kept"),
    [
        ("regional", ("lock_above", "min_lockdown_days", "compliance", "shielding")),
        ("distancing", ("compliance", "shielding")),
        ("targeted", ("shielding",)),
        ("none", ()),
    ],
)
def test_the_rival_takes_no_hidden_settings(policy, kept):
    edits = {"lock_above": 9, "min_lockdown_days": 30, "compliance": 0.7, "shielding": True}
    always = {"seed": 3, "symptomatic": "high", "paths": 4}
    expected = RegionsScenario(policy="central", **always, **{name: edits[name] for name in kept})
    assert rival_of(RegionsScenario(policy=policy, **always, **edits)) == expected


def test_two_paths_give_no_range():
    assert {figure.interval for figure in PAGE.answer(brief()).figures} == {"Too few runs for a range"}
    assert any(figure.interval.startswith("90% range") for figure in PAGE.answer(brief(paths=3)).figures)


def test_a_run_can_be_stopped_through_its_progress():
    seen = []

    def report(stage, done):
        seen.append(done)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(RegionsScenario(paths=1000), Context(report=report))
    assert seen[0] < 0.01


def test_the_preview_is_the_same_policy_on_fewer_paths():
    scenario = RegionsScenario(shielding=True)
    preview = MODEL.preview(scenario)
    assert preview.paths < scenario.paths
    assert preview.replace(paths=scenario.paths).to_dict() == scenario.to_dict()
    assert MODEL.preview(preview) is None


def ends_and_between(group, *names):
    def values(field):
        control = control_of(field)
        between = st.integers if field.annotation is int else st.floats
        return st.sampled_from([control.low, control.high]) | between(control.low, control.high)

    return {name: values(group.model_fields[name]) for name in names}


NUMBERS = ("lock_above", "release_below", "min_lockdown_days", "compliance", "detection", "lockdown_days", "seed")


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.fixed_dictionaries(
        ends_and_between(RegionsScenario, *NUMBERS)
        | {
            "policy": st.sampled_from(list(POLICIES)),
            "shielding": st.booleans(),
            "symptomatic": st.sampled_from(["low", "high"]),
            "open": st.fixed_dictionaries(ends_and_between(Openings, "school", "work", "other")),
        }
    )
)
def test_any_valid_scenario_gives_a_finite_result_and_an_answer(fields):
    result = brief(**fields | {"release_below": min(fields["release_below"], fields["lock_above"]), "paths": 1})
    json.dumps(result.to_dict(), allow_nan=False)
    assert 0 < result.summary["deaths"] < 1e6
    assert 0 <= result.summary["social_cost"] < result.details["normal_contacts"]
    assert len(PAGE.answer(result).headline) < 200
