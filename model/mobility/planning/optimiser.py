"""The search for the plan of least cost: L-BFGS-B on the adjoint's gradient."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import fmin_l_bfgs_b

from model.core.context import Context
from model.core.errors import SolveError
from model.core.result import FloatArray
from model.mobility.dynamics.simulator import Ensemble
from model.mobility.planning.objective import Objective, followed

EXTRA_DAYS = 30  # Planned beyond the horizon, or the plan would open everything at its end.
# Shares of J that a further step could still save: the search aims for the first, and fails above the second.
AIMED_GAP, ACCEPTED_GAP = 1e-6, 1e-3
MAX_EVALUATIONS = 1500
RESTARTS = 3
STAGE = "Searching for the best plan"


@dataclass(frozen=True, kw_only=True, eq=False)
class Holds:
    """Steps that last `lengths` (step) days each, followed by a fixed `tail` (day, setting) beyond the horizon."""

    lengths: NDArray[np.intp]
    tail: FloatArray

    @classmethod
    def every(cls, hold_days: int, days: int, tail: FloatArray) -> Self:
        return cls(lengths=np.diff([*range(0, days, hold_days), days]), tail=tail)

    def totals(self, daily: FloatArray) -> FloatArray:
        """(step, setting) the sums of `daily` (day, setting) within each step."""
        ends = self.lengths.cumsum()
        return np.add.reduceat(daily[: ends[-1]], ends - self.lengths)


@dataclass(frozen=True, kw_only=True, eq=False)
class PeakPenalty:
    """Samples whose soft peak in hospital within the first `days` is charged at `price`, on top of J."""

    ensemble: Ensemble
    days: int
    price: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Search:
    """Minimises `objective` over the samples of `ensemble`, which have `sample_weights`, from `floors` up to 1.

    It chooses the openings (step, setting). Without `holds`, each step is one day.
    """

    objective: Objective
    ensemble: Ensemble
    sample_weights: FloatArray
    floors: FloatArray
    holds: Holds | None = None
    penalty: PeakPenalty | None = None

    def plan_of(self, openings: FloatArray) -> FloatArray:
        """(day, setting)"""
        if self.holds is None:
            return openings
        return np.concatenate([openings.repeat(self.holds.lengths, axis=0), self.holds.tail])

    def cost(self, openings: FloatArray) -> tuple[float, FloatArray]:
        """The searched cost, and its gradient (step, setting)."""
        plan = self.plan_of(openings)
        cost, gradient = self.objective.smooth(plan, self.ensemble, self.sample_weights)
        if penalty := self.penalty:
            soft_peak, slope = self.objective.soft_peak(plan[: penalty.days], penalty.ensemble)
            cost += penalty.price * soft_peak
            gradient[: penalty.days] += penalty.price * slope
        return cost, self.holds.totals(gradient) if self.holds else gradient

    def value(self, openings: FloatArray) -> float:
        """The searched cost alone, without any penalty."""
        return self.objective.smooth_value(self.plan_of(openings), self.ensemble, self.sample_weights)

    def whole(self, days: int, context: Context) -> FloatArray:
        """(day, setting) minimised once over the horizon and the extra days, which it includes."""
        return self.minimise(self.first_guess(days + EXTRA_DAYS), context)

    def receding(self, days: int, window_days: int, context: Context) -> FloatArray:
        """(day, setting): each day, minimise over the window ahead and keep the first day."""
        plan = np.empty((days, len(self.floors)))
        search, window = self, self.first_guess(window_days)
        for day in range(days):
            window = search.minimise(window, context.part(day / days, (day + 1) / days))
            plan[day] = window[0]
            paths = search.ensemble.simulate(followed(window[:1], self.objective.compliance))
            search = replace(search, ensemble=paths.end)
        return plan

    def first_guess(self, days: int) -> FloatArray:
        """The cheapest of a few constant plans between the floor and fully open."""
        plans = [np.tile(1 - cut * (1 - self.floors), (days, 1)) for cut in np.linspace(1, 0, 6)]
        return min(plans, key=lambda plan: self.cost(plan)[0])

    def minimise(self, guess: FloatArray, context: Context, aimed_gap: float = AIMED_GAP) -> FloatArray:
        """The local minimum reached from `guess` (step, setting), or a `SolveError`."""
        descent = _Descent(self, guess, context, aimed_gap)
        for _ in range(1 + RESTARTS):
            descent.run()
            if descent.gap <= ACCEPTED_GAP:
                return descent.plan
        raise SolveError(
            "The search did not settle on a best plan for these settings. "
            "Try less extreme costs or capacity, or a shorter plan."
        )


class _CloseEnoughError(Exception):
    """Leaves SciPy's loop, whose own stopping rules depend on the size of J."""


class _Descent:
    """One minimisation, in variables scaled so that the cost of closures curves by about 1 in every direction."""

    def __init__(self, search: Search, guess: FloatArray, context: Context, aimed_gap: float) -> None:
        self.search, self.context, self.aimed_gap = search, context, aimed_gap
        lengths = search.holds.lengths if search.holds else np.ones(len(guess))
        self.scale = np.sqrt(np.outer(lengths, search.objective.weights + 1))
        self.plan, self.cost, self.gap = guess, np.inf, np.inf
        self.evaluations = 0

    def run(self) -> None:
        bounds = list(zip((self.search.floors * self.scale).ravel().tolist(), self.scale.ravel().tolist(), strict=True))
        start = (self.plan * self.scale).ravel()
        try:
            fmin_l_bfgs_b(self._evaluate, start, bounds=bounds, factr=10, pgtol=0, maxfun=MAX_EVALUATIONS, maxls=40)
        except _CloseEnoughError:
            return

    def _evaluate(self, point: FloatArray) -> tuple[float, FloatArray]:
        self.evaluations += 1
        self.context.report(STAGE, 1 - 0.99**self.evaluations)
        floors = self.search.floors
        plan = np.minimum(np.maximum(point.reshape(-1, len(floors)) / self.scale, floors), 1)
        cost, gradient = self.search.cost(plan)
        if cost < self.cost:
            # The best allowed step if closures were all that curved. The epidemic curves too, so this overstates.
            curvature = self.scale**2
            step = np.minimum(np.maximum(-gradient / curvature, floors - plan), 1 - plan)
            saving = -float((step * (gradient + 0.5 * curvature * step)).sum())
            self.plan, self.cost, self.gap = plan, cost, saving / max(cost, 1)
            if self.gap <= self.aimed_gap:
                raise _CloseEnoughError
        return cost, (gradient / self.scale).ravel()
