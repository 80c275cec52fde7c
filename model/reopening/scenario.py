"""The settings of a reopening scenario, and the paper's plans."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from pydantic import ValidationInfo, field_validator

from model.core import words
from model.core.errors import InputError
from model.core.result import FloatArray
from model.core.settings import Scenario, Settings, setting
from model.reopening.built_in import COUNTRIES, FATALITY_RATIO, LAST_DAY, PAPER_UNDER_REPORTING

ACTIVITY_WORDS = {"home": "Homes", "school": "Schools", "work": "Workplaces", "other": "Other places"}
ACTIVITIES = tuple(ACTIVITY_WORDS)
Mode = Literal["responsive", "held"]
MODES: dict[Mode, str] = {"responsive": "If restrictions tighten again", "held": "If policy is held fixed"}
MAX_STAGES = 4
FLAT_DAYS = 3  # The penalty's curve starts at 0, which would be an infinitely strong lockdown.

FIRST_OF_JUNE = datetime.date(2020, 6, 1)
ONE_STEP = (0.2, 0.0, 0.35, 0.3)
# Opening one activity brings half as much reopening elsewhere.
LED_BY: dict[Literal["school", "work"], tuple[float, ...]] = {
    "school": (0.5, 1.0, 0.5, 0.5),
    "work": (0.5, 0.0, 1.0, 0.5),
}
LED_LEVEL = 0.5
# The paper's Table 2. It leaves out the UK and the US, which take Italy's steps here.
TWO_STEPS = {
    "germany": ((0.3, 0.0, 0.7, 0.3), (0.6, 0.6, 0.8, 0.6)),
    "france": ((0.1, 0.0, 0.35, 0.1), (0.25, 0.3, 0.45, 0.25)),
    "italy": ((0.1, 0.0, 0.4, 0.1), (0.15, 0.2, 0.5, 0.2)),
    "spain": ((0.2, 0.0, 0.6, 0.2), (0.25, 0.4, 0.7, 0.45)),
}


def _lifted(activity: str) -> float:
    field: float = setting(
        0.0,
        label=f"{ACTIVITY_WORDS[activity]} reopened",
        help="The share of the restrictions that is lifted.",
        low=0,
        high=1,
        step=0.01,
        percent=True,
    )
    return field


class Stage(Settings):
    """The share of each activity's restrictions that is lifted, from one date until the next stage."""

    start: datetime.date = setting(..., label="From", help="The stage's first day.", alias="from")
    home: float = _lifted("home")
    school: float = _lifted("school")
    work: float = _lifted("work")
    other: float = _lifted("other")

    @classmethod
    def of(cls, start: datetime.date, lifted: Sequence[float]) -> "Stage":
        return cls.parse({"from": start, **dict(zip(ACTIVITIES, lifted, strict=True))})

    @property
    def lifted(self) -> tuple[float, ...]:
        return tuple(getattr(self, activity) for activity in ACTIVITIES)


def curve(a: float, b: float, c: float, days: FloatArray) -> FloatArray:
    values: FloatArray = a * np.exp(b * days) * np.expm1(c * days) / c
    return values


class Penalty(Settings):
    """The curve a exp(b t) (1 - exp(c t)) / -c, at t days into the lockdown. The higher, the weaker the lockdown."""

    a: float = setting(
        ...,
        label="Starting rise (a)",
        help="The higher, the more cases are tolerated.",
        low=1e-7,
        high=1,
        slider=(1e-5, 0.003),
        step=1e-5,
    )
    b: float = setting(
        ...,
        label="Long-run trend (b)",
        help="Above 0, tolerance keeps growing. Below 0, it fades.",
        unit="a day",
        low=-0.3,
        high=0.3,
        slider=(-0.04, 0.04),
        step=0.001,
    )
    c: float = setting(
        ...,
        label="End of the rise (c)",
        help="The further below 0, the sooner the starting rise ends.",
        unit="a day",
        low=-1,
        high=-1e-6,
        slider=(-0.3, -0.001),
        step=0.001,
    )

    def at(self, days: FloatArray) -> FloatArray:
        return curve(self.a, self.b, self.c, np.maximum(days, FLAT_DAYS))


def paper_stages(country: str, preset: str) -> tuple[Stage, ...]:
    reopening = COUNTRIES[country].reopening
    if preset == "two_steps":
        first, second = TWO_STEPS.get(country, TWO_STEPS["italy"])
        return Stage.of(reopening, first), Stage.of(FIRST_OF_JUNE, second)
    return (Stage.of(reopening, [LED_LEVEL * share for share in LED_BY[preset]] if preset in LED_BY else ONE_STEP),)


class ReopeningScenario(Scenario):
    """What if we reopen in stages? Follows a plan both with and without renewed restrictions."""

    model: Literal["reopening"] = "reopening"
    country: Literal["italy", "germany", "france", "spain", "uk", "usa"] = setting(
        "italy",
        label="Country",
        help="Fitted to its reported cases up to 15 May 2020.",
        choices={key: country.name for key, country in COUNTRIES.items()},
        refreshes=("stages", "penalty.a", "penalty.b", "penalty.c"),
    )
    preset: Literal["one_step", "school", "work", "two_steps"] = setting(
        "one_step", label="The paper's plan", help="Gives the stages when they are left out.", place="hidden"
    )
    stages: tuple[Stage, ...] = setting(
        lambda earlier: paper_stages(earlier["country"], earlier["preset"]),
        label="Stages of reopening",
        help="How much of the lockdown is lifted: 0% keeps it all, 100% ends it. Each stage holds until the next.",
        initial=Stage.of(FIRST_OF_JUNE, ONE_STEP).to_dict(),
        max_length=MAX_STAGES,
    )
    mode: Literal["responsive", "held"] = setting(
        "responsive",
        label="Outcome to show first",
        help="Both are always shown. The paper assumes that restrictions tighten again as cases rise.",
        choices=MODES,
    )
    under_reporting: float = setting(
        PAPER_UNDER_REPORTING,
        label="Under-reporting",
        help="Each reported case stands for {value} infections, on average. Deaths use the country's own factor.",
        low=1,
        high=100,
        slider=(1, 20),
        step=0.01,
        place="advanced",
    )
    uncertain_rates: bool = setting(
        False,
        label="Uncertain rates",
        help="Also allow for slower spread and faster recovery than fitted. This lowers every estimate.",
        place="advanced",
    )
    fatality_ratio: float = setting(
        FATALITY_RATIO,
        label="Fatality ratio",
        help="{value} of infections end in death, at all ages.",
        low=0,
        high=0.1,
        slider=(0.009, 0.02),
        step=0.001,
        percent=True,
        place="advanced",
    )
    recovery_by_age: float = setting(
        0.0,
        label="Slower recovery with age",
        help="At 0% all ages recover equally fast. At 25% the oldest take about a quarter longer.",
        low=0,
        high=1,
        step=0.05,
        percent=True,
        place="advanced",
    )
    latency_days: float | None = setting(
        None,
        label="Delay before infectiousness",
        help="For exploring only: the countries are fitted without one.",
        unit="days",
        low=1,
        high=14,
        step=0.1,
        initial=3.32,
        place="advanced",
    )
    penalty: Penalty | None = setting(
        None,
        label="My own tolerance of cases",
        help="Replaces the fitted curve of how many cases the country accepts before it clamps down.",
        initial={},
        place="advanced",
    )

    @field_validator("stages")
    @classmethod
    def _check_and_sort(cls, stages: tuple[Stage, ...], info: ValidationInfo) -> tuple[Stage, ...]:
        if "country" not in info.data:
            return stages
        country, dates = COUNTRIES[info.data["country"]], [stage.start for stage in stages]
        for index, date in enumerate(dates):
            named = f"{words.day(date, year=True)} ({date})"
            if not country.start <= date <= LAST_DAY:
                raise InputError(
                    f"stage {index + 1} starts on {named}, outside the run for {country.in_a_sentence}. "
                    f"Choose a date from {words.day(country.start)} to {words.day(LAST_DAY, year=True)}.",
                    field=f"{index}.from",
                )
            if date in dates[:index]:
                raise InputError(
                    f"stages {dates.index(date) + 1} and {index + 1} both start on {named}. "
                    "Remove one, or move it to another date.",
                    field=f"{index}.from",
                )
        return tuple(sorted(stages, key=lambda stage: stage.start))

    @field_validator("penalty", mode="before")
    @classmethod
    def _complete_from_the_fit(cls, penalty: Any, info: ValidationInfo) -> Any:
        if isinstance(penalty, Mapping) and "country" in info.data:
            return {**COUNTRIES[info.data["country"]].shipped["penalty"], **penalty}
        return penalty

    def _completed_parts(self) -> Mapping[str, Mapping[str, Any]]:
        return {"penalty": COUNTRIES[self.country].shipped["penalty"]} if self.penalty else {}

    @property
    def first_stage(self) -> datetime.date:
        """Peaks are taken from this date on. With no stages it is the country's usual date of reopening."""
        return self.stages[0].start if self.stages else COUNTRIES[self.country].reopening
