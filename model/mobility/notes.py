"""What a user should know about one result, in plain words."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from model.core.hindsight import ENGLAND_EVER_INFECTED
from model.core.notes import HINDSIGHT, RANGES, Note, Wordings, coded
from model.core.result import FloatArray, interval
from model.core.words import about, chance, day, listed, people, percent, significant
from model.mobility.inference.trust import poor_backtest, ranges_fail
from model.mobility.results import BySetting, Details, MobilityHindsight, Summary
from model.mobility.scenario import BUILT_IN, DEFAULTS_SUIT, SETTING_WORDS, SETTINGS, MobilityScenario

if TYPE_CHECKING:  # The page words risks as these notes do, and must not wait for the kernels.
    from model.mobility.datasets.dataset import Dataset
    from model.mobility.planning.planner import Planner, Plans
    from model.mobility.planning.projection import Projection

NOTABLE_RISK = 0.05
WIDE_RATIO = 10
FIRST_WAVE_SPENT = datetime.date(2020, 5, 1)
WHAT_RANGES_COVER = (
    "Ranges and risks cover only doubt about the fitted parameters. They leave out errors in the model itself and "
    "anything new, such as a season or a variant."
)

# The codes that pages look for.
POOR_FIT = "poor_fit"
POOR_BACKTEST = "poor_backtest"
RANGES_FAIL = "ranges_fail"  # a backtest so poor, or so absent, that no risk can be taken at its word
DEFAULTS_TAKEN = "defaults_taken"
FEW_INFECTED = "infected_share"
AT_THE_FLOOR = "floors"
UNDERCUTS = "undercuts_optimum"


def exact_risk(risk: float) -> str:
    """With enough digits to tell a limit from a risk that just misses it."""
    return chance(risk) if risk == 1 else f"{100 * risk:.3g}%"


def carrying_on(compliance: float) -> str:
    """What happens on days with no plan. Compliance weakens the recorded cuts, as it does any others."""
    if compliance == 1:
        return "everything stays as on the last recorded day"
    return f"the last recorded day's cuts stay in force, but people follow only {100 * compliance:g}% of each"


def _undercuts(cost: float, optimum_cost: float) -> bool:
    """Whether a plan reports a lower cost than an optimum, by enough to need explaining."""
    return cost < 0.999 * optimum_cost


def notes_on(
    planner: Planner, plans: Plans | None, projection: Projection, summary: Summary, details: Details
) -> list[Note]:
    """Reasons not to act on the result as it stands, the gravest first; then how it came about."""
    scenario, forecaster, trust = planner.scenario, planner.forecaster, details["trust"]
    in_hospital, hindsight = forecaster.dataset.recorded.hospital, details.get("hindsight")
    if summary.get("risk_limit_met") is False:
        capacity = [_limit_not_met(scenario, summary["lowest_risk"], details["unavoidable_overflow"])]
    else:
        risk_at_levels = planner.risk_of_holding(planner.strictest)
        capacity = list(_capacity(scenario, summary["overflow_risk"], details["unavoidable_overflow"], risk_at_levels))
    warnings: Wordings = {
        POOR_FIT: [trust["poor_fit"]],
        "early_fit": _early_fit(in_hospital),
        "capacity": capacity,
        DEFAULTS_TAKEN: _defaults_taken(scenario, float(forecaster.dataset.society.population.sum())),
        HINDSIGHT: [hindsight["sentence"]] if hindsight else [],
        RANGES_FAIL if ranges_fail(trust["backtest"]) else POOR_BACKTEST: [poor_backtest(trust["backtest"])],
        FEW_INFECTED: _infected(hindsight, forecaster.dataset) if hindsight else [],
        "wide_spread": _spread(*interval(projection.total_deaths)),
        "start_differs": _start(forecaster.fitted_hospital, in_hospital),
    }
    remarks: Wordings = {
        "steps": _steps(scenario, details["floors"]),
        "no_optimum": _no_optimum(details),
        "limit_met": _limit_met(scenario, plans, details["risk_samples"])
        if plans and summary.get("risk_limit_met")
        else [],
        UNDERCUTS: _undercut(summary, details),
        AT_THE_FLOOR: _floors(details) if scenario.method != "manual" and scenario.levels is None else [],
        "dataset": forecaster.dataset.notes,
        RANGES: [WHAT_RANGES_COVER],
    }
    return coded(warnings=warnings, info=remarks)


def scaled(value: float, size: float) -> float:
    """A default cost or capacity, for a place of `size` times England's population."""
    return min(significant(value * size, 2), 100 * value)


def _defaults_taken(scenario: MobilityScenario, population: float) -> Iterator[str]:
    """A scenario arrives with its defaults filled in, so a value that equals its default counts as left out."""
    if scenario.dataset in BUILT_IN:
        return
    usual = MobilityScenario.parse({})
    fields = {"capacity": (scenario.capacity, usual.capacity)} | {
        f"weights.{name}": (getattr(scenario.weights, name), getattr(usual.weights, name)) for name in SETTINGS
    }
    if taken := {name: value for name, (value, default) in fields.items() if value == default}:
        size = population / DEFAULTS_SUIT
        yield (
            "This plan takes defaults for beds or costs of closing that were made for England: "
            f"{listed([f'{name} {value:,.0f}' for name, value in taken.items()])}. Scaled to {people(population)} "
            f"people, they would be {listed([f'{name} {about(scaled(value, size))}' for name, value in taken.items()])}"
            ". Set your own."
        )


def _infected(hindsight: MobilityHindsight, dataset: Dataset) -> Iterator[str]:
    """Earlier fits end while much of the first wave was still to come."""
    if dataset.place == "England" and dataset.until >= FIRST_WAVE_SPENT:
        yield (
            f"This fit has {percent(hindsight['infected_share'])} of England infected by "
            f"{day(dataset.until, year=True)}, where an antibody survey in July found about "
            f"{percent(ENGLAND_EVER_INFECTED)}. So it makes each infection far too deadly, and its figures for a "
            "very large wave are far too high."
        )


def _no_optimum(details: Details) -> Iterator[str]:
    if "optimum_error" in details:
        yield f"Your plan's figures stand, but there is no best plan to compare them with. {details['optimum_error']}"


def _undercut(summary: Summary, details: Details) -> Iterator[str]:
    if "optimum" in details:
        yield from _cheaper(summary["cost"], details["optimum"]["summary"]["cost"], "Your plan", "the best plan")
    if "daily" in details and summary.get("risk_limit_met") is not False:
        yield from _cheaper(summary["cost"], details["daily"]["summary"]["cost"], "This plan", "the best daily plan")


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


def _floors(details: Details) -> Iterator[str]:
    floors, floor_days = details["floors"], details["floor_days"]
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
    if never := [SETTING_WORDS[name] for name in SETTINGS if floors[name] >= 1]:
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


def _steps(scenario: MobilityScenario, floors: BySetting) -> Iterator[str]:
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
        f"{SETTING_WORDS[name]} ({percent(floors[name])} open)"
        for name in SETTINGS
        if any(getattr(step, name) < floors[name] for step in used)
    ]
    if raised:
        yield (
            f"Your steps were raised to the floor for {listed(raised)}: the lowest level seen in the data, "
            "below which the model cannot be trusted."
        )


def _cheaper(cost: float, optimum_cost: float, plan: str, optimum: str) -> Iterator[str]:
    if _undercuts(cost, optimum_cost):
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
