"""The shapes of the intensive-care model's results. `docs/models/icu.md` says what each field means."""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict

from model.core.result import Result
from model.icu.scenario import IcuScenario

Strategy = Literal["suppression", "mitigation"]


class Summary(TypedDict):
    """A plan that breaks the limit, as a baseline may, has neither a strategy nor days at capacity."""

    cost: float
    output_lost: float
    deaths: float
    death_share: float
    infected_share: float
    peak_load: float
    mean_lockdown: float
    days_at_capacity: int | None
    strategy: Strategy | None


class PlanSeries(TypedDict):
    """Counts are those at each day's end."""

    lockdown: list[float]
    icu_load: list[float]
    infected_young: list[float]
    infected_old: list[float]
    deaths: list[float]
    cost_lives: list[float]
    cost_economy: list[float]
    cost_social: list[float]


class Series(PlanSeries):
    day: list[int]


class DescribedPlan(TypedDict):
    summary: Summary
    series: PlanSeries


class OtherStrategy(DescribedPlan):
    extra_cost: float
    is_local_optimum: bool


class Switch(TypedDict):
    """The weight on lives at which the best strategy flips."""

    weight: float | None
    always: Strategy | None
    is_gradual: bool


class OtherDisease(TypedDict):
    """The best plan for another disease, or why there is none."""

    transmission: float
    recovery_rate: float
    basic_r: float
    summary: Summary | None
    error: str | None


class Details(TypedDict):
    basic_r: float
    holding_lockdown: float
    limit_beds: float
    switch: Switch
    other: OtherStrategy | None
    cases: dict[Literal["milder", "worse"], OtherDisease]
    baselines: dict[Literal["no_action", "on_off"], DescribedPlan]


IcuResult = Result[Summary, Series, Details]


def scenario_of(result: IcuResult) -> IcuScenario:
    return IcuScenario.parse(result.scenario)


# The page's analyses


class SensitivityCase(TypedDict):
    """Unless there is an `error`: the `best` plan, and the one that is `drawn`, with the scenario's own strategy."""

    basic_r: float
    error: str | None
    best: NotRequired[Summary]
    drawn: NotRequired[Summary]
    lockdown: NotRequired[list[float]]
    icu_load: NotRequired[list[float]]


Sensitivity = dict[str, SensitivityCase]


class WrongStartGrid(TypedDict):
    """`peak_load` is (factor for the old, factor for the young). `safe_factors` bound the common factors around 1 for
    which it stays under 1, and are null if even the right start does not."""

    factors: list[float]
    peak_load: list[list[float]]
    safe_factors: list[float] | None


class EverInfected(TypedDict):
    shifts: list[float]
    effective: list[float]
    uniform: list[float]
    fixed_group: list[float]


class ShiftCheck(TypedDict):
    basic_r: float
    ever_infected: EverInfected


class Estimate(TypedDict, total=False):
    """Empty with no numbers. `fields` are the estimates as a scenario takes them, or null with a note if it cannot."""

    rates: list[float]
    first_new_cases: float
    new_cases: list[float]
    case_ratio: float
    notes: list[str]
    credit: str
    rate: float
    rate_spread: float
    disease: dict[str, float] | None
    ranges: dict[str, list[float]] | None
    fields: dict[str, Any] | None
