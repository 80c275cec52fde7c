"""What the Plan page says of how its fits turned out, and of fits that should not be trusted."""

from dataclasses import replace

import pytest

from components.pages.compare import tables as compare_tables
from components.pages.mobility import PAGE
from model.comparison import Comparison
from model.core.context import STANDALONE, Context
from model.mobility import notes
from model.mobility.datasets.dataset import load_dataset
from model.mobility.inference.fitting import report
from model.mobility.inference.trust import poor_backtest, ranges_fail
from model.mobility.run import run
from model.mobility.scenario import BUILT_IN, MobilityScenario

QUICK = {"method": "manual", "horizon_days": 30}


def result_of(context=STANDALONE, **fields):
    return run(MobilityScenario.parse(fields), context)


@pytest.fixture(scope="module")
def england():
    return result_of()


@pytest.fixture(scope="module")
def own():
    """France's fit with a sixth of its people and no backtest, as a user's dataset."""
    france = load_dataset("france-2020-08-31", STANDALONE)
    people = france.society.population
    society = replace(france.society, population=people * 11.2e6 / people.sum())
    content = replace(france, society=society, backtests=()).to_bytes()
    return Context(fetch_dataset=lambda _: content)


def test_england_is_told_of_its_second_wave(england):
    found = england.details["hindsight"]
    assert (found["start"], found["end"]) == ("2020-09-01", "2020-12-29")
    assert (found["recorded_deaths"], found["recorded_peak_hospital"]) == (29_421, 21_787)
    assert found["model_range"][1] < found["recorded_deaths"] / 5
    assert "29,421" in found["sentence"] and "only deaths in hospital" in found["sentence"]
    assert "antibody survey" in england.note("infected_share")


@pytest.mark.parametrize("dataset", BUILT_IN)
def test_every_built_in_fit_has_its_own_hindsight(dataset):
    balanced, drift = (result_of(dataset=dataset, calibration=name, **QUICK) for name in ("balanced", "drift"))
    for result in (balanced, drift):
        assert result.details["hindsight"]["sentence"] in result.notes
        assert result.details["hindsight"]["start"] == result.series["date"][0]
    assert drift.details["hindsight"]["model_deaths"] < balanced.details["hindsight"]["model_deaths"]


def test_normal_life_is_far_worse_than_opening_with_the_fitted_distancing(england):
    baselines = england.details["baselines"]
    assert baselines["normal"]["summary"]["deaths"] > 10 * baselines["open_all"]["summary"]["deaths"]
    # Without distancing, R is back near where the epidemic began, less the few who are immune.
    assert baselines["normal"]["series"]["r"][0] > 2 > baselines["open_all"]["series"]["r"][0]


@pytest.mark.parametrize(
    ("held", "error", "fail", "poor"),
    [(2, 1.1, True, True), (3, 1.1, False, False), (5, 2.0, False, True)],
)
def test_when_a_backtest_counts_as_poor(held, error, fail, poor):
    record = {"count": 5, "bands_held": held, "typical_error": error, "sentence": "It was tested."}
    assert (ranges_fail(record), poor_backtest(record) is not None) == (fail, poor)


def test_a_risk_from_failed_backtests_never_stands_bare(england):
    assert england.summary["overflow_risk"] == 0
    assert "may be far higher" in PAGE.answer(england).figures[2].interval
    (row,) = (row for row in compare_tables.outcomes({"A": england}).rows if row[0].startswith("Chance"))
    assert "not to be relied on" in row[1]
    assert "may be far" not in PAGE.answer(result_of(dataset="france-2020-08-31", **QUICK)).figures[2].interval


def test_a_poor_backtest_is_in_every_form_of_the_result(england):
    warning = england.note(notes.RANGES_FAIL)
    assert "outbreak model" in warning
    assert warning in england.notes and warning in england.details["warnings"]
    assert warning in [notice.text for notice in PAGE.answer(england).notices]
    assert warning in Comparison([england, england]).to_dict()["warnings"][1]
    assert warning == report(load_dataset("england-2020-08-31", STANDALONE))["poor_backtest"]


def test_a_users_fit_names_the_defaults_that_it_took(own):
    result = result_of(own, dataset="mine", weights={"school": 30}, **QUICK)
    assert result.scenario["capacity"] == 10_000 and "hindsight" not in result.details
    assert result.note(notes.DEFAULTS_TAKEN).endswith(
        "capacity 10,000, weights.work 300 and weights.other 50. Scaled to 11 million people, they would be "
        "capacity 2,000, weights.work 60 and weights.other 10. Set your own."
    )
    assert "too short for a backtest" in result.note(notes.RANGES_FAIL)
    chosen = {"capacity": 2000, "weights": {"school": 30, "work": 60, "other": 10}}
    assert result_of(own, dataset="mine", **chosen, **QUICK).note(notes.DEFAULTS_TAKEN) is None


def test_asking_what_happened_on_a_users_fit_says_that_there_is_no_record(own):
    tab = PAGE.tabs[0]
    first, *_ = tab.render(result_of(own, dataset="mine", **QUICK), tab.options(happened=True), {})
    assert "no record" in first.text
