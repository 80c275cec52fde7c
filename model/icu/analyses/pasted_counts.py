"""Daily counts from text that someone typed or pasted."""

import datetime
import re
from dataclasses import dataclass
from itertools import pairwise

from model.core.errors import InputError

LARGEST = 1e10
COLUMN_FROM = 8  # Lines. Fewer are a list that was wrapped.
_DATE = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T ]00:00(?::00)?)?[\s,;]*")
_OTHER_DATE = re.compile(r"\d{1,4}([./-])\d{1,2}\1(?:\d{4}|\d{1,2})\b")
_PLAIN = re.compile(r"\d+(\.\d+)?([eE]\+?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([, '’\u00a0\u202f])\d{3}(\1\d{3})*(\.\d+)?", re.ASCII)
_DOTTED = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")


@dataclass(frozen=True)
class Counts:
    """`notes` say how anything doubtful was read."""

    values: list[float]
    notes: list[str]


def refuse(message: str) -> InputError:
    return InputError(f"counts: {message}", field="counts")


def read_counts(text: str) -> Counts:
    """A list, or a column with or without a heading and ISO dates. Raises `InputError` rather than guess."""
    lines = [line.strip() for line in text.strip().strip("\ufeff[]()").replace('"', "").splitlines()]
    notes: list[str] = []
    is_dated = any(_DATE.match(line) for line in lines)
    while len(lines) > 1 and not _looks_like_data(lines[0]):
        if heading := lines[0].strip(",;"):
            if notes and not is_dated:  # With no dates, a second such line may be a day whose count is missing.
                break
            notes.append(f"“{heading:.40}” was taken as a heading.")
        lines.pop(0)
    cells = _dated_cells(lines, notes) if is_dated else _cells(lines)
    if grouped := next(filter(_GROUPED.fullmatch, cells), None):
        notes.append(f"“{grouped}” and the like were read as single numbers, with thousands marked.")
    has_decimals = any("." in cell and not _DOTTED.fullmatch(cell) for cell in cells)
    return Counts([_number(cell, day, has_decimals) for day, cell in enumerate(cells, start=1)], notes)


def _looks_like_data(line: str) -> bool:
    return bool(re.match(r"[-+.]?\d", line))


def _dated_cells(lines: list[str], notes: list[str]) -> list[str]:
    rows = []
    for line in (line for line in lines if line.strip(",;")):
        date = _DATE.match(line)
        try:
            rows.append((datetime.date.fromisoformat(date[1] if date else ""), line[date.end() if date else 0 :]))
        except ValueError:
            raise refuse(f"“{line:.40}” does not start with a date such as 2020-03-01. Mend or remove it.") from None
    if rows != sorted(rows):
        notes.append("The rows were put in order of date.")
    for (before, _), (after, _) in pairwise(sorted(rows)):
        if (after - before).days != 1:
            raise refuse(f"{before} is followed by {after}. Give exactly one row for each day.")
    return [cell.rstrip(",;") for _, cell in sorted(rows)]


def _cells(lines: list[str]) -> list[str]:
    filled = [line.rstrip(",;") for line in lines if line.strip(",;")]
    if date := next(filter(None, map(_OTHER_DATE.match, filled)), None):
        raise refuse(f"“{date[0]}” looks like a date. Paste only the counts, or write dates as 2020-03-01.")
    if len(filled) >= COLUMN_FROM:
        if len(filled) < len(lines) < 2 * len(filled) - 1:  # Some gaps, rather than double spacing.
            gap = next(index for index, line in enumerate(lines) if not line.strip(",;"))
            raise refuse(f"day {gap + 1} is empty. Fill it in, or remove the line if it is not a day.")
        return filled
    joined = " ".join(lines).strip(",; ")
    if re.search(r"[,;] *[,;]|\t\t", joined):
        raise refuse("an entry is empty. Give a number for every day.")
    # Commas mark thousands only where something else separates the days.
    is_spaced = len(re.findall(r"[; \t]+", joined)) >= COLUMN_FROM
    return re.split(r",?[; \t]+" if is_spaced else r"[,; \t]+", joined) if joined else []


def _number(cell: str, day: int, has_decimals: bool) -> float:
    where = f"“{cell:.30}”, for day {day},"
    if _DOTTED.fullmatch(cell) and not (has_decimals and cell.count(".") == 1):
        raise refuse(f"{where} could be a decimal or have its thousands marked. Write it without the dot.")
    if grouped := _GROUPED.fullmatch(cell):
        cell = cell.replace(grouped[1], "")
    if not _PLAIN.fullmatch(cell):
        if len(re.findall(r"[\d.]+", cell)) > 1:
            raise refuse(f"{where} is not one number. Give one count for each day, with a dot for any decimals.")
        raise refuse(f"{where} is not a count. Give a number from 0 up.")
    if float(cell) > LARGEST:
        raise refuse(f"{where} is more than there are people. Put a space or a new line between the days.")
    return float(cell)
