"""A tracked dataset's headline, key figures and limits."""

from components.elements.blocks import Answer, KeyFigure, Notice
from components.elements.phrases import between
from components.pages.data.form import TRACKING
from components.pages.data.tracking import units
from model.core import words
from model.data.types import counted
from model.outbreak.datasets.report import Report

QUESTION = "Where is my outbreak heading?"
TRENDS = ((0.95, "growing"), (0.7, "probably growing"), (0.3, "about level"), (0.05, "probably shrinking"))

LIMITS = (
    "The forecast assumes that places stay as open as they are now. It cannot foresee a new variant, a new measure or "
    "a change in what is counted.",
    "Past forecasts are made from today's figures for the weeks before them. One made at the time would have had "
    "figures that were later revised, so the scorecard is a little kind.",
    "R is inferred from counts that lag infections by one to three weeks, so a change in the last days does not show.",
)


def answer(found: Report) -> Answer:
    main = found["scorecard"]["target"]
    second = next(
        (name for name in ("hospital", "admissions", "cases") if name != main and name in found["series"]), ""
    )
    figures = [_growth(found), *(_outlook(found, name) for name in (main, second) if name), _record(found)]
    notices = [Notice(TRACKING.words_elsewhere(text), "warning") for text in found["warnings"]]
    notices += [Notice(TRACKING.words_elsewhere(text)) for text in found["late_reports"]]
    if outlook := found["season"].get("sentence"):
        notices.insert(0, Notice(f"An ordinary season. {outlook}"))
    context = f"{found['disease']['label']}, among {words.people(found['population'], 3)} people"
    return Answer(headline=_headline(found), context=context, figures=figures, notices=notices)


def _headline(found: Report) -> str:
    trend = next((word for least, word in TRENDS if found["chance_growing"] >= least), "shrinking")
    main = found["scorecard"]["target"]
    fan = found["forecast"][main]
    unit = found["units"][main]
    low, high = units.number(fan["low"][-1], unit), units.number(fan["high"][-1], unit)
    return (
        f"{found['name']}: on {words.day(found['until'], year=True)} the outbreak was {trend}. Four weeks on, expect "
        f"{units.expected(fan['median'][-1], main, unit)} ({words.span(low, high)})."
    )


def _growth(found: Report) -> KeyFigure:
    r, growth, cut = found["r"], found["growth"]["median"], found["cut_to_stop_growth"]["median"]
    pace = f"Infections {'up' if growth > 0 else 'down'} {abs(growth):.0%} a week"
    pace += f"; stopping growth takes {cut:.0%} less transmission" * (cut >= 0.01)
    return KeyFigure(
        label="R: people infected by each case",
        value=f"{r['median']:.2f}",
        interval=between((r["low"], r["high"]), "{:.2f}".format),
        differences=[f"Chance of growth: {words.chance(found['chance_growing'])}", pace],
    )


def _outlook(found: Report, name: str) -> KeyFigure:
    fan, weeks = found["forecast"][name], zip(found["dates"], found["series"][name]["recorded"], strict=True)
    unit = found["units"][name]
    label = units.title(name, unit).replace("People in", "In") + units.per(unit)
    recorded = [(date, count) for date, count in weeks if count is not None]
    return KeyFigure(
        label=f"{label}, week to {words.day(found['forecast_dates'][-1])}",
        value=units.number(fan["median"][-1], unit),
        interval=between((fan["low"][-1], fan["high"][-1]), lambda value: units.number(value, unit)),
        differences=[
            f"Recorded in the week to {words.day(date)}: {units.number(count, unit, in_full=True)}"
            for date, count in recorded[-1:]
        ],
    )


def _record(found: Report) -> KeyFigure:
    card, label = found["scorecard"], "Typical error of past forecasts"
    if card["typical_error"] is None or card["held_90"] is None:
        return KeyFigure(label=label, value="Not yet known", interval="There are too few weeks to test any")
    tested = counted(card["forecasts"], "forecast")
    return KeyFigure(
        label=label,
        value=f"{card['typical_error']:.2f} times",
        interval="1 would be perfect",
        differences=[f"In {tested}, the 90% range held {card['held_90']:.0%} of the time"],
    )
