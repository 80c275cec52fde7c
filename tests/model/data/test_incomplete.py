"""Last reports that the table itself shows to be incomplete."""

import numpy as np
import pytest

from tests.model.data.tables import days, read, said, text

WEEKS = days(84)[6::7]
RNG = np.random.default_rng(1)
PARTS = dict(
    zip(("Hills", "Coast", "Plain", "Isle"), RNG.poisson(np.outer([90, 40, 30, 3], 1.2 ** np.arange(12))), strict=True)
)
ALL = sum(PARTS.values())
LAST_WEEK, TWO_WEEKS = days(84)[77], days(84)[70]


def areas(parts, dates=WEEKS, **keys):
    rows = [[date, name, n] for name, values in parts.items() for date, n in zip(dates, values, strict=False)]
    return read(text([["date", "area", "cases"], *(row for row in rows if row[2] is not None)]), **keys)


def late(*names, weeks=1):
    return {name: values[: -weeks if name in names else None] for name, values in PARTS.items()}


@pytest.mark.parametrize(
    ("parts", "first"),
    [
        (PARTS, None),
        (late("Plain"), LAST_WEEK),
        (late("Hills", "Coast", weeks=2), TWO_WEEKS),
        (PARTS | {"Plain": [*PARTS["Plain"][:-1], ""]}, LAST_WEEK),
        (late("Isle"), None),
        (late("Plain") | {"Lowland": [None] * 11 + [PARTS["Plain"][-1]]}, None),
        (late("Plain") | {"Total": ALL}, None),
        (PARTS | {"Total": ALL[:-1]}, None),
        (late("Plain") | {"Total": [*ALL[:-1], ALL[-1] - PARTS["Plain"][-1]]}, LAST_WEEK),
        (late("Plain") | {"Total": ALL[:-1]}, LAST_WEEK),
    ],
)
def test_areas_that_are_late(parts, first):
    series = areas(parts)
    assert series.incomplete_from == first
    assert len(series.warnings) == bool(first) or "Lowland" in parts


def test_a_running_total_that_is_late():
    totals = {name: values.cumsum() for name, values in late("Plain").items()}
    assert areas(totals, cumulative=True).incomplete_from == LAST_WEEK


def test_an_area_that_stopped_long_ago_is_not_late():
    series = areas(late("Hills", weeks=6))
    assert series.incomplete_from is None
    assert said(series, "'Hills' in column 'area' (row 2) stops at")
    assert not areas(late("Hills", weeks=6), since=WEEKS[7]).warnings


@pytest.mark.parametrize(("end", "first"), [(41, None), (42, 42), (43, 42)])
def test_a_place_is_late_only_once_its_report_is_due(end, first):
    weekly = [200 if day % 7 == 0 and 0 < day < 42 else None for day in range(end + 1)]
    series = areas({"Town": RNG.poisson(40, end + 1), "County": weekly}, days(end + 1))
    assert series.incomplete_from == (first and days(end + 1)[first])


def beside(columns, last=0.8, **keys):
    cases = [*ALL[:-1], round(last * ALL[-1])]
    return read(
        text([["date", "flu_admissions", *columns], *zip(WEEKS, cases, *columns.values(), strict=True)]),
        value="flu_admissions",
        **keys,
    )


STEADY = [96, 97, 95, 97, 98, 96, 97, 95, 97, 96, 97]


@pytest.mark.parametrize(
    ("columns", "last", "first"),
    [
        ({"hospitals_reporting": [*STEADY, 78]}, 0.8, LAST_WEEK),
        ({"hospitals_reporting": [*STEADY[:-1], 80, 78]}, 0.8, TWO_WEEKS),
        ({"hospitals_reporting": [*STEADY, 93]}, 1, None),
        ({"rsv_coverage": [*STEADY, 50], "flu_coverage": [*STEADY, 97]}, 1, None),
        ({"icu_coverage": [*STEADY, 97], "flu_admissions_coverage": [*STEADY, 78]}, 0.8, LAST_WEEK),
        ({"aruandjad": [*STEADY, 68]}, 0.7, LAST_WEEK),
        ({"stringency": [*STEADY, 50]}, 1, None),
        ({"temperature": [20, 14, 18, 11, 9, 15, 8, 12, 7, 9, 10, 6]}, 0.7, None),
    ],
)
def test_a_column_that_shows_how_many_reported(columns, last, first):
    assert beside(columns, last).incomplete_from == first


def test_people_in_hospital_and_weeks_dated_by_their_start_can_be_incomplete_too():
    columns = {"percent_reporting": [*STEADY, 78]}
    assert beside(columns, kind="level").incomplete_from == WEEKS[-1]
    assert beside(columns, weeks="starting").incomplete_from == WEEKS[-1]
