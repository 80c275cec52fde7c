"""Gaps, running totals, repeated rows and ages."""

import datetime
from math import nan

import pytest

from model.core.errors import InputError
from model.data import reader
from model.data.parse.ages import parse_band, parse_bands
from model.data.types import ALL_AGES
from tests.model.data.tables import START, counts, days, long_table, read, said, summed, text

GAPPY = long_table("date,area,n", {"North": [5, None, None, 4, 1], "South": [1, 2, None, -9, 1]})


def same(values, expected):
    assert values == pytest.approx(expected, nan_ok=True)


def test_a_missing_row_of_events_is_none_and_corrections_stay():
    series = read(GAPPY)
    assert series.values[:, 0].tolist() == [6, 2, 0, -5, 2]
    assert said(series, "negative corrections on 1 day, first on 2020-03-28")


def test_a_missing_row_of_a_level_is_not_observed():
    same(summed(GAPPY, kind="level"), [6, nan, nan, -5, 2])


def test_each_running_total_is_carried_over_its_own_gaps():
    content = long_table("date,area,deaths", {"North": [5, None, 9, 8, 8], "South": [None, 2, 3, "", 7]})
    same(summed(content, cumulative=True), [nan, 2, 5, -1, 4])


def test_a_renamed_place_keeps_its_running_total():
    series = {
        ("12", "Old name"): [0, 2, None, None],
        ("12", "New name"): [None, None, 3, 5],
        ("13", "Other"): [0, 1, 1, 2],
    }
    assert summed(long_table("date,code,area,deaths", series), cumulative=True) == [0, 3, 1, 3]


def test_running_totals_are_recognised_or_asked_about():
    daily = counts(40)
    series = read(long_table("date,area,deaths", {"North": daily.cumsum()}), cumulative=None)
    assert series.values[1:, 0].tolist() == list(daily[1:])
    assert said(series, "running totals")
    assert summed(long_table("date,area,deaths", {"North": daily}), cumulative=None) == list(daily)
    with pytest.raises(InputError, match="only rise"):
        read(long_table("date,area,deaths", {"North": [1, 2, 4, 9]}), cumulative=None)


def test_weekly_counts_are_not_taken_for_daily_ones():
    content = text([["date", "deaths"], *zip(days(22)[::7], [0, 7, 21, 28], strict=True)])
    same(summed(content), [0] * 7 + [1] * 7 + [3] * 7 + [4] * 7)
    same(summed(content, cumulative=True), [0] + [1] * 7 + [2] * 7 + [1] * 7)


def test_repeated_rows():
    start = "date,deaths\n2020-03-01,5\n2020-03-02,6\n"
    assert summed(start + "2020-03-02,6\n") == [5, 6]
    with pytest.raises(InputError, match=r"Rows 3 and 4.*repeats"):
        read(start + "2020-03-02,7\n")
    assert summed(start + "2020-03-02,7\n", repeats="sum") == [5, 13]
    assert summed(start + "2020-03-02,7\n", repeats="last") == [5, 7]


def test_the_latest_release_of_a_day_wins_in_any_order():
    content = "date,as_of,deaths\n2020-03-01,2020-03-09,8\n2020-03-01,2020-03-05,3\n2020-03-02,2020-03-05,1\n"
    assert summed(content) == summed(content, repeats="last") == [8, 1]


def test_a_list_of_notifications_is_added_up():
    rows = [[day, day - datetime.timedelta(lag), "A80+", 2] for day in days(5) for lag in (1, 4, 4)]
    content = text([["Meldedatum", "Refdatum", "Altersgruppe", "AnzahlTodesfall"], *rows])
    assert summed(content, date="Meldedatum") == [6] * 5


def test_a_list_of_people_is_counted():
    assert summed("date,sex\n2020-03-01,F\n2020-03-01,F\n2020-03-03,M\n", value="rows") == [2, 0, 1]


def test_rows_with_no_date_are_left_out_and_said():
    series = read("DATE,deaths\n2020-03-01,5\n2020-03-02,1\nNA,4\n")
    assert series.values[:, 0].tolist() == [5, 1]
    assert said(series, "1 row with no date, holding 4")


@pytest.mark.parametrize(
    ("band", "labels"),
    [
        ((0, 19), "0 - 19 yrs|<20|Under 20|Y_LT20|A00-A19|[0,20)|0 a 19 años|moins de 20 ans|00_19|0–19|≤19|0 to 19"),
        ((80, None), "80+|A80+|Y_GE80|80 years and over|>=80|80 y más|80 ans et plus|80_plus|>79|80-999|80+ jaar"),
        ((20, 29), "20s|20-29 Jahre|Y20-29|20 t/m 29|Age 20 to 29 years"),
        ((40, 79), "Ålder_40_79|40-79歳|40 bis unter 80 Jahre|(39,79]"),
        ((90, None), "90 이상|90歳以上|[90,Inf)|(89,Inf]|90 a více"),
        (None, "unknown|unbekannt|NC|999|Oct-19|2020-10-19|0-5 months"),
    ],
)
def test_age_labels(band, labels):
    assert {label: parse_band(label) for label in labels.split("|")} == dict.fromkeys(labels.split("|"), band)


@pytest.mark.parametrize("labels", ["9|19|20", "0|10|20", "0-10|10-20|20+", "0-9|10-19|>20", "0-9|10-19|20"])
def test_age_labels_explain_each_other(labels):
    assert parse_bands(labels.split("|")) == [(0, 9), (10, 19), (20, None)]


def test_a_band_that_became_a_date_is_refused():
    with pytest.raises(InputError, match=r"'Oct-19' in column 'age' \(row 3\)"):
        read(long_table("date,age,deaths", {"0-9": [1, 0], "Oct-19": [2, 1], "20+": [9, 5]}), by_age=True)


def test_a_table_without_ages_has_one_band():
    assert read(GAPPY, by_age=True).bands == [ALL_AGES]


def test_ages_in_column_names():
    names = [f"obitos_{band}_{sex}" for band in ("0_59", "60_plus") for sex in "fm"]
    cells = counts(6, 4)
    content = text(
        [["data", "obitos", *names], *([day, row.sum(), *row] for day, row in zip(days(), cells, strict=False))]
    )
    guess = reader.describe(content, "f.csv")["guesses"]["deaths"]
    series = read(content, by_age=True, **guess)
    assert (series.start, series.bands) == (START, [(0, 59), (60, None)])
    assert series.values.tolist() == cells.reshape(6, 2, 2).sum(axis=2).tolist()
    assert summed(content, value=["obitos", *names]) == list(cells.sum(axis=1))


def test_several_columns_under_each_date():
    rows = [
        ["", *(cell for day in days(3) for cell in (day, ""))],
        ["area", *["cases", "deaths"] * 3],
        ["North", 9, 1, 8, 3, 7, 2],
    ]
    with pytest.raises(InputError, match="'cases', 'deaths'"):
        read(text(rows))
    assert summed(text(rows), value="deaths", where={"area": "North"}) == [1, 3, 2]
