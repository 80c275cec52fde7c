"""Policies that have been tried on the same futures. Ranking them for any prices and beds needs no simulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from model.core.compute import map_threads
from model.core.lazy import lazy
from model.core.result import FloatArray
from model.outbreak.planning.costs import Prices
from model.outbreak.planning.futures import Futures, in_tasks, with_tail
from model.outbreak.planning.kernels import BURDEN, DIED, LIFE_YEARS
from model.outbreak.planning.overflow import lost_at, overflow_of
from model.outbreak.planning.policies import Policy

PolicyT = TypeVar("PolicyT", bound=Policy, covariant=True)
Profile = tuple[float, ...]  # Each week's beds, over the most that there are.

# In standard errors of a random sample. Those of the stratified one are about half as large.
MARGIN = 0.9  # The winner among many policies has been lucky in its risk, so it must clear the limit by this.
AS_SAFE = 1.0  # Where none clears it, risks this close to the least are equal.
NEAR_MISS = 0.7
BATCHES = 16


@dataclass(frozen=True, eq=False)
class Bank(Generic[PolicyT]):
    """
    Attributes:
        batches: (total, policy, batch) means over interleaved parts of the futures, with beds for everyone.
        needed: (policy, future) the beds that each needs, in rising order.
        lost: (policy, beds) as `overflow_of` gives it.
        size: the number of futures, which is infinite if there is only one.
    """

    policies: Sequence[PolicyT]
    batches: FloatArray
    needed: FloatArray
    lost: FloatArray
    size: float

    @classmethod
    def scored(cls, futures: Futures, policies: Sequence[PolicyT], profile: Profile) -> "Bank[PolicyT]":
        def score(some: list[Policy]) -> tuple[FloatArray, FloatArray, FloatArray]:
            totals, burdens = futures.simulate(some, (math.inf,) * len(profile), weekly=BURDEN)
            needed, lost = overflow_of(burdens, with_tail(profile), len(profile))
            batches = totals.reshape(*totals.shape[:2], -1, math.gcd(futures.size, BATCHES)).mean(axis=2)
            return batches, np.sort(needed.astype(np.float32)), lost

        batches, needed, lost = map(np.concatenate, zip(*map_threads(score, in_tasks(policies)), strict=True))
        size = math.inf if futures.situation.start.is_certain else futures.size
        return cls(policies, np.ascontiguousarray(batches.swapaxes(0, 1)), needed, lost, size)

    def __add__(self, other: "Bank[PolicyT]") -> "Bank[PolicyT]":
        needed, lost = np.vstack([self.needed, other.needed]), np.vstack([self.lost, other.lost])
        return Bank(
            [*self.policies, *other.policies], np.hstack([self.batches, other.batches]), needed, lost, self.size
        )

    @lazy
    def means(self) -> FloatArray:
        """(total, policy) with beds for everyone."""
        return np.asarray(self.batches.mean(axis=2))

    def totals(self, beds: float) -> FloatArray:
        """(total, policy)."""
        totals = self.means.copy()
        totals[[LIFE_YEARS, DIED]] *= 1 + lost_at(self.lost, np.array([beds]))[0] / totals[LIFE_YEARS].clip(min=1e-300)
        return totals

    def merits(self, prices: Prices, beds: FloatArray) -> FloatArray:
        """(beds, policy)."""
        return prices.merit(self.means) + prices.of_a_year * lost_at(self.lost, beds)

    def risks(self, beds: FloatArray) -> FloatArray:
        """(beds, policy) the share of the futures in which hospitals overflow."""
        enough = np.array([needed.searchsorted(beds, side="right") for needed in self.needed])
        return np.asarray(1 - enough.T / self.needed.shape[1])

    def tolerated(self, limits: FloatArray, least: FloatArray, *, near_misses: bool = False) -> FloatArray:
        """The highest risk that may be chosen: one that clears the limit or, if none does, as low as the `least`."""
        clear = (limits - (MARGIN - NEAR_MISS * near_misses) * self._error(limits)).clip(min=0)
        as_safe = least + (AS_SAFE + NEAR_MISS * near_misses) * self._error(least) + 1 / self.size
        return np.maximum(clear, np.where(least <= limits, np.minimum(as_safe, limits), as_safe))

    def _error(self, risks: FloatArray) -> FloatArray:
        return np.asarray(np.sqrt(risks * (1 - risks) / self.size))

    def allowed(self, beds: float, limit: float | None, *, near_misses: bool = False) -> NDArray[np.bool_]:
        """(policy). Prices play no part."""
        risks = self.risks(np.array([beds]))[0]
        most = self.tolerated(np.array(1 if limit is None else limit), risks.min(), near_misses=near_misses)
        return np.asarray(risks <= most)

    def best(self, prices: Prices, beds: float, limit: float | None) -> int:
        return int(np.where(self.allowed(beds, limit), self.merits(prices, np.array([beds]))[0], np.inf).argmin())
