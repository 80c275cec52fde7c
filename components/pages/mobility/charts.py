"""The Plan page's main charts."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import Any, Literal

from components.elements import palette
from components.elements.blocks import Action, Block, Chart, Guide, Line, band_line
from components.pages.mobility import trust
from model.catalogue import load_model
from model.core import words
from model.core.result import Result
from model.core.settings import Settings, setting
from model.mobility.scenario import BUILT_IN, RULES, SETTING_WORDS, SETTINGS

DAYS_PER_STEP, MOST_STEPS = 30, 13  # when the best plan is handed over for editing
HEADROOM = 1.25
RECENT_DAYS = 61
LARGE_GAP = 1.5  # between the record's end and the plan's start, as a ratio


class Display(Settings):
    band: Literal[50, 90, 99] = setting(90, label="Shaded range", choices={50: "50%", 90: "90%", 99: "99%"})
    history: Literal["recent", "all"] = setting(
        "recent", label="Recorded data", choices={"recent": "Last 2 months", "all": "From the start"}
    )


def overview(result: Result, display: Display, _: dict[str, Any]) -> list[Block]:
    capacity = Guide("Capacity", result.scenario["capacity"])
    return [
        openings(result, result.details.get("optimum")),
        _outcome(result, "hospital", display, "People in hospital", "People", capacity),
        _outcome(result, "deaths", display, "Daily deaths", _deaths_unit(result)),
        _outcome(
            result,
            "r",
            display,
            "Effective R",
            "People whom each case infects. Above 1, the epidemic grows",
            Guide("", 1),
        ),
        *([_deaths_by_age(result, display)] if result.details["trust"]["deaths_by_age"] else []),
        *trust.notices(result)[trust.AT_THE_TOP :],
        _switch_method(result),
    ]


def openings(result: Result, optimum: dict[str, Any] | None) -> Chart:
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


def _outcome(result: Result, key: str, display: Display, title: str, unit: str, guide: Guide | None = None) -> Chart:
    """One series under the plan, continuing from the record, beside the baselines."""
    details, dates = result.details, result.series["date"]
    name = "Your plan" if result.scenario["method"] == "manual" else "This plan"
    plan = band_line(name, result.series[key], levels=(display.band,))
    lines = [plan]
    if "optimum" in details:
        lines.append(
            Line(name="Best plan", y=details["optimum"]["series"][key], colour=palette.ALTERNATIVE, style="dashed")
        )
    recorded = details["recorded"].get(key, [])
    if has_record := any(value is not None for value in recorded):
        days = slice(-RECENT_DAYS if display.history == "recent" else 0, None)
        past = details["recorded"]["date"][days]
        lines.append(Line(name="Recorded, 7-day mean", x=past, y=recorded[days], colour=palette.RECORDED))
    carry_on, open_all = (details["baselines"][baseline]["series"][key] for baseline in ("carry_on", "open_all"))
    # Opening everything can be a hundred times worse, and would flatten all else.
    top = HEADROOM * _highest([*(line.y for line in lines), plan.ranges[0].high, [guide.at if guide else 0]])
    is_cut = key != "r" and _highest([carry_on, open_all]) > top
    lines += [
        Line(name="Carry on as on the last day", y=carry_on, colour=palette.BASELINE, style="dashed"),
        Line(name="Open everything", y=open_all, colour=palette.BASELINE, style="dotted"),
    ]
    captions = [
        _gap_at_start(recorded, result.series[key]["median"][0]) if key == "deaths" and has_record else "",
        "Grey lines that leave the chart go on in the table." if is_cut else "",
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


def _deaths_unit(result: Result) -> str:
    return "Deaths in hospital a day" if result.scenario["dataset"] in BUILT_IN else "Deaths a day"


def _highest(series: Sequence[Sequence[float | None]]) -> float:
    return max(value or 0 for values in series for value in values)


def _deaths_by_age(result: Result, display: Display) -> Chart:
    ages = {key: quantity for key, quantity in load_model("mobility").series.items() if key.startswith("deaths_")}
    lines = [
        band_line(quantity.label.removeprefix("Deaths, ").capitalize(), result.series[key], colour, (display.band,))
        for (key, quantity), colour in zip(ages.items(), palette.AGES, strict=True)
    ]
    return Chart(
        title="Daily deaths by age", unit=_deaths_unit(result), x=result.series["date"], lines=lines, wide=True
    )


def _switch_method(result: Result) -> Action:
    if result.scenario["method"] == "manual":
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
