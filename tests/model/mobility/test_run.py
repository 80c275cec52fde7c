import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.pages.mobility import PAGE
from model.core.errors import InputError, SolveError
from model.core.settings import control_of
from model.mobility.definition import MODEL
from model.mobility.dynamics.parameters import AGE_GROUPS
from model.mobility.planning import projection
from model.mobility.planning.planner import Planner
from model.mobility.run import run
from model.mobility.scenario import BUILT_IN, SETTINGS, MobilityScenario, Step, Weights


def solve(**fields):
    return run(MobilityScenario.parse(fields))


def step(day, opening):
    return {"from_day": day, **dict.fromkeys(SETTINGS, opening)}


def says(result, words):
    return any(words in note for note in result.notes)


@pytest.fixture(scope="module")
def default():
    return solve()


def test_series_line_up_and_add_up(default):
    series, summary = default.series, default.summary
    assert (series["date"][0], series["date"][-1]) == ("2020-09-01", "2020-12-29")
    assert default.to_frame().shape[0] == 120
    assert set(MODEL.series) == set(series) - {"date"}
    assert sum(series["deaths"]["mean"]) == pytest.approx(summary["deaths"])
    assert sum(sum(series[f"deaths_{group}"]["mean"]) for group in AGE_GROUPS) == pytest.approx(summary["deaths"])
    assert summary["restriction"] == pytest.approx(1 - np.mean([series[name] for name in SETTINGS]))
    assert {key: np.mean(draws) for key, draws in default.samples.items()} == pytest.approx(
        {key: summary[key] for key in ("deaths", "peak_hospital", "cost")}
    )
    levels = ("low99", "low", "low50", "median", "high50", "high", "high99")
    assert (np.diff([series["hospital"][level] for level in levels], axis=0) > 0).all()


def test_the_plan_continues_from_the_record(default):
    recorded = default.details["recorded"]
    assert recorded["date"][-1] == "2020-08-31"
    assert {len(values) for values in recorded.values()} == {184}
    assert recorded["hospital"][0] is None
    assert default.series["hospital"]["median"][0] == pytest.approx(recorded["hospital"][-4], rel=0.2)
    assert default.details["floors"] == {"school": 0.1, "work": 0.317, "other": 0.415}


def test_the_optimum_beats_both_baselines(default):
    for baseline in default.details["baselines"].values():
        assert baseline["summary"].keys() == default.summary.keys() - {"planning_cost"}
        assert default.summary["cost"] < baseline["summary"]["cost"]


def test_results_do_not_depend_on_threads_or_on_what_was_memoised(default, monkeypatch):
    for threads in ("1", "3"):
        monkeypatch.setenv("LOCKDOWNLAB_THREADS", threads)
        projection.forecaster_of.cache_clear()
        projection._as_fitted.cache_clear()
        assert solve() == default


def test_another_seed_gives_nearly_the_same_plan_on_the_same_draws(default):
    other = solve(seed=1)
    assert other.summary["mean_open"] != default.summary["mean_open"]
    assert other.summary["mean_open"] == pytest.approx(default.summary["mean_open"], abs=0.03)
    assert other.pairing == default.pairing != solve(calibration="paper", horizon_days=1).pairing


@pytest.mark.parametrize("name", SETTINGS)
def test_a_dearer_closure_is_used_less_and_costs_lives(default, name):
    dearer = solve(weights={name: 1000}).summary
    assert dearer["mean_open"][name] > default.summary["mean_open"][name]
    assert dearer["deaths"] > default.summary["deaths"]


def test_fewer_beds_mean_a_stricter_plan(default):
    tight = solve(capacity=300).summary
    assert tight["restriction"] > default.summary["restriction"]
    assert tight["deaths"] < default.summary["deaths"]


def test_compliance_weakens_a_cut_but_not_its_cost():
    half = solve(method="manual", steps=[step(0, 0.5)], compliance=0.5)
    full = solve(method="manual", steps=[step(0, 0.75)])
    assert half.series["deaths"] == full.series["deaths"]
    assert half.summary["cost"] - full.summary["cost"] == pytest.approx(120 * 500 * (0.5**2 - 0.25**2) / 2)


@pytest.mark.parametrize("method", ["whole", "receding", "manual"])
def test_transmissibility_acts_from_the_first_day_on_the_same_draws(method):
    usual, worse = (solve(method=method, horizon_days=14, transmissibility=factor) for factor in (1, 1.3))
    assert worse.pairing == usual.pairing
    assert worse.summary["cost"] > usual.summary["cost"]
    assert worse.series["hospital"]["median"][0] == pytest.approx(usual.series["hospital"]["median"][0], rel=0.01)
    if method == "manual":
        assert worse.series["r"]["median"][0] == pytest.approx(1.3 * usual.series["r"]["median"][0], rel=1e-4)
        assert (np.array(worse.samples["deaths"]) > usual.samples["deaths"]).all()
    else:
        assert worse.summary["restriction"] > usual.summary["restriction"]


def test_nothing_closes_if_no_one_complies():
    assert solve(compliance=0).summary["restriction"] == 0


def test_free_closures_go_to_the_floor_and_say_so():
    result = solve(weights=dict.fromkeys(SETTINGS, 0), horizon_days=30)
    assert result.details["floor_days"] == dict.fromkeys(SETTINGS, 30)
    assert says(result, "Schools stay 10% open for 30 days")
    assert not says(solve(weights=dict.fromkeys(SETTINGS, 1000), horizon_days=30), "floor")


def test_unavoidable_overflow_is_reported(default):
    april = solve(dataset="england-2020-04-11")
    assert april.details["unavoidable_overflow"] > 0.9
    assert says(april, "No allowed plan can keep hospitals under capacity")
    assert default.details["unavoidable_overflow"] == 0
    assert not says(default, "capacity")
    assert april.details["warnings"] == april.notes[: len(april.details["warnings"])]
    assert any("No allowed plan" in warning for warning in april.details["warnings"])
    assert default.note("capacity") is None


def test_a_limit_that_is_met_does_not_hide_an_unavoidable_overflow():
    result = solve(capacity=10, max_overflow_risk=1, horizon_days=14)
    assert result.summary["risk_limit_met"]
    assert any("No allowed plan can keep" in warning for warning in result.details["warnings"])


def test_levels_that_cause_an_overflow_get_the_blame():
    result = solve(levels=[1.0], hold_days=60, capacity=3000)
    assert result.summary["overflow_risk"] > 0.5 > result.details["unavoidable_overflow"]
    assert says(result, "Allow lower levels")
    assert not says(result, "Lower the costs")


def test_a_fitted_dataset_always_says_that_it_is_shared(default):
    warnings = ["One.", "Two.", "Three."]
    warned = replace(default, notes=warnings, details=default.details | {"warnings": warnings})
    fitted = replace(warned, scenario=default.scenario | {"dataset": "mine"})
    *top, sharing = PAGE.answer(fitted).notices
    assert top == PAGE.answer(warned).notices
    assert "link shares that dataset" in sharing.text
    assert "export" in sharing.text


def test_the_page_says_that_compliance_weakens_carrying_on(default):
    assert "stays as on the last recorded day" in PAGE.limits(default)[-1]
    result = solve(method="manual", compliance=0.8, horizon_days=7)
    assert "before your first step" in PAGE.limits(result)[-1]
    assert "only 80%" in PAGE.limits(result)[-1]
    assert says(result, "only 80%")


def test_only_a_manual_plan_outlives_a_failed_search(default, monkeypatch):
    def fail(planner, context):
        raise SolveError("It did not settle.")

    monkeypatch.setattr(Planner, "solve", fail)
    result = solve(method="manual")
    assert result.summary == default.details["baselines"]["carry_on"]["summary"]
    assert "optimum" not in result.details
    assert any("It did not settle." in notice.text for notice in PAGE.answer(result).notices)
    for tab in PAGE.tabs[:2]:
        assert tab.render(result, tab.options(), {})
    with pytest.raises(SolveError):
        solve()


def test_steps_are_put_in_order():
    steps = [step(5, 0.5), step(9, 1)]
    assert MobilityScenario.parse({"steps": steps[::-1]}).to_dict()["steps"] == steps


def test_a_fit_made_before_the_peak_warns_of_itself(default):
    early = solve(dataset="england-2020-04-11", calibration="paper")
    for warning in ("still filling", "wide open"):
        assert says(early, warning)
        assert not says(default, warning)


def test_france_says_that_it_differs_from_the_paper(default):
    assert says(solve(dataset="france-2020-08-31", horizon_days=10), "differs from the paper")
    assert not says(default, "differs from the paper")


def test_a_fit_that_ends_far_from_the_record_says_so(default):
    assert says(solve(calibration="paper", horizon_days=10), "were recorded")
    assert not says(default, "were recorded")


def test_drift_makes_reopening_look_cheaper(default):
    drift = solve(calibration="drift")
    assert drift.summary["cost"] < default.summary["cost"]
    assert drift.summary["restriction"] < default.summary["restriction"]


def test_a_result_carries_its_models_backtests(default):
    assert default.details["trust"]["backtest"]["count"] == 5
    assert default.details["trust"]["poor_fit"] is None


def test_manual_steps_hold_and_are_compared_with_the_optimum(default):
    result = solve(method="manual", steps=[step(10, 0.2), step(20, 0.9), step(120, 1)])
    last = default.details["recorded"]["work"][-1]
    assert result.series["work"] == [last] * 10 + [0.317] * 10 + [0.9] * 100
    assert result.series["school"][10] == 0.2
    assert says(result, "raised to the floor for workplaces (32% open) and other places")
    assert says(result, "1 of your steps starts after the plan's last day")
    assert result.details["optimum"]["summary"] | {"planning_cost": default.summary["planning_cost"]} == default.summary
    assert result.details["optimum"]["series"]["work"] == default.series["work"]


@pytest.mark.parametrize(("steps", "baseline"), [([], "carry_on"), ([step(0, 1)], "open_all")])
def test_manual_plans_can_repeat_the_baselines(default, steps, baseline):
    assert solve(method="manual", steps=steps).summary == default.details["baselines"][baseline]["summary"]


def test_steps_without_manual_are_not_ignored_silently(default):
    result = solve(steps=[step(0, 0.5)])
    assert result.summary == default.summary
    assert says(result, "steps are not used")


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"steps": [step(5, 1), step(5, 0.5)]}, "steps.1.from_day", "two steps"),
        ({"steps": [step(9, 1), step(5, 0.5), step(9, 0.7)]}, "steps.2.from_day", "two steps"),
        ({"steps": [step(0, 1.5)]}, "steps.0.school", "1.5"),
        ({"weights": {"school": -1}}, "weights.school", "-1"),
        ({"capacity": float("nan")}, "capacity", "finite"),
        ({"method": "receding", "hold_days": 14}, "hold_days", 'only if you set `method = "whole"`'),
        ({"method": "manual", "max_overflow_risk": 0}, "max_overflow_risk", 'only if you set `method = "whole"`'),
        ({"method": "manual", "levels": [1]}, "levels", 'only if you set `method = "whole"`'),
        ({"max_overflow_risk": 5}, "max_overflow_risk", "from 0 to 1"),
        ({"hold_days": 0}, "hold_days", "from 1 to"),
        ({"levels": []}, "levels", "at least one level"),
        ({"levels": [25, 50]}, "levels", "0.75 for 75%"),
        ({"levels": [0.5, True]}, "levels", "True"),
        ({"levels": [float("nan")]}, "levels", "nan"),
        ({"levels": 0.5}, "levels", "a list"),
        ({"transmissibility": -1}, "transmissibility", "from 0 to 3"),
        ({"dataset": "../manifest"}, "dataset", "no such dataset"),
    ],
)
def test_bad_input_names_its_field(fields, field, words):
    with pytest.raises(InputError, match=words) as error:
        solve(**fields)
    assert error.value.field == field


def test_long_receding_plans_go_to_a_worker():
    assert MODEL.is_quick(MobilityScenario(method="receding"))
    assert not MODEL.is_quick(MobilityScenario(method="receding", horizon_days=365, window_days=120))


def ends(group, *names):
    """For each named control, either end of its range or of its slider."""
    controls = {name: control_of(group.model_fields[name]) for name in names}
    return {name: st.sampled_from([each.low, each.high, *(each.slider or ())]) for name, each in controls.items()}


@settings(derandomize=True, deadline=None, max_examples=30)
@given(
    st.fixed_dictionaries(
        {
            "dataset": st.sampled_from(list(BUILT_IN)),
            "calibration": st.sampled_from(["balanced", "paper", "drift"]),
            "method": st.sampled_from(["whole", "receding", "manual"]),
            "weights": st.fixed_dictionaries(ends(Weights, *SETTINGS)),
            "steps": st.lists(st.fixed_dictionaries(ends(Step, "from_day", *SETTINGS)), max_size=1),
            **ends(
                MobilityScenario, "capacity", "compliance", "horizon_days", "window_days", "seed", "transmissibility"
            ),
        }
    ).filter(lambda fields: MODEL.is_quick(MobilityScenario.parse(fields)))
)
def test_both_ends_of_every_control_give_a_finite_result(fields):
    result = solve(**fields)
    json.dumps(result.to_dict(), allow_nan=False)
    for name, floor in result.details["floors"].items():
        assert floor <= min(result.series[name]) <= max(result.series[name]) <= 1
    assert min(result.series["hospital"]["low99"]) >= 0
    assert min(result.series["deaths"]["low99"]) >= 0
