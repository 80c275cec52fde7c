"""The shapes of the reopening model's results. `docs/models/reopening.md` says what each field means."""

from collections.abc import Mapping
from typing import Any, Literal, NotRequired, cast

from typing_extensions import TypedDict

from model.core.hindsight import Hindsight
from model.core.result import Band, Result
from model.reopening.scenario import Mode, ReopeningScenario

CourseName = Literal["responsive", "held", "locked_down"]
Crossings = dict[str, str | None]  # by part of R's band: the first date from which it stays below 1


class ModeSummary(TypedDict):
    peak_active: float
    deaths: float
    peak_estimated: float


class ModeSeries(TypedDict):
    reported_active: list[float]
    active: Band
    reported_total: list[float]
    total: Band
    deaths: Band
    r: Band


class Summary(TypedDict):
    """Bare names are for the scenario's own mode."""

    peak_active: float
    deaths: float
    peak_active_responsive: float
    peak_active_held: float
    deaths_responsive: float
    deaths_held: float
    peak_estimated_responsive: float
    peak_estimated_held: float
    first_peak: float
    restriction: float


class Series(TypedDict):
    """Bare names are for the scenario's own mode. Each activity has the share of its restrictions that is lifted."""

    date: list[str]
    reported_active: list[float]
    active: Band
    deaths: Band
    r: Band
    reported_active_responsive: list[float]
    reported_active_held: list[float]
    active_responsive: Band
    active_held: Band
    reported_total_responsive: list[float]
    reported_total_held: list[float]
    total_responsive: Band
    total_held: Band
    deaths_responsive: Band
    deaths_held: Band
    r_responsive: Band
    r_held: Band
    home: list[float]
    school: list[float]
    work: list[float]
    other: list[float]


class ModeDetails(TypedDict):
    peak_date: str
    reported_r: list[float]
    crossings: Crossings
    reported_by_age: dict[str, list[float]]


class LockedDownSummary(TypedDict):
    peak_active: float
    deaths: float


class LockedDown(TypedDict):
    """With nothing ever reopened."""

    summary: LockedDownSummary
    reported_active: list[float]
    crossings: Crossings


class Recorded(TypedDict):
    """7-day means that line up with the series, null where there is none."""

    active: list[float | None]
    total: list[float | None]
    deaths: list[float | None]


class WeeklyDeaths(TypedDict):
    date: list[str]
    deaths: list[float | None]


class ReopeningHindsight(Hindsight):
    """The model's deaths are for the scenario's own mode. `work_*` is Google's mobility, with 1 as normal."""

    work_in_april: float
    work_in_june: float
    weekly: WeeklyDeaths


class Details(TypedDict):
    responsive: ModeDetails
    held: ModeDetails
    locked_down: LockedDown
    penalty: dict[str, float]
    recorded: Recorded
    hindsight: ReopeningHindsight
    warnings: list[str]


ReopeningResult = Result[Summary, Series, Details]


def scenario_of(result: ReopeningResult) -> ReopeningScenario:
    return ReopeningScenario.parse(result.scenario)


def summary_in(summary: Summary, mode: Mode) -> ModeSummary:
    return cast(ModeSummary, _in_mode(summary, mode))


def series_in(series: Series, mode: Mode) -> ModeSeries:
    return cast(ModeSeries, _in_mode(series, mode))


def _in_mode(part: Mapping[str, Any], mode: Mode) -> dict[str, Any]:
    return {key.removesuffix(f"_{mode}"): value for key, value in part.items() if key.endswith(f"_{mode}")}


# The page's analyses


class InCountry(TypedDict):
    """`peak` and `active` are multiples of the country's `first_peak`."""

    first_stage: str
    first_peak: int
    peak: dict[CourseName, float]
    active: dict[Mode, list[float]]


EveryCountry = dict[str, InCountry]


class Reach(TypedDict):
    """The peak over the first wave's at each level, and the stage at the highest level that, like all below it, stays
    within the first wave. That is null if cases pass it with no reopening at all."""

    peak: list[float]
    furthest: dict[str, Any] | None


class SweptLevels(TypedDict):
    levels: list[float]
    school: dict[Mode, Reach]
    work: dict[Mode, Reach]


class Reaction(TypedDict):
    """Shares of the population. `cut` lines up with `infectious_percent`."""

    active: list[float]
    infected: float
    cut: NotRequired[list[float]]


class Perceptions(TypedDict):
    none: Reaction
    power: Reaction
    logarithmic: Reaction
    infectious_percent: list[float]
