"""Reference values for Germany, France, Italy, Spain, the UK and the US."""

import datetime

import numpy as np
import pytest
from pytest import approx

from model.core.context import STANDALONE
from model.reopening.built_in import COUNTRIES, FITTED_UNTIL
from model.reopening.calibration import calibrate
from model.reopening.homogeneous import Sir, demonstration
from model.reopening.paper import reproduce
from model.reopening.precompute import read_country
from model.reopening.reproduction import homogeneous_run
from model.reopening.run import run
from model.reopening.scenario import ACTIVITIES, FIRST_OF_JUNE, ONE_STEP, TWO_STEPS, Stage
from tests.model.reopening.conftest import epidemic_of, in_each, scenario_of

JULY = datetime.date(2020, 7, 1)


@pytest.fixture(scope="module")
def plans():
    return {
        (key, preset): run(scenario_of(key, preset=preset))
        for key in COUNTRIES
        for preset in ("one_step", "school", "work", "two_steps")
    }


def on(date, result, values):
    return values[result.series["date"].index(date.isoformat())]


def ratio(result, key="peak_active"):
    return result.summary[key] / result.summary["first_peak"]


@pytest.mark.parametrize(
    ("latency", "peaks", "removed"),
    [
        (True, (0.1733, 0.05792, 0.00607, 0.06860, 0.01239), (0.8926, 0.8669, 0.8862, 0.8669, 0.8834)),
        (False, (0.2335, 0.06106, 0.00613, 0.07737, 0.01303), (0.8926, 0.7538, 0.8773, 0.7281, 0.8619)),
    ],
)
def test_the_demonstration(latency, peaks, removed):
    cases = [("power", np.inf), ("power", 0.1), ("power", 0.01), ("logarithmic", 0.1), ("logarithmic", 0.01)]
    paths = [demonstration(*case, latency=latency) for case in cases]
    assert [path[:201, 2].max() for path in paths] == approx(peaks, rel=0.005)
    assert [path[500, 3] for path in paths] == approx(removed, abs=0.001)
    assert np.sum(paths, axis=2) == approx(1, abs=1e-12)


@pytest.mark.parametrize("source", ["locked_down", "responsive"])
@pytest.mark.parametrize(
    ("curve", "dates"),
    [
        ("low50", ("03-30", "04-06", "03-28", "03-31", "04-12", "04-11")),
        ("mean", ("03-31", "04-10", "04-01", "04-03", "04-18", "04-16")),
    ],
)
def test_crossing_dates_under_lockdown(source, curve, dates):
    ours = in_each(lambda key: run(scenario_of(key, stages=[])).details[source]["crossings"][curve])
    gaps = np.array(ours, dtype="datetime64[D]") - np.array([f"2020-{date}" for date in dates], dtype="datetime64[D]")
    assert np.abs(gaps.astype(int)).max() <= 2


@pytest.mark.parametrize("key", COUNTRIES)
def test_ages_change_little_under_lockdown(key):
    epidemic = epidemic_of(key)
    both = epidemic.active(epidemic.locked_down.path) / (epidemic.population * homogeneous_run(epidemic)[:, 2])
    assert 0.95 <= both[: epidemic.country.day(JULY)].min() <= both[: epidemic.country.day(JULY)].max() <= 1.08


def test_the_first_wave_and_july_under_lockdown(plans):
    results = in_each(lambda key: plans[key, "one_step"])
    assert [result.series["reported_active"][0] for result in results] == [384, 404, 221, 254, 453, 379]
    assert [result.summary["first_peak"] for result in results] == approx(
        (61_550, 97_810, 106_330, 91_350, 188_760, 1_155_300), rel=0.01
    )
    assert [on(JULY, result, result.details["locked_down"]["reported_active"]) for result in results] == approx(
        (2_346, 65_380, 38_040, 17_820, 499_600, 1_919_200), rel=0.01
    )


def test_one_step(plans):
    results = in_each(lambda key: plans[key, "one_step"])
    assert [on(JULY, result, result.series["reported_active"]) for result in results] == approx(
        (3_100, 84_410, 49_410, 23_210, 665_000, 2_473_400), rel=0.01
    )
    assert list(map(ratio, results)) == approx((0.396, 1.20, 1.04, 0.785, 12.9, 3.65), rel=0.02)
    june = [Stage.of(FIRST_OF_JUNE, ONE_STEP).to_dict()]
    assert in_each(lambda key: ratio(run(scenario_of(key, stages=june)))) == approx(
        (0.130, 1.04, 0.682, 0.477, 12.9, 3.64), rel=0.02
    )
    assert in_each(lambda key: ratio(run(scenario_of(key, mode="held")))) == approx(
        (40.1, 106, 69.8, 97.3, 79.3, 69.4), rel=0.05
    )


@pytest.mark.parametrize(
    ("preset", "expected"),
    [("school", (1.43, 1.47, 1.47, 1.45, 1.45, 1.48)), ("work", (1.35, 1.33, 1.30, 1.33, 1.38, 1.33))],
)
def test_one_activity(plans, preset, expected):
    def rise(result):
        return on(
            JULY, result, np.divide(result.series["reported_active"], result.details["locked_down"]["reported_active"])
        )

    assert in_each(lambda key: rise(plans[key, preset])) == approx(expected, abs=0.02)


def test_two_steps(plans):
    results = in_each(lambda key: plans[key, "two_steps"], TWO_STEPS)
    assert list(map(ratio, results)) == approx((0.424, 1.18, 0.953, 0.804), rel=0.02)
    assert [result.series["reported_active"][-1] / result.summary["first_peak"] for result in results] == approx(
        (0.0094, 0.414, 0.123, 0.0556), rel=0.03
    )


@pytest.mark.parametrize("key", COUNTRIES)
@pytest.mark.parametrize("activity", ACTIVITIES)
def test_reopening_more_never_lowers_the_cases(key, activity):
    epidemic = epidemic_of(key)
    stages = [Stage.parse({"from": epidemic.country.reopening, activity: level / 10}) for level in range(11)]
    active = np.array([epidemic.active(epidemic.course([stage], "responsive").path) for stage in stages])
    until_july = active[:, : epidemic.country.day(JULY) + 1]
    assert (np.diff(until_july, axis=0) >= 0).all()
    assert until_july[-1, -1] > until_july[0, -1]


def test_italys_bands(italy):
    july = {name: on(JULY, italy, values) for name, values in italy.series["active"].items()}
    assert (july["mean"], july["low95"], july["high95"]) == approx((349_100, 237_500, 448_600), rel=0.01)
    both = run(scenario_of(uncertain_rates=True))
    assert on(JULY, both, both.series["active"]["mean"]) == approx(29_670, rel=0.01)


def test_deaths_against_the_record():
    def against_record(key):
        result = run(scenario_of(key, stages=[]))
        so_far = on(FITTED_UNTIL, result, np.cumsum(result.series["deaths"]["mean"]))
        return so_far / COUNTRIES[key].shipped["deaths_when_fitted"]

    assert in_each(against_record) == approx((0.63, 1.05, 1.12, 0.70, 1.01, 1.08), abs=0.03)


def test_the_figures_in_the_pages_limits(plans):
    held = [ratio(plans[key, "one_step"], "peak_active_held") for key in COUNTRIES]
    held += [ratio(plans[key, "two_steps"], "peak_active_held") for key in TWO_STEPS]
    assert (min(held), max(held)) == approx((40, 570), rel=0.01)
    unopened = [run(scenario_of(key, stages=[])) for key in COUNTRIES]
    assert list(map(ratio, unopened[-2:])) == approx((9.6, 2.8), abs=0.05)


def test_the_limits_that_rest_on_the_record(data_dir):
    def excess_deaths(key):
        country, result = COUNTRIES[key], run(scenario_of(key, stages=[]))
        recorded, first, last = cases[key].deaths, country.day(FITTED_UNTIL), country.day(JULY) - 1
        return sum(result.series["deaths"]["mean"][first + 1 : last + 1]) / (recorded[last] - recorded[first])

    def shift(key, until):
        country = COUNTRIES[key]
        fit = calibrate(cases[key], country.lockdown, until, Sir(country.beta, country.gamma))
        june = country.day(JULY) - 1
        return fit.active[cases[key].date(june)] / (cases[key].population * homogeneous_run(epidemic_of(key))[june, 2])

    cases = {key: read_country(data_dir, country)[0] for key, country in COUNTRIES.items()}
    germany, *others = in_each(excess_deaths)
    shifts = [shift(key, datetime.date(2020, *until)) for key in COUNTRIES for until in ((4, 30), (5, 31))]
    assert (round(germany, 1), round(min(others)), round(max(others))) == (0.6, 5, 11), others
    assert (round(min(shifts), 1), round(max(shifts), 1)) == (0.5, 2.3)


def test_the_comparison_with_the_paper_owns_up_to_its_misses():
    rows = reproduce(None, STANDALONE)
    assert {type(row.reproduced) for row in rows} == {bool}
    assert rows[-1].note.startswith("The first peak is passed in France.")
    missed = [row.quantity for row in rows if not row.reproduced]
    starts = ("Recovery rate", "Error in active", "Infections for each", "Mean R falls below 1 (United", "Two-step")
    assert [quantity.startswith(start) for quantity, start in zip(missed, starts, strict=True)] == [True] * 5
