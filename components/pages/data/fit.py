"""Charts of the record, with the fit over it once there is one."""

from collections.abc import Mapping, Sequence
from typing import Any

from components.elements import palette
from components.elements.blocks import Block, Chart, Guide, Line, Table, band_line
from model.core.result import Band
from model.mobility.results import (
    FitReport,
)
from model.mobility.scenario import SETTING_WORDS, SETTINGS

RECORDED = "Recorded, 7-day mean"


def content(found: FitReport) -> list[Block]:
    recorded, model = found["recorded"], found["model"]
    has_hospital = found["observed"]["peak_hospital"] is not None

    def chart(title: str, unit: str, fitted: Band, record: Sequence[float | None], caption: str = "") -> Chart:
        lines = [band_line("The fit", fitted)]
        if any(value is not None for value in record):
            lines.append(Line(name=RECORDED, y=record, colour=palette.RECORDED, style="points"))
        return Chart(
            title=title, unit=unit, x=recorded["date"], lines=lines, moments=lockdown_guide(found), caption=caption
        )

    def totals(label: str) -> str:
        fitted, observed = found["fitted"]["deaths_by_age"][label], found["observed"]["deaths_by_age"][label]
        return f"In all: {fitted:,.0f} in the fit, {observed:,.0f} recorded."

    guess = "" if has_hospital else "With no hospital counts to fit, this is little more than a guess."
    blocks: list[Block] = [
        chart("Daily deaths", "Deaths a day", model["deaths"], recorded["deaths"]),
        chart("People in hospital", "People", model["hospital"], recorded["hospital"], guess),
    ]
    if len(model["by_age"]) > 1:
        blocks += [
            chart(f"Daily deaths, ages {label}", "Deaths a day", fitted, recorded["by_age"][label], totals(label))
            for label, fitted in reversed(model["by_age"].items())
        ]
    blocks.append(mobility_chart(recorded["date"], recorded, lockdown_guide(found)))
    if found["notes"]:
        blocks.append(Table(title="What was done to the files", columns=["Note"], rows=[[it] for it in found["notes"]]))
    return blocks


def lockdown_guide(found: FitReport) -> list[Guide]:
    return [Guide("Lockdown", found["lockdown"])] if found["lockdown"] >= found["start"] else []


def mobility_chart(dates: Sequence[str], levels: Mapping[str, Any], moments: Sequence[Guide] = ()) -> Chart:
    lines = [
        Line(name=SETTING_WORDS[name].capitalize(), y=levels[name], colour=palette.SETTINGS[name]) for name in SETTINGS
    ]
    return Chart(title="Mobility", unit="100% is normal times", x=dates, lines=lines, percent=True, moments=moments)
