"""How the lockdown's feedback works, and how well it fits the record."""

from typing import Any, Literal

import numpy as np

from components.elements import palette
from components.elements.blocks import Block, Chart, Guide, Line, Text
from components.pages.reopening.modes import COLOURS, country_of, in_order, recorded
from model.core import words
from model.core.result import to_list
from model.core.settings import Settings
from model.reopening.built_in import FITTED_UNTIL
from model.reopening.notes import BOTH_OUTCOMES
from model.reopening.options import DEMONSTRATION_CONTROL, Demonstration
from model.reopening.results import Perceptions, ReopeningResult, series_in
from model.reopening.scenario import Penalty

_REACTIONS: dict[Literal["power", "logarithmic", "none"], tuple[str, str]] = {
    "power": ("Firm reaction (power)", palette.SCENARIOS[3]),
    "logarithmic": ("Soft reaction (logarithmic)", palette.SCENARIOS[5]),
    "none": ("No lockdown", palette.BASELINE),
}
_HEADROOM = 2.5


def reaction(result: ReopeningResult, options: Demonstration, data: Perceptions) -> list[Block]:
    def lines(part: Literal["active", "cut"]) -> list[Line]:
        return [
            Line(name=name, y=data[key][part], colour=colour, style="dashed" if key == "none" else "solid")
            for key, (name, colour) in _REACTIONS.items()
            if part in data[key]
        ]

    start, end = DEMONSTRATION_CONTROL
    cuts = Chart(
        title="How hard the lockdown bites",
        unit="Share of transmission that is cut, while few are immune",
        x=data["infectious_percent"],
        x_title="People infectious (%)",
        lines=lines("cut"),
        percent=True,
    )
    example = Chart(
        title="An example epidemic",
        unit="Share of people who are infectious",
        x=list(range(len(data["none"]["active"]))),
        x_title="Day",
        lines=lines("active"),
        percent=True,
        periods=[DEMONSTRATION_CONTROL],
        caption=f"The lockdown is in force from day {start} to day {end}, shaded. In the end "
        + words.listed([f"{data[key]['infected']:.0%}" for key in _REACTIONS])
        + " of people have been infected, in the legend's order.",
    )
    return [
        Text(
            "In this model a lockdown is a reaction: the more cases are reported, the more transmission is cut. The "
            "paper tries two ways of perceiving the risk. The firm one can stop all transmission, and is the one "
            "fitted to the countries. The soft one never quite does."
        ),
        cuts,
        example,
        Text(
            f"Your plan's two outcomes differ only in whether this reaction answers the new cases. "
            f"{result.note(BOTH_OUTCOMES)}"
        ),
    ]


def fit(result: ReopeningResult, _: Settings, __: dict[str, Any]) -> list[Block]:
    country, dates = country_of(result), result.series["date"]
    shipped, fitted_until = country.shipped, [Guide("Fitted up to here", FITTED_UNTIL.isoformat())]
    record, locked_down = recorded(result, "active"), result.details["locked_down"]["reported_active"]
    plans = [
        Line(name=name, y=series_in(result.series, mode)["reported_active"], colour=COLOURS[mode])
        for mode, name in in_order(result).items()
    ]
    cases = Chart(
        title="The model against the record",
        unit="Active reported cases",
        x=dates,
        lines=[*plans, Line(name="With no reopening", y=locked_down, colour=palette.BASELINE, style="dashed"), record],
        moments=fitted_until,
        y_max=_HEADROOM * max(count or 0 for count in record.y[: country.day(FITTED_UNTIL) + 31]),
        caption="Lines that leave the chart go on in the table.",
    )
    lockdown, daily = country.day(country.lockdown), shipped["daily_penalty"]
    curve = Penalty.parse(result.details["penalty"]).at(np.arange(len(dates) - lockdown, dtype=np.float64))
    tolerance = Chart(
        title="Tolerance of cases",
        unit="The higher, the weaker the lockdown at a given number of cases",
        x=dates[lockdown:],
        lines=[
            Line(name="Curve in use", y=to_list(curve)),
            Line(name="Best for each day", x=daily["date"], y=daily["value"], colour=palette.RECORDED, style="points"),
        ],
        moments=fitted_until,
        y_max=1.3 * float(curve.max()),
        caption="Both outcomes rest on this curve, and beyond the data it is a guess. Change it under “Advanced”.",
    )
    summary = (
        f"For {country.in_a_sentence}, the fit misses the active cases by {words.percent(shipped['fit_error'])} "
        f"from the lockdown to {words.day(FITTED_UNTIL)}, and by {words.percent(shipped['forecast_error'])} over the "
        f"next 30 days, which it never saw. Its deaths suggest {words.about(shipped['under_reporting'])} infections "
        "for each reported case."
    )
    return [Text(summary), cases, tolerance]
