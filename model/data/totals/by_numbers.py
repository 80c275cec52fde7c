"""Whether the largest label is the total of the rest, from the numbers alone.

Size proves nothing: one region often holds half of all deaths. But a total is never below its parts, and it repeats
their chance ups and downs, which a place of its own cannot.
"""

from dataclasses import dataclass

import numpy as np

from model.core.result import FloatArray
from model.data.cells.grid import combined, firsts, how_many
from model.data.tables.records import Records
from model.data.types import IntArray, Mask

BUNDLES = 4
FEW_DAYS = 5
SURE, LIKELY = 5, 3  # Strengths of an echo, as `_Days.echo` gives them.


@dataclass(frozen=True, kw_only=True)
class Verdicts:
    """Each is (label,), on how a label compares with the rest of the groups in which it is the largest.

    Attributes:
        dominates: it is hardly ever below their sum.
        covers: it is never below their sum.
        near: it dominates, and they make up nine tenths of it. Enough for a label that already hints at a total.
        equal: it is their total, beyond chance.
        doubtful: it behaves as a total, or a copy, of some or all of them, but the numbers do not settle it.
    """

    dominates: Mask
    covers: Mask
    near: Mask
    equal: Mask
    doubtful: Mask


@dataclass(frozen=True, kw_only=True)
class _Days:
    """The days, group after group, on which a group has both its largest label and another. Arrays are (day,).

    Attributes:
        bundles: (day, bundle) the other labels, dealt out by size and added up.
        parts: how many of the other labels are not 0.
        evenness: the sum of their squared shares.
    """

    labels: int
    leader: IntArray
    group: IntArray
    top: FloatArray
    bundles: FloatArray
    parts: FloatArray
    evenness: FloatArray

    def total(self, weights: FloatArray | Mask) -> FloatArray:
        """(label,) sums over the days that each label leads."""
        return np.bincount(self.leader, weights, self.labels).astype(float)

    def steps(self, path: FloatArray) -> FloatArray:
        """The change from the day before, and 0 on a group's first day."""
        return np.diff(path, prepend=path[:1]) * (np.diff(self.group, prepend=-1) == 0)

    def daily(self) -> tuple[FloatArray, FloatArray]:
        """`top` and `bundles`, differenced where they are running totals."""
        steps = [self.steps(path) for path in (self.top, self.bundles.sum(axis=1))]
        running = np.all([self.total(each) > 0.95 * self.total(np.abs(each)) for each in steps], axis=0)[self.leader]
        if not running.any():
            return self.top, self.bundles
        top, *bundles = (np.where(running, self.steps(path), path) for path in (self.top, *self.bundles.T))
        return top, np.transpose(bundles)

    def echo(self, top: FloatArray, bundles: FloatArray) -> tuple[FloatArray, FloatArray]:
        """(label,) how far `top` strays from the bundles' sum, against the least that a separate place would; and
        the strength of that evidence, which grows with the number of telling days.

        The bundles' own noise shows in how they move against each other. It all passes into their sum, so a separate
        place strays from that sum by at least as much, and the ratio is 1 or more. A total shares the noise: its
        ratio is about the share of it that is in no bundle. Waves and weekdays that all places share cancel out.
        """

        def per_group(weights: FloatArray) -> FloatArray:
            return np.bincount(self.group, np.abs(weights)).astype(float) + 1e-12

        def jitter(path: FloatArray) -> FloatArray:
            return self.steps(self.steps(path)) ** 2 * scale

        rest = bundles.sum(axis=1)
        level = np.abs(top) + np.abs(rest)
        settled = np.arange(len(top)) >= firsts(self.group)[self.group] + 3
        scale = settled / np.maximum(level + np.roll(level, 1) + np.roll(level, 2), 1)
        shares = np.array([per_group(bundle) / per_group(rest) for bundle in bundles.T])
        # The most that one bundle's noise can add to the movements against each other.
        gain = np.where(shares > 1e-9, 1 - 2 * shares + (shares**2).sum(axis=0), 0).max(axis=0) + 1e-9
        noise = np.sum(
            [jitter(bundle - share[self.group] * rest) for bundle, share in zip(bundles.T, shares, strict=True)], axis=0
        )
        noise = np.where(noise > 1e-12, noise / gain[self.group], 0)
        stray = self.total(jitter((per_group(rest) / per_group(top))[self.group] * top - rest))
        ratio = np.divide(stray, self.total(noise), out=np.full(self.labels, 1e9), where=self.total(noise) > 0)
        telling_days = self.total(noise) ** 2 / np.maximum(self.total(noise**2), 1e-300)
        return ratio, -np.log(np.maximum(ratio, 0.01)) * np.sqrt(telling_days)


def _days(records: Records, labels: IntArray, groups: IntArray) -> _Days:
    observed = ~np.isnan(records.values)
    series, values = records.series[observed], records.values[observed]
    cells = combined(len(series), [groups[series], records.days[observed]])
    count, size, sizes = how_many(cells), how_many(labels), records.sizes()
    # A total that starts late is not the largest label overall, but it is on each of its days.
    highest = np.full(count, -np.inf)
    np.maximum.at(highest, cells, values)
    company, beaten = np.bincount(cells)[cells] > 1, values < highest[cells]
    unbeaten = (np.bincount(labels[series[beaten]], minlength=size) == 0) & (
        np.bincount(labels[series[company]], minlength=size) >= FEW_DAYS
    )
    rank = np.argsort(np.lexsort([np.bincount(labels, sizes), unbeaten]))[labels]
    top_rank = np.zeros(how_many(groups), np.int64)
    np.maximum.at(top_rank, groups, rank)
    is_leader = rank == top_rank[groups]
    slot = np.where(is_leader, BUNDLES, np.argsort(np.lexsort([sizes, groups])) % BUNDLES)
    leads = is_leader[series]
    slots = cells * np.int64(BUNDLES + 1) + slot[series]
    sums: FloatArray = np.bincount(slots, values, count * (BUNDLES + 1)).reshape(count, BUNDLES + 1).astype(float)
    leader = np.zeros(count, np.int64)
    leader[cells[leads]] = series[leads]
    used = (np.bincount(cells[leads], minlength=count) == 1) & (np.bincount(cells) > 1) & sums.any(axis=1)
    if not records.gaps_are_zero:
        complete = used & (np.bincount(cells) == _under_way(series, cells))
        used = complete if complete.sum() >= FEW_DAYS else used
    bundles, others = sums[used, :BUNDLES], values * ~leads
    return _Days(
        labels=size,
        leader=labels[leader[used]],
        group=combined(int(used.sum()), [groups[leader[used]]]),
        top=sums[used, BUNDLES],
        bundles=bundles,
        parts=np.bincount(cells, others != 0)[used].astype(float),
        evenness=np.bincount(cells, others**2)[used] / np.maximum(bundles.sum(axis=1) ** 2, 1e-12),
    )


def _under_way(series: IntArray, cells: IntArray) -> IntArray:
    """(cell,) how many series have begun and not yet ended. Records are ordered by series and day."""
    starts, ends = cells[np.diff(series, prepend=-1) != 0], cells[np.diff(series, append=-1) != 0]
    count = how_many(cells) + 1
    return np.cumsum(np.bincount(starts, minlength=count) - np.bincount(ends + 1, minlength=count))[:-1]


def compare_with_rest(records: Records, labels: IntArray, groups: IntArray) -> Verdicts:
    """`labels` and `groups` are (series,)."""
    days = _days(records, labels, groups)
    total, top, rest = days.total, days.top, days.bundles.sum(axis=1)
    gap, weight = top - rest, np.maximum(np.abs(top), np.abs(rest))

    def mostly(cases: Mask, share: float) -> Mask:
        return (total(weight * cases) >= share * total(weight)) & (total(weight) > 0)

    exact = np.abs(gap) <= 1e-6 * weight
    share = total(rest) / np.maximum(total(top), 1e-12)
    several = total(days.parts > 1)
    dominates, covers = mostly(gap >= -0.02 * weight, 0.95), mostly(exact | (gap > 0), 0.995)
    # Women nearly equal men and a few unknowns. A total has more than one sizeable part.
    sizeable = mostly(days.evenness < 0.9, 0.5)
    near = dominates & (share >= 0.9) & (sizeable | mostly(exact, 0.9))
    # Two parts in fixed proportion that add up to a third are one coincidence, however many days it lasts.
    varied = (total(days.parts > 2) > 0) | (total(np.abs(days.steps(days.evenness))) > 1e-9)
    telling = (total(weight) >= 20) & (several >= 2) & varied
    often_exact = covers & near & (total(exact & (days.parts > 1)) >= np.maximum(5, several / 3))
    equal = telling & ((covers & mostly(exact, 0.9)) | often_exact)
    doubtful = mostly(exact, 0.9) & (total(days.steps(top) != 0) >= 5) & (total(weight) >= 50)
    if (telling & ~equal & (share > 0.2) & (share < 1.5)).any():
        top, bundles = days.daily()
        ratio, strength = days.echo(top, bundles)
        rises = top - bundles.sum(axis=1)
        above = covers & sizeable & (total(np.minimum(rises, 0)) >= -0.002 * total(np.abs(top)))
        close = (share >= 0.95) & (total(rises > 0) >= 20)
        suspect = (
            close
            | ((share >= 0.89) & (ratio < 1.5) & (several >= 5))
            | ((share >= 0.6) & (ratio < 1) & (several >= 10))
        )
        follows = covers | (dominates & (np.abs(share - 1) < 0.02) & (ratio < 0.05))
        equal |= telling & follows & (share >= 0.66) & (strength > SURE) & (total(weight > 0) >= 2 * FEW_DAYS)
        doubtful |= telling & ((above & suspect) | ((share > 0.2) & (share < 1.5) & (strength > LIKELY)))
    return Verdicts(dominates=dominates, covers=covers, near=near, equal=equal, doubtful=doubtful)
