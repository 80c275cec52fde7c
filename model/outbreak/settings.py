"""The groups of settings within an outbreak scenario."""

from itertools import pairwise
from typing import Any

from model.core import words
from model.core.errors import InputError
from model.core.settings import Settings, setting
from model.outbreak.behaviour.levels import Level
from model.outbreak.orders.catalogue import LABELS, PACKAGES, strictest

MOST_WEEKS, MOST_WEEKS_AT_LEVEL = 104, 1000
MOST_BEDS = 1e9
BEDS_SLIDER = (100, 1e6)


def _from_week(default: Any = ...) -> Any:
    return setting(
        default,
        label="From week",
        help="Week 0 is the plan's first.",
        low=0,
        high=MOST_WEEKS - 1,
        slider=(0, 52),
        step=1,
    )


def _weight(label: str) -> Any:
    meaning = "{value} times the usual estimate."
    return setting(1.0, label=label, help=meaning, unit="times", low=0, high=100, slider=(0, 3), step=0.05)


class Weights(Settings):
    """Multiply the three costs of closing."""

    school: float = _weight("Cost of closing schools")
    work: float = _weight("Cost of closing workplaces")
    other: float = _weight("Cost of closing other places")


class _Dated(Settings):
    from_week: int = _from_week()


class Step(Level, _Dated):
    """What holds from one week until the next step."""


class Beds(_Dated):
    """Beds for these patients from one week until the next entry. Before the first, the country's spare beds."""

    beds: float = setting(..., label="Beds", unit="beds", low=0, high=MOST_BEDS, slider=BEDS_SLIDER, log=True)


class Vaccine(Settings):
    """Doses still to come, given to the oldest first."""

    from_week: int = _from_week(26)
    per_week: float = setting(
        0.02,
        label="Pace",
        help="{value} of all people each week.",
        low=0,
        high=1,
        slider=(0, 0.1),
        step=0.005,
        percent=True,
    )
    uptake: float = setting(
        0.8, label="Uptake", help="{value} of each age group take it.", low=0, high=1, step=0.01, percent=True
    )
    efficacy: float = setting(
        0.8,
        label="Efficacy",
        help="It protects {value} of those who take it from infection.",
        low=0,
        high=1,
        step=0.01,
        percent=True,
    )


USUAL_LEVELS = tuple(Level.parse({"orders": orders}) for orders in PACKAGES)


def beds_entry(given: Any) -> Beds:
    try:
        return Beds.parse(given)
    except InputError as error:
        raise InputError(f"in the list, {error}") from None


def check_weeks_rise(entries: tuple[Step, ...] | tuple[Beds, ...]) -> None:
    if any(earlier >= later for earlier, later in pairwise(entry.from_week for entry in entries)):
        raise InputError("each must start in a later week than the one before. Put them in order.")


def check_thresholds(thresholds: tuple[float, ...]) -> None:
    if len(thresholds) != len(USUAL_LEVELS) - 1:
        raise InputError(f"there are {len(thresholds)}. Give four: one for each of levels 2 to 5.")
    if thresholds[0] < 0 or any(lower >= upper for lower, upper in pairwise(thresholds)):
        raise InputError("they must rise from level to level, from 0 up. Make each higher than the one before.")


def check_levels(levels: tuple[Level, ...]) -> None:
    if len(levels) != len(USUAL_LEVELS):
        raise InputError(f"there are {len(levels)}. Give five, from the most open to the strictest.")
    for number, (looser, tighter) in enumerate(pairwise(levels), start=2):
        fault = f"level {number} does not tighten level {number - 1}"
        if tighter.orders is not None and (lifted := [it for it in looser.orders or () if it not in tighter.orders]):
            names = words.listed([f"“{LABELS[name]}”" for name in strictest(lifted)])
            raise InputError(f"{fault}: it lifts {names}. Each level keeps the orders of those below it.")
        if looser == tighter or any(
            after > before for before, after in zip(looser.shares, tighter.shares, strict=True)
        ):
            raise InputError(f"{fault}. Close something more, and open nothing again.")
