"""What a table may hold, in any format. The checks run while a file is cut into cells, so a refusal comes early."""

import re
from collections.abc import Reversible
from itertools import filterfalse, islice
from typing import Any

import numpy as np

from model.core.errors import InputError
from model.core.unpacking import Guard
from model.data.types import MAX_FILE_BYTES, IntArray

MAX_CELLS = 30_000_000
MAX_WORKBOOK_CELLS = 10_000_000
MAX_COLUMNS = 10_000  # that hold something. Twenty years of days across are 7,305.
MAX_ROW_CELLS = 20_000  # empty ones too. A spreadsheet saves up to 16,384.
MAX_LABELS = 500_000  # different texts other than numbers
MAX_SHEETS = 1000
# Parquet can pack any number of rows, or of different numbers, into a few bytes. Text is bounded by its size.
MAX_PARQUET_ROWS, MAX_PARQUET_VALUES = 5_000_000, 1_000_000
WIDEST_GAP = 64  # More empty rows or columns than this, side by side, are closed up.
NARROW = 256

WORKBOOK = Guard(
    most_bytes=200 * 2**20,
    too_large="The workbook unpacks to {size} MB, and the limit is {limit} MB. Save the sheet that you need as CSV.",
    damaged="The workbook is damaged or has a password. Open it in a spreadsheet and save it again, as .xlsx or CSV.",
)
PARQUET = Guard(
    most_bytes=MAX_FILE_BYTES,
    too_large="The file unpacks to {size} MB, and the limit is {limit} MB. Keep only the rows and columns you need.",
    damaged="The Parquet file is damaged, cut short or encrypted. Download it again, or save it as CSV.",
)
NUMBER = re.compile(r"[-+\s]*+[\d.,'\s]*+(?:[eE][-+]?\d+)?%?")
_QUOTED = re.compile(r'"[^"]*"?')


def check_cells(count: int, limit: int = MAX_CELLS) -> None:
    if count > limit:
        raise InputError(
            f"The file spans more than the limit of {limit:,} cells. Keep only the rows and columns that you need."
        )


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise InputError(
            f"The table has more than the limit of {MAX_COLUMNS:,} columns. Keep only those that you need, or give "
            "each place and date a row of its own."
        )


def check_labels(count: int) -> None:
    if count > MAX_LABELS:
        raise InputError(
            f"The file has more than the limit of {MAX_LABELS:,} different labels. Leave out columns of serial numbers "
            "and free text, or keep only the places that you need."
        )


def check_values(count: int) -> None:
    if count > MAX_PARQUET_VALUES:
        raise InputError(
            f"The file has more than the limit of {MAX_PARQUET_VALUES:,} different values. Keep only the rows and "
            "columns that you need."
        )


def check_sheets(count: int) -> None:
    if count > MAX_SHEETS:
        raise InputError(
            f"The workbook has more than the limit of {MAX_SHEETS:,} sheets. Save the one you need as CSV."
        )


def check_text(text: str, delimiter: str) -> None:
    """What shows without cutting `text`, for one line alone could fill the memory with cells."""
    if delimiter != " ":  # Spaces come in runs.
        check_cells(text.count(delimiter) + text.count("\n"))
    start = 0
    while (window := start + MAX_ROW_CELLS) < len(text):
        if (end := max(text.rfind("\n", start, window), text.rfind("\r", start, window))) < 0:
            line = text[start : start + 100 * MAX_ROW_CELLS].partition("\n")[0].partition("\r")[0]
            bare = _QUOTED.sub("x", line)
            if (len(bare.split()) if delimiter == " " else bare.count(delimiter) + 1) > MAX_ROW_CELLS:
                raise _too_wide(text.count("\n", 0, start) + 1)
            end = start + len(line)
        start = end + 1


def _too_wide(row: int) -> InputError:
    return InputError(
        f"Row {row} has too many cells: the limit is {MAX_COLUMNS:,} columns. Correct that row, or keep only the "
        "columns that you need."
    )


def count_labels(texts: Any) -> int:
    return sum(1 for _ in filterfalse(NUMBER.fullmatch, (text for text in texts if isinstance(text, str))))


class Tally:
    """Follows a table as its rows are coded, and refuses it once it passes a limit."""

    def __init__(self) -> None:
        self._used = np.zeros(MAX_ROW_CELLS, bool)
        self._lines = self._rows = self._classified = self._labels = 0

    def add(self, codes: IntArray, widths: IntArray, distinct: Reversible[Any], known: int) -> None:
        """`codes` are 0 for an empty cell. `distinct` has the `known` values met so far, in that order."""
        width = int(widths.max(initial=0))
        if width > MAX_ROW_CELLS:
            raise _too_wide(self._lines + int(widths.argmax()) + 1)
        if width <= NARROW:
            self._used[:width] = True
        else:
            self._used[columns_of(widths)[codes != 0]] = True
        self._lines += len(widths)
        self._rows += int(np.count_nonzero(widths))
        columns = int(np.count_nonzero(self._used))
        check_columns(columns)
        check_cells(columns * self._rows)
        if known > MAX_LABELS:
            self._labels += count_labels(islice(reversed(distinct), known - self._classified))
            self._classified = known
            check_labels(self._labels)

    def used_columns(self) -> list[int]:
        return np.flatnonzero(self._used).tolist()


def columns_of(widths: IntArray) -> IntArray:
    """(cell,) the column of each cell, for rows of these `widths` laid end to end."""
    starts = np.cumsum(widths, dtype=np.int32) - widths
    return np.arange(int(widths.sum()), dtype=np.int32) - np.repeat(starts, widths).astype(np.int32, copy=False)
