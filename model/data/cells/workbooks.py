"""Excel workbooks, measured before they are opened."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from python_calamine import CalamineWorkbook

from model.core.errors import InputError
from model.data.cells import xls, xlsx
from model.data.cells.gaps import Survey
from model.data.cells.limits import DAMAGED
from model.data.types import IntArray

ZIP_START = b"PK\x03\x04"
XLS_START = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_START, XLS_START))


def stated_size(content: bytes) -> int:
    """Bytes once unpacked. No more than this is ever unpacked."""
    if content.startswith(ZIP_START):
        with suppress(InputError), _reporting_damage(), zipfile.ZipFile(io.BytesIO(content)) as archive:
            return max(len(content), sum(part.file_size for part in archive.infolist()))
    return len(content)


def survey(content: bytes) -> Survey:
    """Raises InputError if the workbook is damaged, or passes a limit."""
    with _reporting_damage():
        return xlsx.survey(content) if content.startswith(ZIP_START) else xls.survey(content)


class Workbook:
    def __init__(self, content: bytes) -> None:
        self._extent = survey(content).extent
        with _reporting_damage():
            if content.startswith(XLS_START):
                content = xls.with_gaps_closed(content, self._extent)
            elif self._extent.has_gaps:
                content = xlsx.with_gaps_closed(content, self._extent)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.sheets: list[str] = self._book.sheet_names
        if not self.sheets:
            raise InputError(DAMAGED)

    def rows(self, name: str) -> list[list[Any]]:
        """Cells are text, or floats where the workbook holds a number. Labels merged downwards are repeated."""
        with _reporting_damage():
            sheet = self._book.get_sheet_by_name(name)
            rows = [[_plain(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
            merged = sheet.merged_cell_ranges or []
        for (top, left), (bottom, _) in merged:
            if top < len(rows) and left < len(rows[top]) and isinstance(label := rows[top][left], str) and label:
                for below in range(top + 1, min(bottom + 1, len(rows))):
                    if rows[below][left] != "":
                        break
                    rows[below][left] = label
        return rows

    def row_numbers(self, count: int) -> IntArray:
        """(count,) as a spreadsheet shows the first of `rows`, from which long empty stretches are left out."""
        return self._extent.rows.original(count) + 1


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
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the parser is no Exception.
        raise InputError(DAMAGED) from error
