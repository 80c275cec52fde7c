"""What was read from a download, drawn so that its owner can confirm it."""

from typing import Any

from components.elements import palette
from components.elements.blocks import Chart, Line, Notice
from components.pages.data.form import TRACKING
from components.pages.data.tracking import units
from model.core import words
from model.core.mentions import MENTION
from model.core.notes import Note
from model.data.types import Description
from model.outbreak.datasets.preview import Preview, Reports
from model.outbreak.datasets.regions import MAY_BE_REGION


def charts(found: Preview) -> list[Chart]:
    return [_chart(name, reports) for name, reports in found.get("series", {}).items() if reports["dates"]]


def _chart(name: str, reports: Reports) -> Chart:
    dates, values, late = reports["dates"], reports["values"], reports["incomplete_from"]
    period = f"from {words.day(dates[0], year=True)} to {words.day(dates[-1], year=True)}"
    unit = reports["unit"]
    title, is_level = units.title(name, unit), units.is_mean(name, unit)
    amount = units.number(max(values) if is_level else sum(values), unit, in_full=True) + units.per(unit)
    return Chart(
        title=f"{title}, as read",
        unit=units.axis(name, unit, None if is_level else "week" if reports["is_weekly"] else "day"),
        x=dates,
        lines=[Line(name=title, y=values, colour=palette.RESULT)],
        periods=[(late, dates[-1])] if late else [],
        caption=f"At most {amount}, {period}." if is_level else f"{amount} in all, {period}.",
    )


def notes(found: Preview) -> list[str]:
    return [TRACKING.words(note["text"]) for note in found.get("notes", []) if not _is_doubt(note)]


def _is_doubt(note: Note) -> bool:
    return note["level"] != "info" or note["code"] == MAY_BE_REGION


def first_look(found: Preview) -> dict[str, Any]:
    """Whether a file that was just chosen is of use: the `problem` if not, and whether the form `may_mend` that."""
    if not (description := found.get("description")):
        is_asking = bool(MENTION.search(found["problem"]))
        return {"problem": None if is_asking else TRACKING.words(found["problem"])}
    has_numbers = any(column["role"] == "number" for column in description["columns"])
    return {
        "problem": _undated(description) if description["layout"] == "undated" else None,
        "may_mend": has_numbers,
        "is_mobility": bool(description["mobility"]) and not description["guesses"],
    }


def _undated(description: Description) -> str:
    if any(column["role"] == "number" for column in description["columns"]):
        return TRACKING.words(f"{description['file']}: {description['notes'][-1]}")
    return f"{description['file']}: This is not a table of counts: it has no column of dates, and none of numbers."


def verdict(found: Preview) -> list[Notice]:
    """What stands above the button."""
    warnings = [Notice(TRACKING.words(it["text"]), "warning") for it in found.get("notes", []) if _is_doubt(it)]
    if "problem" in found:
        return [TRACKING.refusal(found)]
    if found["description"]["layout"] == "undated":
        return [Notice(_undated(found["description"]), "error")]
    if "series" not in found:
        return [Notice("Choose the column of at least one series.")]
    if "inputs" not in found:
        return [*warnings, TRACKING.still_needed(found["needed"])]
    period = f"{words.day(found['start'], year=True)} to {words.day(found['until'], year=True)}"
    ready = f"Ready to track {found['name']}, {period}, among {words.people(found['people'])} people."
    return [*warnings, Notice(ready)]
