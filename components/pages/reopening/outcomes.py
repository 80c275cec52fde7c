"""What all of the page's tabs share: the two outcomes, and the guides on their charts."""

from itertools import pairwise

from components.elements import palette
from components.elements.blocks import Guide, Line
from model.core.result import Result
from model.reopening.built_in import COUNTRIES, Country
from model.reopening.scenario import MODES

COLOURS = {"responsive": palette.RESULT, "held": palette.ALTERNATIVE}
_DAYS_FOR_A_LABEL = 40


def country_of(result: Result) -> Country:
    return COUNTRIES[result.scenario["country"]]


def in_order(result: Result) -> dict[str, str]:
    """Both modes and their names, the scenario's own first."""
    return dict(sorted(MODES.items(), key=lambda item: item[0] != result.scenario["mode"]))


def moments(result: Result) -> list[Guide]:
    """The stages. Close to each other or to the chart's edge, they have room only for their numbers."""
    dates = result.series["date"]
    days = [dates.index(stage["from"]) for stage in result.scenario["stages"]]
    is_crowded = any(later - day < _DAYS_FOR_A_LABEL for day, later in pairwise([0, *days, len(dates)]))
    return [Guide(f"{number}" if is_crowded else f"Stage {number}", dates[day]) for number, day in enumerate(days, 1)]


def recorded(result: Result, key: str) -> Line:
    return Line(name="Recorded, 7-day mean", y=result.details["recorded"][key], colour=palette.RECORDED, style="dotted")
