"""The weight on lives at which suppression becomes cheaper than mitigation."""

import math
from dataclasses import dataclass
from functools import lru_cache

from model.icu import optimiser, plans
from model.icu.optimiser import Attempt, Solution
from model.icu.plans import Plan, Strategy
from model.icu.problem import Problem

LOWEST, HIGHEST = 0.01, 100.0  # The weights on lives that are searched.
STRIDE = 3.0
TOLERANCE = 0.003
ROUNDS = 20


@dataclass(frozen=True)
class Switch:
    """`weight` is None if there is no switch. Then `always` is the strategy that wins throughout, unless a search
    failed. `rivals` are the coarse plans of both strategies near the switch."""

    weight: float | None = None
    always: Strategy | None = None
    rivals: tuple[Attempt, ...] = ()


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
    low, high = 0.0, math.inf
    weight = min(max((problem.economy + problem.social) / 2, LOWEST), HIGHEST)
    rivals: dict[Strategy, Attempt] = {}
    for _ in range(ROUNDS):
        weighted = problem._replace(mortality=weight)
        found = optimiser.explore(weighted) if len(rivals) < 2 else optimiser.follow_up(weighted, rivals.values())
        if not found:
            break
        rivals |= optimiser.leaders(found)
        winner = found[0].plan.strategy
        if weight == (HIGHEST if winner == "mitigation" else LOWEST):
            return Switch(always=winner)
        low, high = (weight, high) if winner == "mitigation" else (low, weight)
        crossing = _crossing(rivals["mitigation"].plan, rivals["suppression"].plan) if len(rivals) == 2 else math.nan
        if abs(crossing / weight - 1) < TOLERANCE:
            return Switch(weight=crossing, rivals=tuple(rivals.values()))
        if high < low * (1 + TOLERANCE):
            return Switch(weight=weight, rivals=tuple(rivals.values()))
        if low < crossing < high:
            weight = crossing
        else:
            weight = high / STRIDE if low == 0 else min(low * STRIDE, math.sqrt(low * high))
        weight = min(max(weight, LOWEST), HIGHEST)
    return Switch()


def _crossing(mitigation: Plan, suppression: Plan) -> float:
    """The weight on lives at which these two plans cost the same."""
    extra = suppression.mean_harms - mitigation.mean_harms
    return float(extra[1:] @ mitigation.weights[1:] / -extra[0]) if extra[0] < 0 else math.nan
