"""Columns and rows that are not what they seem: wrong measures, versions, absent places and late reports."""

import datetime

import numpy as np
import pytest

from model.core.errors import InputError
from model.data import reader
from model.data.dataset_file.reading import OpenTable
from model.data.dataset_file.tables import Table
from tests.model.data.late_trials import shares_found
from tests.model.data.tables import days, long_table, read, said, summed, text

RNG = np.random.default_rng(0)
DAYS = days(112)
WAVE = np.exp(-(((np.arange(112) - 56) / 30) ** 2)) + 0.05
CASES, ADMITTED, DEATHS = RNG.poisson(np.outer([2000, 150, 30], WAVE))
PRESENT = np.convolve(ADMITTED, 0.9 ** np.arange(60))[:112].round()


def moving(daily, window):
    return np.convolve(daily, np.ones(window, int))[: len(daily)]


def table(**columns):
    return text([["date", *columns], *zip(DAYS, *columns.values(), strict=False)])


def counts_of(role, content, pathogen=None, **keys):
    return OpenTable(role, Table(file="f", **keys), lambda _: content, pathogen=pathogen).counts()


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"hospitalised": PRESENT}, {"hospital": "hospitalised"}),
        ({"hospitalised": ADMITTED}, {"admissions": "hospitalised"}),
        ({"hospitalised": ADMITTED.cumsum()}, {"admissions": "hospitalised"}),
        ({"hospitalised": ADMITTED.cumsum()[:30]}, {}),
        ({"deaths": moving(DEATHS, 14), "deaths_reported": DEATHS}, {"deaths": "deaths_reported"}),
        ({"deaths_last14": moving(DEATHS, 14)}, {}),
        ({"deaths_xq": DEATHS // 3, "cumulative_deaths": DEATHS.cumsum()}, {"deaths": "cumulative_deaths"}),
        ({"deaths_hospital": DEATHS - DEATHS // 3, "deaths_home": DEATHS // 3}, {}),
        ({"deaths_a": DEATHS // 3, "deaths_b": DEATHS, "deaths_c": DEATHS - DEATHS // 3}, {"deaths": "deaths_b"}),
        ({"(2) Hospital deaths": DEATHS // 2, "(1) Total deaths": DEATHS}, {"deaths": "(1) Total deaths"}),
        ({"staff_deaths": DEATHS, "icu_admissions": ADMITTED, "active_cases": CASES}, {}),
        ({"positive": moving(CASES, 12), "total_cases": CASES.cumsum()}, {"cases": "total_cases"}),
        ({"beds_occupied": 50 * PRESENT, "covid_patients": PRESENT}, {"hospital": "covid_patients"}),
    ],
)
def test_guesses_go_by_the_numbers_too(columns, expected):
    guesses = reader.describe(table(**columns), "f")["guesses"]
    assert {measure: guess["value"] for measure, guess in guesses.items()} == expected


@pytest.mark.parametrize(("pathogen", "factor"), [(None, 1), ("covid-19", 1), ("influenza", 2)])
def test_the_pathogen_chooses_among_diseases(pathogen, factor):
    content = table(rsv_admissions=3 * ADMITTED, flu_admissions=2 * ADMITTED, covid_admissions=ADMITTED)
    assert counts_of("admissions", content, pathogen).values.sum() == factor * ADMITTED.sum()


def test_another_column_settles_a_short_running_total():
    content = table(a=DEATHS[20:30].cumsum(), b=DEATHS[20:30])
    assert counts_of("deaths", content, value="a").values[1:, 0].tolist() == list(DEATHS[21:30])


@pytest.mark.parametrize(
    ("role", "columns", "warning"),
    [
        ("hospital", {"n": PRESENT}, None),
        ("hospital", {"n": ADMITTED}, "like admissions"),
        ("admissions", {"n": ADMITTED}, None),
        ("admissions", {"n": PRESENT}, "like people in hospital"),
        ("cases", {"deaths": DEATHS}, "speaks of deaths"),
        ("cases", {"per_100k": CASES / 7}, "like a rate"),
    ],
)
def test_a_column_of_another_measure_gets_a_warning(role, columns, warning):
    warnings = counts_of(role, table(**columns)).warnings
    assert [warning in each for each in warnings] == ([True] if warning else [])


def test_a_running_total_is_no_count_of_people_in_hospital():
    with pytest.raises(InputError, match="'n' never fall"):
        counts_of("hospital", table(n=ADMITTED.cumsum()))
    assert counts_of("hospital", table(n=ADMITTED.cumsum()), cumulative=False).warnings


@pytest.mark.parametrize(
    ("column", "series"),
    [
        ("k", {"a": CASES, "b": np.r_[CASES[:-9], 2 * CASES[-9:]]}),
        ("k", {"a": CASES, "b": np.roll(CASES, 2) * np.resize([0.4, 0.6, 1.2, 1.2, 1.2, 1.2, 1.2], 112) // 1}),
        ("k", {"a": CASES, "b": CASES * 0.85 // 1, "c": CASES * 1.2 // 1}),
        ("k", {"observed": CASES, "nowcast": 3 * CASES}),
        ("model", {"a": CASES, "b": 3 * CASES}),
    ],
)
def test_versions_are_added_only_on_request(column, series):
    content = long_table(f"date,{column},n", series)
    with pytest.raises(InputError, match=f"'{column}'.*--where.*find_totals"):
        read(content)
    assert summed(content, find_totals=False) == list(sum(series.values()))


@pytest.mark.parametrize(("column", "labels", "share"), [("k", "F M", 1), ("area", "a b", 1), ("k", "a b", 0.5)])
def test_parts_are_not_taken_for_versions(column, labels, share):
    other = np.random.default_rng(1).poisson(2000 * share * WAVE)
    content = long_table(f"date,{column},n", dict(zip(labels.split(), [CASES, other], strict=True)))
    assert summed(content) == list(CASES + other)


def test_some_of_many_parts_may_be_of_a_size():
    parts = np.random.default_rng(1).poisson(np.outer([900, 600, 590, 300, 290, 100], WAVE))
    assert summed(long_table("date,board,n", dict(zip("abcdef", parts, strict=True)))) == list(parts.sum(axis=0))


def test_a_column_called_level_is_asked_about_when_its_labels_are_of_a_size():
    other = np.random.default_rng(1).poisson(150 * WAVE)
    with pytest.raises(InputError, match="'care_level' mixes"):
        read(long_table("date,care_level,n", {"low": ADMITTED, "high": other}))


def test_late_increments_by_date_of_report_are_not_taken_for_releases():
    delays = {0: ADMITTED, 1: ADMITTED // 3}
    rows = [[DAYS[at], DAYS[at + delay], each[at]] for delay, each in delays.items() for at in range(100)]
    with pytest.raises(InputError, match="differ in 'stand'"):
        read(text([["date", "stand", "n"], *rows]))


def test_releases_in_columns():
    rows = [
        [day, "x", *(n + last if at <= last else "" for last in (9, 12, 15, 19))]
        for at, (day, n) in enumerate(zip(days(), CASES, strict=False))
    ]
    content = text([["date", "area", *(DAYS[last] for last in (9, 12, 15, 19))], *rows])
    assert summed(content) == list(CASES[:20] + 19)
    assert summed(content, until=DAYS[14]) == list(CASES[:13] + 12)


@pytest.mark.parametrize("kind", ["level", "events"])
def test_a_large_area_that_starts_late_is_named(kind):
    series = read(
        long_table("date,area,n", {"North": CASES, "South": [None] * 40 + list(CASES[40:] // 3 + DEATHS[40:])}),
        kind=kind,
    )
    assert np.isnan(series.values[:40]).all() == (kind == "level")
    assert said(series, "--exclude area=South")


def test_people_of_whom_little_is_known_are_counted():
    content = "date,age\n2020-03-01,80\n2020-03-01,\n2020-03-02,\n,70\nSource: a register\n"
    assert summed(content, value="rows") == [2, 1]
    assert said(read(content, value="rows"), "1 person with no date")


def test_ages_that_were_filtered_out_are_not_zero():
    content = "date,age\n2020-03-01,60-79\n2020-03-01,80+\n2020-03-02,40-59\n"
    assert read(content, value="rows", by_age=True).bands[0] == (0, 0)
    assert read(content, value="rows", by_age=True, exclude={"age": "40-59"}).bands == [(60, 79), (80, None)]


def test_ages_that_are_not_understood_get_a_note():
    assert said(read(table(g0x39=CASES, g40x=DEATHS), value=["g0x39", "g40x"], by_age=True), "No age bands were")


def incomplete_from(header, dates, values):
    return read(text([[header, "n"], *zip(dates, values, strict=False)])).incomplete_from


def test_late_reports_by_day():
    known = np.r_[CASES[:60], CASES[60:64] * [0.7, 0.5, 0.25, 0.05]] // 1
    assert incomplete_from("date", DAYS, known) == DAYS[60]
    assert incomplete_from("report_date", DAYS, known) is None


def test_late_reports_by_week():
    weeks = CASES.reshape(-1, 7).sum(axis=1)
    assert incomplete_from("date", DAYS[6::7], [*weeks[:8], weeks[8] // 3]) == DAYS[55] + datetime.timedelta(1)
    assert [incomplete_from("date_of_death", DAYS[6::7], weeks[:end]) for end in range(4, 17)] == [None] * 13


@pytest.mark.parametrize("weekdays", [[1] * 7, [1.3, 1.3, 1.2, 1.2, 1.2, 0.5, 0.2], [3, 1, 1, 1, 1, 0, 0]])
def test_a_real_decline_and_weekends_are_not_late_reports(weekdays):
    daily = CASES * np.resize(weekdays, 112) // 1
    assert not any(incomplete_from("date", DAYS, daily[:end]) for end in range(60, 112, 3))


def test_real_series_seldom_look_incomplete(data_dir):
    shares = shares_found([data_dir / "panel" / f"{country}.csv" for country in ("GB", "IT", "SE")], step=31)
    assert max(shares[weekly, False, 0][0] for weekly in (False, True)) < 0.03
    assert shares[False, True, 5][0] > 0.7


def guessed(measure, **columns):
    return reader.describe(table(**columns), "f.csv")["guesses"].get(measure)


def test_a_running_total_stays_one_when_corrections_outweigh_its_last_rises():
    total = np.where(np.arange(112) < 60, ADMITTED, np.resize([1, 2, 0, 1, -6], 112)).cumsum()
    assert guessed("hospital", hospitalised=total) is None
    assert guessed("deaths", deaths=total)["cumulative"]
    plateau = np.minimum(np.arange(112) * 20, 1000) + RNG.integers(-15, 15, 112) + 20
    assert guessed("hospital", hospitalised=plateau)["value"] == "hospitalised"


def test_patients_are_in_hospital_only_if_something_shows_it():
    assert guessed("hospital", fever=CASES, patients=RNG.poisson(40_000, 112)) is None
    assert guessed("hospital", cases=CASES, patients=PRESENT)["value"] == "patients"


@pytest.mark.parametrize("days_covered", [slice(90, None), slice(0, 40)])
def test_a_column_that_covers_few_of_the_days_gives_way(days_covered):
    partial = np.full(112, "", object)
    partial[days_covered] = DEATHS[days_covered]
    assert guessed("deaths", new_deaths=partial, total_deaths=DEATHS.cumsum())["value"] == "total_deaths"


def test_the_youngest_and_oldest_ages_are_known_by_their_neighbours():
    columns = {"cases_17_nooremad": DEATHS, "cases_18_64": CASES, "cases_65_vanemad": ADMITTED}
    assert guessed("cases", **columns)["value"] == list(columns)
    series = read(table(**columns), value=list(columns), by_age=True)
    assert [band.label for band in series.bands] == ["0-17", "18-64", "65+"]
    assert guessed("cases", cases_0_17=DEATHS, cases_18_49=CASES, cases_65_vanemad=ADMITTED) is None
