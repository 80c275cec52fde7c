"""The shapes of the mobility model's results. `docs/models/mobility.md` says what each field means."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from model.core.hindsight import Hindsight
from model.core.result import Band, Result
from model.mobility.scenario import MobilityScenario, Setting

Counted = Literal["deaths", "hospital"]
Gappy = list[float | None]  # None where nothing was observed


class BySetting(TypedDict):
    school: float
    work: float
    other: float


class Openings(TypedDict):
    """How open each setting is on each day. 1 is normal times."""

    school: list[float]
    work: list[float]
    other: list[float]


class Figures(TypedDict):
    """Means over the posterior samples, for one plan."""

    cost: float
    deaths: float
    peak_hospital: float
    overflow_risk: float
    restriction: float
    mean_open: BySetting


class Summary(Figures):
    planning_cost: NotRequired[float]
    price_of_simplicity: NotRequired[float]
    risk_limit_met: NotRequired[bool]
    lowest_risk: NotRequired[float]


class Series(Openings):
    date: list[str]
    hospital: Band
    deaths: Band
    r: Band
    deaths_0_19: Band
    deaths_20_39: Band
    deaths_40_59: Band
    deaths_60_79: Band
    deaths_80_plus: Band


class Intervals(TypedDict):
    """90% intervals, each as [low, high]."""

    deaths: list[float]
    peak_hospital: list[float]


class Medians(TypedDict):
    hospital: list[float]
    deaths: list[float]
    r: list[float]


class Baseline(TypedDict):
    """Another plan on the same samples."""

    summary: Figures
    intervals: Intervals
    series: Medians


class OptimumSeries(Medians, Openings):
    pass


class Optimum(TypedDict):
    summary: Figures
    intervals: Intervals
    series: OptimumSeries


class Baselines(TypedDict):
    """`open_all` lifts every order but keeps the fitted distancing. In `normal`, that ends too."""

    carry_on: Baseline
    open_all: Baseline
    normal: NotRequired[Baseline]


class TrackRecord(TypedDict):
    """Several backtests in brief."""

    count: int
    typical_error: float
    too_high: int
    bands_held: int
    hospital_error: float | None
    sentence: str


class Trust(TypedDict):
    poor_fit: str | None
    backtest: TrackRecord | None
    deaths_by_age: bool


class Recorded(Openings):
    """Centred 7-day means, and the mobility."""

    date: list[str]
    hospital: Gappy
    deaths: Gappy


RoadmapStep = TypedDict(
    "RoadmapStep", {"from_day": int, "from": str, "until": str, "school": float, "work": float, "other": float}
)


class Quantiles(TypedDict):
    """The median and the 90% band."""

    median: list[float]
    low: list[float]
    high: list[float]


class WeeklyRecord(Recorded):
    """Means over weeks from Monday to Sunday, dated by their Thursday."""


class Replay(TypedDict):
    """The fit given the mobility that followed, in the record's weeks."""

    deaths: Quantiles
    hospital: Quantiles


class MobilityHindsight(Hindsight):
    """`hospital_share` is the part of all deaths to August 2020 that the fitted data, from hospitals, counts."""

    recorded_peak_hospital: float
    model_peak_hospital: float
    hospital_share: float
    infected_share: float
    weekly: WeeklyRecord
    replay: Replay


class Details(TypedDict):
    place: str
    trust: Trust
    floors: BySetting
    floor_days: dict[Setting, int]
    recorded: Recorded
    baselines: Baselines
    unavoidable_overflow: float
    risk_samples: int
    warnings: list[str]
    hindsight: NotRequired[MobilityHindsight]
    optimum: NotRequired[Optimum]
    optimum_error: NotRequired[str]
    roadmap: NotRequired[list[RoadmapStep]]
    daily: NotRequired[Optimum]
    price_with_next_month: NotRequired[float]


MobilityResult = Result[Summary, Series, Details]


def scenario_of(result: MobilityResult) -> MobilityScenario:
    return MobilityScenario.parse(result.scenario)


# The Plan page's analyses


class PlanInBrief(TypedDict):
    deaths: float
    deaths_range: list[float]
    overflow_risk: float
    restriction: float


class FrontierPoint(PlanInBrief):
    weights: BySetting
    mean_open: BySetting


class Frontier(TypedDict):
    """`points` run from the lowest costs of closing to the highest. `under_ceiling` is null if no plan is."""

    points: list[FrontierPoint]
    under_ceiling: NotRequired[FrontierPoint | None]


class CostedPlan(PlanInBrief):
    cost: float


Mishap = Literal["transmissibility", "compliance", "delay"]


class StressCase(TypedDict):
    kind: Mishap
    size: float
    held: CostedPlan
    replanned: CostedPlan | None
    error: str | None


class Stress(TypedDict):
    as_planned: CostedPlan
    cases: list[StressCase]


class ExtraDeaths(TypedDict):
    deaths: float
    deaths_range: list[float]


class PriceOfOpening(TypedDict):
    """For each week: what opening one setting fully would cost and save."""

    deaths: list[float]
    closure_saved: list[float]
    first_week: ExtraDeaths


class Driver(TypedDict):
    """A parameter's rank correlations with the outcomes."""

    parameter: str
    deaths: float
    peak_hospital: float


class Reasons(TypedDict):
    weeks: list[str]
    settings: dict[Setting, PriceOfOpening]
    drivers: list[Driver]


# The Data page's reports on a fit


class Totals(TypedDict):
    deaths: float
    peak_hospital: float | None
    deaths_by_age: dict[str, float]


class FitErrors(TypedDict):
    deaths: float
    hospital: float | None


class FitSummary(TypedDict):
    """What `lockdownlab fit` prints, less the dataset's id."""

    name: str
    start: str
    until: str
    calibration: str
    observed: Totals
    fitted: Totals
    fitted_ranges: Intervals
    error: FitErrors
    poor_fit: str | None
    poor_backtest: str | None
    backtest: TrackRecord | None
    warnings: list[str]
    notes: list[str]


class RecordedByAge(Recorded):
    by_age: dict[str, Gappy]


class FittedSeries(TypedDict):
    deaths: Band
    hospital: Band
    by_age: dict[str, Band]


class FittedParameter(TypedDict):
    """`range` is the 5% point, the median and the 95% point. `draws` has some samples of each run."""

    prior: list[float]
    range: list[float]
    run_means: list[float]
    disagreement: float
    draws: list[list[float]]


class SamplerRun(TypedDict):
    tolerances: list[float]
    acceptance: list[float]
    simulations: int


class ForecastTotal(TypedDict):
    median: float
    low: float
    high: float


class ForecastSeries(TypedDict):
    date: list[str]
    deaths: Quantiles
    hospital: Quantiles


class BacktestReport(TypedDict):
    calibration: str
    until: str
    death_ratio: float
    hospital_error: float | None
    band_held: bool
    forecast_deaths: ForecastTotal
    recorded_deaths: float
    series: ForecastSeries


class FitReport(FitSummary):
    lockdown: str
    has_daily_counts: bool
    size: float
    recorded: RecordedByAge
    model: FittedSeries
    parameters: dict[str, FittedParameter]
    runs: list[SamplerRun]
    backtests: list[BacktestReport]
    track_records: dict[str, TrackRecord]
    backtest_dates: list[str] | None
    longest_record: RecordedByAge


class Revision(Openings):
    fitted_to: str
    date: list[str]
    hospital: Quantiles
    deaths: float
    deaths_range: list[float]


class Revisions(TypedDict):
    """For each set of priorities, the plan that each refit would have made."""

    plans: list[list[Revision]]
