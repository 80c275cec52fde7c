"""What to change when no plan respects the limit. Each suggestion is tried under the strictest lockdown first."""

import math

from model.core import words
from model.core.errors import InputError
from model.icu import plans
from model.icu.problem import problem_of
from model.icu.scenario import IcuScenario

ROOM = 0.98  # The peak load to aim for. With no room under the limit, the search has nowhere to move.
STRICTEST_PERCENT = 95


def remedy(scenario: IcuScenario) -> str:
    """Single changes that bring the load under the limit."""
    changes = []
    if beds := fewest_beds(scenario):
        changes.append(f"raise the beds from {scenario.beds_per_100k:g} to {beds:,g} per 100,000 people")
    if level := mildest_lockdown(scenario):
        changes.append(f"raise the strictest lockdown from {100 * scenario.max_lockdown:g}% to {level:.0%}")
    if _peak(scenario, batching=True) <= ROOM:
        changes.append("turn on alternating shifts")
    if not changes:
        return "More beds or a stricter lockdown alone would not do. Check the figures for the disease and its start."
    return f"To stay within it, {', or '.join(changes)}."


def fewest_beds(scenario: IcuScenario) -> float | None:
    """Per 100,000 people, to two digits. It takes several tries with voluntary caution, which more beds weaken."""
    beds = scenario.beds_per_100k
    while (peak := _peak(scenario, beds_per_100k=beds)) > ROOM:
        if peak == math.inf:
            return None
        needed = beds * peak / ROOM
        step = 10.0 ** (math.floor(math.log10(needed)) - 1)
        beds = words.significant(step * (math.floor(needed / step + 1e-9) + 1), 2)
    return beds


def mildest_lockdown(scenario: IcuScenario) -> float | None:
    """The lowest `max_lockdown` that would do, to a whole percent."""
    levels = (percent / 100 for percent in range(math.floor(100 * scenario.max_lockdown) + 1, STRICTEST_PERCENT + 1))
    return next((level for level in levels if _peak(scenario, max_lockdown=level) <= ROOM), None)


def _peak(scenario: IcuScenario, **change: float) -> float:
    """The peak load under the strictest lockdown, or infinity if the change is not allowed."""
    try:
        problem = problem_of(scenario.replace(**change))
    except InputError:
        return math.inf
    peak = plans.constant(problem, problem.max_lockdown).peak_load
    return peak if math.isfinite(peak) else math.inf
