"""The shapes of the regions model's results. `docs/models/regions.md` says what each field means."""

from typing import Any, Literal

from typing_extensions import TypedDict

from model.core.hindsight import Hindsight
from model.core.result import Band, Result
from model.regions.scenario import RegionsScenario

Figure = Literal["deaths", "social_cost", "second_peak", "days_locked", "symptomatic_cases"]
Counted = Literal["cases", "deaths"]


class Summary(TypedDict):
    """Means over the paths."""

    deaths: float
    social_cost: float
    second_peak: float
    days_locked: float
    symptomatic_cases: float


class Series(TypedDict):
    date: list[str]
    cases: Band
    deaths: Band
    share_locked: Band
    symptomatic: Band
    deaths_0_19: Band
    deaths_20_59: Band
    deaths_60_69: Band
    deaths_70_plus: Band


class MeanSeries(TypedDict):
    cases: list[float]
    deaths: list[float]
    share_locked: list[float]


class Variant(TypedDict):
    """A related scenario, on the first of the same paths."""

    paths: int
    summary: Summary
    series: MeanSeries


class Spread(TypedDict):
    """A mean and its 90% range."""

    mean: float
    low: float
    high: float


class Rival(Variant):
    """`differences` are the scenario minus its rival, path by path."""

    policy: str
    differences: dict[Figure, Spread]


class OtherShare(Variant):
    symptomatic: str


class Recorded(TypedDict):
    """Means a day in England, null where there is none."""

    date: list[str]
    cases: list[float | None]
    deaths: list[float | None]


class RegionsHindsight(Hindsight):
    """`recovered` counts people on 1 August 2020 in the fit, under the default policy. `weekly` runs on into 2021."""

    recovered: float
    recovered_share: float
    weekly: Recorded


class Details(TypedDict):
    release_date: str | None
    second_peak_date: str
    normal_contacts: float
    deaths_by_age: dict[str, float]
    rival: Rival
    other_share: OtherShare
    no_action: Summary
    recorded: Recorded
    hindsight: RegionsHindsight


RegionsResult = Result[Summary, Series, Details]


def scenario_of(result: RegionsResult) -> RegionsScenario:
    return RegionsScenario.parse(result.scenario)


# The page's analyses. Lists over regions are in the order of `region_names`.


class ByRegion(TypedDict):
    """Each region's mean and 90% range."""

    mean: list[float]
    low: list[float]
    high: list[float]


class ByRegionAndWeek(TypedDict):
    mean: list[list[float]]
    low: list[list[float]]
    high: list[list[float]]


class Weekly(TypedDict):
    cases: ByRegionAndWeek
    deaths: ByRegionAndWeek
    locked: list[list[float]]


class ExamplePath(TypedDict):
    """For each region: its daily cases, and each lockdown's first day and the day on which it has ended."""

    cases: list[list[int]]
    lockdowns: list[list[list[int]]]


class RegionalFits(TypedDict):
    before: list[float]
    locked: list[float]
    drop_day: list[int]


class Atlas(TypedDict):
    """Rates are per 100,000 people, and weeks are the fitted ones and those that follow."""

    people: list[float]
    rival: str
    deaths: ByRegion
    difference: ByRegion
    days_locked: ByRegion
    weekly: Weekly
    example: ExamplePath
    fit: RegionalFits


class Scores(TypedDict):
    """One value for each path."""

    social_cost: list[float]
    deaths: list[float]


class Point(Scores):
    """`settings` are the scenario fields that make the policy."""

    settings: dict[str, Any]


class SharedAssumptions(TypedDict):
    lockdown_days: int
    min_lockdown_days: int
    detection: float


class Frontier(TypedDict):
    """`efficient` indexes `policies`. `distancing` has a family of policies for each share with symptoms."""

    assumptions: SharedAssumptions
    policies: list[Point]
    efficient: list[int]
    distancing: dict[str, list[Point]]


State = Literal["exposed", "symptomatic", "asymptomatic", "recovered"]


class States(TypedDict):
    exposed: Band
    symptomatic: Band
    asymptomatic: Band
    recovered: Band


class StatesAndOnsets(States):
    onsets: Band


class Nowcast(TypedDict):
    """People in each state: in England on each day up to the date, and in each region on that date."""

    date: list[str]
    people: list[float]
    england: StatesAndOnsets
    regions: States


class UndetectedSpread(TypedDict):
    """A mean and its 90% range."""

    """For each length of quiet spell, ascending: the share of paths on which reopening fully brings a new outbreak."""

    paths: int
    quiet_days: list[int]
    chance: list[float]
    low: list[float]
    high: list[float]
    median_reopening_day: list[int]


class RegionalDeaths(TypedDict):
    by_region: list[float]


class NationalFit(TypedDict):
    before: float
    locked: float
    drop_day: int


class AggregateModel(RegionalDeaths):
    deaths: float
    social_cost: float
    series: dict[Counted, list[float]]
    fit: NationalFit


Aggregation = Literal["age_only", "homogeneous"]


class AggregateModels(TypedDict):
    regions: RegionalDeaths
    age_only: AggregateModel
    homogeneous: AggregateModel
