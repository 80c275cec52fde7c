"""The tab on the paper's feedback loop: the plan as it would have been revised."""

import datetime
from dataclasses import replace
from statistics import fmean
from typing import Literal

from components.elements import palette
from components.elements.blocks import Action, Block, Chart, Guide, Line, Table, Text, band_line
from components.pages.data.fit import RECORDED
from model.core import words
from model.mobility.results import FitReport, Revision
from model.mobility.scenario import SETTING_WORDS, SETTINGS

EXPLANATION = (
    "The paper's advice is to refit as data arrives, and to follow each plan only until the next refit. Each refit "
    "here sees what really happened, not what would have happened under the plan before it."
)
AHEAD_DAYS = 30
PARTS: tuple[Literal["median", "low", "high"], ...] = ("median", "low", "high")
MARGIN = datetime.timedelta(6)  # for the first date's label


def invitation() -> list[Block]:
    return [
        Text(EXPLANATION),
        Action(label="Refit at the earlier dates (takes a little while)", options={"refit": True}),
    ]


def content(found: FitReport, plans: list[Revision]) -> list[Block]:
    moments = [Guide(words.day(plan["fitted_to"])[:6].strip(), plan["fitted_to"]) for plan in plans]
    return [Text(EXPLANATION), _followed(plans, moments), _expected(found, plans), _revisions(plans)]


def _followed(plans: list[Revision], moments: list[Guide]) -> Chart:
    """A later plan overwrites the days that it shares with an earlier one."""
    days = {date: plan for plan in plans for date in plan["date"][:AHEAD_DAYS]}
    lines = [
        Line(
            name=SETTING_WORDS[name].capitalize(),
            y=[plan[name][plan["date"].index(date)] for date, plan in days.items()],
            colour=palette.SETTINGS[name],
            stepped=True,
        )
        for name in SETTINGS
    ]
    return Chart(
        title="The plan, as revised",
        unit="How open each setting is. 100% is normal times",
        x=list(days),
        lines=lines,
        percent=True,
        y_max=1.04,
        moments=moments,
        x_range=(str(datetime.date.fromisoformat(plans[0]["fitted_to"]) - MARGIN), max(days)),
    )


def _expected(found: FitReport, plans: list[Revision]) -> Chart:
    lines = []
    for plan, colour in zip(plans, palette.AGES[1:], strict=False):
        band: dict[str, list[float]] = {part: plan["hospital"][part][:AHEAD_DAYS] for part in PARTS}
        line = band_line(f"Plan of {words.day(plan['fitted_to'])}", band, colour)
        lines.append(replace(line, x=plan["date"][:AHEAD_DAYS]))
    record = found["longest_record"]
    last = plans[-1]["date"][AHEAD_DAYS - 1]
    seen = [
        (day, count) for day, count in zip(record["date"], record["hospital"], strict=True) if count and day <= last
    ]
    if seen:
        dates, counts = zip(*seen, strict=True)
        lines.append(Line(name=RECORDED, x=dates, y=counts, colour=palette.RECORDED, style="points"))
    return Chart(
        title="People in hospital, as each plan expected",
        unit="People",
        x=[],
        lines=lines,
        caption="The record came about under the real restrictions, not under these plans.",
    )


def _revisions(plans: list[Revision]) -> Table:
    return Table(
        title="Each revision",
        columns=[
            "Fitted to",
            *(f"{SETTING_WORDS[name].capitalize()} open (%)" for name in SETTINGS),
            f"Deaths expected in {len(plans[0]['date'])} days",
            "90% range",
        ],
        rows=[
            [
                words.day(plan["fitted_to"], year=True),
                *(round(100 * fmean(plan[name][:AHEAD_DAYS])) for name in SETTINGS),
                words.people(plan["deaths"]),
                " to ".join(map(words.people, plan["deaths_range"])),
            ]
            for plan in plans
        ],
        caption=f"Openings are averages over each plan's first {AHEAD_DAYS} days.",
    )
