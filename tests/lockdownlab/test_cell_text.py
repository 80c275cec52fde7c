import csv
import io
import re
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import lockdownlab
from lockdownlab.cell_text import csv_safe, sheet_title, workbook_text

PLAN = {"model": "mobility", "horizon_days": 20, "method": "manual"}


def cells_when_split(text, mark):
    """As a reader that honours quotation marks sees them, and as one that drops them."""
    honoured = [cell for row in csv.reader(io.StringIO(text, newline=""), delimiter=mark) for cell in row]
    dropped = [cell for line in text.replace('"', "").splitlines() for cell in line.split(mark)]
    return [cell.lstrip() for cell in (*honoured, *dropped)]


@given(st.text(';,|\t\r\n "=+-@a1', max_size=12))
@example("x;=1+1;")
@example('x;" =A1')
def test_no_split_of_the_line_gives_a_formula(name):
    line = io.StringIO()
    csv.writer(line).writerow([csv_safe(name), "next"])
    for mark in ",;\t|":
        assert not [cell for cell in cells_when_split(line.getvalue(), mark) if cell.startswith(tuple("=+-@"))]
    assert not [cell for cell in cells_when_split(line.getvalue(), " ") if re.match(r"[=@][a1]|[+-]1*[a+=@-]", cell)]
    assert csv_safe(name).replace("'", "") == name


@pytest.mark.parametrize("value", [-1.5, None, "2020-09-26", "Plan A - R = 1, mid-May", "deaths +12% (to -3)", "a@b"])
def test_ordinary_values_are_left_alone(value):
    assert csv_safe(value) == value


def test_a_name_with_semicolons_gives_no_formula_in_an_export(tmp_path):
    lockdownlab.export(lockdownlab.run(PLAN | {"name": "x;=1+1;"}), tmp_path / "out.csv")
    cells = cells_when_split((tmp_path / "out.csv").read_text("utf-8-sig"), ";")
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith("=")]


@pytest.mark.parametrize("name", ["a\uffffb\ufffe", "\U0001d400" * 40], ids=["no characters", "beyond the basic plane"])
def test_any_name_gives_a_valid_workbook(name, tmp_path):
    lockdownlab.export(lockdownlab.run(PLAN | {"name": name}), tmp_path / "out.xlsx")
    with zipfile.ZipFile(tmp_path / "out.xlsx") as book:
        for part in book.namelist():
            ElementTree.fromstring(book.read(part))
    assert (
        max(len(title.encode("utf-16-le")) for title in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames) <= 62
    )


def test_text_keeps_to_excels_limits():
    assert workbook_text("\U0001d400" * 20_000) == "\U0001d400" * 16_383
    assert workbook_text("a\ud800") == csv_safe("a\ud800") == "a\ufffd"
    assert [sheet_title(text) for text in ("[*]", "History")] == ["Table", "History table"]
