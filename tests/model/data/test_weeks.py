"""Weeks, other ways to write a date, and the days that each count covers."""

import datetime
from math import nan

import numpy as np
import pytest

from model.core.errors import InputError
from tests.model.data.tables import counts, days, read, said, summed, text

WEEKS = [(2020, week) for week in range(50, 54)] + [(2021, 1), (2021, 2)]
COUNTS = [14, 35, 84, 140, 112, 77]
MONDAY = datetime.date(2020, 12, 7)
MONDAYS = [MONDAY + datetime.timedelta(weeks=week) for week in range(6)]


def periods(series):
    """Each value by the first and last day that it covers."""
    return [
        (date - datetime.timedelta(int(span) - 1), date, value)
        for date, span, value in zip(series.dates, series.spans, series.values[:, 0], strict=True)
        if span
    ]


def weeks_from(first):
    starts = [first + datetime.timedelta(weeks=week) for week in range(6)]
    return [(start, start + datetime.timedelta(6), count) for start, count in zip(starts, COUNTS, strict=True)]


def weekly(header, row, weeks=WEEKS):
    cells = zip(weeks, COUNTS, MONDAYS, strict=True)
    return "\n".join([header, *(row.format(*week, n, m, m + datetime.timedelta(6)) for week, n, m in cells)])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        *(("when,n", f"{form},{{2}}") for form in ("{0}{1:02}", "{0}-{1:02}", "{0}W{1}", "{1}/{0}", "KW {1} {0}")),
        ("when,n", "Vuosi {0} Viikko {1:02},{2}"),
        ("when,n", "{3:%d.%m.%Y} - {4:%d.%m.%Y},{2}"),
        ("år,veckonummer,n", "{0},{1},{2}"),
        ("a,b,n", "{0},{1},{2}"),
        ("season,week,n", "2020/21,W{1},{2}"),
        ("as_of,year,week,n", "2021-03-01,{0},{1},{2}"),
        ("WeekBeginning,n", "{3:%Y%m%d},{2}"),
        ("week,n", "{3},{2}"),
        ("date,n", "{4:%d%m%Y},{2}"),
        ("date,year,epiweek,n", "{3},{0},{1},{2}"),
        ("date,year,epiweek,n", "{4},{0},{1},{2}"),
        ("Start Date,End Date,n", "{3},{4},{2}"),
    ],
)
def test_weeks_down(header, row):
    assert periods(read(weekly(header, row), value="n")) == weeks_from(MONDAY)


@pytest.mark.parametrize(
    "header",
    [
        *([["area", *(form.format(*week) for week in WEEKS)]] for form in ("{}{:02}", "{}-{:02}", "{}U{:02}")),
        [["Week commencing", *MONDAYS]],
        [["Year", 2020, "", "", "", 2021, ""], ["Week", *(week for _, week in WEEKS)]],
    ],
)
def test_weeks_across(header):
    rows = [["North", 50, *COUNTS[1:]], ["South", -36, *[0] * 5]]
    assert periods(read(text([*header, *rows]))) == weeks_from(MONDAY)


def test_the_calendar_comes_from_the_setting_the_weeks_or_the_name():
    sunday, row = MONDAY - datetime.timedelta(1), "{0},{1},{2}"
    assert periods(read(weekly("MMWR Year,MMWR Week,n", row))) == weeks_from(sunday)
    assert periods(read(weekly("year,week,n", row), weeks="mmwr")) == weeks_from(sunday)
    with_53 = [(year + 5, week) for year, week in WEEKS]
    assert periods(read(weekly("year,week,n", row, with_53))) == weeks_from(datetime.date(2025, 12, 7))
    without_53 = [(2025, 50), (2025, 51), (2025, 52), (2026, 1), (2026, 2), (2026, 3)]
    assert periods(read(weekly("year,epiweek,n", row, without_53))) == weeks_from(datetime.date(2025, 12, 8))
    with pytest.raises(InputError, match=r"'week', row 5.*week 53 only in MMWR.*--weeks mmwr"):
        read(weekly("year,week,n", row, with_53), weeks="iso")
    with pytest.raises(InputError, match="2021 has no week 53"):
        read(weekly("week,n", "{0}-W{1},{2}", [(year + 1, week) for year, week in WEEKS]))


def test_a_row_of_totals_under_years_and_weeks():
    assert periods(read(weekly("year,week,n", "{0},{1},{2}") + "\nTotal,209,462")) == weeks_from(MONDAY)


def test_a_weeks_date_can_be_said_to_start_it():
    assert periods(read(weekly("date,n", "{3},{2}"), weeks="starting")) == weeks_from(MONDAY)


def test_months_are_not_weeks():
    unclear = "period,as_of,n\n202009,2021-01-05,9\n202010,2021-01-05,7\n202011,2021-01-05,5\n"
    with pytest.raises(InputError, match=r"'period', row 2.*--weeks iso.*not months"):
        read(unclear, value="n")
    assert read(unclear, weeks="iso").dates[-1] == datetime.date(2020, 3, 15)
    with pytest.raises(InputError, match="daily or weekly counts are needed"):
        read("date,n\n2020-09-30,4\n2020-10-31,7\n2020-11-30,5\n2020-12-31,8\n")


@pytest.mark.parametrize("form", ["{:%d%m%Y}", "{:%-d%m%Y}", "{:%m%d%Y}", "{:%Y%m%d%H%M}", "{:%Y%m%dT%H%M}"])
def test_dates_without_separators(form):
    assert read(text([["dato", "n"], *zip(map(form.format, days()), counts(20), strict=True)])).dates == days()


def test_two_reports_on_one_day_are_told_apart_by_their_time():
    content = "date,time,total\n2020-04-01,2:30 PM,5\n2020-04-01,9:00 AM,3\n2020-04-02,9:00 AM,8\n"
    with pytest.raises(InputError, match=r"differ in 'time'.*repeats last.*repeats sum"):
        read(content)
    assert summed(content, repeats="last") == [5, 8]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([70, 77, None, 63, 70], [70, 77, nan, 63, 70]),
        ([70, 77, "", 63, 70], [70, 77, nan, 63, 70]),
        ([70, 77, None, 140, 70], [70, 77, 70, 70, 70]),
        ([1, 2, None, 1, 3], [1, 2, 0, 1, 3]),
    ],
)
def test_a_week_without_a_report(values, expected):
    rows = [row for row in zip(MONDAYS, values, strict=False) if row[1] is not None]
    found = np.reshape(summed(text([["date", "deaths"], *rows])), (5, 7)).sum(axis=1)
    assert found == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("blank", ["", None])
@pytest.mark.parametrize("later", [[140], [140, 154, 126, 105]])
def test_daily_turns_weekly(blank, later):
    values = [*(18 + counts(21) % 5), *(cell for week in later for cell in [blank] * 6 + [week])]
    rows = [row for row in zip(days(99), values, strict=False) if row[1] is not None]
    assert read(text([["date", "deaths"], *rows])).spans[20:].tolist() == [1] + [0, 0, 0, 0, 0, 0, 7] * len(later)


@pytest.mark.parametrize(("after", "spans"), [(60, [0, 0, 3]), (21, [0, 0, 1])])
def test_empty_weekends_belong_to_monday_only_if_it_holds_them(after, spans):
    series = read(text([["date", "deaths"], *zip(days(28), [19, 22, 20, 21, "", "", after] * 4, strict=True)]))
    assert series.spans[-3:].tolist() == spans


def test_rare_events_keep_their_days():
    rows = [[days(60)[day], 1] for day in (0, 1, 3, 10, 17, 19, 30, 31)]
    assert set(read(text([["date", "deaths"], *rows])).spans) == {1}


def test_a_weekly_running_total_is_no_weekly_count():
    content = text([["date", "cumWeeklyDeaths"], *zip(MONDAYS, np.cumsum(COUNTS), strict=True)])
    assert [value for *_, value in periods(read(content, cumulative=None))] == COUNTS[1:]


def test_a_running_totals_rise_covers_its_gap():
    series = read(text([["date", "deaths"], *zip(days(), [0, 4, "", "", 19, 20], strict=False)]), cumulative=True)
    assert (series.spans.tolist(), series.spread().values[:, 0].tolist()) == ([1, 1, 0, 0, 3, 1], [0, 4, 5, 5, 5, 1])


@pytest.mark.parametrize(("name", "window"), [("7T_Faelle", 7), ("weekly_deaths", 7), ("numdeaths_last14", 14)])
def test_a_moving_sum_counts_each_day_once(name, window):
    daily = counts(42)
    series = read(text([["date", name], *zip(days(42), np.convolve(daily, np.ones(window)), strict=False)]))
    assert series.values[series.spans > 0, 0].tolist() == list(daily.reshape(-1, window).sum(axis=1))
    assert said(series, f"the {window} days to")


@pytest.mark.parametrize("name", ["deaths_7_day_average", "newDeaths28DaysByDeathDate", "deaths within 14 days"])
def test_other_numbers_of_days_are_no_window(name):
    assert summed(text([["date", name], *zip(days(), counts(20), strict=True)])) == list(counts(20))
