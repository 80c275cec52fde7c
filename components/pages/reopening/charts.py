"""The course of the epidemic under the plan. Every chart stands beside its twin for the other outcome."""

from dataclasses import replace
from typing import Any, Literal

from components.elements import palette
from components.elements.blocks import Block, Chart, Guide, Line, Table, Text, band_line
from components.pages.reopening.outcomes import COLOURS, in_order, moments, recorded
from model.core import words
from model.core.result import Result
from model.core.settings import Settings, setting

LEVELS = (95, 50)
_CROSSINGS = {"low50": "Hopeful (lower quarter)", "mean": "Mean", "high50": "Gloomy (upper quarter)"}


class Display(Settings):
    cases: Literal["both", "reported"] = setting(
        "both", label="Show", choices={"both": "Reported and estimated", "reported": "Reported only"}
    )
    scale: Literal["own", "log"] = setting(
        "own", label="Scale", choices={"own": "Each chart its own", "log": "Logarithmic"}
    )


def cases(result: Result, display: Display, _: dict[str, Any]) -> list[Block]:
    modes = in_order(result)
    return [_cases(result, key, mode, name, display) for key in ("active", "total") for mode, name in modes.items()]


def spread(result: Result, _: Settings, __: dict[str, Any]) -> list[Block]:
    charts = [
        _chart(
            result,
            f"R {name.lower()}",
            "People whom each case would infect if nobody were immune",
            [
                band_line("With uncertain rates", result.series[f"r_{mode}"], COLOURS[mode], LEVELS),
                Line(
                    name="With the fitted rates",
                    y=result.details[mode]["reported_r"],
                    colour=COLOURS[mode],
                    style="dashed",
                ),
            ],
            Guide("", 1),
        )
        for mode, name in in_order(result).items()
    ]
    explanation = Text(
        "Below 1, the epidemic shrinks. The reported cases follow the dashed line. The range allows for slower spread "
        "and faster recovery than fitted, so it lies lower."
    )
    return [explanation, *charts, _crossings(result)]


def ages_and_deaths(result: Result, _: Settings, __: dict[str, Any]) -> list[Block]:
    modes = in_order(result)
    ages = [
        _chart(
            result,
            f"Cases by age {name.lower()}",
            "Active reported cases",
            [
                Line(name=age, y=people, colour=colour)
                for (age, people), colour in zip(
                    result.details[mode]["reported_by_age"].items(), palette.AGES, strict=True
                )
            ],
        )
        for mode, name in modes.items()
    ]
    deaths = [
        _chart(
            result,
            f"Indicative deaths {name.lower()}",
            "Deaths a day",
            [
                band_line("Estimated", result.series[f"deaths_{mode}"], COLOURS[mode], LEVELS),
                recorded(result, "deaths"),
            ],
        )
        for mode, name in modes.items()
    ]
    caption = "Too high from May on in most countries: use only to compare plans."
    return [*ages, *(replace(chart, caption=caption) for chart in deaths)]


def _chart(result: Result, title: str, unit: str, lines: list[Line], *levels: Guide) -> Chart:
    return Chart(title=title, unit=unit, x=result.series["date"], lines=lines, levels=levels, moments=moments(result))


def _cases(result: Result, key: str, mode: str, name: str, display: Display) -> Chart:
    reported = result.series[f"reported_{key}_{mode}"]
    lines = [Line(name="Reported", y=reported, colour=COLOURS[mode], style="dashed"), recorded(result, key)]
    if display.cases == "both":
        lines.insert(0, band_line("Estimated, with unreported", result.series[f"{key}_{mode}"], COLOURS[mode], LEVELS))
    if key == "active":
        chart = _chart(result, f"Active cases {name.lower()}", "People who are infectious on that day", lines)
    else:
        chart = _chart(result, f"Total cases {name.lower()}", "People infected so far", lines)
    return replace(chart, log=display.scale == "log", caption=_caption(result, key, mode, display))


def _caption(result: Result, key: str, mode: str, display: Display) -> str:
    if key != "active":
        return ""
    estimated, reported = result.series[f"active_{mode}"]["median"][-1], result.series[f"reported_active_{mode}"][-1]
    if display.cases == "both" and reported > 1.01 * estimated and not result.scenario["uncertain_rates"]:
        return "The reported curve ignores the immunity of unreported cases, so it turns later than the estimate."
    return "Mind the scales: the two outcomes are drawn on different ones." if mode == "responsive" else ""


def _crossings(result: Result) -> Table:
    courses = in_order(result) | {"locked_down": "With no reopening"}
    crossings = {name: result.details[course]["crossings"] for course, name in courses.items()}
    return Table(
        title="When R falls below 1",
        columns=["Outcome", *_CROSSINGS.values()],
        rows=[
            [name, *(words.day(dates[curve]) if dates[curve] else "Not below 1 on 30 June" for curve in _CROSSINGS)]
            for name, dates in crossings.items()
        ],
        caption="The first day from which R, with uncertain rates, stays below 1 until 30 June.",
    )
