"""England as a whole: the Regions page's first tab."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

from components.elements import palette
from components.elements.blocks import Block, Chart, Guide, Line, band_line
from components.elements.hindsight import WhatHappened, record_line, with_record
from components.pages.regions.answer import CONTROL
from model.core import words
from model.regions.parameters import AGE_GROUPS
from model.regions.results import Counted, RegionsResult, scenario_of
from model.regions.scenario import TRIGGERED

DRAWN = slice(None, None, 3)  # Every third day is about one point a pixel, and draws far sooner. Exports have all.
DEATHS_DIFFER = (
    "What happened is weekly means by death certificate, under the real policies, and in 2021 with vaccines and "
    "variants."
)
CASES_DIFFER = "Real testing grew many times over, so later counts are not on the model's scale."
AGE_COLOURS = (*palette.AGES[:2], *palette.AGES[3:])


def overview(result: RegionsResult, options: WhatHappened, _: dict[str, Any]) -> list[Block]:
    deaths = _thinned(_outcome(result, "deaths", "Daily deaths"))
    cases = _thinned(_outcome(result, "cases", "Reported cases"))
    if options.happened:
        weekly = result.details["hindsight"]["weekly"]
        deaths = with_record(deaths, record_line(weekly["date"], weekly["deaths"]), caption=DEATHS_DIFFER)
        cases = with_record(cases, record_line(weekly["date"], weekly["cases"]), caption=CASES_DIFFER)
    return [deaths, cases, _thinned(_share_locked(result)), _thinned(_deaths_by_age(result))]


def _thinned(chart: Chart) -> Chart:
    lines = [
        replace(
            line,
            x=None if line.x is None else line.x[DRAWN],
            y=line.y[DRAWN],
            ranges=[replace(shaded, low=shaded.low[DRAWN], high=shaded.high[DRAWN]) for shaded in line.ranges],
        )
        for line in chart.lines
    ]
    return replace(chart, x=chart.x[DRAWN], lines=lines)


def release_guide(result: RegionsResult) -> list[Guide]:
    release = result.details["release_date"]
    return [Guide("Policy starts", release)] if release else []


def recorded_line(result: RegionsResult, key: Counted) -> Line:
    recorded = result.details["recorded"]
    return Line(name="Recorded, 7-day mean", x=recorded["date"], y=recorded[key], colour=palette.RECORDED)


def _rival(result: RegionsResult, key: Literal["cases", "deaths", "share_locked"]) -> Line:
    rival = result.details["rival"]
    name = f"{CONTROL[rival['policy']].capitalize()}, mean"
    return Line(name=name, y=rival["series"][key], colour=palette.BASELINE, style="dashed")


def _outcome(result: RegionsResult, key: Counted, title: str) -> Chart:
    other = result.details["other_share"]
    other_name = f"If symptoms are {'twice' if other['symptomatic'] == 'high' else 'half'} as common"
    return Chart(
        title=title,
        unit="People a day in England",
        x=result.series["date"],
        lines=[
            band_line("This policy", result.series[key]),
            _rival(result, key),
            Line(name=other_name, y=other["series"][key], colour=palette.ALTERNATIVE, style="dotted"),
            recorded_line(result, key),
        ],
        moments=release_guide(result),
        caption="The band shows chance only, and is often too thin to see.",
    )


def _share_locked(result: RegionsResult) -> Chart:
    is_triggered = scenario_of(result).policy in TRIGGERED
    return Chart(
        title="People in lockdown",
        unit="Share of England's population",
        x=result.series["date"],
        lines=[band_line("This policy", result.series["share_locked"]), _rival(result, "share_locked")],
        percent=True,
        y_max=1.04,
        moments=release_guide(result),
        caption="In any one run, a national lockdown holds everyone or no one." if is_triggered else "",
    )


def _deaths_by_age(result: RegionsResult) -> Chart:
    series: Mapping[str, Any] = result.series
    totals = result.details["deaths_by_age"]
    lines = [
        band_line(f"{ages}: {words.people(totals[key])} in all", series[f"deaths_{key}"], colour)
        for (key, ages), colour in zip(AGE_GROUPS.items(), AGE_COLOURS, strict=True)
    ]
    return Chart(title="Daily deaths by age", unit="People a day in England", x=result.series["date"], lines=lines)
