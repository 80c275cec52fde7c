"""The infections that no one sees: the Nowcast and Silent spread tabs."""

from typing import Any, Self

from pydantic import model_validator

from components.elements import palette
from components.elements.blocks import Block, Chart, Drawing, Line, Range, Table, Text, band_line
from components.elements.phrases import roughly
from components.pages.regions.atlas import REGION_CHOICES, check_region
from components.pages.regions.hexmap import Scale, beside_map, choose, hexagon_map
from model.core import words
from model.core.hindsight import ENGLAND_EVER_INFECTED
from model.core.result import Band
from model.core.settings import setting
from model.regions.analyses.undetected_spread import OUTBREAK
from model.regions.england import region_names
from model.regions.options import NowcastOptions, QuietSpell
from model.regions.parameters import DETECTION, PER_100K, date_of
from model.regions.results import Nowcast, RegionsResult, Spread, State, UndetectedSpread, scenario_of

PLACES = {"England": "All of England"} | REGION_CHOICES
CARRIERS: dict[State, tuple[str, str]] = {
    "exposed": ("Infected, not yet infectious", palette.SCENARIOS[3]),
    "symptomatic": ("Infectious, with symptoms", palette.LIMIT),
    "asymptomatic": ("Infectious, no symptoms", palette.RESULT),
}
STATES: dict[State, str] = {**{key: name for key, (name, _) in CARRIERS.items()}, "recovered": "Recovered"}
SMALL_CHANCE = 0.1


class NowcastDisplay(NowcastOptions):
    region: str = setting("England", label="Place", choices=PLACES)

    @model_validator(mode="after")
    def _check_region(self) -> Self:
        check_region(self.region, PLACES)
        return self


def nowcast(result: RegionsResult, options: NowcastDisplay, data: Nowcast) -> list[Block]:
    lines = [band_line(name, data["england"][key], colour) for key, (name, colour) in CARRIERS.items()]
    carriers = Chart(
        title="People carrying the infection",
        unit="People in England",
        x=data["date"],
        lines=lines,
        caption="The bands hold 90% of runs, and are often too thin to see.",
    )
    return [
        Text(_lead(options, data)),
        _carriers_map(options, data),
        beside_map(carriers, line_width=2.4),
        _states(options, data),
        _onsets(result, data),
    ]


def _on_the_date(options: NowcastDisplay, data: Nowcast) -> tuple[dict[State, Spread], float]:
    """Each state's mean and range in the chosen place, and its population."""
    if options.region in region_names():
        index = list(region_names()).index(options.region)
        bands, people = data["regions"], data["people"][index]
    else:
        index, bands, people = -1, data["england"], sum(data["people"])
    return {key: _at(bands[key], index) for key in STATES}, people


def _at(band: Band, index: int) -> Spread:
    return {"mean": band["mean"][index], "low": band["low"][index], "high": band["high"][index]}


def _place(options: NowcastDisplay) -> str:
    return REGION_CHOICES.get(options.region, options.region)


def _lead(options: NowcastDisplay, data: Nowcast) -> str:
    counts, people = _on_the_date(options, data)
    carriers = sum(counts[key]["mean"] for key in CARRIERS)
    ill = (
        f", and {words.percent(counts['symptomatic']['mean'] / carriers)} of them have symptoms"
        if carriers >= 1
        else ""
    )
    return (
        f"On {words.day(options.date, year=True)}, under this policy, {roughly(carriers)} people in {_place(options)} "
        f"carry the infection in the model{ill}. So far {words.percent(counts['recovered']['mean'] / people)} have "
        f"recovered in it. An antibody survey in July 2020 found that about {ENGLAND_EVER_INFECTED:.0%} of England had "
        "been infected."
    )


def _states(options: NowcastDisplay, data: Nowcast) -> Table:
    counts, people = _on_the_date(options, data)
    rows = [
        [
            name,
            words.people(it["mean"], 3),
            words.span(words.people(it["low"], 3), words.people(it["high"], 3)),
            words.percent(it["mean"] / people),
        ]
        for key, name in STATES.items()
        for it in [counts[key]]
    ]
    return Table(
        title=f"{_place(options)} on {words.day(options.date, year=True)}",
        columns=["State", "People", "90% range", "Share"],
        rows=rows,
        caption="These are the model's counts, not a survey's. The ranges show chance only: the share of infections "
        "with symptoms, under Advanced, matters far more.",
        wide=False,
    )


def _carriers_map(options: NowcastDisplay, data: Nowcast) -> Drawing:
    counts = {key: data["regions"][key]["mean"] for key in STATES}
    rates = [
        round(sum(counts[key][index] for key in CARRIERS) * PER_100K / people, 1)
        for index, people in enumerate(data["people"])
    ]
    rows: list[list[Any]] = [
        [choose(key, name), rates[index], *(round(values[index]) for values in counts.values())]
        for index, (key, name) in enumerate(region_names().items())
    ]
    title = f"Carriers on {words.day(options.date, year=True)}"
    table = Table(title=title, columns=["Region", "Carriers per 100,000", *STATES.values()], rows=rows, sortable=True)
    scale = Scale.spanning(rates)
    return hexagon_map(
        title=title, unit="Per 100,000 people", values=rates, scale=scale, table=table, chosen=options.region
    )


def _onsets(result: RegionsResult, data: Nowcast) -> Chart:
    recorded = result.details["recorded"]
    known = {
        date: round(cases / DETECTION)
        for date, cases in zip(recorded["date"], recorded["cases"], strict=True)
        if cases is not None and date <= data["date"][-1]
    }
    return Chart(
        title="New cases with symptoms",
        unit="People a day in England",
        x=data["date"],
        lines=[
            band_line("Model", data["england"]["onsets"]),
            Line(name="From recorded cases", x=list(known), y=list(known.values()), colour=palette.RECORDED),
        ],
        caption=f"The recorded 7-day mean is scaled up as if tests found {DETECTION:.1%} of cases with symptoms.",
    )


def undetected_spread(result: RegionsResult, options: QuietSpell, data: UndetectedSpread) -> list[Block]:
    spell = "with no reported case" if options.signal == "cases" else "with no death"
    days, chances = data["quiet_days"], data["chance"]
    enough = next((day for day, high in zip(days, data["high"], strict=True) if high < SMALL_CHANCE), None)
    wait = f"After {enough} such days it is" if enough else f"Even after {days[-1]} such days it is not"
    rows: list[list[Any]] = [
        [day, round(100 * chance), f"{100 * low:.0f}–{100 * high:.0f}", words.day(date_of(reopening), year=True)]
        for day, chance, low, high, reopening in zip(
            days, chances, data["low"], data["high"], data["median_reopening_day"], strict=True
        )
    ]
    return [
        Text(
            f"Suppose that England stays locked down until it has had 60 days {spell}, then reopens fully. The chance "
            f"that unseen infections start a new outbreak is {words.chance(chances[days.index(60)])} in the model, "
            "which has no arrivals from abroad. "
            f"{wait} clearly under {SMALL_CHANCE:.0%}."
        ),
        Chart(
            title="Chance of a new outbreak after reopening",
            unit=f"Share of {data['paths']} runs",
            x=days,
            x_title=f"Days in a row {spell}",
            lines=[Line(name="Chance", y=chances, ranges=[Range(name="90%", low=data["low"], high=data["high"])])],
            percent=True,
            y_max=1.04,
            caption=f"An outbreak is over {OUTBREAK:,} people ill at once. Of your settings, only testing "
            f"({100 * scenario_of(result).detection:g}%) and the share with symptoms count here. The range "
            "covers only the limited number of runs.",
        ),
        Table(
            title="How long the wait is",
            columns=["Quiet days", "Chance of an outbreak (%)", "90% range", "Typical reopening"],
            rows=rows,
            wide=False,
        ),
    ]
