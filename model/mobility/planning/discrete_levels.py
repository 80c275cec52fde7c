"""The search among plans that use only set levels.

A change of openings matters to the epidemic mostly through one number: how far it has moved the epidemic's size so
far. That gives a cheap surrogate of the cost. The surrogate proposes plans, and the full model accepts or refuses them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from model.core.compute import kernel
from model.core.context import Context
from model.core.result import FloatArray
from model.mobility.planning.optimiser import Holds, Search

STAGE = "Searching among the set levels"
MOVES = np.array(list(product((0, -1, 1), repeat=3)))  # (move, setting) in levels, within one step. The first stays.
BINS = 48  # on each side of no shift
LEAPS, TRIED_A_LEAP = 12, 3
PAIRED_MOVES = 160
TRIED_A_ROUND, MAX_TRIED, MAX_CHECKS = 40, 160, 16


@dataclass(frozen=True, kw_only=True)
class Condition:
    """Something that openings must keep to, which is costly to check.

    Attributes:
        excess: at most 0 where it is kept.
        slope: an estimate of that number's gradient (step, setting).
    """

    excess: Callable[[FloatArray], float]
    slope: Callable[[FloatArray], FloatArray]


@dataclass(frozen=True, kw_only=True, eq=False)
class TerminalCost:
    """The harm that a plan leaves to the days after the horizon, beyond the `harm` that the daily optimum leaves.

    Coarse levels cannot end on the same epidemic as the daily optimum. Left to trade one period against the other, a
    plan with less freedom could report the lower J. So it earns nothing for leaving less, and pays double for more.

    Attributes:
        slope: (step, setting) the gradient of that harm at the daily optimum.
        offset: the daily optimum's own product with that gradient.
    """

    harm: float
    slope: FloatArray
    offset: float

    @classmethod
    def beside(cls, daily: FloatArray, search: Search, holds: Holds) -> "TerminalCost":
        """`search` chooses daily openings, and `daily` (day, setting) is its optimum."""
        days = holds.lengths.sum()
        (whole, by_whole), (reported, by_reported) = search.cost(daily), search.cost(daily[:days])
        harm, slope = whole - reported - search.objective.closures(holds.tail), by_whole[:days] - by_reported
        return cls(harm=max(harm, 1), slope=holds.totals(slope), offset=float((slope * daily[:days]).sum()))

    def left_by(self, openings: FloatArray) -> float:
        return float((self.slope * openings).sum()) - self.offset

    def charge(self, left: FloatArray | float) -> FloatArray:
        """What is added to the searched cost, which counts the harm once already."""
        return np.where(left > 0, left, -self.harm * np.expm1(np.minimum(left, 0) / self.harm))


@dataclass(frozen=True, eq=False)
class OpeningLevels:
    """`table` (setting, level) has each setting's allowed openings in rising order, padded with NaN."""

    table: FloatArray

    @classmethod
    def above(cls, floors: FloatArray, levels: Sequence[float]) -> "OpeningLevels":
        table = np.full((len(floors), len(levels) + 1), np.nan)
        for row, floor in zip(table, floors, strict=True):
            allowed = np.unique(np.maximum(levels, floor))
            row[: len(allowed)] = allowed
        return cls(table)

    def nearest(self, openings: FloatArray) -> FloatArray:
        return self.table[np.arange(3), self._places(openings)]

    def around(self, openings: FloatArray) -> FloatArray:
        """(step, move, setting) the openings after each move, with NaN beyond the lowest or highest level."""
        return self.table[np.arange(3), self._places(openings)[:, None] + MOVES]

    def _places(self, openings: FloatArray) -> NDArray[np.intp]:
        places: NDArray[np.intp] = np.nanargmin(np.abs(openings[..., None] - self.table), axis=-1)
        return places


@dataclass(frozen=True, eq=False)
class LevelSearch:
    """Minimises a search's cost and the terminal cost, over openings (step, setting) at the levels."""

    levels: OpeningLevels
    terminal: TerminalCost

    def cost(self, search: Search, openings: FloatArray) -> tuple[float, FloatArray]:
        """The gradient is the search's alone."""
        cost, gradient = search.cost(openings)
        return cost + float(self.terminal.charge(self.terminal.left_by(openings))), gradient

    def value(self, search: Search, openings: FloatArray) -> float:
        """The cost alone, for a search with no penalty."""
        return search.value(openings) + float(self.terminal.charge(self.terminal.left_by(openings)))

    def leap(self, search: Search, openings: FloatArray, context: Context) -> FloatArray:
        """Improve allowed `openings` (step, setting) by changing all steps at once, while that helps."""
        cost, gradient = self.cost(search, openings)
        surrogate, reach = _Surrogate(self, search, openings, gradient), 2.0
        for done in range(LEAPS):
            context.report(STAGE, done / LEAPS)
            tried = [(*self.cost(search, each), each) for each in surrogate.best_plans(reach)]
            if better := [each for each in tried if each[0] < cost]:
                cost, gradient, openings = min(better, key=lambda each: each[0])
                surrogate = _Surrogate(self, search, openings, gradient)
            elif tried and reach > 0.2:
                reach /= 3
            else:
                break
        return openings

    def polish(
        self, search: Search, openings: FloatArray, context: Context, conditions: Sequence[Condition] = ()
    ) -> FloatArray:
        """Improve allowed `openings` that keep to the `conditions`, by changing one or two steps at a time."""
        cost, gradient = self.cost(search, openings)
        excesses = [condition.excess(openings) for condition in conditions]
        seen: set[bytes] = set()
        checks = 0
        while len(seen) < MAX_TRIED and checks < MAX_CHECKS:
            context.report(STAGE, len(seen) / MAX_TRIED)
            limits = [(excess, it.slope(openings)) for excess, it in zip(excesses, conditions, strict=True)]
            for nearby in _Surrogate(self, search, openings, gradient).best_moves(limits):
                if nearby.tobytes() in seen or checks >= MAX_CHECKS:
                    continue
                seen.add(nearby.tobytes())
                if self.value(search, nearby) < cost:
                    checks += bool(conditions)
                    new_excesses = [condition.excess(nearby) for condition in conditions]
                    if max(new_excesses, default=0) <= 0:
                        openings, excesses, (cost, gradient) = nearby, new_excesses, self.cost(search, nearby)
                        break
            else:
                break
        return openings


class _Surrogate:
    """The cost near `openings`: exact in the closures, and to second order in the shift of the epidemic's size.

    A shift of 1 is that of opening every setting by 100 points for a day.

    Attributes:
        gains, shifts, leaves: (step, move) the change in cost before curvature, infinite if the move is not allowed;
            the shift; and the change in the harm handed over.
        curvature: (step) of the cost by a shift that lasts from this step on.
    """

    def __init__(self, owner: LevelSearch, search: Search, openings: FloatArray, gradient: FloatArray) -> None:
        lengths = search.holds.lengths if search.holds else np.ones(len(openings), dtype=np.intp)
        closing = np.outer(lengths, search.objective.weights)
        by_harm = gradient + closing * (1 - openings)
        effects = np.abs(by_harm) + 1e-300
        self.openings, self.around = openings, owner.levels.around(openings)
        is_allowed = ~np.isnan(self.around.sum(axis=2))
        self.changes = np.where(is_allowed[..., None], self.around - openings[:, None], 0)
        gains = (self.changes * (gradient[:, None] + 0.5 * closing[:, None] * self.changes)).sum(axis=2)
        self.gains = np.where(is_allowed, gains, np.inf)
        self.shifts = np.einsum("bms,bs->bm", self.changes, effects * (lengths / effects.sum(axis=1))[:, None])
        self.terminal, self.left = owner.terminal, owner.terminal.left_by(openings)
        self.leaves = np.einsum("bms,bs->bm", self.changes, owner.terminal.slope)

        nudged = openings.copy()
        nudged[0] += 0.5 / lengths[0]
        response = (search.cost(nudged)[1] + closing * (1 - nudged) - by_harm).sum(axis=1) / (0.5 * lengths)
        self.curvature = np.maximum.accumulate(np.fmax(response, 0)[::-1])[::-1]

    def best_plans(self, reach: float) -> list[FloatArray]:
        """The most promising plans whose shift stays within `reach` times that of the largest single move."""
        width = max(reach * np.abs(self.shifts).max() / BINS, 1e-12)
        gains, shifts, leaves = map(np.ascontiguousarray, (self.gains, self.shifts, self.leaves))
        moves, costs, leaves = cheapest_paths(gains, shifts, leaves, self.curvature.copy(), float(width))
        costs += self._extra_charge(leaves)
        ends = [end for end in np.argsort(costs, kind="stable")[:TRIED_A_LEAP] if costs[end] < 0]
        return [self.around[np.arange(len(self.around)), moves[end]] for end in ends]

    def best_moves(self, limits: Sequence[tuple[float, FloatArray]]) -> Iterator[FloatArray]:
        """The most promising changes to one or two steps, among those that should keep each excess at or below 0."""
        alone = self.gains + 0.5 * self.curvature[:, None] * self.shifts**2
        alone[:, 0] = np.inf
        order = np.argsort(alone, axis=None, kind="stable")[: min(PAIRED_MOVES, int((alone < np.inf).sum()))]
        steps, moves = np.unravel_index(order, alone.shape)
        own, shifts = alone[steps, moves], self.shifts[steps, moves]
        # Entry (i, j) is two moves together, in different steps. The diagonal is each move alone.
        costs = own[:, None] + own + np.outer(shifts, shifts) * self.curvature[np.maximum.outer(steps, steps)]
        costs[steps[:, None] >= steps] = np.inf
        np.fill_diagonal(costs, own)
        costs += self._extra_charge(_in_pairs(self.leaves[steps, moves]))
        for excess, slope in limits:
            costs[excess + _in_pairs((self.changes[steps, moves] * slope[steps]).sum(axis=1)) > 0] = np.inf
        candidates = np.flatnonzero(costs < np.inf)
        if len(candidates) > TRIED_A_ROUND:
            candidates = candidates[np.argpartition(costs.flat[candidates], TRIED_A_ROUND)[:TRIED_A_ROUND]]
        for candidate in candidates[np.argsort(costs.flat[candidates], kind="stable")]:
            pair, nearby = list(divmod(candidate, len(steps))), self.openings.copy()
            nearby[steps[pair]] = self.around[steps[pair], moves[pair]]
            yield nearby

    def _extra_charge(self, leaves: FloatArray) -> FloatArray:
        return self.terminal.charge(self.left + leaves) - self.terminal.charge(self.left)


def _in_pairs(effects: FloatArray) -> FloatArray:
    """(move, move) the sum of two moves' effects, with each move's own on the diagonal."""
    return effects[:, None] + effects - np.diag(effects)


@kernel()
def cheapest_paths(
    gains: FloatArray, shifts: FloatArray, leaves: FloatArray, curvature: FloatArray, width: float
) -> tuple[NDArray[np.intp], FloatArray, FloatArray]:
    """Dynamic programming on a surrogate's arrays, keeping the cheapest path into each bin of shifts `width` wide.

    Gives each last bin's moves (bin, step), their cost, which is infinite if none ends there, and the harm they leave.
    """
    steps, size = len(gains), 2 * BINS + 1
    costs, shift, left = np.full((steps + 1, size), np.inf), np.zeros((steps + 1, size)), np.zeros((steps + 1, size))
    parents, moves = np.zeros((steps, size), np.intp), np.zeros((steps, size), np.intp)
    costs[0, BINS] = 0.0
    for step in range(steps):
        for parent in range(size):
            for move in range(gains.shape[1]):
                # Each cost takes the shift so far as lasting to the end, and later moves correct that.
                before, after = shift[step, parent], shift[step, parent] + shifts[step, move]
                cost = costs[step, parent] + gains[step, move] + 0.5 * curvature[step] * (after**2 - before**2)
                place = int(after / width + BINS + 1.5) - 1
                if 0 <= place < size and cost < costs[step + 1, place]:
                    costs[step + 1, place], shift[step + 1, place] = cost, after
                    left[step + 1, place] = left[step, parent] + leaves[step, move]
                    parents[step, place], moves[step, place] = parent, move
    paths = np.zeros((size, steps), np.intp)
    for end in range(size):
        place = end
        for step in range(steps - 1, -1, -1):
            paths[end, step], place = moves[step, place], parents[step, place]
    return paths, costs[steps], left[steps]
