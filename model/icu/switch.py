"""The weight on lives at which suppression becomes cheaper than mitigation."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from model.icu import optimiser, plans
from model.icu.optimiser import Attempt, Solution
from model.icu.plans import Plan
from model.icu.problem import Problem
from model.icu.results import Strategy

LOWEST, HIGHEST = 0.01, 100.0  # The weights on lives that are searched.
STRIDE = 3.0
TOLERANCE = 0.003
ROUNDS = 20
SMALLEST_JUMP = 1.1  # As a ratio of the shares infected.


@dataclass(frozen=True)
class Switch:
    """`weight` is None if there is no switch. Then `always` is the strategy that wins throughout, unless a search
    failed. `rivals` are the coarse plans of both strategies near the switch."""

    weight: float | None = None
    always: Strategy | None = None
    rivals: tuple[Attempt, ...] = ()

    @property
    def is_gradual(self) -> bool:
        """Whether the best plan merely drifts across the line between the strategies, instead of jumping."""
        shares = [rival.plan.infected_share for rival in self.rivals]
        return bool(shares) and max(shares) < SMALLEST_JUMP * min(shares)


def find_switch(problem: Problem) -> Switch:
    return _search(problem._replace(mortality=0.0))


def solve_fully(problem: Problem) -> Solution:
    """Also start from the plans at the switch. Near it they find optima that fixed starts miss, and they keep the
    answer on the right side of the switch."""
    return optimiser.solve(problem, find_switch(problem).rivals)


def plan_at_switch(problem: Problem, strategy: Strategy) -> Plan | None:
    """That strategy's plan at the switch, costed by this problem's weights."""
    plan = _polished(problem._replace(mortality=0.0), strategy)
    return plans.follow(problem, plan.lockdown) if plan else None


@lru_cache(maxsize=64)
def _polished(problem: Problem, strategy: Strategy) -> Plan | None:
    rivals = (rival for rival in _search(problem).rivals if rival.plan.strategy == strategy)
    daily = (optimiser.polish(rival, optimiser.PATIENT_ITERATIONS) for rival in rivals)
    return next((plan for plan in daily if plan and plan.strategy == strategy), None)


@lru_cache(maxsize=256)
def _search(problem: Problem) -> Switch:
    """A fixed plan's cost is a straight line in the weight. So go to where the two strategies' lines cross, improve
    both plans there, and repeat: Newton's method, kept inside a bracket."""
    weight = _first_guess(problem)
    tried: list[float] = []
    seen: list[Attempt] = []
    rivals: dict[Strategy, Attempt] = {}
    for _ in range(ROUNDS):
        weight = min(max(weight, LOWEST), HIGHEST)
        weighted = problem._replace(mortality=weight)
        found = optimiser.explore(weighted) if len(rivals) < 2 else optimiser.follow_up(weighted, rivals.values())
        if not found:
            break
        tried.append(weight)
        seen += found
        rivals = optimiser.leaders(_ranked(seen, weight))
        # A plan found now may beat an earlier weight's winner, so the bracket is judged afresh.
        winners = {it: _ranked(seen, it)[0].plan.strategy for it in tried}
        low = max((it for it in tried if winners[it] == "mitigation"), default=0.0)
        high = min((it for it in tried if winners[it] == "suppression"), default=math.inf)
        if low == HIGHEST or high == LOWEST:
            return Switch(always=winners[weight])
        crossing = _crossing(rivals["mitigation"].plan, rivals["suppression"].plan) if len(rivals) == 2 else math.nan
        if abs(crossing / weight - 1) < TOLERANCE:
            return Switch(weight=crossing, rivals=tuple(rivals.values()))
        if high < low * (1 + TOLERANCE):
            return Switch(weight=weight, rivals=tuple(rivals.values()))
        if low < crossing < high:
            weight = crossing
        else:
            weight = high / STRIDE if low == 0 else min(low * STRIDE, math.sqrt(low * high))
    return Switch()


def _ranked(attempts: list[Attempt], weight: float) -> list[Attempt]:
    """Cheapest first, at this weight on lives."""
    return sorted(attempts, key=lambda it: it.plan.mean_harms @ (weight, *it.plan.weights[1:]))


def _first_guess(problem: Problem) -> float:
    """A little under where two simple plans cross, because improving them favours suppression."""
    intervals = optimiser.coarse_intervals(problem)
    holding = plans.follow(problem, np.full(intervals, problem.holding_lockdown))
    crossing = _crossing(plans.hold_under(problem, intervals, 1.0), holding)
    return 0.8 * crossing if crossing > 0 else (problem.economy + problem.social) / 2


def _crossing(mitigation: Plan, suppression: Plan) -> float:
    """The weight on lives at which these two plans cost the same."""
    extra = suppression.mean_harms - mitigation.mean_harms
    return float(extra[1:] @ mitigation.weights[1:] / -extra[0]) if extra[0] < 0 else math.nan
