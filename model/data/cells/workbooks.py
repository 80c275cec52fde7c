"""Excel workbooks, measured before they are opened."""

import datetime
import io
from contextlib import suppress
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from model.core.errors import InputError
from model.core.unpacking import ZIP_START, Zip
from model.data.cells import xls, xlsx
from model.data.cells.compound import XLS_START
from model.data.cells.gaps import Survey
from model.data.cells.limits import WORKBOOK
from model.data.types import IntArray


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_START, XLS_START))


def stated_size(content: bytes) -> int:
    """Bytes once unpacked. No more than this is ever unpacked."""
    if content.startswith(ZIP_START):
        with suppress(InputError):
            return max(len(content), Zip(content, WORKBOOK).unpacked)
    return len(content)


def survey(content: bytes) -> Survey:
    """Raises InputError if the workbook is damaged, or passes a limit."""
    with WORKBOOK.decoding():
        return xlsx.survey(content) if content.startswith(ZIP_START) else xls.survey(content)


class Workbook:
    """`sheets` has the visible ones first, and then those that are `hidden`."""

    def __init__(self, content: bytes) -> None:
        self._extent = survey(content).extent
        with WORKBOOK.decoding():
            if content.startswith(XLS_START):
                content = xls.with_gaps_closed(content, self._extent)
            elif self._extent.has_gaps:
                content = xlsx.with_gaps_closed(content, self._extent)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.hidden = {it.name for it in self._book.sheets_metadata if it.visible != SheetVisibleEnum.Visible}
        self.sheets: list[str] = sorted(self._book.sheet_names, key=self.hidden.__contains__)
        WORKBOOK.require(self.sheets)

    def rows(self, name: str) -> list[list[Any]]:
        """Cells are text, or floats where the workbook holds a number. Labels merged downwards are repeated."""
        with WORKBOOK.decoding():
            sheet = self._book.get_sheet_by_name(name)
            rows = [[plain_cell(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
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


def plain_cell(cell: Any) -> str | float:
    if type(cell) in (str, float):
        return cell
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    return float(cell) if type(cell) is int else str(cell)
