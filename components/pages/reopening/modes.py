"""What all of the page's tabs share: the two outcomes, and the guides on their charts."""

from itertools import pairwise
from typing import Literal

from components.elements import palette
from components.elements.blocks import Guide, Line
from model.reopening.built_in import COUNTRIES, Country
from model.reopening.results import CourseName, ReopeningResult, scenario_of
from model.reopening.scenario import MODES, Mode

COLOURS = {"responsive": palette.RESULT, "held": palette.ALTERNATIVE}
_DAYS_FOR_A_LABEL = 40


def country_of(result: ReopeningResult) -> Country:
    return COUNTRIES[scenario_of(result).country]


def in_order(result: ReopeningResult) -> dict[Mode, str]:
    """Both modes and their names, the scenario's own first."""
    return dict(sorted(MODES.items(), key=lambda item: item[0] != scenario_of(result).mode))


def courses(result: ReopeningResult) -> dict[CourseName, str]:
    """Both modes, and then the baseline."""
    return dict([*in_order(result).items(), ("locked_down", "With no reopening")])


def moments(result: ReopeningResult) -> list[Guide]:
    """The stages. Close to each other or to the chart's edge, they have room only for their numbers."""
    dates = result.series["date"]
    days = [dates.index(stage.start.isoformat()) for stage in scenario_of(result).stages]
    is_crowded = any(later - day < _DAYS_FOR_A_LABEL for day, later in pairwise([0, *days, len(dates)]))
    return [Guide(f"{number}" if is_crowded else f"Stage {number}", dates[day]) for number, day in enumerate(days, 1)]


def recorded(result: ReopeningResult, key: Literal["active", "total", "deaths"]) -> Line:
    return Line(name="Recorded, 7-day mean", y=result.details["recorded"][key], colour=palette.RECORDED, style="dotted")
