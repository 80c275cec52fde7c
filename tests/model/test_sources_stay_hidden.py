"""No source can be rebuilt from `precomputed/`. Each attempt is first shown to work on unrounded figures."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from model.core.context import STANDALONE
from model.core.rounding import coarse_counts, significant
from model.core.shipped import read_json
from model.data.inputs import contacts, google
from model.icu import precompute as icu
from model.mobility import precompute as mobility
from model.mobility.datasets.dataset import load_dataset
from model.mobility.datasets.smoothing import running_means
from model.mobility.inference.abc_smc import make_distance
from model.regions import sources
from model.regions.england import RECORDED_FILE, england
from model.regions.parameters import COMMUTERS, FIRST_DAY, SEED_DAY
from model.reopening import precompute as reopening
from model.reopening.built_in import COUNTRIES

# A smooth guess hits some small counts by luck, such as 2 deaths on a day in a week with 14.
LUCK = 0.4


def share_equal(found, truth, precision=1e-6):
    """Among the true values that are not zero."""
    found, truth = np.asarray(found), np.asarray(truth)
    return np.isclose(found, truth, rtol=precision, atol=0)[truth != 0].mean()


def share_recovered(means, days, window=7):
    """The most `days` that least squares gets back from their running `means`, with the first window given away.

    With no smoothing this is the exact inverse. Smoothing stops rounding errors from adding up, and every strength of
    it is tried.
    """
    count, known = len(days), np.flatnonzero(np.isfinite(means))
    sums = np.array([np.roll(np.arange(count) < window, first) for first in known], dtype=float)
    guesses = []
    for smoothing in (0, 0.01, 0.1, 0.3, 1, 3, 10):
        equations = np.vstack([sums, 1e3 * np.eye(window, count), smoothing * np.diff(np.eye(count), 2, axis=0)])
        values = np.concatenate([window * means[known], 1e3 * days[:window], np.zeros(count - 2)])
        guesses.append(np.linalg.lstsq(equations, values)[0].round())
    return max(share_equal(guess[window:], days[window:]) for guess in guesses)


def assert_days_are_hidden(shipped, days, window=7):
    """`shipped` has one mean for each whole window of `days`."""
    shipped, days = np.array(shipped, dtype=float), np.asarray(days, dtype=float)
    exact = np.convolve(days, np.ones(window) / window, "valid")
    assert np.nansum(shipped) == pytest.approx(exact[np.isfinite(shipped)].sum(), rel=0.1)
    assert np.nanmax(np.abs(shipped - exact)) <= 0.06 * np.abs(exact).max() + 3  # They are these days' means.
    assert share_recovered(exact, days, window) == 1
    assert share_recovered(shipped, days, window) < LUCK


@pytest.mark.parametrize("dataset_id", mobility.RECIPES)
def test_mobilitys_deaths_and_patients(data_dir, dataset_id):
    daily = mobility.read_counts(data_dir, mobility.RECIPES[dataset_id]).to_table()
    for means, days in zip(load_dataset(dataset_id, STANDALONE).recorded.to_table().T, daily.T, strict=True):
        seen = np.isfinite(days)
        if np.nansum(days) >= 100:  # Fewer are nearly all ones, which any guess gets. The next test has those.
            assert_days_are_hidden(means[seen][3:-3], days[seen])


def test_a_sparse_series_tells_nothing_of_the_days_within_a_week(data_dir):
    dataset, daily = mobility.read_inputs(data_dir, mobility.RECIPES["england-2020-08-31"])
    youngest = daily.deaths[:, 0].copy()
    youngest[:182] = youngest[:182].reshape(-1, 7)[:, ::-1].ravel()
    shuffled = replace(daily, deaths=np.column_stack([youngest, daily.deaths[:, 1:]]))
    other = replace(dataset, recorded=shuffled.map(running_means))
    assert not np.array_equal(other.recorded.deaths, dataset.recorded.deaths, equal_nan=True)
    np.testing.assert_array_equal(*(mobility.for_shipping(it).recorded.deaths for it in (dataset, other)))


@pytest.mark.parametrize("dataset_id", ["england-2020-08-31", "france-2020-08-31"])
def test_googles_workplaces_the_populations_and_the_distances(data_dir, dataset_id):
    recipe, shipped = mobility.RECIPES[dataset_id], load_dataset(dataset_id, STANDALONE)
    report = pd.read_csv(data_dir / recipe.google, index_col="date", parse_dates=True)
    changes = report[report["country_region"] == recipe.google_country]["workplaces" + google.SUFFIX]
    first = (mobility.NORMAL_BEFORE - shipped.start).days
    days = changes.loc["2020-03-11":"2020-08-31"]
    assert_days_are_hidden(100 * shipped.mobility[first:-6, 1] - 100, days, google.WORK_WINDOW_DAYS)

    fresh, daily = mobility.read_inputs(data_dir, recipe)
    assert share_equal(shipped.society.population, fresh.society.population) == 0
    fit = shipped.posterior("paper")
    assert share_equal(fit.distances, make_distance(fresh, daily, "paper")(fit.samples)) < 0.01


def test_the_regions_tables(data_dir):
    records, shipped = sources.read_records(data_dir), england("low")
    table = pd.read_csv(data_dir / sources.COMMUTING, index_col=0).loc[list(records.names), list(records.names)]
    away = ~np.eye(len(table), dtype=bool)

    def commuting(mixing):
        workers = records.population[COMMUTERS]  # Given away.
        return (mixing * (workers / np.diag(mixing))[:, None] / workers)[away]

    assert share_equal(commuting(records.mixing), table.to_numpy()[away]) == 1
    assert share_equal(commuting(shipped.mixing), table.to_numpy()[away], precision=1e-3) < 0.1
    assert share_equal(shipped.population, records.population) < 0.01
    assert share_equal(shipped.early_cases, records.cases[SEED_DAY]) < LUCK


def test_the_regions_series(data_dir):
    records, shipped = sources.read_records(data_dir), read_json(RECORDED_FILE)
    for name, totals in (("cases", records.cases.sum(axis=1)), ("deaths", records.deaths)):
        days = np.diff(totals.round())[FIRST_DAY - 4 :]
        assert_days_are_hidden(shipped["england"][name][: len(days) - 6], days)
    weeks = np.diff(records.cases[SEED_DAY::7], axis=0).T.round()
    assert share_equal((7 * np.array(shipped["weekly_cases"])).round(), weeks) < LUCK


@pytest.mark.parametrize("key", COUNTRIES)
def test_reopenings_series_and_tables(data_dir, key):
    country = COUNTRIES[key]
    _, totals, people = reopening.read_country(data_dir, country)
    active = totals["confirmed"] - totals["recovered"] - totals["deaths"]
    for name, series in (("total", totals["confirmed"]), ("active", active), ("deaths", totals["deaths"].diff())):
        days = series.loc[str(country.start) :].iloc[: len(country.dates)]
        assert_days_are_hidden(country.shipped["recorded"][name][3:-3], days)
    assert share_equal(np.array(country.shipped["age_shares"]) * people.sum(), people, precision=1e-5) < 0.1


def test_reopenings_contacts(data_dir):
    country = COUNTRIES["italy"]
    total = contacts.read_prem(data_dir / "contacts" / "prem2017", "Italy").sum(axis=0)
    people = reopening.read_country(data_dir, country)[2]

    def rebuilt(mixing):
        rows = mixing * people
        return rows * (total.sum(axis=1) / rows.sum(axis=1))[:, None]

    assert share_equal(rebuilt(total / people), total) == 1
    assert share_equal(rebuilt(np.array(country.shipped["mixing"])), total, precision=1e-3) < 0.2


def test_the_early_growth(data_dir):
    germany = pd.read_csv(data_dir / icu.GERMANY, index_col="date").sum(axis=1)
    for name, totals in (("germany", germany), ("usa", reopening.read_jhu(data_dir, "confirmed", "US"))):
        days = np.diff(totals.loc[slice(*icu.PERIODS[name])])
        assert_days_are_hidden(read_json(icu.SHIPPED)[name]["new_cases"], days)


def test_how_figures_are_rounded():
    means = [-0.3, 0.6, 57.4, 99.6, 574, 5_746, 57_460, np.nan]
    np.testing.assert_array_equal(coarse_counts(means), [0, 1, 57, 100, 570, 5_750, 57_500, np.nan])
    assert significant([[4_237, 0.01234], [0, -155.1]], 2).tolist() == [[4_200, 0.012], [0, -160]]
