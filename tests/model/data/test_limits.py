"""Work is judged by cells, columns and labels, in every format."""

import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lockdownlab.datasets.library import QUICK_BYTES
from model.core.errors import InputError
from model.data.cells import limits
from model.data.cells.effort import reading_effort
from model.data.cells.gaps import Axis
from model.data.cells.grid import Source
from model.data.types import Selection
from tests.model.data import heavy_files as files
from tests.model.data.heavy_files import PAST_A_LIMIT, STRAY, placed, xls, xlsx


def grid_of(content):
    source = Source(content, Selection())
    return source.grid(source.sheets[0] if source.sheets else None)


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("needs /proc")
    makers = STRAY | {name: make for name, (make, _) in PAST_A_LIMIT.items()}
    return files.read_capped(makers, tmp_path_factory.mktemp("files"))


@pytest.mark.parametrize("name", STRAY)
def test_a_stray_far_cell_costs_nothing(capped, name):
    assert capped[name].get("values") == list(range(30)), capped[name]
    assert capped[name]["megabytes"] < 50


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused_within_the_caps(capped, name):
    assert PAST_A_LIMIT[name][1] in capped[name].get("refusal", "")


@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_far_table_keeps_its_cells_merges_and_row_numbers(write):
    rows = [["place", "a", "b"], ["North", 1, 2], [None, 3, 4]]
    cells = [cell for cell in placed(rows, top=5000, left=200) if cell[2]]
    grid = grid_of(write([(0, 0, "Title"), *cells, (60_000, 201, "Note")], merged=[(5001, 5002, 200)]))
    assert [grid.row(row)[-3:] for row in (1, 2, 3)] == [["place", "a", "b"], ["North", "1", "2"], ["North", "3", "4"]]
    assert grid.row_numbers.tolist() == [1, 5001, 5002, 5003, 60_001]
    assert grid.cells.shape == (5, 5)


def test_cells_without_addresses_are_read():
    grid = grid_of(files.raw_xlsx('<row><c><v>1</v></c></row><row r="500"><c/><c><v>2</v></c></row>'))
    assert ([grid.row(0), grid.row(1)], grid.row_numbers.tolist()) == ([["1", ""], ["", "2"]], [1, 500])


@pytest.mark.parametrize("tag", ['<c r="i1048576">', f"<x:c {' ' * 500} s='0' r = 'I1048576'>"], ids=["case", "spaces"])
def test_a_far_cell_is_found_however_it_is_spelt(tag):
    end = "</x:c>" if "x:" in tag else "</c>"
    content = files.raw_xlsx(f'<row><c r="A1"><v>1</v></c>{tag}<v>2</v>{end}</row>')
    assert len(Source(content, Selection())._workbook.rows("Sheet")) == 3


def test_a_cell_that_cannot_be_placed_is_damage():
    with pytest.raises(InputError, match="damaged"):
        grid_of(files.raw_xlsx('<row><c s=">" r="XFD1048576"><v>1</v></c></row>'))


def test_a_workbook_without_sheets_is_damage():
    with pytest.raises(InputError, match="damaged"):
        grid_of(xls([(0, 0, 1)]).replace(b"\x85\x00\x0d\x00", b"\x85\x7f\x0d\x00"))


@given(st.sets(st.integers(0, 2000), min_size=1))
def test_closing_gaps_keeps_the_order_and_can_be_undone(used):
    axis, used = Axis(used), sorted(used)
    closed = [axis.closed(place) for place in used]
    assert axis.original(closed[-1] + 1)[closed].tolist() == used
    assert set(np.diff([axis.closed(place) for place in range(2100)])) <= {0, 1}
    assert np.diff([-1, *closed]).max() <= limits.WIDEST_GAP + 1


def test_numbers_are_no_labels(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LABELS", 100)
    assert len(grid_of("\n".join(f"{number};-{number},5e3" for number in range(1000)).encode()).cells) == 1000


def test_twenty_years_of_days_across_are_within_the_limit():
    assert grid_of(files.wide_csv(7310, rows=2)).cells.shape == (3, 7310)


@pytest.mark.parametrize(
    ("make", "is_quick"),
    [
        (lambda: files.wide_csv(20), True),
        (STRAY["I1048576, .xlsx"], True),
        (STRAY["IV65536, .xls"], True),
        (lambda: files.wide_csv(2000), False),
        (lambda: files.labelled_csv(20_000), False),
        (lambda: xlsx(files.diagonal(1000)), False),
        (lambda: xls((row * 60, row, 1) for row in range(100)), False),
    ],
)
def test_small_files_are_quick_only_if_they_are_little_work(make, is_quick):
    content = make()
    assert len(content) < QUICK_BYTES / 2
    assert (reading_effort(content, QUICK_BYTES) <= QUICK_BYTES) == is_quick
