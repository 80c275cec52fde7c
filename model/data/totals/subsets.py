"""Labels that are the sum of some others, such as a country among its regions and other countries."""

from collections.abc import Iterator

import numpy as np

from model.core.result import FloatArray
from model.data.cells.grid import how_many, ranked
from model.data.tables.records import Records
from model.data.types import IntArray, Mask

MOST_LABELS = 600
MOST_FOR_ALL_SUBSETS = 14
MOST_FOR_FITTING = 60


def by_day(records: Records, labels: IntArray) -> FloatArray:
    """(label, day) sums."""
    days = ranked(records.days)[1]
    shape = how_many(labels), how_many(days)
    cells = labels[records.series].astype(np.int64) * shape[1] + days
    return np.bincount(cells, np.nan_to_num(records.values), shape[0] * shape[1]).reshape(shape).astype(float)


def sums_of_others(records: Records, labels: IntArray) -> list[int]:
    """Labels that equal the sum of some smaller ones on every day. Finds nested totals."""
    if not 3 <= how_many(labels) <= MOST_LABELS:
        return []
    table = by_day(records, labels)
    sizes = np.abs(table).sum(axis=1)
    order = [int(label) for label in np.argsort(sizes, kind="stable") if sizes[label]]
    search = _Subsets() if len(order) <= MOST_FOR_ALL_SUBSETS else _Span(table.shape[1])
    found: list[int] = []
    parts: list[int] = []
    for label in order:
        row = table[label]
        # Among many small rows that seldom change, some add up by chance.
        moves = np.abs(np.diff(row)).sum() >= len(order) - 3
        telling = moves and sizes[label] >= 30 and len(np.unique(row[row != 0])) >= 3
        for members in search.candidates(row) if telling else ():
            if _add_up(table[parts][members], row, len(order)):
                found.append(label)
                break
        else:
            if search.add(row):
                parts.append(label)
    return found


def near_sums(records: Records, labels: IntArray) -> Iterator[tuple[int, Mask]]:
    """Labels that stay just above the sum of some smaller ones, each with the (label,) mask of itself and those."""
    if not 4 <= how_many(labels) <= MOST_FOR_FITTING:
        return
    table = by_day(records, labels)
    sizes, steps = table.sum(axis=1), np.diff(table, axis=1)
    for label, row in enumerate(table):
        smaller = np.flatnonzero((table <= row).all(axis=1) & (sizes < sizes[label]) & (sizes > 0))
        if 2 <= len(smaller) <= len(row) / 3:
            members = smaller[np.linalg.lstsq(steps[smaller].T, steps[label])[0] > 0.5]
            if len(members) > 1 and sizes[members].sum() >= 0.9 * sizes[label]:
                yield label, np.isin(np.arange(len(table)), [label, *members])


def _add_up(parts: FloatArray, row: FloatArray, labels: int) -> bool:
    """Whether the (part, day) values give `row` beyond chance. Rounded shares of one curve often do for a few days."""
    if not np.allclose(parts.sum(axis=0), row, rtol=1e-9):
        return False
    strays = np.abs(parts - np.outer(np.abs(parts).sum(axis=1), row) / np.abs(row).sum()).max()
    return bool(strays > 1 or (strays > 1e-9 * np.abs(row).max() and len(np.unique(row)) >= labels * 2))


class _Subsets:
    """Every subset of a few rows, by its sum."""

    def __init__(self) -> None:
        self._sums = np.zeros(1)
        self._rows = 0

    def add(self, row: FloatArray) -> bool:
        self._sums = np.r_[self._sums, self._sums + row.sum()]
        self._rows += 1
        return True

    def candidates(self, row: FloatArray) -> list[Mask]:
        subsets = np.flatnonzero(np.isclose(self._sums, row.sum(), rtol=1e-9))[:500]
        return [(subset >> np.arange(self._rows)) & 1 == 1 for subset in subsets]


class _Span:
    """Too many rows to try every subset: a sum of earlier rows lies in their span, with weights of 0 and 1."""

    def __init__(self, days: int) -> None:
        most = min(days, MOST_LABELS)
        self._basis, self._weights, self._rank = np.zeros((most, days)), np.zeros((most, most)), 0

    def _project(self, row: FloatArray) -> tuple[FloatArray, FloatArray]:
        basis = self._basis[: self._rank]
        shadow = basis @ row
        shadow += basis @ (row - shadow @ basis)  # A second pass restores orthogonality.
        return shadow @ self._weights[: self._rank], row - shadow @ basis

    def add(self, row: FloatArray) -> bool:
        weights, remainder = self._project(row)
        length = np.linalg.norm(remainder)
        if length <= 1e-9 * np.linalg.norm(row) or self._rank == len(self._basis):
            return False
        weights[self._rank] -= 1
        self._basis[self._rank], self._weights[self._rank] = remainder / length, -weights / length
        self._rank += 1
        return True

    def candidates(self, row: FloatArray) -> list[Mask]:
        weights, remainder = self._project(row)
        return [weights[: self._rank] > 0.5] if np.linalg.norm(remainder) <= 1e-7 * np.linalg.norm(row) else []
