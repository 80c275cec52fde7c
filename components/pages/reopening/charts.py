"""The course of the epidemic under the plan. Every chart stands beside its twin for the other outcome."""

from dataclasses import replace
from typing import Any, Literal

from components.elements import palette
from components.elements.blocks import Block, Chart, Guide, Line, Table, Text, band_line
from components.elements.hindsight import WhatHappened, record_line, with_record
from components.pages.reopening.modes import COLOURS, country_of, courses, in_order, moments, recorded
from model.core import words
from model.core.settings import Settings, setting
from model.reopening.built_in import FITTED_UNTIL
from model.reopening.results import ReopeningResult, scenario_of, series_in
from model.reopening.scenario import Mode

Kind = Literal["active", "total"]
KINDS: tuple[Kind, ...] = ("active", "total")
LEVELS = (95, 50)
_CROSSINGS = {"low50": "Hopeful (lower quarter)", "mean": "Mean", "high50": "Gloomy (upper quarter)"}


class Display(WhatHappened):
    cases: Literal["both", "reported"] = setting(
        "both", label="Show", choices={"both": "Reported and estimated", "reported": "Reported only"}
    )
    scale: Literal["own", "log"] = setting(
        "own", label="Scale", choices={"own": "Each chart its own", "log": "Logarithmic"}
    )


def cases(result: ReopeningResult, display: Display, _: dict[str, Any]) -> list[Block]:
    modes = in_order(result)
    charts = [_cases(result, key, mode, name, display) for key in KINDS for mode, name in modes.items()]
    if not display.happened:
        return list(charts)
    weekly = result.details["hindsight"]["weekly"]
    record, caption = record_line(weekly["date"], weekly["deaths"]), "What happened is weekly means."
    return [
        *(with_record(_deaths(result, mode, name), record, caption=caption) for mode, name in modes.items()),
        *charts,
    ]


def spread(result: ReopeningResult, _: Settings, __: dict[str, Any]) -> list[Block]:
    charts = [
        _chart(
            result,
            f"R {name.lower()}",
            "People whom each case would infect if nobody were immune",
            [
                band_line("With uncertain rates", series_in(result.series, mode)["r"], COLOURS[mode], LEVELS),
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


def ages_and_deaths(result: ReopeningResult, _: Settings, __: dict[str, Any]) -> list[Block]:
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
    return [*ages, *(_deaths(result, mode, name, recorded(result, "deaths")) for mode, name in modes.items())]


def _deaths(result: ReopeningResult, mode: Mode, name: str, *more: Line) -> Chart:
    estimated = band_line("Estimated", series_in(result.series, mode)["deaths"], COLOURS[mode], LEVELS)
    chart = _chart(result, f"Indicative deaths {name.lower()}", "Deaths a day", [estimated, *more])
    return replace(
        chart, caption="The estimate is too high from May on in most countries: use it only to compare plans."
    )


def _chart(result: ReopeningResult, title: str, unit: str, lines: list[Line], *levels: Guide) -> Chart:
    return Chart(title=title, unit=unit, x=result.series["date"], lines=lines, levels=levels, moments=moments(result))


def _cases(result: ReopeningResult, key: Kind, mode: Mode, name: str, display: Display) -> Chart:
    series = series_in(result.series, mode)
    reported = series["reported_active"] if key == "active" else series["reported_total"]
    lines = [
        Line(name="Reported, in the model", y=reported, colour=COLOURS[mode], style="dashed"),
        recorded(result, key),
    ]
    if display.cases == "both":
        lines.insert(0, band_line("Estimated, with unreported", series[key], COLOURS[mode], LEVELS))
    if display.happened:
        since = country_of(result).day(FITTED_UNTIL)
        lines.append(record_line(result.series["date"][since:], result.details["recorded"][key][since:]))
    if key == "active":
        chart = _chart(result, f"Active cases {name.lower()}", "People who are infectious on that day", lines)
    else:
        chart = _chart(result, f"Total cases {name.lower()}", "People infected so far", lines)
    return replace(chart, log=display.scale == "log", caption=_caption(result, key, mode, display))


def _caption(result: ReopeningResult, key: Kind, mode: Mode, display: Display) -> str:
    if key != "active":
        return ""
    series = series_in(result.series, mode)
    estimated, reported = series["active"]["median"][-1], series["reported_active"][-1]
    if display.cases == "both" and reported > 1.01 * estimated and not scenario_of(result).uncertain_rates:
        return "The reported curve ignores the immunity of unreported cases, so it turns later than the estimate."
    return "Mind the scales: the two outcomes are drawn on different ones." if mode == "responsive" else ""


def _crossings(result: ReopeningResult) -> Table:
    crossings = {name: result.details[course]["crossings"] for course, name in courses(result).items()}
    return Table(
        title="When R falls below 1",
        columns=["Outcome", *_CROSSINGS.values()],
        rows=[
            [name, *(words.day(date) if (date := dates[curve]) else "Not below 1 on 30 June" for curve in _CROSSINGS)]
            for name, dates in crossings.items()
        ],
        caption="The first day from which R, with uncertain rates, stays below 1 until 30 June.",
    )
