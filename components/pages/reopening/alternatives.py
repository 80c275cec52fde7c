"""Other plans, and the same plan elsewhere."""

from typing import Any

from components.elements import palette
from components.elements.blocks import Action, Block, Cell, Chart, Guide, Line, Table, Text
from components.pages.reopening.modes import country_of, courses, in_order
from model.core import words
from model.reopening.built_in import COUNTRIES
from model.reopening.options import Abroad, Sweep
from model.reopening.results import EveryCountry, ReopeningResult, SweptLevels, scenario_of
from model.reopening.scenario import ACTIVITY_WORDS, LED_BY, Mode

FIRST_WAVE = Guide("First wave", 1)
_COUNTRY_COLOURS = dict(zip(COUNTRIES, palette.SCENARIOS, strict=True))


def sweep(result: ReopeningResult, options: Sweep, data: SweptLevels) -> list[Block]:
    modes, stages = in_order(result), scenario_of(result).stages
    date = words.day(stages[0].start if stages else country_of(result).reopening)
    charts = [
        Chart(
            title=f"Peak {name.lower()}",
            unit="Reported cases, as a multiple of the first wave's peak",
            x=[round(100 * level) for level in data["levels"]],
            x_title="Restrictions lifted (%)",
            lines=[
                Line(name=ACTIVITY_WORDS[activity], y=data[activity][mode]["peak"], colour=palette.SETTINGS[activity])
                for activity in LED_BY
            ],
            levels=[FIRST_WAVE],
            log=mode == "held",
        )
        for mode, name in modes.items()
    ]
    table = Table(
        title="The furthest that stays within the first wave",
        columns=["Reopen", *modes.values()],
        rows=[
            [ACTIVITY_WORDS[activity], *(_try(activity, data[activity][mode]["furthest"]) for mode in modes)]
            for activity in LED_BY
        ],
        caption="Trying one replaces your stages."
        + (
            " The other activities open half as far, except that schools stay shut when workplaces lead."
            * (options.others == "half")
        ),
    )
    sentences = [f"In the model, how far can one step on {date} go before reported cases pass the first wave?"]
    if data["school"]["held"]["furthest"] is None:
        sentences.append("In both outcomes they pass it even with no reopening at all.")
    else:
        sentences += [f"{name}, {_reach(data, mode)}." for mode, name in modes.items()]
    return [Text(" ".join(sentences)), *charts, table]


def _reach(data: SweptLevels, mode: Mode) -> str:
    school, work = (data[activity][mode]["furthest"] or {} for activity in LED_BY)
    return f"{school['school']:.0%} of the restrictions on schools can go, or {work['work']:.0%} of those on workplaces"


def _try(activity: str, stage: dict[str, Any] | None) -> Cell:
    if stage is None or not stage[activity]:
        return "None"
    return Action(label=f"Try {stage[activity]:.0%}", scenario={"stages": [stage]})


def every_country(result: ReopeningResult, options: Abroad, data: EveryCountry) -> list[Block]:
    modes = in_order(result)
    charts = [
        Chart(
            title=f"Cases {name.lower()}",
            unit="Active reported cases, as a multiple of each country's first peak",
            x=result.series["date"],
            lines=[
                Line(name=country.name, x=country.dates, y=data[key]["active"][mode], colour=_COUNTRY_COLOURS[key])
                for key, country in COUNTRIES.items()
            ],
            levels=[FIRST_WAVE],
            log=True,
        )
        for mode, name in modes.items()
    ]
    named = courses(result)
    table = Table(
        title="Peak from the first stage on, as a multiple of the first wave's",
        columns=["Country", *named.values(), "First wave (people)", "First stage"],
        rows=[
            [
                country.name,
                *(words.significant(data[key]["peak"][course], 2) for course in named),
                words.significant(data[key]["first_peak"], 2),
                words.day(data[key]["first_stage"]),
            ]
            for key, country in COUNTRIES.items()
        ],
        caption="Read each country against its own peak with no reopening: the ranking comes from its trend up to "
        "15 May, not from the plan.",
    )
    spans = [f"{_span(data, mode)} times the first wave {name.lower()}" for mode, name in modes.items()]
    return [
        Text(f"Across the six countries, the model has your plan peak at {spans[0]}, and at {spans[1]}."),
        *charts,
        table,
    ]


def _span(data: EveryCountry, mode: Mode) -> str:
    peaks = [answer["peak"][mode] for answer in data.values()]
    return words.span(words.about(min(peaks)), words.about(max(peaks)))
