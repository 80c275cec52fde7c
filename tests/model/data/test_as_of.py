"""A dataset's tables, read for many places and as they stood on a date."""

import datetime

import numpy as np
import pytest

from model.core.errors import InputError
from model.data import reader
from model.data.dataset_file.reading import OpenTable, read_counts
from model.data.dataset_file.tables import Table
from model.data.types import MEASURES, NoValuesError, Selection
from tests.model.data.tables import counts, days, long_table, text
from tests.model.data.test_other_inputs import report

DAYS = days(70)
A, B, C = counts(3, 70)


def opened(role, *contents, **keys):
    files = {f"{index}.csv": content for index, content in enumerate(contents)}
    return OpenTable(role, Table(file=list(files), **keys), files.__getitem__)


def outcome(role, rows, until, **keys):
    try:
        series = opened(role, text(rows), **keys).counts(until=until)
    except InputError as error:
        return str(error)
    return series.start, np.nan_to_num(series.values, nan=-1).tolist(), series.spans.tolist(), series.incomplete_from


def test_each_measure_finds_its_column():
    header = ["date", "new_deaths", "in_hospital", "new_cases", "hospital_admissions"]
    content = text([header, *zip(DAYS, A, B, C, A + B, strict=True)])
    found = [read_counts(role, Table(file="f"), lambda _: content).values[:, 0].tolist() for role in MEASURES]
    assert found == [list(A), list(B), list(C), list(A + B)]
    assert [guess["value"] for guess in reader.describe(content, "f")["guesses"].values()] == header[1:]


def test_ages_are_summed_on_request():
    content = long_table("date,age,deaths", {"0-59": A, "60+": B, "unknown": C})
    assert read_counts("deaths", Table(file="f"), lambda _: content).values.shape == (70, 2)
    assert opened("deaths", content).counts().values[:, 0].tolist() == list(A + B + C)


RISING = np.r_[A[:35].cumsum(), B[35:]]
TABLES = {
    "a running total, until it falls": [["date", "deaths"], *zip(DAYS, RISING, strict=True)],
    "daily, until it turns weekly": [["date", "deaths"], *zip(DAYS[:35] + DAYS[41::7], 20 + A % 5, strict=False)],
    "a total, until it parts from the sum": [
        ["date", "area", "deaths"],
        *(
            [day, area, count[at]]
            for at, day in enumerate(DAYS)
            for area, count in {"a": A, "b": B, "c": np.r_[(A + B)[:35], C[35:]]}.items()
        ),
    ],
    "a column that starts later": [
        ["date", "deaths_reported", "deaths"],
        *zip(DAYS, A, [""] * 35 + list(B[35:]), strict=True),
    ],
    "weeks by their first day": [["week_start", "deaths"], *zip(DAYS[::7], A, strict=False)],
}


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("day", [20, 34, 45])
def test_later_rows_change_nothing(name, day):
    header, *rows = TABLES[name]
    earlier = [row for row in rows if row[0] <= DAYS[day]]
    changed = [[*row[:-1], junk] for row, junk in zip(rows[len(earlier) :], [0, "x", 1e6, ""] * 99, strict=False)]
    expected = outcome("deaths", [header, *earlier], DAYS[day])
    assert outcome("deaths", [header, *rows], DAYS[day]) == expected
    assert outcome("deaths", [header, *earlier, *changed], DAYS[day]) == expected
    assert outcome("deaths", [header, *(earlier + changed)[::-1]], DAYS[day]) == expected


def test_a_week_that_has_not_ended_is_not_read():
    series = opened("deaths", text(TABLES["weeks by their first day"]), cumulative=False).counts(until=DAYS[19])
    assert (series.start, series.dates[-1], np.nansum(series.values)) == (DAYS[0], DAYS[13], A[:2].sum())


def test_later_columns_change_nothing():
    rows = [["area", *DAYS], ["North", *RISING]]
    found = outcome("deaths", rows, DAYS[34])
    assert found == outcome("deaths", [row[:36] for row in rows], None)
    assert found[1][1:] == A[1:35, None].tolist()


def test_a_label_written_once_outlasts_its_row():
    blocks = {"North": A, "South": B}
    rows = [[area * (at == 69), DAYS[at], each[at]] for area, each in blocks.items() for at in reversed(range(70))]
    series = opened("deaths", text([["area", "date", "deaths"], *rows])).counts(until=DAYS[9], where={"area": "South"})
    assert series.values[:, 0].tolist() == list(B[:10])


@pytest.mark.parametrize("column", ["as_of", "stand"])
def test_a_later_release_does_not_leak(column):
    rows = [[DAYS[at], DAYS[last], 9 * A[at] + last] for last in (39, 19, 29) for at in range(last + 1)]
    table = opened("deaths", text([["date", column, "deaths"], *rows]))
    for until, last in ((None, 39), (DAYS[38], 29), (DAYS[29], 29), (DAYS[28], 19)):
        assert table.counts(until=until).values[:, 0].tolist() == list(9 * A[: last + 1] + last)
    assert "No release" in " ".join(table.counts(until=DAYS[10]).notes)


@pytest.mark.parametrize("written", ["{:%d.%m.%Y}".format, lambda day: (day - datetime.date(1899, 12, 30)).days])
def test_releases_as_a_spreadsheet_saves_them(written):
    rows = [[written(DAYS[last]), written(DAYS[at]), A[at] + last] for last in (9, 12) for at in range(7, last + 1)]
    series = opened("deaths", text([["as_of", "date", "deaths"], *rows]), cumulative=False).counts()
    assert (series.dates, series.values[:, 0].tolist()) == (DAYS[7:13], list(A[7:13] + 12))


def test_a_single_release_is_no_reason_to_drop_rows():
    rows = [[day, day + datetime.timedelta(2), count] for day, count in zip(DAYS, A, strict=True)]
    assert opened("deaths", text([["date", "updated", "deaths"], *rows])).counts(until=DAYS[9]).dates == DAYS[:10]


def test_places_are_listed_and_read_without_parsing_again(monkeypatch):
    series = {("x", "North"): A, ("x", "South"): [None] * 30 + list(B[30:]), ("y", "East"): C}
    table = opened("cases", long_table("date,group,area,cases", series), where={"Group": "x"})
    monkeypatch.setattr(reader, "Source", None)
    assert (table.places("area"), table.places("area", until=DAYS[20])) == (["North", "South"], ["North"])
    assert table.counts(where={"area": "South"}, until=DAYS[40]).values[:, 0].tolist() == list(B[30:41])
    with pytest.raises(NoValuesError, match=r"cases: 0\.csv: Nothing is dated 2019-01-01 or earlier"):
        table.counts(until=datetime.date(2019, 1, 1))


def test_a_column_that_has_not_begun_is_not_replaced_by_another():
    table = opened("hospital", text([["date", "deaths", "hospital"], *zip(DAYS, A, [""] * 30 + list(B), strict=False)]))
    with pytest.raises(NoValuesError, match="no dated number in 'hospital'"):
        table.counts(until=DAYS[20])


def test_a_weekly_file_follows_a_daily_one():
    daily = text([["date", "deaths"], *zip(DAYS[:30], A, strict=False)])
    weekly = text([["week_ending", "deaths"], *zip(DAYS[34::7], [70, 140, 63], strict=False)])
    table = opened("deaths", weekly, daily)
    series = table.counts()
    assert series.spans[series.spans > 0].tolist() == [1] * 28 + [7] * 3
    assert series.spread().values[:, 0].tolist() == [*A[:28], *np.repeat([10, 20, 9], 7)]
    assert table.counts(until=DAYS[29]).values[:, 0].tolist() == list(A[:30])


def test_raw_mobility_never_rests_on_a_later_day():
    header = ["country_region_code", "country_region", "date", "retail", "parks", "transit_stations", "workplaces"]
    rows = [["NA", "Namibia", day, -a, 50, -b, -c] for day, a, b, c in zip(DAYS, A, B, C, strict=True)]
    rows[5][-1] = ""
    table = opened("mobility", text([header, *rows]))
    mobility = table.raw_mobility([(DAYS[3], DAYS[4])])
    assert mobility.values[:, 1] == pytest.approx(1 - np.r_[C[:5], C[4], C[6:]] / 100)
    assert mobility.values[:, 2] == pytest.approx(1 - (A + B) / 200)
    assert mobility.values[2:6, 0].tolist() == [1, 0.1, 0.1, 1]
    assert (mobility.country, mobility.country_code) == ("Namibia", "NA")
    assert table.raw_mobility(until=DAYS[8]).values[:, 1:].tolist() == mobility.values[:9, 1:].tolist()


def test_a_description_stops_at_the_date():
    found = reader.describe(report({("A", "", "", ""): -10}), "f", Selection(until=DAYS[4]))
    assert (found["last_date"], found["rows"]) == (str(DAYS[4]), 5)
