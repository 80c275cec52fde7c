"""Totals that show in the numbers alone."""

from dataclasses import dataclass

import numpy as np

from model.data.grid import combined, how_many, ranked
from model.data.records import Records
from model.data.types import IntArray, Mask
from model.result import FloatArray

MOST_LABELS = 600
MOST_FOR_ALL_SUBSETS = 14


@dataclass(frozen=True, kw_only=True)
class Verdicts:
    """Each is (label,), on how a label compares with the rest of the groups in which it is the largest.

    Attributes:
        dominates: it is hardly ever below their sum.
        near: it dominates, and they make up nine tenths of it. Enough for a label that already hints at a total.
        equal: it follows their sum too closely for chance. One region or age band often holds half of all deaths,
            so the size alone proves nothing.
        doubtful: it stays just above their sum, as a total would, but chance could do that too.
    """

    dominates: Mask
    near: Mask
    equal: Mask
    doubtful: Mask


def compare_with_rest(records: Records, labels: IntArray, groups: IntArray) -> Verdicts:
    """`labels` and `groups` are (series,)."""
    size = how_many(labels)
    rank = np.argsort(np.argsort(np.bincount(labels, records.sizes(), size), kind="stable"))[labels]
    top_rank = np.zeros(how_many(groups), np.int64)
    np.maximum.at(top_rank, groups, rank)
    observed = ~np.isnan(records.values)
    series, values = records.series[observed], records.values[observed]
    leads = (rank == top_rank[groups])[series]
    cells = combined(len(series), [groups[series], records.days[observed]])

    def per_cell(weights: FloatArray | Mask | IntArray) -> FloatArray:
        return np.bincount(cells, weights).astype(float)

    top, rest, parts = per_cell(values * leads), per_cell(values * ~leads), per_cell(~leads & (values != 0))
    used = (per_cell(leads) == 1) & (per_cell(~leads) > 0) & ((top != 0) | (rest != 0))
    leader = per_cell(labels[series] * leads).astype(np.int64)[used]
    evenness = (per_cell(values**2 * ~leads) / np.maximum(rest**2, 1e-12))[used]
    top, rest, parts = top[used], rest[used], parts[used]
    gap, weight = top - rest, np.maximum(np.abs(top), np.abs(rest))

    def total(weights: FloatArray | Mask) -> FloatArray:
        return np.bincount(leader, weights, size).astype(float)

    def mostly(cases: Mask, share: float) -> Mask:
        return (total(weight * cases) >= share * total(weight)) & (total(weight) > 0)

    def steps(path: FloatArray) -> FloatArray:
        return np.diff(path, prepend=path[:1]) * (np.diff(leader, prepend=-1) == 0)

    def movement(path: FloatArray) -> FloatArray:
        return total(np.abs(steps(path)))

    def one_way(path: FloatArray) -> Mask:
        return total(steps(path)) >= 0.8 * movement(path)

    exact = np.abs(gap) <= 1e-6 * weight
    several = total(parts > 1)
    dominates = mostly(gap >= -0.02 * weight, 0.95)
    # Women nearly equal men and a few unknowns. A total has more than one sizeable part.
    near = dominates & (total(rest) >= 0.9 * total(top)) & (mostly(evenness < 0.9, 0.5) | mostly(exact, 0.9))
    # Two parts in fixed proportion that add up to a third are one coincidence, however many days it lasts.
    telling = (total(weight) >= 20) & (several >= 2) & ((total(parts > 2) > 0) | (movement(evenness) > 1e-9))
    close = dominates & (several >= 5) & (total(rest) >= 0.95 * total(top))
    tracks = near & close & mostly(np.abs(gap) <= 0.03 * weight, 0.9) & (movement(gap) <= 0.04 * movement(top))
    often_exact = near & (total(exact & (parts > 1)) >= np.maximum(5, several / 3))
    return Verdicts(
        dominates=dominates,
        near=near,
        equal=telling & (mostly(exact, 0.9) | tracks | often_exact),
        doubtful=telling & close & mostly(gap >= 0, 0.98) & (one_way(gap) | ~one_way(top)),
    )


def by_day(records: Records, labels: IntArray) -> FloatArray:
    """(label, day) sums."""
    days = ranked(records.days)[1]
    shape = how_many(labels), how_many(days)
    cells = labels[records.series].astype(np.int64) * shape[1] + days
    return np.bincount(cells, np.nan_to_num(records.values), shape[0] * shape[1]).reshape(shape).astype(float)


def sums_of_others(records: Records, labels: IntArray) -> dict[int, int]:
    """Labels that equal the sum of some smaller ones on every day, with the number of those. Finds nested totals."""
    if not 3 <= how_many(labels) <= MOST_LABELS:
        return {}
    table = by_day(records, labels)
    sizes = np.abs(table).sum(axis=1)
    order = [int(label) for label in np.argsort(sizes, kind="stable") if sizes[label]]
    search = _Subsets() if len(order) <= MOST_FOR_ALL_SUBSETS else _Span(table.shape[1])
    found: dict[int, int] = {}
    parts: list[int] = []
    for label in order:
        row = table[label]
        telling = sizes[label] >= 30 and len(np.unique(row[row != 0])) >= 3
        for members in search.candidates(row) if telling else ():
            chosen = table[parts][members]
            if np.allclose(chosen.sum(axis=0), row, rtol=1e-9) and np.linalg.matrix_rank(chosen) > 1:
                found[label] = len(chosen)
                break
        else:
            if search.add(row):
                parts.append(label)
    return found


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
