"""Excel workbooks, measured before they are opened."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from python_calamine import CalamineWorkbook

from model.core.errors import InputError

ZIP_START = b"PK\x03\x04"
XLS_START = b"\xd0\xcf\x11\xe0"
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_SHEET_CELLS = 10_000_000
FILLED_CELL = re.compile(rb"""<(?:\w{1,9}:)?c\s[^<>]{0,99}?\br=["']([A-Z]{1,7})(\d{1,10})["'][^<>]{0,99}(?<!/)>""")
DAMAGED = "The workbook is damaged or has a password. Open it in a spreadsheet and save it again, as .xlsx or CSV."


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_START, XLS_START))


class Workbook:
    def __init__(self, content: bytes) -> None:
        if content.startswith(ZIP_START):
            _check_size(content)
        with _reporting_damage():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.sheets: list[str] = self._book.sheet_names

    def rows(self, name: str) -> list[list[Any]]:
        """Cells are text, or floats where the workbook holds a number. Labels merged downwards are repeated."""
        with _reporting_damage():
            sheet = self._book.get_sheet_by_name(name)
            rows = [[_plain(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
            merged = sheet.merged_cell_ranges or []
        for (top, left), (bottom, _) in merged:
            if top < len(rows) and left < len(rows[top]) and isinstance(rows[top][left], str):
                for row in rows[top + 1 : bottom + 1]:
                    if row[left] != "":
                        break
                    row[left] = rows[top][left]
        return rows


def _plain(cell: Any) -> str | float:
    if type(cell) in (str, float):
        return cell
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    return float(cell) if type(cell) is int else str(cell)


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the parser is no Exception.
        raise InputError(DAMAGED) from error


def _check_size(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = archive.infolist()
            if (size := sum(part.file_size for part in parts)) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"The workbook unpacks to {size / 2**20:,.0f} MB, and the limit is {MAX_UNPACKED_BYTES >> 20} MB. "
                    "Save the sheet that you need as CSV."
                )
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("This is no .xlsx workbook. Unpack it if it is a ZIP, or save it as .xlsx or CSV.")
            cells = 0
            for part in parts:  # Reading a part to its end also proves its stated size.
                with archive.open(part) as stream:
                    cells += _extent(stream)
                if cells > MAX_SHEET_CELLS:
                    raise InputError(
                        f"The sheets span more than the limit of {MAX_SHEET_CELLS:,} cells. Delete stray cells far "
                        "from the table, or save the sheet that you need as CSV."
                    )
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(DAMAGED) from error


def _extent(stream: IO[bytes]) -> int:
    """A sheet's cells. The parser allocates the whole rectangle up to the last cell, however empty it is."""
    height, width, overlap = 0, 0, b""
    while chunk := stream.read(2**20):
        if cells := FILLED_CELL.findall(overlap + chunk):
            columns, rows = map(set, zip(*cells, strict=True))
            height = max(height, *map(int, rows))
            width = max(width, *(sum((c - 64) * 26**i for i, c in enumerate(name[::-1])) for name in columns))
        overlap = chunk[-256:]
    return height * width
