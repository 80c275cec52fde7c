"""The fields of the outbreak model's results. Money is in US dollars, and shares are fractions."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from model.core.result import Band, Result
from model.outbreak.forecasting.scorecard import Scorecard
from model.outbreak.seasons.standing import Standing


class Opening(TypedDict):
    """How open each setting is. 1 is normal times."""

    school: float
    work: float
    other: float


class Level(Opening):
    """With `orders`, the shares are the contacts that those are expected to leave this week."""

    orders: NotRequired[list[str]]


class Summary(TypedDict):
    """Means over the futures that took no part in choosing the policy, and over the horizon.

    `cost` is `cost_lives` + `cost_output` + `cost_schooling`, with the scenario's weights. It and `life_years_lost`
    also count the deaths of the three weeks after the horizon. `output_lost` has no weights. Shares of GDP are of the
    horizon's. `peak_hospital` is the highest weekly mean. `infected` is infections over the population, and
    `susceptible` the share who still are at the end. `level_now`, from 1 to 5, is for a plan the nearest level.
    """

    cost: float
    cost_share_of_gdp: float
    cost_lives: float
    cost_output: float
    cost_schooling: float
    deaths: float
    life_years_lost: float
    peak_hospital: float
    overflow_risk: float
    restriction: float
    output_lost: float
    output_lost_share_of_gdp: float
    school_weeks_closed: float
    infected: float
    susceptible: float
    level_now: int
    risk_limit_met: bool


class Series(TypedDict):
    """Weekly. `date` is each week's last day. `hospital` is its mean, `r` is at its start, and counts are its sums.

    `school`, `work` and `other` are how open each is: under orders, the mobility that they and people's own care leave.
    """

    date: list[str]
    deaths: Band
    hospital: Band
    admissions: Band
    r: Band
    level: Band
    school: Band
    work: Band
    other: Band
    beds: list[float]


class AlertRule(TypedDict):
    """`thresholds`, per 100,000, are where levels 2 to 5 begin. With `look_ahead_weeks` and `levels` they can be given
    back under `own_alert`. `people` are the same as they are applied: 0 is always, and null never.
    """

    thresholds: list[float]
    look_ahead_weeks: float
    levels: list[Level]
    people: list[float | None]
    schools_first: bool


class Phase(Level):
    from_week: int
    level: int


class Alternative(TypedDict):
    """Another policy on the same futures. `intervals` are 90% ranges, and `differences` those of ours minus this."""

    summary: Summary
    intervals: dict[str, list[float]]
    differences: dict[str, list[float]]
    hospital: list[float]
    deaths: list[float]
    rule: NotRequired[AlertRule]
    steps: NotRequired[list[Phase]]


class Baselines(TypedDict):
    """Carrying on with what is in force, and lifting everything. If closures are offered, also the best fixed plan, and
    the best rule unless it is the result.
    """

    as_now: Alternative
    fixed: NotRequired[Alternative]
    none: Alternative
    alert: NotRequired[Alternative]


class Signal(TypedDict):
    """What rules watch, and its last two weekly counts."""

    target: str
    last_week: float
    week_before: float


class TradeOffPoint(TypedDict):
    """A rule on the futures that choose. `closing_cost` is output and schooling, with the weights."""

    rule: AlertRule
    level_now: int
    deaths: float
    life_years_lost: float
    closing_cost: float
    cost: float
    overflow_risk: float
    within_limit: bool
    chosen: bool


class LevelOption(TypedDict):
    """The best rule that starts at this level, on the futures that choose. If all are `too_risky`, the safest."""

    level: int
    rule: AlertRule
    cost: float
    deaths: float
    overflow_risk: float
    too_risky: bool


class OrdersGiven(TypedDict):
    """Those that are nationwide, those in some regions only, and the nearest level of the ladder."""

    level: int
    orders: list[str]
    regional_orders: list[str]


class Today(OrdersGiven):
    """What is in force. It is `inferred` from mobility, or `assumed` to be nothing, if it was not given or recorded."""

    weeks: int
    source: Literal["given", "recorded", "inferred", "assumed"]


class OrdersFrom(OrdersGiven):
    from_week: int


class Choosing(TypedDict):
    """The chosen policy on the futures that chose it."""

    members: int
    cost: float
    life_years_lost: float
    overflow_risk: float


class Future(TypedDict):
    """One future, week by week."""

    hospital: list[float]
    level: list[float]


class Recorded(TypedDict):
    """Weekly, with null where nothing was recorded."""

    date: list[str]
    deaths: list[float | None]
    cases: list[float | None]
    admissions: list[float | None]
    hospital: list[float | None]
    school: list[float | None]
    work: list[float | None]
    other: list[float | None]


class Replay(TypedDict):
    """What the model expects to be reported, given the mobility that followed."""

    deaths: Band
    hospital: Band
    total_deaths: float
    total_deaths_range: list[float]


class WhatHappened(TypedDict):
    """The record after the start, within the horizon. It followed other policies, and no plan was told of it."""

    recorded: Recorded
    recorded_deaths: float | None
    replay: NotRequired[Replay]
    orders: NotRequired[list[OrdersFrom]]
    sentence: str


class PlaceFigures(TypedDict):
    """`gdp` is that of the horizon, and `years_a_death` the mean under this policy."""

    population: float
    beds: float
    gdp_per_head: float
    gdp: float
    life_expectancy: float
    years_a_death: float
    deaths_per_infection: float


class Details(Standing):
    """`date` is the day before the plan. `level_chances` is (level, week). `r_open_at_end` is the median R at the end
    if everything then opened. `close_call` is a quite different rule that costs about the same. `level_options`
    has each level that is allowed this week, and `tied_levels` those that cost about the same, if two or more do.
    `next_week` is the scenario's fields for a week from now, if this result's first week is carried out.
    `changed_assumptions` names the advanced fields that apply and are not at their defaults.
    """

    kind: Literal["built_in", "tracked", "new"]
    place: str
    date: str
    figures: PlaceFigures
    signal: Signal
    opening_now: Opening
    changed_assumptions: list[str]
    in_force: Today
    level_options: list[LevelOption]
    tied_levels: list[int]
    next_week: dict[str, object]
    rule: NotRequired[AlertRule]
    steps: NotRequired[list[Phase]]
    close_call: NotRequired[Alternative]
    choosing: NotRequired[Choosing]
    baselines: Baselines
    trade_off: list[TradeOffPoint]
    level_chances: list[list[float]]
    futures: list[Future]
    members: int
    r_open_at_end: float
    recorded: NotRequired[Recorded]
    scorecard: NotRequired[Scorecard]
    what_happened: NotRequired[WhatHappened]


OutbreakResult = Result[Summary, Series, Details]


class Saving(TypedDict):
    """The fall in a figure: its mean, and its 90% range over paired futures."""

    mean: float
    low: float
    high: float


class Improvement(TypedDict):
    """`change` is the scenario's fields that make it. With none there is no saving, and `reason` says why."""

    key: str
    label: str
    change: NotRequired[dict[str, object]]
    reason: NotRequired[str]
    cost: NotRequired[Saving]
    deaths: NotRequired[Saving]
    overflow_risk: NotRequired[float]
    risk_limit_met: NotRequired[bool]


class Worth(TypedDict):
    """Each against the best rule for the scenario as it stands, which has this `cost` and `overflow_risk`."""

    cost: float
    overflow_risk: float
    gdp: float
    improvements: list[Improvement]


class Performance(TypedDict):
    """`regret` is the cost over that of the best rule for this pathogen."""

    cost: float
    deaths: float
    overflow_risk: float
    regret: float


class Guess(TypedDict):
    """One pathogen, met by this scenario's policy, by its own best rule and by the rule of least worst regret."""

    pathogen: str
    label: str
    ours: Performance
    best: Performance
    robust: Performance
    best_rule: AlertRule


class Regret(TypedDict):
    gdp: float
    pathogens: list[Guess]
    robust_rule: AlertRule
