"""Whatever a file holds, the reader answers or raises InputError. LOCKDOWNLAB_TEST_EXAMPLES makes the search longer."""

import contextlib
import json
import os
from unittest import mock

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from model.core.errors import InputError
from model.data import reader
from model.data.cells.grid import Source
from model.data.types import Selection
from tests.model.data.tables import counts, days, long_table, read, text, workbook

seeded = settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("LOCKDOWNLAB_TEST_EXAMPLES", 30)),
    suppress_health_check=list(HealthCheck),
)
NAMES = ["date", "age", "region", "sex", "deaths", "rate", "work", "other", "year", "month", "day", "areaType"]
CELLS = st.sampled_from(
    [
        *NAMES,
        *("", "", "NA", "Total", "0-19", "20+", "0+", "World", "Italy", "%", "#", '"', "\n", "٣", "²"),
        *("0", "1", "-7", "1.234", "1,5", "1e999", "9" * 400, "43900", "43901", "43902", "20200301"),
        *("2020-03-01", "2020-03-02", "1/3/20", "13/3/20", "3/14/20", "C2020-03-01", "C2020-03-02", "2020-W10"),
    ]
) | st.text(max_size=4)
SELECTIONS = st.builds(
    Selection,
    value=st.sampled_from([None, "deaths", "deaths", "rows", ["deaths", "rate"]]),
    date=st.sampled_from([None, None, None, "date", "deaths"]),
    age=st.sampled_from([None, None, None, "age", "deaths"]),
    where=st.sampled_from([{}, {}, {}, {"region": ""}, {"sex": "Total"}, {"age": 0}]),
    cumulative=st.sampled_from([None, True, False]),
    date_order=st.sampled_from([None, None, "dmy", "ymd"]),
    header_row=st.sampled_from([None, None, None, 1, 2]),
    repeats=st.sampled_from([None, "sum", "last"]),
    find_totals=st.sampled_from([True, True, False]),
)
TABLES = [
    [
        ["date", "region", "age", "deaths", "rate"],
        *([day, place, age, 3 + day.day % 3, 0.5] for day in days(3) for place in ("a", "") for age in ("0-19", "20+")),
    ],
    [["region", "age", *days(4)], ["a", "0-19", 1, 2, 3, 4], ["a", "20+", 5, 6, 7, 9], ["a", "Total", 6, 8, 10, 13]],
    [["age", days()[0], "", days()[1], ""], ["", "Males", "Total", "Males", "Total"], ["0-19", 1, 2, 3, 4]],
    [["date", "work", "other"], *([day, 0.5, 0.7] for day in days(3))],
    [["age", "0-19", "20+"], ["0-19", 1.5, 2], ["20+", 3, 4]],
]


def read_every_way(content, selection):
    for attempt in (
        lambda: json.dumps(reader.describe(content, "f", selection)),
        lambda: reader.read_series(content, "f", selection, kind="events", by_age=True),
        lambda: reader.read_series(content, "f", selection, kind="level"),
        lambda: reader.read_as_published(content, "f", selection),
        lambda: reader.read_mobility(content, "f", selection),
        lambda: reader.read_population(content, "f", selection),
        lambda: reader.read_contacts(content, "f", selection),
    ):
        with contextlib.suppress(InputError):
            result = attempt()
            assert not np.isinf(getattr(result, "values", 0)).any()


def as_bytes(rows, delimiter):
    return "\n".join(delimiter.join(map(str, row)) for row in rows).encode(errors="replace")


@seeded
@given(st.lists(st.lists(CELLS, max_size=5), max_size=6), st.sampled_from(",;\t"), SELECTIONS)
def test_any_cells(rows, delimiter, selection):
    read_every_way(as_bytes(rows, delimiter), selection)


@seeded
@given(
    st.sampled_from(TABLES), st.lists(st.tuples(st.integers(0, 99), st.integers(0, 99), CELLS), max_size=5), SELECTIONS
)
def test_tables_with_wrong_cells(table, edits, selection):
    rows = [list(row) for row in table]
    for row, column, cell in edits:
        rows[row % len(rows)][column % len(rows[0])] = cell
    read_every_way(as_bytes(rows, ","), selection)


@seeded
@given(
    st.sampled_from([text(TABLES[0]), workbook({"a": TABLES[1]})]),
    st.floats(0, 1),
    st.binary(max_size=12),
    st.booleans(),
)
def test_damaged_bytes(content, share, junk, cut):
    at = int(share * len(content))
    read_every_way(content[:at] + junk + (b"" if cut else content[at + len(junk) :]), Selection(value="deaths"))


@seeded
@given(st.integers(0, 10**6), st.integers(2, 20), st.sampled_from([None, "Total", "", "Utopia"]), st.booleans())
def test_places_add_up_with_or_without_their_total(seed, places, total, cumulative):
    daily = counts(places, 30, seed=seed)
    parts = daily.cumsum(axis=1) if cumulative else daily
    series = {f"Place {index}": part for index, part in enumerate(parts)} | (
        {} if total is None else {total: parts.sum(0)}
    )
    values = read(long_table("date,area,deaths", series), cumulative=cumulative).values
    assert values[1:, 0].tolist() == daily.sum(axis=0)[1:].tolist()


@seeded
@given(st.lists(st.sampled_from([",", ",", "\n", "\r\n", "\r", " ", "a long cell", "another", "7"]), max_size=30))
def test_cutting_unquoted_text_in_pieces_gives_the_same_cells(signs):
    def cells(first):
        grid = Source((f"{first},b\n" + "a rather long label,1\n" * 9 + "".join(signs)).encode(), Selection()).grid(
            None
        )
        return [grid.row(row) for row in range(len(grid.cells))], grid.row_numbers.tolist(), grid.widths.tolist()

    with mock.patch("model.data.cells.grid.PIECE_CHARACTERS", 5):
        assert cells("a") == cells('"a"')
