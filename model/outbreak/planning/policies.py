"""Alert rules and fixed plans."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product

from model.core.words import significant
from model.outbreak.behaviour.in_force import InForce
from model.outbreak.behaviour.levels import Ladder
from model.outbreak.planning.kernels import LEVELS

PER = 100_000
NEVER = float(PER)  # A threshold of everybody is never reached.
ALWAYS = 1e-6  # Multiples of this are less than a person, anywhere.
ROUND_FIGURES = (1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9)
FEWEST_PEOPLE, LEAST_RISE = 5, 1.4  # No threshold is smaller, or closer than this factor to the one below.
PHASES = 3


@dataclass(frozen=True)
class Rule:
    """`thresholds` are per 100,000, for levels 2 to 5."""

    thresholds: tuple[float, ...]
    look_ahead_weeks: float
    ladder: Ladder = field(hash=False)

    def in_people(self, population: float) -> tuple[float, ...]:
        """The thresholds as they are announced and applied: to two figures, 0 for always and infinite for never."""
        return _in_people(self.thresholds, population)

    def level_at(self, last_counts: tuple[float, float], population: float) -> int:
        """The level, from 1, that a week's count calls for after the week before's."""
        signal = carried_on(last_counts, self.look_ahead_weeks, population)
        return 1 + bisect_right(self.in_people(population), signal)

    def rows(self, population: float) -> list[float]:
        logs = [math.log(min(count, 1e300)) if count else -1.0 for count in self.in_people(population)]
        return [*logs, self.look_ahead_weeks]


def carried_on(last_counts: tuple[float, float], weeks: float, population: float) -> float:
    """The later count, so many weeks on at the rate by which it changed."""
    before, last = (max(count, 1) for count in last_counts)
    return float(min(last * (last / before) ** weeks, population))


@lru_cache(maxsize=4096)
def _in_people(thresholds: tuple[float, ...], population: float) -> tuple[float, ...]:
    counts = (threshold * population / PER for threshold in thresholds)
    return tuple(math.inf if it >= population else 0 if it <= 1 else significant(round(it), 2) for it in counts)


@dataclass(frozen=True)
class Plan:
    """`rungs` says, from 0, which of `ladder` holds in each week. That need not be a ladder of alert levels."""

    rungs: tuple[int, ...]
    ladder: Ladder = field(hash=False)


Policy = Rule | Plan


def announced(logs: Sequence[float], look_ahead_weeks: float, ladder: Ladder, population: float) -> Rule:
    """The rule whose thresholds are the round numbers of people nearest to exp(`logs`)."""
    thresholds: list[float] = []
    (figures, rates), lowest = _round_figures(population), -math.inf
    for level, wanted in enumerate(logs):
        log = max(wanted, lowest)
        if log < math.log(FEWEST_PEOPLE):
            threshold = level * ALWAYS
        elif log > math.log(population / 4):
            threshold = NEVER * (1 + sum(it >= NEVER for it in thresholds))
        else:
            above = bisect_left(figures, log)
            is_nearer = above and log - figures[above - 1] < figures[above] - log and figures[above - 1] >= lowest
            threshold, lowest = rates[above - is_nearer], figures[above - is_nearer] + math.log(LEAST_RISE)
        thresholds.append(threshold)
    reacts = any(LEVELS * ALWAYS < threshold < NEVER for threshold in thresholds)
    return Rule(tuple(thresholds), look_ahead_weeks if reacts else 0, ladder)


@lru_cache(maxsize=64)
def _round_figures(population: float) -> tuple[list[float], list[float]]:
    """Logarithms of round numbers of people that are also two-figure rates, and those rates."""
    counts = [round(figure * 10**power) for power in range(11) for figure in ROUND_FIGURES]
    rates = {count: significant(count * PER / population, 2) for count in counts if count >= FEWEST_PEOPLE}
    kept = {count: rate for count, rate in rates.items() if significant(round(rate * population / PER), 2) == count}
    return list(map(math.log, kept)), list(kept.values())


def fixed_plans(ladder: Ladder, horizon: int, in_force: InForce) -> list[Plan]:
    """Every plan of three equal phases, each at one level. It comes down from today's no faster than a rule can."""
    lowest = in_force.quickest_easing(horizon)
    found = {
        tuple(max(phases[PHASES * week // horizon], lowest[week] - 1) for week in range(horizon)): None
        for phases in product(range(len(ladder)), repeat=PHASES)
    }
    return [Plan(rungs, ladder) for rungs in found]
