"""From a dataset file to a dataset that is ready to fit."""

import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from model.core.errors import InputError
from model.countries import age_bands
from model.data.dataset_file.tables import parse_toml
from model.data.inputs import contacts
from model.data.types import ALL_AGES, AgeBand
from model.mobility.datasets import death_bands
from model.mobility.datasets.smoothing import smoothed, smoothing_window
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.parameters import AGE_STARTS
from tests.model.mobility.inference.synthetic import assembled, csv, day, with_deaths

WAVE = np.round(200 * np.exp(-(((np.arange(100) - 50) / 15) ** 2)))
FLAT = np.ones(105)


def says(texts, words):
    return any(words in text for text in texts)


def test_the_example_needs_no_warning(unfitted):
    assert (unfitted.place, unfitted.days, unfitted.society.lockdown_day) == ("Synthetic example", 100, 18)
    assert unfitted.bands.labels == ("0-49", "50-69", "70+")
    assert unfitted.society.population.sum() == pytest.approx(10_196_707, rel=1e-4)
    assert_array_equal(unfitted.floors, [0.1, 0.38, 0.3])
    assert unfitted.notes == ()


def test_a_band_gets_a_groups_deaths_by_population_and_exponential_risk():
    bands, _ = death_bands.compare_through([AgeBand(0, 69), AgeBand(70, None)], np.zeros((1, 2)), FLAT)
    older = np.e / (1 + np.e)  # Ages 70-79 against 60-69, with as many people.
    assert_allclose(bands.shares, [[1, 1, 1, 1 - older, 0], [0, 0, 0, older, 1]])
    assert_array_equal(death_bands.compare_through([ALL_AGES], np.zeros((1, 1)), FLAT)[0].shares, np.ones((1, 5)))


def test_bands_within_a_group_are_added_up():
    years = [*(AgeBand(age, age) for age in range(110)), AgeBand(110, None)]
    bands, deaths = death_bands.compare_through(years, np.ones((1, 111)), FLAT)
    assert bands.are_the_groups
    assert_array_equal(deaths, [[20, 20, 20, 20, 31]])


def test_own_contacts_merge_as_the_published_ones_do():
    rng = np.random.default_rng(0)
    matrix, people = rng.random((16, 16)), rng.uniform(1, 9, 21)
    fives = [AgeBand(low, low + 4) for low in range(0, 105, 5)]
    ours = age_bands.merge_contacts([*fives[:15], AgeBand(75, None)], matrix, age_bands.spread(fives, people))
    assert_allclose(ours, contacts.merge_contacts(matrix, people, AGE_STARTS), rtol=1e-6)


def test_own_population_and_contacts_need_no_country():
    labels = ["0-19", "20-39", "40-59", "60-79", "80+"]
    files = {"people.csv": csv("age,population", zip(labels, [5e5, 6e5, 7e5, 4e5, 1e5], strict=True))}
    for size, place in enumerate(contacts.PLACES, start=1):
        files[place] = csv(",".join(["age", *labels]), [(label, *[size / 4] * 5) for label in labels])
    own = {place: place for place in contacts.PLACES}
    society = assembled(files, country=None, population={"file": "people.csv"}, contacts=own).society
    assert_allclose(society.population, [5e5, 6e5, 7e5, 4e5, 1e5])
    assert_allclose(society.contacts[:, 2, 3], [0.25, 0.5, 0.75, 1])


def test_a_region_scales_its_countrys_population():
    assert assembled(population={"total": 3e6}).society.population.sum() == pytest.approx(3e6)


def test_missing_hospital_counts_ages_and_closures_are_warned_of():
    notes = with_deaths(WAVE, schools_closed=None).notes
    for warning in ("no hospital counts", "no ages", "schools never closed"):
        assert says(notes, warning)


def test_dates_default_to_the_data():
    dataset = with_deaths(WAVE[:90], start=None, until=None)
    assert (dataset.start, dataset.until) == (day(int(np.flatnonzero(WAVE)[0]) - 14), day(89))


def test_a_start_long_before_the_first_deaths_is_moved_up():
    dataset = with_deaths(WAVE, start=datetime.date(2019, 6, 1))
    assert (day(int(np.flatnonzero(WAVE)[0])) - dataset.start).days == 14
    assert dataset.lockdown == day(18)
    assert np.nansum(dataset.daily.deaths) == WAVE.sum()
    assert_array_equal(dataset.mobility[0], 1)


def test_a_start_in_mid_epidemic_gets_a_run_in_and_a_wider_prior():
    dataset = with_deaths(WAVE, start=day(45))
    assert dataset.start == day(24)
    assert np.nansum(dataset.daily.deaths) == WAVE[45:].sum()
    assert dataset.priors["Nin"][1] > 30_000
    assert says(dataset.notes, "begins after the lockdown")


def test_mobility_files_of_several_years_are_joined():
    files = {
        name: csv("date,work,other", [(day(number), level, level) for number in days])
        for name, days, level in (("a.csv", range(50), 1), ("b.csv", range(50, 100), 0.5), ("c.csv", range(60, 100), 1))
    }
    assert_array_equal(assembled(files, mobility={"file": ["b.csv", "a.csv"]}).mobility[:, 1], [1] * 50 + [0.5] * 50)
    assert says(assembled(files, mobility={"file": ["a.csv", "b.csv", "c.csv"]}).reading, "disagree on 40 days")
    with pytest.raises(InputError, match="No file covers 2020-04-20"):
        assembled(files, mobility={"file": ["a.csv", "c.csv"]})


def test_only_lumpy_deaths_are_averaged_and_their_total_is_kept():
    smooth = Counts(deaths=WAVE[:, None].astype(float), hospital=WAVE)
    weekly = Counts(deaths=np.where(np.arange(100) % 7 == 3, 7.0 * WAVE, 0)[:, None], hospital=WAVE)
    assert_array_equal(smoothed(smooth).to_table(), smooth.to_table())
    assert smoothing_window(weekly) == 7
    assert_allclose(np.nansum(smoothed(weekly).to_table(), axis=0), weekly.to_table().sum(axis=0), rtol=1e-3)


@pytest.mark.parametrize("batch", [1500, -1500])
def test_a_backlog_or_revision_is_counted_but_not_fitted(batch):
    dataset = with_deaths(WAVE + batch * (np.arange(100) == 70))
    assert np.nansum(dataset.daily.deaths) == WAVE.sum() + batch
    assert np.flatnonzero(np.isnan(smoothed(dataset.daily).deaths)).tolist() == [70]
    assert says(dataset.reading, "revision on 10 May 2020")


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"country": "Portugall"}, "country", "Did you mean Portugal"),
        ({"country": None}, "country", "Name the country"),
        ({"lockdown": None}, "lockdown", "missing"),
        ({"lockdown": 20200319}, "lockdown", "date such as"),
        ({"lockdown": day(200)}, "lockdown", "before the last day"),
        ({"lokdown": day(18), "lockdown": None}, "lokdown", "no such key"),
        ({"until": day(-5)}, "until", "after `start`"),
        ({"until": day(200)}, "mobility", "add a file"),
        ({"start": day(-90), "until": day(-30), "lockdown": day(-60)}, "deaths", "0 deaths on 0 days"),
        ({"schools_closed": [day(1), day(9)]}, "schools_closed", "first and last day"),
        ({"schools_closed": [[day(9), day(1)]]}, "schools_closed", "first day first"),
        ({"deaths": "d.csv"}, "deaths", "should be a table"),
        ({"deaths": {"file": "synthetic-deaths.csv", "colum": "x"}}, "deaths.colum", "use one of: file"),
        ({"deaths": {"file": "synthetic-deaths.csv", "value": "x"}}, "deaths.value", "synthetic-deaths.csv"),
        ({"population": {"total": 5000}}, "deaths", "running totals"),
        ({"contacts": {"file": "synthetic-deaths.csv"}}, "contacts", "no matrix for home"),
        ({"priors": {"gamma": [0, 1]}}, "priors", "no parameter"),
        ({"priors": {"dL": [0, 5]}}, "priors.dL", "from 1 to"),
    ],
)
def test_bad_input_names_its_key_and_a_remedy(changes, field, words):
    with pytest.raises(InputError, match=words) as error:
        assembled(**changes)
    assert error.value.field == field


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_dataset_files_open_as_editors_save_them(encoding):
    assert parse_toml('name = "Åland"\r\n'.encode(encoding)) == {"name": "Åland"}
    with pytest.raises(InputError, match="line 1"):
        parse_toml("name = Åland".encode(encoding))
