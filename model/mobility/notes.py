"""What a user should know about one result, in plain words."""

from collections.abc import Iterator, Mapping

import numpy as np

from model.mobility.scenario import SETTING_WORDS, MobilityScenario
from model.result import FloatArray
from model.words import chance, listed, people, percent

NOTABLE_RISK = 0.05
WIDE_RATIO = 10


def floor_notes(
    scenario: MobilityScenario, floors: Mapping[str, float], floor_days: Mapping[str, int]
) -> Iterator[str]:
    binding = [
        f"{SETTING_WORDS[name]} ({percent(floors[name])} open, on {days} of {scenario.horizon_days} days)"
        for name, days in floor_days.items()
        if days
    ]
    if binding and scenario.method != "manual":
        yield (
            f"The floor is binding for {listed(binding)}. The plan would close more, "
            "but may not go below the lowest level seen in the data."
        )


def capacity_notes(scenario: MobilityScenario, risk: float, unavoidable_risk: float) -> Iterator[str]:
    beds = f"{scenario.capacity:,.0f} beds"
    if unavoidable_risk >= 0.5:
        yield (
            f"No allowed plan can keep hospitals under capacity. With everything at its floor, the chance of needing "
            f"more than {beds} is still {chance(unavoidable_risk)}."
        )
    elif unavoidable_risk >= NOTABLE_RISK:
        yield (
            f"No allowed plan is sure to keep hospitals under capacity. With everything at its floor, the chance of "
            f"needing more than {beds} is still {chance(unavoidable_risk)}."
        )
    elif risk >= 0.5 and scenario.method != "manual":
        yield (
            f"This plan probably needs more than {beds}, which a stricter one would avoid. "
            "Lower the costs of closing to keep hospitals under capacity."
        )


def step_notes(scenario: MobilityScenario, floors: Mapping[str, float]) -> Iterator[str]:
    """Says so wherever a step was not followed to the letter."""
    if scenario.method != "manual":
        if scenario.steps:
            yield 'Your own steps are not used, because the plan is optimised. Choose "My own plan" (method "manual").'
        return
    used = [step for step in scenario.steps if step.from_day < scenario.horizon_days]
    if late := len(scenario.steps) - len(used):
        yield (
            f"{late} of your steps {'starts' if late == 1 else 'start'} after the plan's last day, day "
            f"{scenario.horizon_days - 1}, and had no effect. Lengthen the plan, or start earlier."
        )
    if not used:
        yield "Your plan has no steps within its period, so everything stays as on the last recorded day."
    raised = [
        f"{SETTING_WORDS[name]} ({percent(floor)} open)"
        for name, floor in floors.items()
        if any(getattr(step, name) < floor for step in used)
    ]
    if raised:
        yield (
            f"Your steps were raised to the floor for {listed(raised)}: the lowest level seen in the data, "
            "below which the model cannot be trusted."
        )


def comparison_notes(cost: float, optimum_cost: float) -> Iterator[str]:
    if cost < 0.999 * optimum_cost:
        yield (
            "Your plan costs less than the best plan over these days. The best plan also counts the month that "
            "follows them, and is searched on a part of the model's samples."
        )


def start_notes(fitted: FloatArray, recorded: FloatArray) -> Iterator[str]:
    """Warns when the data ends too early, or the fit ends far from it. Both are (day) people in hospital."""
    seen = np.flatnonzero(~np.isnan(recorded))
    if not len(seen):
        return
    fitted_hospital, recorded_hospital = float(fitted[seen[-1]]), float(recorded[seen[-1]])
    if recorded_hospital == np.nanmax(recorded):
        yield (
            "The data ends while hospitals are still filling, so it does not yet show how well the restrictions "
            "work. A fit made this early can be wrong by a factor of ten, far beyond its bands."
        )
    if abs(fitted_hospital - recorded_hospital) > max(0.25 * recorded_hospital, 50):
        yield (
            f"In the last recorded week the model has about {people(fitted_hospital)} people in hospital, where "
            f"{people(recorded_hospital)} were recorded. The plan starts from the model's figure."
        )


def spread_notes(low: float, high: float) -> Iterator[str]:
    """Warns when the 90% interval of deaths is so wide that its mean misleads."""
    if high > WIDE_RATIO * max(low, 10):
        yield (
            f"The data leaves the outcome wide open: from about {people(low)} to {people(high)} deaths. "
            "The averages are driven by the worst cases."
        )
