"""Measuring an .xlsx workbook, and moving its far cells in, before the parser allocates anything."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache

from model.core.errors import InputError
from model.core.unpacking import Zip
from model.data.cells.gaps import Extent, Survey, Used, extent_of
from model.data.cells.limits import MAX_LABELS, WORKBOOK, check_labels, check_sheets, count_labels

MAX_CHARACTERS = 500_000_000

_OPEN = rb"<(?:[^\s<>:/]++:)?"
_OTHER_ATTRIBUTES = rb"""(?:\s++(?!r[\s=])[\w:.-]++\s*+=\s*+(?:"[^"<>]*+"|'[^'<>]*+'))*+"""
_PLACE = rb"""(?:\s++r\s*+=\s*+["']([A-Za-z]{0,7}+)(\d{1,10}+)["'])?+"""
# A cell's or a row's tag: which it is, its column, its row, and how it ends, which is b"" if it is malformed.
TAG = re.compile(rb"%s(c|row)(?=[\s/>])(?:%s%s%s\s*+(/?>))?" % (_OPEN, _OTHER_ATTRIBUTES, _PLACE, _OTHER_ATTRIBUTES))
REFERENCE = re.compile(rb"""(%s(?:c|mergeCell)\s(?:[^<>]*?\s)??r(?:ef)?\s*=\s*["'])([A-Za-z\d:]+)""" % _OPEN)
ADDRESS = re.compile(rb"([A-Za-z]{1,7})(\d{1,10})")
TEXT = re.compile(rb"%st(?:\s[^<>]*+)?>([^<]*+)" % _OPEN)
SHEET = re.compile(rb"%ssheet\s" % _OPEN)
SHARED_TEXT = re.compile(rb"%s(?:(si)[\s/>]|t(?:\s[^<>]*+)?>([^<]*+))" % _OPEN)
SHARED_USE = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*+>\s*+%sv>(\d{1,9})""" % _OPEN)


def survey(content: bytes) -> Survey:
    """Raises InputError if it is damaged, or passes a limit."""
    archive = Zip(content, WORKBOOK)
    books = [part for part in archive.parts if part.filename == "xl/workbook.xml"]
    if any(part.filename == "header.npy" for part in archive.parts):
        raise InputError("This is a dataset that Lockdown Lab exported, and not a table of counts. Import it.")
    if not books:
        raise InputError("This is no .xlsx workbook. Unpack it if it is a ZIP, or save it as .xlsx or CSV.")
    listed = sum(len(SHEET.findall(piece)) for piece in _pieces(archive, books[-1]))
    check_sheets(listed)
    texts, sheets, all_are_placed = _Texts(), [], True
    # Shared texts first, for too many show soonest there. Every part is read to its end, which proves its stated size.
    for part in sorted(archive.parts, key=lambda part: not _is_shared(part)):
        if sheet := _measure(archive, part, texts):
            sheets.append(sheet if sheet.is_placed else _walk(archive, part))
            all_are_placed &= sheet.is_placed
    extent = extent_of(list(sheets), close_gaps=all_are_placed)
    characters = texts.longest * extent.cells
    if characters > MAX_CHARACTERS and (characters := _shared_characters(archive)) > MAX_CHARACTERS:
        raise InputError("The workbook repeats more text than can be read. Leave out its columns of long texts.")
    repeats = max(listed - len(sheets), 0) + 1  # Several sheets could name one part.
    unpacked = archive.unpacked * repeats
    return Survey(extent=extent, sheets=listed, labels=texts.count, characters=characters, unpacked=unpacked)


def with_gaps_closed(content: bytes, extent: Extent) -> bytes:
    column = lru_cache(None)(lambda letters: _letters(extent.columns.closed(_column(letters))))

    @lru_cache(1024)
    def row(digits: bytes) -> bytes:
        return b"%d" % (extent.rows.closed(int(digits) - 1) + 1)

    def moved(reference: re.Match[bytes]) -> bytes:
        return reference[1] + b":".join(column(one) + row(other) for one, other in ADDRESS.findall(reference[2]))

    archive, closed = Zip(content, WORKBOOK), io.BytesIO()
    with zipfile.ZipFile(closed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name, part in {part.filename: part for part in archive.parts}.items():
            with copy.open(name, "w") as written:
                for piece in _pieces(archive, part):
                    written.write(REFERENCE.sub(moved, piece))
    return closed.getvalue()


class _Sheet(Used):
    is_placed = True  # whether every cell gives its address


class _Texts:
    def __init__(self) -> None:
        self._hashes: set[int] = set()
        self.count = self.longest = 0

    def add(self, piece: bytes) -> None:
        new = [text for text in set(TEXT.findall(piece)) if hash(text) not in self._hashes]
        self.longest = max([self.longest, *map(len, new)])
        self.count += count_labels(text.decode(errors="replace") for text in new)
        check_labels(self.count)
        if len(self._hashes) < 4 * MAX_LABELS:
            self._hashes.update(map(hash, new))


def _pieces(archive: Zip, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """Cut before a tag, unless that would take more than a piece, which no sound tag or text does."""
    rest = b""
    for more in archive.pieces(part):
        piece = rest + more
        end = piece.rfind(b"<", len(rest))
        piece, rest = (piece[:end], piece[end:]) if end > 0 else (piece, b"")
        yield piece
    yield rest


def _is_shared(part: zipfile.ZipInfo) -> bool:
    return "sharedstrings" in part.filename.lower()


def _measure(archive: Zip, part: zipfile.ZipInfo, texts: _Texts) -> _Sheet | None:
    """None if the part is no sheet."""
    sheet = None
    for piece in _pieces(archive, part):
        sheet = sheet or (_Sheet() if b"sheetData" in piece else None)
        if sheet or _is_shared(part):
            texts.add(piece)
        if not sheet:
            continue
        cells = [tag for tag in TAG.findall(piece) if tag[3] != b"/>" and tag[0] == b"c"]
        letters, digits, ends = ({cell[index] for cell in cells} for index in (1, 2, 3))
        WORKBOOK.require(b"" not in ends)
        sheet.is_placed &= b"" not in letters
        sheet.columns.update(map(_column, letters - {b""}))
        sheet.rows.update(max(int(row) - 1, 0) for row in digits - {b""})
        sheet.check()
    return sheet


def _walk(archive: Zip, part: zipfile.ZipInfo) -> _Sheet:
    """For the rare sheet whose cells give no address, but each follow the one before."""
    sheet, row, column = _Sheet(), -1, -1
    for piece in _pieces(archive, part):
        for kind, letters, digits, end in TAG.findall(piece):
            WORKBOOK.require(end)
            if kind == b"row":
                row, column = int(digits) - 1 if digits else row + 1, -1
                continue
            column = _column(letters) if letters else column + 1
            if end == b">":
                sheet.rows.add(max(int(digits) - 1 if digits else row, 0))
                sheet.columns.add(column)
        sheet.check()
    return sheet


def _shared_characters(archive: Zip) -> int:
    """The parser copies a shared text into each cell that uses it."""
    lengths = [0]
    for part in filter(_is_shared, archive.parts):
        for piece in _pieces(archive, part):
            for is_next, text in SHARED_TEXT.findall(piece):
                lengths += [0] if is_next else []
                lengths[-1] += len(text)
    uses = (int(use) + 1 for part in archive.parts for it in _pieces(archive, part) for use in SHARED_USE.findall(it))
    return sum(lengths[use] for use in uses if use < len(lengths))


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1])) - 1


def _letters(column: int) -> bytes:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else b"") + bytes([65 + last])
