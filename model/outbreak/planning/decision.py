"""This week's level. Many rules cost nearly the same and start at different levels, so the level is decided first.

Each level that is allowed this week is as good as the best rule that starts there. Those that cost about the same tie.
Near the limit a few futures can rule out a much cheaper rule, so a level also ties through one that just misses.
The level is never milder than one that more beds, or a looser limit, would clearly call for: so neither can ever bring
stricter advice, other than within a tie.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from model.core.result import FloatArray
from model.outbreak.planning.bank import Bank
from model.outbreak.planning.costs import Prices
from model.outbreak.planning.kernels import LEVELS
from model.outbreak.planning.policies import Rule

TOO_SMALL = 0.005  # A share of the cost that does not matter,
ERRORS = 2  # and the standard errors within which a paired difference is not known.
# Levels are decided on beds to two figures and limits in whole percent, so that every easier case can be looked at.
ROUND_BEDS = np.array([*range(10), *(figure * 10**power for power in range(9) for figure in range(10, 100))], float)
ROUND_LIMITS = np.arange(101) / 100


@dataclass(frozen=True, kw_only=True)
class Decision:
    """
    Attributes:
        level: from 1.
        options: for each level that a rule starts at, the best such rule's place in the bank.
        too_risky: the levels at which no rule is allowed. Their options are the safest.
        tied: the levels that tie, if two or more do.
        is_held_up: a milder level is cheaper, but would not be with more beds or a looser limit.
    """

    level: int
    options: dict[int, int]
    too_risky: list[int]
    tied: list[int]
    is_held_up: bool

    @property
    def chosen(self) -> int:
        return self.options[self.level]


def decide(
    bank: Bank[Rule], starts_at: NDArray[np.int64], prices: Prices, beds: float, limit: float | None, in_force: int
) -> Decision:
    """`starts_at` is (rule) its first level."""
    first, last = ROUND_BEDS.searchsorted([beds, max(beds, bank.needed.max())], side="right")
    limits = ROUND_LIMITS[ROUND_LIMITS.searchsorted(1 if limit is None else limit + 1e-9, side="right") - 1 :]
    outright, nearly = _ties(bank, starts_at, prices, ROUND_BEDS[first - 1 : last + 1], limits)
    ties = outright | nearly
    floor = 1 + int(ties.argmax(axis=0).max())
    tied = list(range(floor, 2 + np.flatnonzero(ties[:, 0, 0])[-1]))
    merits, risks = bank.merits(prices, np.array([beds]))[0], bank.risks(np.array([beds]))[0]
    needs_a_miss = (nearly & ~outright)[starts_at - 1, 0, 0]
    allowed = np.where(needs_a_miss, bank.allowed(beds, limit, near_misses=True), bank.allowed(beds, limit))
    ranked = np.lexsort((merits, np.where(allowed, 0, risks)))
    options = {int(level): int(ranked[starts_at[ranked] == level][0]) for level in np.unique(starts_at)}
    chosen = in_force if in_force in tied else floor
    milder = [merits[rule] for level, rule in options.items() if level < floor and allowed[rule]]
    return Decision(
        level=chosen,
        options=options,
        too_risky=[level for level, rule in options.items() if not allowed[rule]],
        tied=tied if len(tied) > 1 else [],
        is_held_up=bool(min(milder, default=np.inf) < (1 - TOO_SMALL) * merits[options[chosen]]),
    )


def _ties(
    bank: Bank[Rule], starts_at: NDArray[np.int64], prices: Prices, beds: FloatArray, limits: FloatArray
) -> list[NDArray[np.bool_]]:
    """(level, beds, limit) whether it costs about as little as any: outright, and then if near misses count."""
    risks, each_beds = bank.risks(beds), np.arange(len(beds))[:, None]
    safest_first = np.argsort(risks, axis=1, kind="stable")
    risks, merits = risks[each_beds, safest_first], bank.merits(prices, beds)[each_beds, safest_first]
    # For each level, the cheapest so far among ever riskier rules, and which that is.
    own = np.where(starts_at[safest_first] == 1 + np.arange(LEVELS)[:, None, None], merits, np.inf)
    cheapest = np.minimum.accumulate(own, axis=2)
    places = np.maximum.accumulate(np.where(own == cheapest, np.arange(own.shape[2]), 0), axis=2)
    found = []
    for near_misses in (False, True):
        tolerated = bank.tolerated(limits, risks[:, :1], near_misses=near_misses)
        last = np.array([row.searchsorted(most, side="right") - 1 for row, most in zip(risks, tolerated, strict=True)])
        found.append((cheapest[:, each_beds, last], safest_first[each_beds, places[:, each_beds, last]]))
    (costs, rules), errors = found[0], _errors(bank, prices)
    winners, least = np.take_along_axis(rules, costs.argmin(axis=0)[None], axis=0), costs.min(axis=0)
    return [costs - least <= np.maximum(TOO_SMALL * least, ERRORS * errors[rules, winners]) for costs, rules in found]


def _errors(bank: Bank[Rule], prices: Prices) -> FloatArray:
    """(rule, rule) the standard error of each paired difference in cost."""
    batches = prices.merit(bank.batches)
    deviations, count = batches - batches.mean(axis=1, keepdims=True), batches.shape[1]
    products = np.einsum("ib,jb->ij", deviations, deviations) / (count * (count - 1))
    return np.asarray(np.sqrt((products.diagonal()[:, None] + products.diagonal() - 2 * products).clip(min=0)))
