"""A text file, a sheet or a Parquet file as a rectangle of cells.

Each distinct text is stored once and cells hold its code, so dates, numbers and labels are each parsed once.
"""

import csv
import io
import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from model.core.errors import InputError
from model.core.mentions import mention
from model.core.result import FloatArray
from model.data.cells.decoding import decode, find_delimiter
from model.data.cells.gaps import Axis
from model.data.cells.limits import Tally, check_cells, check_text, columns_of
from model.data.cells.parquet import code_parquet, is_parquet
from model.data.cells.workbooks import Workbook, is_workbook
from model.data.types import MAX_FILE_BYTES, IntArray, Selection

PIECE_CHARACTERS = 2**15
LONGEST_PIECE = 2**21
PIECE_CELLS = 2**13
EMPTY = 0
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad"))
# Raised digits are footnote marks, which NFKC would join to the number before them.
FOOTNOTE_DIGITS = dict.fromkeys(map(ord, "⁰¹²³⁴⁵⁶⁷⁸⁹"), "*")
NOT_TABLES = {
    "a compressed file. Unpack it first": rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!",
    "a picture. Download the data as CSV or Excel": rb"(?s)\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP",
    "a PDF. Download the data as CSV or Excel": rb"%PDF",
    "a web page or XML. Download the data as CSV or Excel": rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)",
    "JSON. Download the data as CSV or Excel": rb'(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[{\[])',
}


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Attributes:
    cells: (row, column) codes into `texts`. Empty rows are left out.
    typed: (code,) the number where the file stored one as such, else NaN.
    row_numbers: (row,) as a spreadsheet shows them.
    widths: (row,) how many cells the file gave.
    """

    cells: IntArray
    texts: list[str]
    typed: FloatArray
    row_numbers: IntArray
    widths: IntArray
    delimiter: str | None

    def row(self, index: int | np.integer) -> list[str]:
        return [self.texts[code] for code in self.cells[index].tolist()]


class Source:
    """A file, whose sheets are read on demand. Any but a workbook has the one sheet None."""

    def __init__(self, content: bytes, selection: Selection) -> None:
        check_size(len(content))
        self.notes: list[str] = []
        self.encoding: str | None = None
        self.format = "excel" if is_workbook(content) else "parquet" if is_parquet(content) else "text"
        self._workbook = Workbook(content) if self.format == "excel" else None
        self.sheets = self._workbook.sheets if self._workbook else []
        self.hidden_sheets = self._workbook.hidden if self._workbook else set()
        if self.format == "parquet":
            distinct, cells = code_parquet(content)
            widths = np.full(len(cells), cells.shape[1], np.int32)
            self._only_grid = _pack(Coded(distinct, cells.ravel(), widths, list(range(cells.shape[1]))), None)
        elif self.format == "text":
            coded, delimiter, self.encoding = code_text(content, selection, self.notes)
            self._only_grid = _with_row_names_headed(_pack(coded, delimiter))

    def grid(self, sheet: str | None) -> Grid:
        if not self._workbook:
            return self._only_grid
        rows = self._workbook.rows(sheet or self.sheets[0])
        grid = _pack(_code_rows(rows), None)
        return replace(grid, row_numbers=self._workbook.row_numbers(len(rows))[grid.row_numbers - 1])


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_FILE_BYTES >> 20} MB. Keep only the places, dates and columns "
            "that you need."
        )


def code_text(content: bytes, selection: Selection, notes: list[str]) -> tuple["Coded", str, str]:
    """A text file's cells, its delimiter and its encoding."""
    for what, start in NOT_TABLES.items():
        if re.match(start, content[:200]):
            raise InputError(f"This is {what}.")
    text, encoding = decode(content, selection.encoding, selection.names, notes)
    text = text.rstrip("\x1a\x00")
    if "\x00" in text:
        row = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(
            f"Row {row} has a zero byte, which is no text. Save the table as CSV, or set {mention('encoding')}."
        )
    delimiter = find_delimiter(text)
    check_text(text, delimiter)
    return _code_unquoted(text, delimiter) or _code_rows(_split(text, delimiter)), delimiter, encoding


def _with_row_names_headed(grid: Grid) -> Grid:
    """R numbers the rows, and gives that column no heading, so its header is one cell short."""
    if len(grid.cells) < 4 or (grid.widths[1:] != grid.widths[0] + 1).any():
        return grid
    if [grid.texts[code] for code in grid.cells[1:100, 0]] == [str(row) for row in range(1, min(100, len(grid.cells)))]:
        grid.cells[0], grid.widths[0] = np.roll(grid.cells[0], 1), grid.widths[1]
    return grid


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    # StringIO would hold four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            if reader.line_num > line + 1 and _swallows_rows(row, delimiter):
                raise csv.Error
            line = reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            f"Line {line + 1} opens a quotation mark that is not closed, or has an overlong cell. Correct that line."
        ) from None


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Whether a cell that spans lines holds what looks like further rows of the table."""
    later_lines = (line for cell in row for line in cell.splitlines()[1:])
    return any(
        re.search(rf"{re.escape(delimiter)}-?\d", line) and re.search(r"\d[-/.]\d", line) for line in later_lines
    )


class Coded(NamedTuple):
    """`codes` are places in `distinct`, for the cells of one row after another. `widths` is (row,)."""

    distinct: Collection[str | float]
    codes: IntArray
    widths: IntArray
    used_columns: list[int]


def _code_unquoted(text: str, delimiter: str) -> Coded | None:
    """Text without quotation marks is cut many lines at a time, in under half the time that rows would take."""
    if '"' in text or delimiter == " " or not 0 < 8 * text.count("\n") < len(text):
        return None
    code_of: defaultdict[str, int] = defaultdict(count(1).__next__, {"": EMPTY, "\n": -1})
    pieces, rows, tally, start = [], [], Tally(), 0
    while start < len(text):
        end = text.find("\n", start + PIECE_CHARACTERS) + 1 or len(text)
        if end - start > LONGEST_PIECE:  # Its lines may end in carriage returns.
            return None
        lines = text[start:end].replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
        cells = [*lines.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter), "\n"]
        codes = np.fromiter(map(code_of.__getitem__, cells), np.int32, len(cells))
        pieces.append(codes[codes >= 0])
        rows.append(np.diff(np.flatnonzero(codes < 0), prepend=-1) - 1)
        tally.add(pieces[-1], rows[-1], code_of, len(code_of))
        start = end
    del code_of["\n"]
    if max(map(len, code_of)) > csv.field_size_limit():
        return None
    return Coded(code_of, np.concatenate(pieces), np.concatenate(rows), tally.used_columns())


def _code_rows(rows: Iterable[Sequence[str | float]]) -> Coded:
    code_of: defaultdict[str | float, int] = defaultdict(count(1).__next__, {"": EMPTY})
    codes, widths, tally = array("i"), array("i"), Tally()
    for batch in _batches(rows):
        lengths = array("i", map(len, batch))
        piece = array("i", list(map(code_of.__getitem__, chain.from_iterable(batch))))
        tally.add(np.frombuffer(piece, np.int32), np.frombuffer(lengths, np.int32), code_of, len(code_of))
        codes += piece
        widths += lengths
    return Coded(code_of, np.frombuffer(codes, np.int32), np.frombuffer(widths, np.int32), tally.used_columns())


def _batches(rows: Iterable[Sequence[str | float]]) -> Iterator[list[Sequence[str | float]]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += len(row) + 1
        if size > PIECE_CELLS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _with_gaps_closed(coded: Coded) -> tuple[IntArray, IntArray]:
    """Codes and widths without the long empty stretches before a stray cell, or after the last column."""
    width, last = int(coded.widths.max(initial=0)), max(coded.used_columns, default=0)
    axis = Axis([*coded.used_columns, max(width - 1, last)])
    if not axis.has_gaps:
        return coded.codes, coded.widths
    is_kept = np.zeros(width, bool)
    is_kept[axis.original(axis.closed(width - 1) + 1)] = True
    return coded.codes[is_kept[columns_of(coded.widths)]], np.append(0, np.cumsum(is_kept))[coded.widths]


def _pack(coded: Coded, delimiter: str | None) -> Grid:
    distinct, (flat, widths) = coded.distinct, _with_gaps_closed(coded)
    texts = [clean(cell) for cell in distinct]
    typed = np.array([np.nan if isinstance(cell, str) else cell for cell in distinct])
    flat[np.array([not text for text in texts])[flat]] = EMPTY
    numbers = np.flatnonzero(widths) + 1
    widths = widths[numbers - 1]
    width = int(widths.max(initial=0))
    check_cells(width * len(widths))
    cells = np.zeros((len(widths), width), np.int32)
    cells[np.arange(width) < widths[:, None]] = flat
    used = cells.any(axis=1)
    return Grid(
        cells=cells if used.all() else cells[used],
        texts=texts,
        typed=typed,
        row_numbers=numbers[used],
        widths=widths[used],
        delimiter=delimiter,
    )


def clean(cell: str | float) -> str:
    """Without padding, invisible signs, or the marks that make a spreadsheet keep a cell as text."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if cell.isdigit() and cell.isascii():
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(INVISIBLE | FOOTNOTE_DIGITS))
    cell = " ".join(cell.split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    return cell.strip("'") if cell.startswith("'") and cell[1:2].isdigit() else cell


def ranked(codes: IntArray) -> tuple[IntArray, IntArray]:
    """The distinct non-negative `codes`, and each code's place among them. Skips the sort where codes are dense."""
    low = int(codes.min()) if codes.size else 0
    top = int(codes.max(initial=0)) - low
    if top > 8 * codes.size + 1000:
        distinct, places = np.unique(codes, return_inverse=True)
        return distinct, places.reshape(codes.shape)
    present = np.zeros(top + 1, bool)
    codes = codes - low if low else codes
    present[codes] = True
    return np.flatnonzero(present) + low, (np.cumsum(present, dtype=np.int32) - 1)[codes]


def combined(size: int, keys: Iterable[IntArray]) -> IntArray:
    """(size,) one number from 0 up for each distinct combination of `keys`."""
    groups: IntArray = np.zeros(size, np.int32)
    for key in keys if size else ():
        groups = ranked(groups.astype(np.int64) * (int(np.ptp(key)) + 1) + key)[1]
    return groups


def how_many(groups: IntArray) -> int:
    return int(groups.max(initial=-1)) + 1


def firsts(groups: IntArray) -> IntArray:
    """(group,) the position of each group's first member."""
    positions = np.full(how_many(groups), len(groups))
    np.minimum.at(positions, groups, np.arange(len(groups)))
    return positions
