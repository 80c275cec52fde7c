"""Measuring a Parquet file before the parser allocates anything.

The parser believes each page's own header, and does not show those, so they are read here. They and the footer are
structures in Thrift's compact protocol, whose fields are numbered in Apache's `parquet.thrift`.
"""

from dataclasses import dataclass
from typing import Any

from model.core.errors import InputError
from model.data.cells.limits import MAX_PARQUET_ROWS, PARQUET, check_cells, check_columns, check_values

PARQUET_START = b"PAR1"
MOST_ITEMS = 400_000  # in the footer and all pages' headers. A column takes about 80 in each group of rows.
DEEPEST = 12
WIDEST_VALUE = 32  # bytes, of a type of fixed length: the widest decimal

TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, STRUCT = 1, 2, 3, 4, 5, 6, 7, 8, 9, 12
REPEATED, DICTIONARY_PAGE = 2, 2
# For each kind of page that holds values: the field with its details, and the field of their encoding in those.
DATA_PAGES = {0: (5, 2), 3: (8, 4)}
DELTA_TEXT = (6, 7)  # These encodings state sizes inside the packed data, where they cannot be checked.

Struct = dict[tuple[int, int], Any]  # by a field's number and type, since the parser skips a field of another type


@dataclass(frozen=True, kw_only=True)
class Shape:
    rows: int
    columns: int
    unpacked: int  # bytes


def survey(content: bytes) -> Shape:
    """Raises InputError if the file is damaged, or passes a limit."""
    with PARQUET.decoding():
        thrift, start = _Thrift(content), len(content) - 8 - int.from_bytes(content[-8:-4], "little")
        PARQUET.require(content.endswith(PARQUET_START) and start >= len(PARQUET_START))
        footer = thrift.struct_at(start)
        columns, groups = footer[2, LIST][1:], footer[4, LIST]
        check_columns(len(columns))
        for column in columns:
            _check_plain(column)
        rows = sum(group[3, I64] for group in groups)
        if rows > MAX_PARQUET_ROWS:
            raise InputError(
                f"The file has more than the limit of {MAX_PARQUET_ROWS:,} rows. Keep only those that you need."
            )
        check_cells(rows * len(columns))
        unpacked = 0
        for group in groups:
            PARQUET.require(len(group[1, LIST]) == len(columns) and group[3, I64] >= 0)
            unpacked += sum(_unpacked(thrift, chunk[3, STRUCT], group[3, I64]) for chunk in group[1, LIST])
        PARQUET.admit(unpacked)
    return Shape(rows=rows, columns=len(columns), unpacked=unpacked)


def _check_plain(column: Struct) -> None:
    if column.get((5, I32)) or column.get((3, I32)) == REPEATED or column.get((2, I32), 0) > WIDEST_VALUE:
        name = column[4, BINARY].decode(errors="replace")
        raise InputError(f"The column {name!r:.60} holds lists, records or raw data. Save the table without it.")


def _unpacked(thrift: "_Thrift", chunk: Struct, rows: int) -> int:
    """The bytes that the pages of one column in one group of rows say they unpack to."""
    at, unpacked, left = chunk[9, I64], 0, chunk[5, I64]
    PARQUET.require(left == rows)
    if 0 < chunk.get((11, I64), 0) < at:
        at = chunk[11, I64]
    while left:
        page = thrift.struct_at(at)
        PARQUET.require(min(page[2, I32], page[3, I32]) >= 0)
        at, unpacked = thrift.at + page[3, I32], unpacked + max(page[2, I32], page[3, I32])
        if page[1, I32] == DICTIONARY_PAGE:
            check_values(page[7, STRUCT][1, I32])
            continue
        field, encoding = DATA_PAGES[page[1, I32]]
        details = page[field, STRUCT]
        if details[encoding, I32] in DELTA_TEXT:
            raise InputError("This file's text is delta-encoded. Save it as Parquet version 1, or as CSV.")
        PARQUET.require(0 <= details[1, I32] <= left)
        left -= details[1, I32]
    return unpacked


class _Thrift:
    """Raises InputError, or IndexError past the end. What no writer gives is refused, and so never read in two ways."""

    def __init__(self, content: bytes) -> None:
        self._content, self.at, self._items = content, 0, 0

    def struct_at(self, at: int) -> Struct:
        PARQUET.require(at >= 0)
        self.at = at
        return self._struct(0)

    def _struct(self, depth: int) -> Struct:
        fields: Struct = {}
        number = 0
        while head := self._byte():
            kind, step = head & 15, head >> 4
            number = number + step if step else self._value(I16, depth)
            PARQUET.require((number, kind) not in fields and abs(number) < 2**15)
            fields[number, kind] = self._value(kind, depth + 1)
        return fields

    def _value(self, kind: int, depth: int) -> Any:
        self._items += 1
        if self._items > MOST_ITEMS:
            raise InputError("The file is cut into too many pieces. Save it with larger groups of rows, or as CSV.")
        if kind in (I16, I32, I64):
            folded = self._unsigned()
            PARQUET.require(kind == I64 or folded < 2**32)
            return (folded >> 1) ^ -(folded & 1)
        if kind in (TRUE, FALSE):
            return kind == TRUE
        if kind in (BYTE, DOUBLE, BINARY):
            size = self._unsigned() if kind == BINARY else 8 if kind == DOUBLE else 1
            self.at += size
            return self._content[self.at - size : self.at - max(size - 256, 0)]  # Only names are wanted.
        PARQUET.require(kind in (LIST, STRUCT) and depth < DEEPEST)
        if kind == STRUCT:
            return self._struct(depth)
        size, inner = divmod(self._byte(), 16)
        size = self._unsigned() if size == 15 else size
        return [self._value(max(inner, BYTE), depth + 1) for _ in range(size)]  # In a list, a boolean takes a byte.

    def _byte(self) -> int:
        self.at += 1
        return self._content[self.at - 1]

    def _unsigned(self) -> int:
        number = shift = 0
        while (byte := self._byte()) > 127:
            number, shift = number | (byte & 127) << shift, shift + 7
            PARQUET.require(shift < 64)
        return number | byte << shift
