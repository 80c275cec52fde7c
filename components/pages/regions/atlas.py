"""The Map tab: every region at a glance, and one region's own epidemic."""

from typing import Any, Literal, Self

from pydantic import model_validator

from components.elements import palette
from components.elements.blocks import Block, Chart, Drawing, Guide, Line, Range, Table, Text
from components.pages.regions.answer import CONTROL
from components.pages.regions.hexmap import RISING, Scale, beside_map, choose, hexagon_map
from model.core import words
from model.core.errors import InputError
from model.core.settings import Settings, setting
from model.core.shipped import read_json
from model.regions.england import RECORDED_FILE, region_names
from model.regions.parameters import AREAS, FIRST_DAY, LAST_DAY, PER_100K, SEED_DAY, WEEKS, date_of, dates_of
from model.regions.results import Atlas, ByRegion, Counted, RegionsResult, scenario_of
from model.regions.scenario import TRIGGERED

REGION_CHOICES = dict(sorted(region_names().items(), key=lambda item: item[1]))
MID_WEEK = dates_of(range(SEED_DAY + 4, SEED_DAY + 4 + 7 * WEEKS, 7))
CASES = Scale((0.5, 1, 2, 4), RISING)  # The same in every week, so that weeks can be compared.
DATED = ("cases", "locked")
SHORTEST_WEEKS = 26
LOCKED = Scale((10, 30, 50, 80), RISING, "%")


def check_region(region: str, known: dict[str, str]) -> None:
    if region not in known:
        raise InputError("there is no such region. Choose one from the list.", field="region")


class MapOptions(Settings):
    metric: Literal["deaths", "days_locked", "difference", "cases", "locked"] = setting(
        "deaths",
        label="Colour the map by",
        choices={
            "deaths": "Deaths per 100,000",
            "days_locked": "Days locked down",
            "difference": "Difference from national control",
            "cases": "Cases, week by week",
            "locked": "Lockdowns, week by week",
        },
    )
    region: str = setting("UKF21", label="Region", choices=REGION_CHOICES)
    week: int = setting(
        30,
        label="Week",
        unit="from 16 Mar 2020",
        low=0,
        high=WEEKS - 1,
        step=1,
        shown_when={"metric": DATED},
    )

    @model_validator(mode="after")
    def _check_region(self) -> Self:
        check_region(self.region, REGION_CHOICES)
        return self


def regions(result: RegionsResult, options: MapOptions, atlas: Atlas) -> list[Block]:
    index, table = list(region_names()).index(options.region), _table(options, atlas)
    return [
        Text(_lead(result, atlas)),
        _map(options, atlas, table),
        beside_map(_example(result, atlas, index, options), line_width=1.2),
        _weekly(atlas, index, options, "cases"),
        _weekly(atlas, index, options, "deaths"),
        table,
    ]


def _lead(result: RegionsResult, atlas: Atlas) -> str:
    deaths, names = atlas["deaths"]["mean"], list(region_names().values())
    low, high = (f"{words.people(value)} in {names[deaths.index(value)]}" for value in (min(deaths), max(deaths)))
    fewer = sum(gap < 0 for gap in atlas["difference"]["mean"])
    return (
        f"In the model, deaths per 100,000 people run from {low} to {high}. On average, {fewer} of the {len(names)} "
        f"regions have fewer deaths than with {CONTROL[atlas['rival']]}."
    )


def _week_start(options: MapOptions) -> str:
    return words.day(date_of(SEED_DAY + 1 + 7 * options.week), year=True)


def _in_week(options: MapOptions, atlas: Atlas) -> tuple[list[float], list[float]]:
    """Each region's daily cases per 100,000, and the percentage of its time in lockdown."""
    weekly = atlas["weekly"]
    return (
        [region[options.week] for region in weekly["cases"]["mean"]],
        [round(100 * region[options.week]) for region in weekly["locked"]],
    )


def _map(options: MapOptions, atlas: Atlas, table: Table) -> Drawing:
    cases, locked = _in_week(options, atlas)
    deaths, days, gaps = atlas["deaths"]["mean"], atlas["days_locked"]["mean"], atlas["difference"]["mean"]
    week = f"week of {_week_start(options)}"
    title, unit, values, scale = {
        "deaths": ("Deaths in each region", "Per 100,000 people, by November 2022", deaths, Scale.spanning(deaths)),
        "days_locked": (
            "Days locked down after the release",
            "With any days that the first lockdown runs on",
            days,
            Scale.spanning(days),
        ),
        "difference": (
            f"Difference from {CONTROL[atlas['rival']]}",
            "Deaths per 100,000 people. Blue is fewer with this policy",
            gaps,
            Scale.about_zero(gaps),
        ),
        "cases": (f"Cases, {week}", "Reported a day, per 100,000 people", cases, CASES),
        "locked": (f"Lockdowns, {week}", "Share of the week in lockdown, over all runs", locked, LOCKED),
    }[options.metric]
    brief = Table(
        title=title,
        columns=["Region", unit],
        rows=[[row[0], value] for row, value in zip(table.rows, values, strict=True)],
        sortable=True,
    )
    return hexagon_map(title=title, unit=unit, values=values, scale=scale, table=brief, chosen=options.region)


def _table(options: MapOptions, atlas: Atlas) -> Table:
    cases, locked = _in_week(options, atlas)
    deaths, week = atlas["deaths"], _week_start(options)
    columns: dict[str, list[Any]] = {
        "Region": [choose(key, name) for key, name in region_names().items()],
        "Part of": [AREAS[key[:3]] for key in region_names()],
        "Deaths per 100,000": [round(value) for value in deaths["mean"]],
        "Low": [round(value) for value in deaths["low"]],
        "High": [round(value) for value in deaths["high"]],
        f"Against {CONTROL[atlas['rival']]}": [round(value, 1) for value in atlas["difference"]["mean"]],
        "Days locked": [round(value) for value in atlas["days_locked"]["mean"]],
        "Cases that week": cases,
        "Locked that week (%)": locked,
    }
    caption = (
        "Means over all runs; 90% of runs have deaths between low and high, which shows chance only. Days locked are "
        f"those after the first lockdown. Cases are a day per 100,000, in the week of {week}."
    )
    rows: list[Any] = list(zip(*columns.values(), strict=True))
    return Table(title="All regions", columns=list(columns), rows=rows, sortable=True, caption=caption)


def _active_period(atlas: Atlas, index: int, options: MapOptions) -> tuple[str, str]:
    """The charts leave out the months after the region's epidemic has ended, unless the map shows one of them."""
    highs = atlas["weekly"]["cases"]["high"][index]
    last = max([SHORTEST_WEEKS, *(week + 4 for week, cases in enumerate(highs) if cases)])
    if options.metric in DATED:
        last = max(last, options.week + 4)
    return date_of(FIRST_DAY), MID_WEEK[min(last, WEEKS - 1)]


def _example(result: RegionsResult, atlas: Atlas, index: int, options: MapOptions) -> Chart:
    """Thresholds act on single days' counts, which an average over runs would hide."""
    scenario, per_100k = scenario_of(result), PER_100K / atlas["people"][index]
    cases = [round(count * per_100k, 2) for count in atlas["example"]["cases"][index]]
    dates, lockdowns = dates_of(range(FIRST_DAY + 1, LAST_DAY + 1)), atlas["example"]["lockdowns"][index]
    lines = [Line(name=REGION_CHOICES[options.region], y=cases)]
    if scenario.policy == "central":
        england = [
            round(count * PER_100K / sum(atlas["people"]), 2)
            for count in map(sum, zip(*atlas["example"]["cases"], strict=True))
        ]
        lines.append(Line(name="England, which sets the lockdowns", y=england, colour=palette.ALTERNATIVE))
    thresholds = [Guide("Lock down", scenario.lock_above), Guide("Reopen", scenario.release_below)]
    deaths, days = atlas["deaths"], atlas["days_locked"]
    return Chart(
        title=f"{REGION_CHOICES[options.region]}: one possible run",
        unit="Reported cases a day per 100,000 people",
        x=dates,
        lines=lines,
        levels=thresholds if scenario.policy in TRIGGERED else [],
        x_range=_active_period(atlas, index, options),
        periods=[(date_of(start), date_of(end)) for start, end in lockdowns],
        caption=f"Grey stretches are lockdowns: {len(lockdowns)} in this run. Over all runs, the region has "
        f"{deaths['mean'][index]:.0f} deaths per 100,000 (90% range: {_span(deaths, index)}) and is locked down for "
        f"{days['mean'][index]:.0f} days after the release ({_span(days, index)}).",
    )


def _span(band: ByRegion, index: int) -> str:
    return words.span(f"{band['low'][index]:.0f}", f"{band['high'][index]:.0f}")


def _weekly(atlas: Atlas, index: int, options: MapOptions, key: Counted) -> Chart:
    weekly = atlas["weekly"][key]
    shaded = Range(name="90%", low=weekly["low"][index], high=weekly["high"][index])
    lines = [Line(name="Model, mean", y=weekly["mean"][index], ranges=[shaded])]
    caption = ""
    if key == "cases":
        recorded = [
            round(value * PER_100K / atlas["people"][index], 2)
            for value in read_json(RECORDED_FILE)["weekly_cases"][index]
        ]
        lines.append(
            Line(name="Recorded", x=MID_WEEK[: len(recorded)], y=recorded, colour=palette.LIMIT, style="points")
        )
        fit = atlas["fit"]
        caption = (
            f"In the fit to 31 May 2020, contacts fall from {fit['before'][index]:.0%} of the national survey's level "
            f"to {fit['locked'][index]:.0%} on {words.day(date_of(fit['drop_day'][index]))}."
        )
    return Chart(
        title=f"{REGION_CHOICES[options.region]}: {'cases and fit' if key == 'cases' else 'deaths'}",
        unit=f"{'Reported cases' if key == 'cases' else 'Deaths'} a day per 100,000 people, by week",
        x=MID_WEEK,
        x_range=_active_period(atlas, index, options),
        lines=lines,
        moments=[Guide("On the map", MID_WEEK[options.week])] if options.metric in DATED else [],
        caption=caption,
    )
