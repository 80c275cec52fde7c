"""The cheapest plan whose chance of overfilling hospitals stays within a limit.

The searched half of the posterior shapes the plan: its worst samples are let go, as many as the limit allows, and the
soft peak of the next worst is given a price. The held-out half only says how high that price must be.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from model.core.context import Context
from model.core.result import FloatArray
from model.mobility.planning.objective import Objective
from model.mobility.planning.optimiser import PeakPenalty, Search
from model.mobility.planning.projection import Forecaster, constant_peaks

PENALISED_A_ROUND = 4
MAX_ROUNDS = 12
PRICE_GROWTH = 5
CLOSE_COSTS, CLOSE_PRICES = 0.005, 1.5  # The search ends when the plans on either side of the limit are this close.
HALVINGS = 10
SPARE = 1e-5  # of capacity, so that a plan still holds after its openings are rounded for the result

Solver = Callable[[Search, FloatArray, Context], FloatArray]


@dataclass(frozen=True, eq=False)
class Trial:
    """Openings (step, setting) found at a price, their searched J, and their peaks in hospital (sample)."""

    openings: FloatArray
    cost: float
    peaks: FloatArray
    price: float


@dataclass(frozen=True, kw_only=True, eq=False)
class RiskLimit:
    """A limit on the chance of passing capacity within `days`, for plans no stricter than `strictest` (setting).

    If even the strictest plan breaks the limit, the risk of that plan takes its place.
    """

    forecaster: Forecaster
    objective: Objective
    days: int
    limit: float
    strictest: FloatArray

    @cached_property
    def _lowest_peaks(self) -> FloatArray:
        return constant_peaks(self.forecaster, tuple(self.strictest), self.days, self.objective.compliance)

    @property
    def _unavoidable(self) -> NDArray[np.bool_]:
        return self._lowest_peaks > self.objective.capacity

    def _allowed(self, samples: NDArray[np.intp], *, for_fresh: bool = False) -> int:
        """How many of `samples` may overflow.

        Tightening a plan until k of n samples overflow leaves a fresh sample a chance of (k + 1) / (n + 1), not k / n.
        """
        count = int(self.limit * (len(samples) + for_fresh) + 1e-9) - for_fresh
        return max(count, int(self._unavoidable[samples].sum()))

    @cached_property
    def _allowances(self) -> list[tuple[NDArray[np.intp], int]]:
        """The limit must hold on the held-out samples, and on all those behind the bands."""
        held_out, everyone = self.forecaster.held_out, self.forecaster.severe_to_mild
        return [(held_out, self._allowed(held_out, for_fresh=True)), (everyone, self._allowed(everyone))]

    def peaks(self, plan: FloatArray) -> FloatArray:
        return self.forecaster.peaks(plan[: self.days], self.objective.compliance)

    def excess(self, peaks: FloatArray) -> float:
        """ln(peak / capacity) in the worst sample that must stay within capacity. The limit holds at 0 or below."""
        worst = [np.sort(peaks[group])[-1 - allowed] for group, allowed in self._allowances if allowed < len(group)]
        return float(np.log(max([*worst, 1e-300])) - np.log(max(self.objective.capacity, 1e-300)))

    def closest_calls(self, peaks: FloatArray) -> NDArray[np.intp]:
        """The searched samples that must stay within capacity, from the highest peak down."""
        half, allowed = self.forecaster.searched, self._allowed(self.forecaster.searched)
        # With the whole half let go, its mildest sample is still the best guide to the other half.
        return half[np.lexsort((-peaks[half], ~self._unavoidable[half]))][min(allowed, len(half) - 1) :]

    def enforce(
        self, search: Search, free: FloatArray, solve: Solver, context: Context, *, price: float = 0, blend: bool = True
    ) -> Trial:
        """From the openings `free` that are best with no limit, the cheapest that keep to it.

        `price` is a first guess, and `blend` says whether openings between two allowed ones are allowed too.
        """
        lax = latest = self._try(search, free, 0)
        if self.excess(lax.peaks) <= 0:
            return lax
        closed = free.copy()
        closed[: len(free) if search.holds else self.days] = self.strictest
        strictest = safe = best = Trial(closed, search.value(closed), self._lowest_peaks, np.inf)
        price = price or lax.cost * float(np.clip(self.excess(lax.peaks), 0.05, 1)) / 2
        watched = np.empty(0, dtype=np.intp)
        for done in range(MAX_ROUNDS):
            kept = self.closest_calls(latest.peaks)
            watched = np.union1d(np.intersect1d(watched, kept), kept[:PENALISED_A_ROUND])
            penalty = PeakPenalty(ensemble=self.forecaster.ensemble.take(watched), days=self.days, price=price)
            part = context.part(1 - 0.7**done, 1 - 0.7 ** (done + 1))
            latest = self._try(search, solve(replace(search, penalty=penalty), latest.openings, part), price)
            if self.excess(latest.peaks) <= 0:
                safe, best = latest, _cheaper(best, latest)
            else:
                lax = latest
                # The penalised samples may be safe already, and no guide to those that are not: tighten throughout.
                if blend and safe is strictest and lax.peaks[watched].max() <= self.objective.capacity:
                    best = _cheaper(best, self._blend(search, lax, strictest))
            if best.cost - lax.cost <= CLOSE_COSTS * lax.cost or safe.price <= CLOSE_PRICES * lax.price:
                break
            price = price * PRICE_GROWTH if safe is strictest else self._price_between(lax, safe)
        return _cheaper(best, self._blend(search, lax, safe)) if blend else best

    def _try(self, search: Search, openings: FloatArray, price: float) -> Trial:
        return Trial(openings, search.value(openings), self.peaks(search.plan_of(openings)), price)

    def _price_between(self, lax: Trial, safe: Trial) -> float:
        """Where the limit would be met if each peak fell exponentially with the price."""
        share = self._least_share(lambda share: lax.peaks ** (1 - share) * safe.peaks**share)
        return lax.price + (safe.price - lax.price) * float(np.clip(share, 0.2, 0.7))

    def _blend(self, search: Search, lax: Trial, safe: Trial) -> Trial:
        """The first point on the way from `lax` to `safe` that keeps to the limit."""
        bar = self.objective.capacity * (1 - SPARE)
        saved = np.flatnonzero((lax.peaks > bar) & (safe.peaks <= self.objective.capacity))
        in_doubt = self.forecaster.among(saved)

        def between(share: float) -> FloatArray:
            return lax.openings + share * (safe.openings - lax.openings)

        def peaks_at(share: float) -> FloatArray:
            peaks = lax.peaks.copy()
            peaks[saved] = in_doubt.peaks(search.plan_of(between(share))[: self.days], self.objective.compliance)
            return peaks

        blended = self._try(search, between(self._least_share(peaks_at)), lax.price)
        return blended if self.excess(blended.peaks) <= 0 else safe

    def _least_share(self, peaks_at: Callable[[float], FloatArray]) -> float:
        low, high = 0.0, 1.0
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            low, high = (low, middle) if self.excess(peaks_at(middle)) <= -SPARE else (middle, high)
        return high


def _cheaper(one: Trial, other: Trial) -> Trial:
    return min(one, other, key=lambda trial: trial.cost)
