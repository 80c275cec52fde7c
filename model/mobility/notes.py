"""What a user should know about one result, in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from model.core.result import FloatArray, interval
from model.core.words import chance, listed, people, percent
from model.mobility.scenario import SETTING_WORDS, MobilityScenario

if TYPE_CHECKING:  # The page words risks as these notes do, and must not wait for the kernels.
    from model.mobility.planning.planner import Planner, Plans
    from model.mobility.planning.projection import Outcome

NOTABLE_RISK = 0.05
WIDE_RATIO = 10


def exact_risk(risk: float) -> str:
    """With enough digits to tell a limit from a risk that just misses it."""
    return chance(risk) if risk == 1 else f"{100 * risk:.3g}%"


def carrying_on(compliance: float) -> str:
    """What happens on days with no plan. Compliance weakens the recorded cuts, as it does any others."""
    if compliance == 1:
        return "everything stays as on the last recorded day"
    return f"the last recorded day's cuts stay in force, but people follow only {100 * compliance:g}% of each"


def undercuts(cost: float, optimum_cost: float) -> bool:
    """Whether a plan reports a lower cost than an optimum, by enough to need explaining."""
    return cost < 0.999 * optimum_cost


def warnings(planner: Planner, outcome: Outcome, summary: dict[str, Any], details: dict[str, Any]) -> Iterator[str]:
    """Reasons not to act on the result as it stands, the gravest first."""
    scenario, outlook = planner.scenario, planner.outlook
    yield from filter(None, [details["trust"]["poor_fit"]])
    yield from _early_fit(outlook.dataset.recorded.hospital)
    if summary.get("risk_limit_met") is False:
        yield _limit_not_met(scenario, summary["lowest_risk"], details["unavoidable_overflow"])
    else:
        risk_at_levels = planner.risk_of_holding(planner.strictest)
        yield from _capacity(scenario, summary["overflow_risk"], details["unavoidable_overflow"], risk_at_levels)
    yield from _spread(*interval(outcome.total_deaths))
    yield from _start(outlook.fitted_hospital, outlook.dataset.recorded.hospital)


def remarks(planner: Planner, plans: Plans | None, summary: dict[str, Any], details: dict[str, Any]) -> Iterator[str]:
    """How the result came about, the most useful first."""
    scenario = planner.scenario
    yield from _steps(scenario, details["floors"])
    if "optimum_error" in details:
        yield f"Your plan's figures stand, but there is no best plan to compare them with. {details['optimum_error']}"
    if plans and summary.get("risk_limit_met"):
        yield from _limit_met(scenario, plans, details["risk_samples"])
    if "optimum" in details:
        yield from _cheaper(summary["cost"], details["optimum"]["summary"]["cost"], "Your plan", "the best plan")
    if "daily" in details and summary.get("risk_limit_met") is not False:
        yield from _cheaper(summary["cost"], details["daily"]["summary"]["cost"], "This plan", "the best daily plan")
    if scenario.method != "manual" and scenario.levels is None:
        yield from _floors(details["floors"], details["floor_days"])
    yield from planner.outlook.dataset.notes


def _limit_not_met(scenario: MobilityScenario, lowest_risk: float, risk_at_floors: float) -> str:
    limit = scenario.max_overflow_risk or 0
    remedy = "Allow lower levels" if risk_at_floors <= limit else "Add beds, or raise the limit"
    return (
        f"No allowed plan can meet the limit of {exact_risk(limit)}: the lowest risk that can be had is "
        f"{exact_risk(lowest_risk)}. This is the cheapest plan with that risk. {remedy}."
    )


def _limit_met(scenario: MobilityScenario, plans: Plans, samples: int) -> Iterator[str]:
    if (scenario.max_overflow_risk or 0) < 1 / (samples + 1):
        yield f"Hospitals cope in all {samples:,} runs kept for checking, which cannot rule out a smaller risk still."
    if not scenario.has_simple_steps and np.array_equal(plans.best, plans.free):
        yield "The limit on risk changes nothing here: the best plan keeps within it anyway."


def _floors(floors: Mapping[str, float], floor_days: Mapping[str, int]) -> Iterator[str]:
    at_floor = [
        f"{SETTING_WORDS[name]} stay {percent(floors[name])} open for {days} day{'s' * (days > 1)}"
        for name, days in floor_days.items()
        if days and floors[name] < 1
    ]
    if at_floor:
        yield (
            f"{listed(at_floor).capitalize()}. The plan would close more, but that is the floor: the lowest level seen "
            "in the data."
        )
    if never := [SETTING_WORDS[name] for name, floor in floors.items() if floor >= 1]:
        yield f"The data never shows {listed(never)} closed, so the plan keeps them open."


def _capacity(scenario: MobilityScenario, risk: float, unavoidable_risk: float, risk_at_levels: float) -> Iterator[str]:
    """`unavoidable_risk` is that at the floors, and `risk_at_levels` that at the lowest of any set levels."""
    beds = f"{scenario.capacity:,.0f} beds"
    if unavoidable_risk >= 0.5:
        yield (
            f"No allowed plan can keep hospitals under capacity. Even under the strictest, the chance of needing "
            f"more than {beds} is still {chance(unavoidable_risk)}."
        )
    elif risk_at_levels >= unavoidable_risk + NOTABLE_RISK:
        yield (
            f"No plan at these set levels is sure to keep hospitals under capacity. Even at the lowest, the chance of "
            f"needing more than {beds} is {chance(risk_at_levels)}. Allow lower levels."
        )
    elif unavoidable_risk >= NOTABLE_RISK:
        yield (
            f"No allowed plan is sure to keep hospitals under capacity. Even under the strictest, the chance of "
            f"needing more than {beds} is still {chance(unavoidable_risk)}."
        )
    elif risk >= 0.5 and scenario.method != "manual":
        yield (
            f"This plan probably needs more than {beds}, which a stricter one would avoid. "
            "Lower the costs of closing to keep hospitals under capacity."
        )


def _steps(scenario: MobilityScenario, floors: Mapping[str, float]) -> Iterator[str]:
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
        yield f"Your plan has no steps within its period, so {carrying_on(scenario.compliance)}."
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


def _cheaper(cost: float, optimum_cost: float, plan: str, optimum: str) -> Iterator[str]:
    if undercuts(cost, optimum_cost):
        yield (
            f"{plan} costs less than {optimum} over these days, but {optimum} also counts the month that follows "
            "them, and is searched on a part of the model's samples."
        )


def _early_fit(recorded: FloatArray) -> Iterator[str]:
    """`recorded` is (day) people in hospital."""
    seen = recorded[~np.isnan(recorded)]
    if len(seen) and seen[-1] == seen.max():
        yield (
            "The data ends while hospitals are still filling, so it does not yet show how well the restrictions "
            "work. A fit made this early can be wrong by a factor of ten, far beyond its bands."
        )


def _start(fitted: FloatArray, recorded: FloatArray) -> Iterator[str]:
    """Warns when the fit ends far from the record. Both are (day) people in hospital."""
    seen = np.flatnonzero(~np.isnan(recorded))
    if not len(seen):
        return
    fitted_hospital, recorded_hospital = float(fitted[seen[-1]]), float(recorded[seen[-1]])
    if abs(fitted_hospital - recorded_hospital) > max(0.25 * recorded_hospital, 50):
        yield (
            f"In the last recorded week the model has about {people(fitted_hospital)} people in hospital, where "
            f"{people(recorded_hospital)} were recorded. The plan starts from the model's figure."
        )


def _spread(low: float, high: float) -> Iterator[str]:
    """Warns when the 90% interval of deaths is so wide that its mean misleads."""
    if high > WIDE_RATIO * max(low, 10):
        yield (
            f"The data leaves the outcome wide open: from about {people(low)} to {people(high)} deaths. "
            "The averages are driven by the worst cases."
        )
