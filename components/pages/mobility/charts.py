"""The Plan page's main charts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean
from typing import Any, Literal

from components.elements import palette
from components.elements.blocks import Action, Block, Chart, Guide, Line, band_line
from components.elements.hindsight import NO_RECORD, WhatHappened, record_line, with_record
from components.pages.mobility import trust
from components.pages.mobility.baselines import baselines
from model.catalogue import load_model
from model.core import words
from model.core.settings import setting
from model.mobility.results import Counted, MobilityHindsight, MobilityResult, Optimum, scenario_of
from model.mobility.scenario import BUILT_IN, RULES, SETTING_WORDS, SETTINGS

DAYS_PER_STEP, MOST_STEPS = 30, 13  # when the best plan is handed over for editing
REPLAY = "The model, given the real mobility"
HEADROOM = 1.25
RECENT_DAYS = 61
LARGE_GAP = 1.5  # between the record's end and the plan's start, as a ratio


class Display(WhatHappened):
    band: Literal[50, 90, 99] = setting(90, label="Shaded range", choices={50: "50%", 90: "90%", 99: "99%"})
    history: Literal["recent", "all"] = setting(
        "recent", label="Recorded data", choices={"recent": "Last 2 months", "all": "From the start"}
    )


def overview(result: MobilityResult, display: Display, _: dict[str, Any]) -> list[Block]:
    capacity = Guide("Capacity", scenario_of(result).capacity)
    plan = openings(result, result.details.get("optimum"))
    hospital = _outcome(result, "hospital", display, "People in hospital", "People", capacity)
    deaths = _outcome(result, "deaths", display, "Daily deaths", _deaths_unit(result))
    r_unit = "People whom each case infects. Above 1, the epidemic grows"
    if display.happened and (hindsight := result.details.get("hindsight")):
        plan = _with_mobility(plan, hindsight)
        hospital, deaths = _with_counts(hospital, hindsight, "hospital"), _with_counts(deaths, hindsight, "deaths")
    return [
        *([NO_RECORD] if display.happened and "hindsight" not in result.details else []),
        plan,
        hospital,
        deaths,
        _outcome(result, "r", display, "Effective R", r_unit, Guide("", 1)),
        *([_deaths_by_age(result, display)] if result.details["trust"]["deaths_by_age"] else []),
        *trust.notices(result)[1],
        _switch_method(result),
    ]


def _with_mobility(chart: Chart, hindsight: MobilityHindsight) -> Chart:
    weekly = hindsight["weekly"]
    lines = [
        Line(
            name=f"What happened: {SETTING_WORDS[name]}",
            x=weekly["date"],
            y=weekly[name],
            colour=palette.SETTINGS[name],
            style="points",
        )
        for name in SETTINGS
    ]
    caption = "Dots are weekly means of Google's mobility figures. Schools are taken as open from September."
    return with_record(chart, *lines, caption=caption)


def _with_counts(chart: Chart, hindsight: MobilityHindsight, key: Counted) -> Chart:
    dates = hindsight["weekly"]["date"]
    replay = replace(band_line(REPLAY, hindsight["replay"][key], palette.HAPPENED), x=dates, style="dashed")
    caption = "What happened, in weekly means, came about under the real policies and not under this plan."
    if key == "deaths":
        caption += " It counts deaths in all settings."
    # The replay may leave the chart: a spring fit's would flatten the record.
    chart = replace(chart, lines=[*chart.lines, replay])
    return with_record(chart, record_line(dates, hindsight["weekly"][key]), caption=caption)


def openings(result: MobilityResult, optimum: Optimum | None) -> Chart:
    # A plan that changes a little each day would look jagged as steps.
    is_held = any(len(set(result.series[name])) < len(result.series[name]) / 2 for name in SETTINGS)
    lines = [
        Line(
            name=SETTING_WORDS[name].capitalize(), y=result.series[name], colour=palette.SETTINGS[name], stepped=is_held
        )
        for name in SETTINGS
    ]
    if optimum:
        lines += [
            Line(
                name=f"Best for {SETTING_WORDS[name]}",
                y=optimum["series"][name],
                colour=palette.SETTINGS[name],
                style="dashed",
            )
            for name in SETTINGS
        ]
    floors = ", ".join(f"{SETTING_WORDS[name]} {result.details['floors'][name]:.0%}" for name in SETTINGS)
    return Chart(
        title="How open each setting is",
        unit="100% is normal times",
        x=result.series["date"],
        lines=lines,
        percent=True,
        y_max=1.04,
        caption=f"The lowest allowed: {floors}.",
    )


def _outcome(
    result: MobilityResult,
    key: Literal["deaths", "hospital", "r"],
    display: Display,
    title: str,
    unit: str,
    guide: Guide | None = None,
) -> Chart:
    """One series under the plan, continuing from the record, beside the baselines."""
    details, dates = result.details, result.series["date"]
    name = "Your plan" if scenario_of(result).method == "manual" else "This plan"
    plan = band_line(name, result.series[key], levels=(display.band,))
    lines = [plan]
    if "optimum" in details:
        lines.append(
            Line(name="Best plan", y=details["optimum"]["series"][key], colour=palette.ALTERNATIVE, style="dashed")
        )
    recorded = [] if key == "r" else details["recorded"][key]
    if has_record := any(value is not None for value in recorded):
        days = slice(-RECENT_DAYS if display.history == "recent" else 0, None)
        past = details["recorded"]["date"][days]
        lines.append(Line(name="Recorded, 7-day mean", x=past, y=recorded[days], colour=palette.RECORDED))
    others = [
        Line(name=named.label, y=named.baseline["series"][key], colour=named.colour, style=named.style)
        for named in baselines(result)
    ]
    # Opening everything can be a hundred times worse, and would flatten all else.
    top = HEADROOM * _highest([*(line.y for line in lines), plan.ranges[0].high, [guide.at if guide else 0]])
    others = others[:2] if key == "r" else others  # An R of over 2 in normal life would flatten the rest.
    is_cut = key != "r" and _highest([line.y for line in others]) > top
    lines += others
    captions = [
        "The range covers doubt about the fit, not errors in the model.",
        _gap_at_start(recorded, result.series[key]["median"][0]) if key == "deaths" and has_record else "",
        "Lines that leave the chart go on in the table." if is_cut else "",
    ]
    return Chart(
        title=title,
        unit=unit,
        x=dates,
        lines=lines,
        levels=[guide] if guide else [],
        moments=[Guide("Plan starts", dates[0])] if has_record else [],
        from_zero=key != "r",
        y_max=top if is_cut else None,
        caption=" ".join(filter(None, captions)),
    )


def _gap_at_start(recorded: Sequence[float | None], modelled: float) -> str:
    last = next(value for value in reversed(recorded) if value is not None)
    if max(last, modelled) < max(LARGE_GAP * min(last, modelled), min(last, modelled) + 2):
        return ""
    return (
        f"The model starts at about {words.people(modelled)} deaths a day, where the record ends at "
        f"{words.people(last)}, so its first weeks are probably too {'high' if modelled > last else 'low'}."
    )


def _deaths_unit(result: MobilityResult) -> str:
    return "Deaths in hospital a day" if scenario_of(result).dataset in BUILT_IN else "Deaths a day"


def _highest(series: Sequence[Sequence[float | None]]) -> float:
    return max(value or 0 for values in series for value in values)


def _deaths_by_age(result: MobilityResult, display: Display) -> Chart:
    series: Mapping[str, Any] = result.series
    ages = {key: quantity for key, quantity in load_model("mobility").series.items() if key.startswith("deaths_")}
    lines = [
        band_line(quantity.label.removeprefix("Deaths, ").capitalize(), series[key], colour, (display.band,))
        for (key, quantity), colour in zip(ages.items(), palette.AGES, strict=True)
    ]
    return Chart(
        title="Daily deaths by age", unit=_deaths_unit(result), x=result.series["date"], lines=lines, wide=True
    )


def _switch_method(result: MobilityResult) -> Action:
    if scenario_of(result).method == "manual":
        return Action(label="Go back to the best plan", scenario={"method": "whole", "steps": []})
    days, roadmap = len(result.series["date"]), result.details.get("roadmap", [])
    starts = [step["from_day"] for step in roadmap] if 0 < len(roadmap) <= MOST_STEPS else range(0, days, DAYS_PER_STEP)
    steps = [
        {"from_day": start} | {name: round(fmean(result.series[name][start:end]), 2) for name in SETTINGS}
        for start, end in pairwise([*starts, days])
    ]
    return Action(
        label="Try your own plan, starting from this one",
        scenario={"method": "manual", "steps": steps, **dict.fromkeys(RULES)},
    )
