"""A scenario's plan, by its method and under its rules: a limit on risk, steps that are held, and set levels."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from model.core.context import Context
from model.core.result import FloatArray, interval, to_list
from model.mobility.datasets.dataset import load_dataset
from model.mobility.planning.discrete_levels import Condition, LevelSearch, OpeningLevels, TerminalCost
from model.mobility.planning.objective import Objective
from model.mobility.planning.optimiser import Holds, Search
from model.mobility.planning.projection import (
    EVERY_SAMPLE,
    Forecaster,
    Projection,
    Samples,
    constant_peaks,
    forecaster_of,
)
from model.mobility.planning.risk_limit import PENALISED_A_ROUND, RiskLimit
from model.mobility.scenario import SETTINGS, MobilityScenario

USUAL_HOLDS = (7, 14, 28)
LONGEST_STRICTER_HOLD = 60
UNDERCUT = 0.005  # of J: about what searching on a part of the samples can lose
CLEARLY_DEARER = 0.001  # of J: a rise on the searched samples that is taken to hold on them all
PRICED_GAP = 1e-4  # Plans at a trial price of the peak need not be as exact as a final one.


def objective_of(scenario: MobilityScenario) -> Objective:
    weights = np.array([getattr(scenario.weights, name) for name in SETTINGS])
    return Objective(weights=weights, capacity=scenario.capacity, compliance=scenario.compliance)


def ladder_of(hold_days: int, days: int) -> list[int]:
    """The holds whose plans are found in turn, ending with this one. Each plan is also allowed by the next hold.

    A hold's ladder continues that of the hold before it, so the plan that it must beat is the one that hold shows.
    """
    longer = next((usual for usual in USUAL_HOLDS if usual > hold_days and usual % hold_days == 0), 2 * hold_days)
    return (
        [*ladder_of(longer, days), hold_days] if hold_days < days and longer <= LONGEST_STRICTER_HOLD else [hold_days]
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Plans:
    """Each is (day, setting), over the horizon and any extra days that were searched.

    Attributes:
        free: the optimum with no rules.
        daily: the optimum within the limit on risk, if there is one.
        best: the optimum under all the rules.
        planning_cost: what `best` minimises: J on the searched samples with the extra days, and with levels the charge
            for the epidemic that is left. None for `receding`, which minimises a new cost each day.
    """

    free: FloatArray
    daily: FloatArray
    best: FloatArray
    planning_cost: float | None = None


@dataclass(frozen=True, eq=False)
class Planner:
    """`forecaster` already has the scenario's transmissibility."""

    scenario: MobilityScenario
    forecaster: Forecaster

    @classmethod
    def of(cls, scenario: MobilityScenario, context: Context) -> "Planner":
        dataset = load_dataset(scenario.dataset, context)
        return cls(scenario, forecaster_of(dataset, scenario.calibration, scenario.transmissibility))

    @cached_property
    def objective(self) -> Objective:
        return objective_of(self.scenario)

    @cached_property
    def levels(self) -> OpeningLevels | None:
        return (
            OpeningLevels.above(self.forecaster.dataset.floors, self.scenario.levels) if self.scenario.levels else None
        )

    @property
    def strictest(self) -> FloatArray:
        """(setting) the lowest opening that the rules allow."""
        return self.levels.table[:, 0] if self.levels else self.forecaster.dataset.floors

    @property
    def risk_samples(self) -> Samples:
        """The samples on which the chance of overflow is reported."""
        return EVERY_SAMPLE if self.scenario.max_overflow_risk is None else self.forecaster.held_out

    def risk_of_holding(self, opening: FloatArray) -> float:
        """The chance of overflow with one `opening` (setting) throughout."""
        peaks = constant_peaks(self.forecaster, tuple(opening), self.scenario.horizon_days, self.scenario.compliance)
        return float(np.mean(peaks[self.risk_samples] > self.scenario.capacity))

    def project(self, plan: FloatArray) -> Projection:
        """Without the effective R, which takes longer than all the rest."""
        return self.forecaster.follow(plan, self.scenario.compliance, with_r=False)[0]

    def cost(self, plan: FloatArray) -> float:
        """J as a result reports it: exact, and on every sample."""
        if (key := plan.tobytes()) not in self._costs:
            self._costs[key] = float(self.project(plan).costs(self.objective).mean())
        return self._costs[key]

    @cached_property
    def _costs(self) -> dict[bytes, float]:
        """The holds of a ladder try many of the same plans."""
        return {}

    def in_brief(self, projection: Projection) -> dict[str, Any]:
        deaths, risk = projection.total_deaths, projection.overflow_risk(self.scenario.capacity, self.risk_samples)
        mean, low, high, risk, restriction = to_list(
            [deaths.mean(), *interval(deaths), risk, 1 - projection.plan.mean()]
        )
        return {"deaths": mean, "deaths_range": [low, high], "overflow_risk": risk, "restriction": restriction}

    def plan(self, context: Context) -> FloatArray:
        """(day, setting) the plan that the scenario's result shows."""
        if self.scenario.method == "manual":
            return self.manual_plan()
        return self.solve(context).best[: self.scenario.horizon_days]

    def manual_plan(self) -> FloatArray:
        plan = np.tile(self.forecaster.last_observed, (self.scenario.horizon_days, 1))
        for step in self.scenario.steps:
            plan[step.from_day :] = np.maximum(
                [getattr(step, name) for name in SETTINGS], self.forecaster.dataset.floors
            )
        return plan

    def solve(self, context: Context) -> Plans:
        """For a manual plan, this is the `whole` optimum that it is compared with."""
        if self.scenario.method == "receding":
            search = self.forecaster.paper_search(self.objective)
            plan = search.receding(self.scenario.horizon_days, self.scenario.window_days, context)
            return Plans(free=plan, daily=plan, best=plan)
        search = self.forecaster.search(self.objective, self.scenario.seed)
        limit = self._limit(self.forecaster.dataset.floors)
        searching, limiting, simplifying = context.split([1, 2 * bool(limit), 3 * self.scenario.has_simple_steps])
        best = daily = free = search.whole(self.scenario.horizon_days, searching)
        price = 0.0
        if limit:
            trial = limit.enforce(search, free, _at_a_price, limiting)
            best, daily, price = trial.openings, trial.openings, trial.price
        if not self.scenario.has_simple_steps:
            return Plans(free=free, daily=daily, best=best, planning_cost=search.value(best))
        ladder, stricter = ladder_of(self.scenario.hold_days or 1, self.scenario.horizon_days), None
        for hold_days, part in zip(ladder, simplifying.split([1] * len(ladder)), strict=True):
            best, cost = self._simplify(search, daily, hold_days, stricter, price if np.isfinite(price) else 0, part)
            stricter = best[: self.scenario.horizon_days]
        return Plans(free=free, daily=daily, best=best, planning_cost=cost)

    def _limit(self, strictest: FloatArray) -> RiskLimit | None:
        limit, days = self.scenario.max_overflow_risk, self.scenario.horizon_days
        if limit is None or limit == 1:
            return None
        return RiskLimit(
            forecaster=self.forecaster, objective=self.objective, days=days, limit=limit, strictest=strictest
        )

    def _simplify(
        self, search: Search, daily: FloatArray, hold_days: int, stricter: FloatArray | None, price: float,
        context: Context,
    ) -> tuple[FloatArray, float]:  # fmt: skip
        """The best plan in simple steps, and its planning cost, which is no more than that of the plan `stricter`.

        The extra days stay as in `daily`, so that all three answer for the same future.
        """
        days, limit = self.scenario.horizon_days, self._limit(self.strictest)
        holds = Holds.every(hold_days, days, daily[days:])
        levels = LevelSearch(self.levels, TerminalCost.beside(daily, search, holds)) if self.levels else None
        search = replace(search, holds=holds)
        value = partial(levels.value, search) if levels else search.value
        rounded = self.rounded(daily, holds)
        conditions = [_within_limit(limit, search, holds)] if limit else []
        within_horizon = replace(search, holds=replace(holds, tail=holds.tail[:0]))
        parts = context.split([1] * 5)

        def from_rival(rival: FloatArray, part: Context) -> FloatArray:
            if not levels:
                return rival
            return levels.polish(search, rival, part, [*conditions, self._no_dearer_than(rival, within_horizon)])

        best = levels.leap(search, rounded, parts[0]) if levels else search.minimise(rounded, parts[0])
        if limit:
            solve = levels.leap if levels else _at_a_price
            best = limit.enforce(search, best, solve, parts[1], price=price, blend=not levels).openings
        if levels:
            best = levels.polish(search, best, parts[2], conditions)

        # The search sees a part of the samples and the extra days, so rounding could still report a lower J.
        for rival in self._rivals(search.plan_of(best), daily, holds):
            if all(condition.excess(rival) <= 0 for condition in conditions):
                best = from_rival(rival, parts[3])
                break
        if stricter is not None and value(stricter[::hold_days]) < value(best):
            best = from_rival(stricter[::hold_days], parts[4])
        return search.plan_of(best), value(best)

    def rounded(self, daily: FloatArray, holds: Holds) -> FloatArray:
        """(step, setting) each step's mean opening, at the nearest level."""
        means = np.clip(holds.totals(daily) / holds.lengths[:, None], self.forecaster.dataset.floors, 1)
        return self.levels.nearest(means) if self.levels else means

    def _rivals(self, found: FloatArray, daily: FloatArray, holds: Holds) -> list[FloatArray]:
        """Roundings of `daily`, to these steps or longer ones, that report a lower J than the plan `found`.

        Gives their openings, cheapest first. One that undercuts even `daily` is leaving harm to the extra
        days, and counts only if it is still the cheaper with those days included.
        """
        days, hold_days = self.scenario.horizon_days, int(holds.lengths[0])
        lengths = {hold_days}
        if self.levels:
            lengths |= {2 * hold_days, *(usual for usual in USUAL_HOLDS if usual % hold_days == 0)}
        to_beat, least = self.cost(found[:days]), (1 - UNDERCUT) * self.cost(daily[:days])
        rivals = []
        for length in sorted(lengths):
            steps = Holds.every(length, days, holds.tail)
            plan = self.rounded(daily, steps).repeat(steps.lengths, axis=0)
            cost = self.cost(plan)
            if cost < to_beat and (cost >= least or self.cost(np.concatenate([plan, holds.tail])) <= self.cost(found)):
                rivals.append((cost, plan[::hold_days]))
        return [openings for _, openings in sorted(rivals, key=lambda rival: rival[0])]

    def _no_dearer_than(self, start: FloatArray, within_horizon: Search) -> Condition:
        """Keeps the reported J at or under that of the openings `start`."""
        bound, searched = self.cost(within_horizon.plan_of(start)), within_horizon.value(start)

        def excess(openings: FloatArray) -> float:
            rise = within_horizon.value(openings) - searched  # A tenth of the work, and enough to refuse most.
            return rise if rise > CLEARLY_DEARER * bound else self.cost(within_horizon.plan_of(openings)) - bound

        return Condition(excess=excess, slope=lambda openings: within_horizon.cost(openings)[1])


_at_a_price = partial(Search.minimise, aimed_gap=PRICED_GAP)


def _within_limit(limit: RiskLimit, search: Search, holds: Holds) -> Condition:
    peaks: dict[bytes, FloatArray] = {}

    def peaks_of(openings: FloatArray) -> FloatArray:
        if openings.tobytes() not in peaks:
            peaks[openings.tobytes()] = limit.peaks(search.plan_of(openings))
        return peaks[openings.tobytes()]

    def slope(openings: FloatArray) -> FloatArray:
        closest = limit.closest_calls(peaks_of(openings))[:PENALISED_A_ROUND]
        # At the capacity that these samples just fill, the soft peak moves with the logarithm of their peak.
        objective = replace(limit.objective, capacity=max(0.9 * peaks_of(openings)[closest[0]], 1e-9))
        plan = search.plan_of(openings)[: limit.days]
        return holds.totals(objective.soft_peak(plan, limit.forecaster.ensemble.take(closest))[1])

    return Condition(excess=lambda openings: limit.excess(peaks_of(openings)), slope=slope)
