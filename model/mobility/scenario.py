"""The settings of a mobility scenario."""

from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from model.core.errors import InputError
from model.core.settings import Scenario, Settings, setting

Setting = Literal["school", "work", "other"]
SETTINGS: tuple[Setting, ...] = ("school", "work", "other")
SETTING_WORDS = {"school": "schools", "work": "workplaces", "other": "other places"}

BUILT_IN = {
    "england-2020-08-31": "England, 31 August 2020",
    "england-2020-04-11": "England, 11 April 2020",
    "england-2020-04-26": "England, 26 April 2020",
    "england-2020-05-11": "England, 11 May 2020",
    "england-2020-05-23": "England, 23 May 2020",
    "france-2020-08-31": "France, 31 August 2020",
}
CALIBRATIONS = {"balanced": "Balanced", "paper": "As in the paper", "drift": "With drift"}
DRIFT_HELP = "Drift forecast England's spring better than the other fits, and its autumn worse."
DEFAULTS_SUIT = 56e6  # people. The default costs and capacity are made for England.
MAX_DAYS = 365
MAX_WEIGHT = 100_000
RULES = ("max_overflow_risk", "hold_days", "levels")  # What a plan must keep to. Only `whole` can.
QUARTERS = (0.25, 0.5, 0.75, 1.0)


def _weight(default: float, places: str, meaning: str = "") -> float:
    field: float = setting(
        default,
        label=f"Cost of closing {places}",
        help=f"Closing {meaning or places} for a day counts as much as {{value}} deaths.",
        unit="deaths a day",
        low=0,
        high=MAX_WEIGHT,
        slider=(0, 1000),
        step=5,
    )
    return field


def _opening(label: str) -> float:
    field: float = setting(..., label=label, help="100% is normal times.", low=0, high=1, step=0.01, percent=True)
    return field


class Weights(Settings):
    """What a day of full closure costs, in deaths. Closing by half costs a quarter as much."""

    school: float = _weight(150, "schools")
    work: float = _weight(300, "workplaces")
    other: float = _weight(50, "other places", "shops, leisure and transport")


class Step(Settings):
    """How open each setting is from one day until the next step."""

    from_day: int = setting(..., label="From day", help="Day 0 is the plan's first.", low=0, high=MAX_DAYS - 1, step=1)
    school: float = _opening("Schools open")
    work: float = _opening("Workplaces open")
    other: float = _opening("Other places open")


class MobilityScenario(Scenario):
    """How far can we reopen? Finds, or tries, a daily plan for schools, workplaces and other places."""

    model: Literal["mobility"] = "mobility"
    dataset: str = setting(
        "england-2020-08-31",
        label="Place and date",
        help="The model is fitted up to this date, and the plan starts the next day.",
        choices=BUILT_IN,
        max_length=100,
    )
    weights: Weights = setting(Weights(), label="Cost of closing")
    capacity: float = setting(
        10_000,
        label="Hospital capacity",
        help="Beds for these patients. Each day that a patient has no bed counts as much as a death.",
        unit="beds",
        low=0,
        high=10_000_000,
        slider=(0, 40_000),
        step=250,
    )
    compliance: float = setting(
        1.0,
        label="Compliance",
        help="People follow {value} of each ordered cut in contacts.",
        low=0,
        high=1,
        step=0.01,
        percent=True,
    )
    method: Literal["whole", "receding", "manual"] = setting(
        "whole",
        label="How to plan",
        help="Planning the whole period at once looks further ahead than the paper's rolling window.",
        choices={"whole": "Best plan", "receding": "Rolling window", "manual": "My own plan"},
        resets=RULES,
    )
    steps: tuple[Step, ...] = setting(
        (),
        label="Steps of your plan",
        help="Each step holds until the next. Before the first, the last recorded cuts hold, and compliance applies to "
        "them too.",
        shown_when={"method": ("manual",)},
        initial={"from_day": 0, "school": 1.0, "work": 0.7, "other": 0.5},
        max_length=MAX_DAYS,
    )
    max_overflow_risk: float | None = setting(
        None,
        label="Limit on overflow risk",
        help="Find the cheapest plan whose chance of overfilling hospitals stays within a limit.",
        low=0,
        high=1,
        slider=(0, 0.5),
        step=0.01,
        percent=True,
        initial=0.05,
        place="advanced",
        shown_when={"method": ("whole",)},
    )
    hold_days: int | None = setting(
        None,
        label="Hold each step",
        help="The plan may change only on review dates, a fixed number of days apart.",
        unit="days",
        low=1,
        high=10 * MAX_DAYS,
        slider=(1, 60),
        step=1,
        initial=14,
        place="advanced",
        shown_when={"method": ("whole",)},
    )
    levels: tuple[float, ...] | None = setting(
        None,
        label="Set levels only",
        help="How open a setting may be. A level under the lowest allowed means the lowest allowed.",
        percent=True,
        choices={share / 100: f"{share}%" for share in (*range(0, 101, 10), 25, 75)},
        initial=list(QUARTERS),
        max_length=101,
        place="advanced",
        shown_when={"method": ("whole",)},
    )
    transmissibility: float = setting(
        1.0,
        label="Transmissibility",
        help="From the plan's first day, the virus spreads {value} times as easily as it did in the data.",
        unit="times",
        low=0,
        high=3,
        slider=(0.5, 2),
        step=0.05,
        place="advanced",
    )
    calibration: Literal["balanced", "paper", "drift"] = setting(
        "balanced",
        label="Fit to the data",
        help="The balanced fit heeds small counts too. The paper's follows mainly the largest. With drift, care and "
        f"caution keep improving, which makes reopening look cheaper. {DRIFT_HELP}",
        choices=CALIBRATIONS,
        place="advanced",
    )
    horizon_days: int = setting(
        120,
        label="Length of the plan",
        help="The plan and its figures cover {value} days.",
        unit="days",
        low=1,
        high=MAX_DAYS,
        slider=(14, MAX_DAYS),
        step=1,
        place="advanced",
    )
    window_days: int = setting(
        30,
        label="Rolling window",
        help="Each day's choice looks {value} days ahead.",
        unit="days",
        low=1,
        high=120,
        slider=(7, 120),
        step=1,
        place="advanced",
        shown_when={"method": ("receding",)},
    )

    @property
    def has_simple_steps(self) -> bool:
        return self.levels is not None or (self.hold_days or 1) > 1

    @field_validator("levels", mode="before")
    @classmethod
    def _check_levels(cls, levels: Any) -> Any:
        if not isinstance(levels, list | tuple):
            return levels
        if not levels:
            raise InputError("there are none. Choose at least one level, or set `levels = null`.")
        for level in levels:
            if isinstance(level, bool) or not isinstance(level, int | float) or not 0 <= level <= 1:
                raise InputError(
                    f"each should be a number from 0 to 1, such as 0.75 for 75%, but one is {level!r:.40}."
                )
        return levels

    @model_validator(mode="after")
    def _check_rules(self) -> Self:
        for name in RULES:
            if self.method != "whole" and getattr(self, name) is not None:
                raise InputError(
                    f'this works only if you set `method = "whole"`, and not `method = "{self.method}"`. Remove it, or '
                    "change the method.",
                    field=name,
                )
        return self

    @field_validator("steps")
    @classmethod
    def _check_and_sort(cls, steps: tuple[Step, ...]) -> tuple[Step, ...]:
        days = [step.from_day for step in steps]
        for index, day in enumerate(days):
            if day in days[:index]:
                raise InputError(
                    f"two steps start on day {day}. Remove one, or move it to another day.", field=f"{index}.from_day"
                )
        return tuple(sorted(steps, key=lambda step: step.from_day))
