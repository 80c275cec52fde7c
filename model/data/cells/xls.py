"""Measuring an .xls workbook, and moving its far cells in, before the parser allocates anything.

Records are a 2-byte kind, a 2-byte length and a body, as in Microsoft's [MS-XLS]. A cell's body starts with its row and
its column.
"""

import struct
from collections.abc import Iterator

from model.data.cells.compound import contained, workbook_stream
from model.data.cells.gaps import Extent, Survey, Used, extent_of
from model.data.cells.limits import WORKBOOK, check_labels, check_sheets

EOF, FILE_PASS, BOUND_SHEET, SHARED_TEXTS, DIMENSIONS, MERGED_CELLS = 0x0A, 0x2F, 0x85, 0xFC, 0x200, 0xE5
CONTINUE, NUMBERS_IN_A_ROW = 0x3C, 0xBD
CELLS = frozenset({0x06, NUMBERS_IN_A_ROW, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E})
LONGEST_TEXT = 32_767
PAIR = struct.Struct("<HH")


def survey(content: bytes) -> Survey:
    """Raises InputError past a limit, and olefile's and struct's errors."""
    stream = workbook_stream(content)
    labels = text_bytes = 0
    for kind, at, size in _records(stream, 0):
        WORKBOOK.require(kind != FILE_PASS)
        if kind == SHARED_TEXTS:
            check_labels(labels := struct.unpack_from("<I", stream, at + 4)[0])
        text_bytes += size if kind in (SHARED_TEXTS, CONTINUE) else 0
    sheets = [_measure(stream, records) for records in _sheets(stream)]
    extent = extent_of(sheets)
    characters = min(text_bytes, LONGEST_TEXT) * extent.cells
    return Survey(extent=extent, sheets=len(sheets), labels=labels, characters=characters, unpacked=len(stream))


def with_gaps_closed(content: bytes, extent: Extent) -> bytes:
    """Also blanks each sheet's stated size, which the parser would reserve whatever the sheet holds."""
    original, row, column = workbook_stream(content), extent.rows.closed, extent.columns.closed
    stream, has_gaps = bytearray(original), extent.has_gaps
    for kind, at, size in (record for records in _sheets(original) for record in records):
        if kind == DIMENSIONS:
            stream[at : at + size] = bytes(size)
        elif kind in CELLS and has_gaps:
            down, across = PAIR.unpack_from(stream, at)
            PAIR.pack_into(stream, at, row(down), column(across))
            if kind == NUMBERS_IN_A_ROW:
                struct.pack_into("<H", stream, at + size - 2, column(across) + _count(size) - 1)
        elif kind == MERGED_CELLS:
            for start in range(at + 2, at + size - 7, 8):
                top, bottom, left, right = struct.unpack_from("<4H", stream, start)
                struct.pack_into("<4H", stream, start, row(top), row(bottom), column(left), column(right))
    return contained(bytes(stream))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, int, int]]:
    """Each record's kind, and the start and size of its body, to the end of the part that starts `at`."""
    while at + 4 <= len(stream):
        kind, size = PAIR.unpack_from(stream, at)
        if kind == EOF:
            return
        yield kind, at + 4, min(size, len(stream) - at - 4)
        at += 4 + size


def _sheets(stream: bytes) -> Iterator[Iterator[tuple[int, int, int]]]:
    """Each sheet's records. Sheets that overlap could make a small file any amount of work."""
    found = (struct.unpack_from("<I", stream, at)[0] for kind, at, _ in _records(stream, 0) if kind == BOUND_SHEET)
    starts = sorted(found)
    check_sheets(len(starts))

    def within(start: int, end: int) -> Iterator[tuple[int, int, int]]:
        for record in _records(stream, start):
            WORKBOOK.require(record[1] <= end)
            yield record

    return map(within, starts, [*starts[1:], len(stream)])


def _measure(stream: bytes, records: Iterator[tuple[int, int, int]]) -> Used:
    used = Used()
    for kind, at, size in records:
        if kind in CELLS:
            row, column = PAIR.unpack_from(stream, at)
            used.rows.add(row)
            used.columns.add(column)
            if kind == NUMBERS_IN_A_ROW:
                used.columns.update(range(column, column + _count(size)))
    used.check()
    return used


def _count(size: int) -> int:
    """How many numbers a record of several holds."""
    return (size - 6) // 6
