"""What all of the page's tabs share: the two outcomes, and the guides on their charts."""

from components import palette
from components.blocks import Guide, Line
from model.reopening.countries import COUNTRIES, Country
from model.reopening.scenario import MODES
from model.result import Result

COLOURS = {"responsive": palette.RESULT, "held": palette.ALTERNATIVE}
_DAYS_FOR_A_LABEL = 26


def country_of(result: Result) -> Country:
    return COUNTRIES[result.scenario["country"]]


def in_order(result: Result) -> dict[str, str]:
    """Both modes and their names, the scenario's own first."""
    return dict(sorted(MODES.items(), key=lambda item: item[0] != result.scenario["mode"]))


def moments(result: Result) -> list[Guide]:
    """The lockdown and the stages. A stage that follows closely on another guide gets only its number."""
    country = country_of(result)
    guides = [Guide("Lockdown", country.lockdown.isoformat())]
    days = [result.series["date"].index(stage["from"]) for stage in result.scenario["stages"]]
    marked = [country.day(country.lockdown), *days]
    for number, day in enumerate(days, start=1):
        crowded = sum(abs(day - other) < _DAYS_FOR_A_LABEL for other in marked) > 1
        guides.append(Guide(f"{number}" if crowded else f"Stage {number}", result.series["date"][day]))
    return guides


def recorded(result: Result, key: str) -> Line:
    return Line(name="Recorded, 7-day mean", y=result.details["recorded"][key], colour=palette.RECORDED, style="dotted")
