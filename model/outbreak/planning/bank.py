"""Policies that have been scored on the same futures. Choosing among them needs no simulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from model.core.result import FloatArray
from model.outbreak.planning.costs import Prices
from model.outbreak.planning.futures import Futures
from model.outbreak.planning.kernels import EXCESS
from model.outbreak.planning.policies import Policy

PolicyT = TypeVar("PolicyT", bound=Policy, covariant=True)

# The winner among many policies has been lucky in its risk, so it must clear the limit by this many standard errors.
# They are those of a random sample, and the stratified one's are about half as large.
MARGIN = 0.75
AS_SAFE = 1.02  # Where none clears it, policies within this factor of the least overflow count as equally safe.


@dataclass(frozen=True, eq=False)
class Bank(Generic[PolicyT]):
    """`means` is (total, policy), and `risks` (policy) the share of `size` futures in which hospitals overflow.

    `size` is infinite if there is only one future.
    """

    policies: Sequence[PolicyT]
    means: FloatArray
    risks: FloatArray
    size: float

    @classmethod
    def scored(cls, futures: Futures, policies: Sequence[PolicyT]) -> "Bank[PolicyT]":
        totals = futures.totals(policies)
        size = math.inf if futures.situation.start.is_certain else futures.size
        return cls(policies, totals.mean(axis=2).T, (totals[:, EXCESS] > 0).mean(axis=1), size)

    def __add__(self, other: "Bank[PolicyT]") -> "Bank[PolicyT]":
        means, risks = np.hstack([self.means, other.means]), np.concatenate([self.risks, other.risks])
        return Bank([*self.policies, *other.policies], means, risks, self.size)

    def within(self, limit: float | None) -> NDArray[np.bool_]:
        """(policy) whether each clears the limit on risk."""
        if limit is None:
            return np.ones(len(self.policies), dtype=bool)
        return self.risks <= max(limit - MARGIN * math.sqrt(limit * (1 - limit) / self.size), 0)

    def allowed(self, limit: float | None) -> NDArray[np.bool_]:
        """(policy) those within the limit or, if there are none, the safest. Prices play no part."""
        if (within := self.within(limit)).any():
            return within
        least_risk = self.risks == self.risks.min()
        return np.asarray(least_risk & (self.means[EXCESS] <= AS_SAFE * self.means[EXCESS, least_risk].min()))

    def best(self, prices: Prices, limit: float | None) -> int:
        return int(np.where(self.allowed(limit), prices.cost(self.means), np.inf).argmin())
