"""Other calendars' years, the country's own weeks, and dates that stray from the rest."""

import datetime

import numpy as np
import pytest

from model.core.errors import InputError
from model.data.parse.dates import NO_DAY, day_of
from tests.model.data.tables import days, read, said, text

NOVEMBER = datetime.date(2025, 11, 26)


@pytest.mark.parametrize(
    ("form", "first", "calendar"),
    [
        ("{}/11/2568", 26, "Buddhist"),
        ("2568-11-{}", 26, "Buddhist"),
        ("256811{}", 26, "Buddhist"),
        ("{} Nov 2568", 26, "Buddhist"),
        ("114/11/{}", 26, "Taiwanese"),
        ("民國114年11月{}日", 26, "Taiwanese"),
        ("令和7年11月{}日", 26, "Japanese"),
        ("R7.11.{}", 26, "Japanese"),
        ("1404/09/{:02}", 5, "Persian"),
        ("۱۴۰۴/۰۹/{}", 5, "Persian"),
    ],
)
def test_years_of_other_calendars(form, first, calendar):
    series = read(text([["date", "cases"], *([form.format(first + day), 9 - day] for day in range(4))]))
    assert (series.start, series.values[:, 0].tolist()) == (NOVEMBER, [9, 8, 7, 6])
    assert said(series, f"in the {calendar} calendar")


def test_persian_new_years_and_leap_days():
    for year, new_year in {1399: "2020-03-20", 1400: "2021-03-21", 1403: "2024-03-20", 1404: "2025-03-21"}.items():
        assert day_of(year, 1, 1) == datetime.date.fromisoformat(new_year).toordinal()
    assert day_of(1403, 12, 30) == day_of(1404, 1, 1) - 1
    assert day_of(1404, 12, 30) == day_of(1404, 7, 31) == NO_DAY


@pytest.mark.parametrize(("form", "message"), [("1447/06/{}", "Hijri"), ("2082/08/{}", "future")])
def test_calendars_that_are_refused(form, message):
    with pytest.raises(InputError, match=message):
        read(text([["date", "cases"], *([form.format(day), day] for day in (15, 16, 17))]))


def last_day(header, row, sunday, **keys):
    """Of five weeks from a Sunday, as days after the last Sunday. A row has that day, those after, and its week."""
    first = datetime.date.fromisoformat(sunday)
    starts = [first + datetime.timedelta(weeks=week) for week in range(5)]
    number = keys.pop("number", 0)
    rows = [
        row.format(*(start + datetime.timedelta(day) for day in range(8)), w=number + week) + f",{50 - 7 * week}"
        for week, start in enumerate(starts)
    ]
    return (read("\n".join([f"{header},n", *rows]), value="n", **keys).end - starts[-1]).days


@pytest.mark.parametrize(
    ("header", "row", "keys", "end"),
    [
        ("time", "{0}", {}, 0),
        ("time", "{0}", {"local_weeks": "mmwr"}, 6),
        ("week_ending", "{0}", {"local_weeks": "mmwr"}, 0),
        ("date_reported", "{0}", {"local_weeks": "mmwr"}, 0),
        ("time", "{6}", {"local_weeks": "mmwr"}, 6),
        ("time,x", "{0},2025{w}", {"number": 38}, 6),
        ("time,x", "{0},{w}", {"number": 38}, 6),
        ("time,x", "{0},{w}", {"number": 37, "local_weeks": "mmwr"}, 0),
        ("von,bis", "{1},{7}", {"local_weeks": "mmwr"}, 7),
        ("von,bis", "{0},{6}", {"date": "von"}, 6),
        ("year,week", "2025,{w}", {"number": 38}, 7),
        ("year,week", "2025,{w}", {"number": 38, "local_weeks": "mmwr"}, 6),
        ("iso_year,iso_week", "2025,{w}", {"number": 38, "local_weeks": "mmwr"}, 7),
        ("yearweek", "2025-W{w}", {"number": 38, "local_weeks": "mmwr"}, 7),
        ("Year,Week,From,To", "2025,{w},{0},{6}", {"number": 39}, 6),
    ],
)
def test_where_a_week_ends(header, row, keys, end):
    assert last_day(header, row, "2025-09-14", **keys) == end


def test_in_2026_numbers_cannot_tell_which_week_a_sunday_is_in():
    assert last_day("time,week", "{0},{w}", "2026-03-01", number=9) == 0
    assert last_day("time,week", "{0},{w}", "2026-03-01", number=9, local_weeks="mmwr") == 6
    assert last_day("time,epiweek", "{0},{w}", "2026-03-01", number=9) == 6


def test_a_table_of_many_countries_keeps_iso_weeks():
    rows = [[name, 2026, week, 9] for name in ("Canada", "France") for week in (1, 2, 3)]
    series = read(text([["country", "year", "week", "n"], *rows]), local_weeks="mmwr")
    assert series.end == datetime.date(2026, 1, 18)


def dated(dates, **keys):
    return read(text([["date", "n"], *([date, 5] for date in dates)]), **keys)


@pytest.mark.parametrize("wrong", ["2021-04-04", "2019-04-04", "2002-04-04"])
def test_a_mistyped_year_in_a_table_is_refused(wrong):
    with pytest.raises(InputError, match=f"row 12, {wrong} is far from"):
        dated([*days(10), wrong, *days(30)[11:]])


@pytest.mark.parametrize("wrong", ["2021-01-04", "2019-04-04", "1920-06-01"])
def test_a_mistyped_year_in_a_list_is_left_out(wrong):
    series = dated([*days(10), wrong, *days(30)], value="rows")
    assert (series.dates, np.nansum(series.values)) == (days(30), 40)
    assert f"row 12, {wrong}" in series.warnings[0]


def test_rare_events_and_long_records_are_no_mistakes():
    assert dated(["2020-01-02", *days(30)], value="rows").values.sum() == 31
    assert dated([*days(30), "2020-12-01"]).values.sum() == 155
    assert dated(days(900)[::100], value="rows").values.sum() == 9
    assert (
        np.nansum(dated([datetime.date(1997, 1, 4) + datetime.timedelta(weeks=n) for n in range(1400)]).values) == 7000
    )


def test_either_of_two_columns_of_weeks_can_be_chosen():
    header, row = "iso_year,iso_week,mmwr_year,mmwr_week", "2025,{w},2025,{w}"
    assert [last_day(header, row, "2025-09-14", number=38, date=name) for name in ("iso_week", "mmwr_week")] == [7, 6]


def test_rows_with_two_weeks_in_them_are_no_header():
    assert last_day("time_type,time_value,issue", "week,2025{w},202545", "2025-09-14", number=38) == 7
