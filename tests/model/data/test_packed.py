"""Every packed format goes through one guard."""

import re
import sys

import pyarrow as pa
import pytest

from model.core.errors import InputError
from model.data import reader
from model.data.types import Selection
from tests.model.data import heavy_files as files
from tests.model.data import packed_files
from tests.model.data.packed_files import BOMBS
from tests.servers import ROOT


def one_long_text_in_every_row():
    notes = pa.DictionaryArray.from_arrays([0] * 30_000, ["x" * 100_000])
    columns = {"date": files.DATES * 1000, "note": notes, "deaths": [1] * 30_000}
    return packed_files.parquet(columns, store_schema=False)


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("needs /proc")
    makers = {name: make for name, (make, _) in BOMBS.items()}
    makers |= {"loop": packed_files.looping_xls, "long text": one_long_text_in_every_row}
    return files.read_capped(makers, tmp_path_factory.mktemp("files"))


@pytest.mark.parametrize("name", BOMBS)
def test_a_small_file_that_unpacks_too_far_is_refused_within_the_caps(capped, name):
    assert BOMBS[name][1] in capped[name].get("refusal", ""), capped[name]
    assert not capped[name]["ran_out"]


def test_a_chain_that_loops_after_the_end_of_its_stream_is_not_followed(capped):
    assert capped["loop"].get("values") == list(range(30))


def test_a_text_that_parquet_stores_once_is_held_once(capped):
    assert capped["long text"] and not capped["long text"]["ran_out"]


@pytest.mark.parametrize("method", ["ZIP_BZIP2", "ZIP_LZMA"])
def test_a_method_that_cannot_be_read_in_pieces_is_refused_even_if_the_part_is_small(method):
    content = packed_files.padded_xlsx(0, method=getattr(packed_files.zipfile, method))
    with pytest.raises(InputError, match="save it again"):
        reader.describe(content, "file")


def test_nothing_else_opens_a_packed_file():
    opening = re.compile(r"ZipFile\((?!.*\"w\")|OleFileIO\(|ParquetFile\(|import (gzip|bz2|lzma|tarfile|zlib)")
    sources = (file for folder in ("model", "lockdownlab", "callbacks") for file in (ROOT / folder).rglob("*.py"))
    found = {file.name for file in sources if opening.search(file.read_text())}
    assert found == {"unpacking.py", "compound.py", "parquet.py"}


def two_sheets(write, second_rows):
    """The first is hidden, and has ten times the deaths."""
    hidden = [files.ROWS[0], *([date, 10 * deaths] for date, deaths in files.ROWS[1:])]
    if write == "xls":
        book = files.xlwt.Workbook()
        for name, rows in (("Old", hidden), ("New", second_rows)):
            sheet = book.add_sheet(name)
            sheet.visibility = int(name == "Old")
            for cell in files.placed(rows):
                sheet.write(*cell)
    else:
        book = files.Workbook()
        book.remove(book.active)
        for name, rows in (("Old", hidden), ("New", second_rows)):
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name == "Old" else "visible"
            for row in rows:
                sheet.append(row)
    return files.saved(book)


@pytest.mark.parametrize("write", ["xlsx", "xls"])
def test_a_hidden_sheet_is_read_only_if_it_is_named_or_no_visible_one_will_do(write):
    def read(content, **chosen):
        return reader.read_series(content, "file", Selection(value="deaths", cumulative=False, **chosen), kind="events")

    both = two_sheets(write, files.ROWS)
    assert reader.describe(both, "file")["sheet"] == "New"
    assert (read(both).values[-1, 0], read(both, sheet="Old").values[-1, 0]) == (29, 290)
    behind_a_cover = read(two_sheets(write, [["A cover"]]))
    assert behind_a_cover.values[-1, 0] == 290
    assert "Read the hidden sheet 'Old'." in behind_a_cover.notes
