"""Deaths against restriction, for every optimal plan with the user's priorities among the settings."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from components.elements import palette
from components.elements.blocks import Action, Block, Cell, Drawing, Notice, Table, Text
from components.elements.figures import on_click
from components.elements.phrases import roughly
from components.pages.mobility import trust
from components.pages.mobility.baselines import baselines
from model.core import words
from model.core.result import interval
from model.mobility.options import Ceiling
from model.mobility.results import (
    Figures,
    Frontier,
    FrontierPoint,
    MobilityResult,
    PlanInBrief,
)
from model.mobility.scenario import RULES, SETTING_WORDS, SETTINGS

Mark = tuple[str, PlanInBrief, str, str]  # name, figures, colour, symbol

HOVER = "%{x:.0%} restriction<br>%{y:,.2~r} deaths<extra>%{fullData.name}</extra>"
ON_THE_CURVE = "circle-open"  # Such marks are named in the legend, and the band stands for their bars.
LEAST_DRAWN = 0.5  # deaths, on a logarithmic axis


def render(result: MobilityResult, options: Ceiling, data: Frontier) -> list[Block]:
    points, marks = data["points"], list(_marks(result, data.get("under_ceiling")))
    return [*_lead(result, options.max_deaths, data), _chart(result, points, marks, options.max_deaths)]


def _lead(result: MobilityResult, ceiling: float | None, data: Frontier) -> list[Block]:
    strict, lax = (pick(data["points"], key=lambda point: point["deaths"]) for pick in (min, max))
    if ceiling is None:
        if lax["deaths"] - strict["deaths"] <= 0.01 * lax["deaths"]:
            return [Text(f"There is no trade-off here: every best plan has {roughly(lax['deaths'])} deaths.")]
        return [
            Text(
                f"In the model, the best plans run from {roughly(strict['deaths'])} deaths with "
                f"{strict['restriction']:.0%} restriction to {roughly(lax['deaths'])} with {lax['restriction']:.0%}. "
                "Click a point to load its costs of closing."
            )
        ]
    if (found := data["under_ceiling"]) is None:
        return [
            Notice(
                f"No plan keeps expected deaths under {ceiling:,.0f}. The strictest has "
                f"{words.people(strict['deaths'], 3)}.",
                "warning",
            )
        ]
    opening = words.listed([f"{SETTING_WORDS[name]} {found['mean_open'][name]:.0%}" for name in SETTINGS])
    low, high = map(words.people, found["deaths_range"])
    return [
        Text(
            f"The least restrictive plan on this curve under {ceiling:,.0f} deaths keeps {opening} open on average. "
            f"It expects {words.people(found['deaths'], 3)} deaths, with a 90% range of {words.span(low, high)}."
        ),
        Action(
            label="Use this plan, without your rules" if _has_rules(result) else "Use this plan",
            scenario={"weights": found["weights"], "method": "whole", "steps": [], **dict.fromkeys(RULES)},
        ),
    ]


def _has_rules(result: MobilityResult) -> bool:
    return any(result.scenario[rule] is not None for rule in RULES)


def _marks(result: MobilityResult, under_ceiling: FrontierPoint | None) -> Iterator[Mark]:
    def brief(figures: Figures, deaths_range: Sequence[float]) -> PlanInBrief:
        return {
            "deaths": figures["deaths"],
            "deaths_range": list(deaths_range),
            "overflow_risk": figures["overflow_risk"],
            "restriction": figures["restriction"],
        }

    for named, symbol in zip(baselines(result), ("square", "triangle-up", "triangle-down"), strict=False):
        other = named.baseline
        yield named.label, brief(other["summary"], other["intervals"]["deaths"]), palette.BASELINE, symbol
    if under_ceiling:
        yield "Under your ceiling", under_ceiling, palette.LIMIT, ON_THE_CURVE
    if best := result.details.get("optimum"):
        figures = brief(best["summary"], best["intervals"]["deaths"])
        yield "Best for your costs", figures, palette.SCENARIOS[3], ON_THE_CURVE
    yield "Your plan", brief(result.summary, interval(result.samples["deaths"])), palette.ALTERNATIVE, "diamond"


def _load(point: FrontierPoint) -> Action:
    return Action(label="Load", scenario={"weights": point["weights"]})


def _drawn(deaths: float) -> float:
    return max(deaths, LEAST_DRAWN)


def _chart(result: MobilityResult, points: list[FrontierPoint], marks: list[Mark], ceiling: float | None) -> Drawing:
    x = [point["restriction"] for point in points]
    edge = {"type": "scatter", "mode": "lines", "x": x, "line": {"width": 0}, "hoverinfo": "skip"}
    low, high = ([_drawn(point["deaths_range"][end]) for point in points] for end in (0, 1))
    curve = {
        "type": "scatter", "mode": "lines+markers", "name": "Click to load", "hovertemplate": HOVER,
        "x": x, "y": [_drawn(point["deaths"]) for point in points],
        "line": {"color": palette.RESULT, "width": 2}, "marker": {"color": palette.RESULT, "size": 8},
        "customdata": [on_click(_load(point)) for point in points],
    }  # fmt: skip
    heights = [*low, *high, *(_drawn(deaths) for mark in marks for deaths in mark[1]["deaths_range"])]
    ticks = _ticks(min(heights), max(heights))
    line = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "line": {"color": palette.LIMIT, "width": 1.3}}
    line["label"] = {"text": "Your ceiling", "textposition": "end", "yanchor": "bottom", "font": {"size": 11}}
    return Drawing(
        title="Deaths against restriction",
        unit=f"Expected deaths over {len(result.series['date'])} days, on a logarithmic scale",
        traces=[
            edge | {"y": low},
            edge | {"y": high, "fill": "tonexty", "fillcolor": palette.translucent(palette.RESULT, 0.2)},
            *map(_marker, marks),
            curve,
        ],
        layout={
            "hovermode": "closest",
            "xaxis": {"title": {"text": "Average restriction", "standoff": 6}, "tickformat": ".0%"},
            "yaxis": {"type": "log", "tickvals": ticks, "ticktext": [words.about(tick) for tick in ticks]},
            "shapes": [line | {"y0": ceiling, "y1": ceiling}] if ceiling else [],
            "annotations": [_label(mark, max(x)) for mark in marks if mark[3] != ON_THE_CURVE],
        },
        values=_table(points, marks, trust.risk_caveat(result)),
        legend=[
            ("Best plans, with their 90% range", palette.RESULT),
            *((mark[0], mark[2]) for mark in marks if mark[3] == ON_THE_CURVE),
        ],
        caption="Along the curve, your three costs of closing rise and fall together, in the same proportions. "
        "The range covers doubt about the fit alone."
        + " Its plans may change daily and have no limit on risk, unlike yours." * _has_rules(result)
        + f" The table's risks are the model's own. {trust.risk_caveat(result)}".rstrip(),
        height=440,
    )


def _ticks(low: float, high: float) -> list[float]:
    leading = (1,) if high > 300 * low else (1, 2, 5) if high > 4 * low else range(1, 10)
    return [digit * 10.0**power for power in range(-1, math.ceil(math.log10(high)) + 1) for digit in leading]


def _marker(mark: Mark) -> dict[str, Any]:
    name, point, colour, symbol = mark
    low, high = (None, None) if symbol == ON_THE_CURVE else map(_drawn, point["deaths_range"])
    at = {"x": point["restriction"], "y": _drawn(point["deaths"])}
    # The mean of a skewed outcome can lie outside its range, so the bar is a line of its own.
    return {
        "type": "scatter", "mode": "lines+markers", "name": name, "hovertemplate": HOVER,
        "x": [at["x"]] * 4, "y": [low, high, None, at["y"]], "line": {"color": colour, "width": 1.4},
        "marker": {"color": colour, "symbol": symbol, "size": [0, 0, 0, 15], "opacity": 1,
                   "line": {"color": colour, "width": [0, 0, 0, 2]}},
    }  # fmt: skip


def _label(mark: Mark, widest: float) -> dict[str, Any]:
    """Carrying on is named below its bar and the rest above theirs, clear of the curve and of each other."""
    name, point, _, symbol = mark
    is_above, side = symbol != "square", 1 if point["restriction"] < 0.6 * widest else -1
    return {
        "text": name, "x": point["restriction"], "y": math.log10(_drawn(point["deaths_range"][is_above])),
        "xanchor": "left" if side > 0 else "right", "xshift": -14 * side, "yshift": 9 if is_above else -9,
        "showarrow": False,
    }  # fmt: skip


def _table(points: list[FrontierPoint], marks: list[Mark], caveat: str) -> Table:
    def row(name: str, point: PlanInBrief, action: Cell) -> list[Cell]:
        deaths = [round(count) for count in (point["deaths"], *point["deaths_range"])]
        return [name, round(100 * point["restriction"], 1), *deaths, words.chance(point["overflow_risk"]), action]

    return Table(
        title="Deaths against restriction",
        columns=[
            "Plan",
            "Restriction (%)",
            "Deaths",
            "90% low",
            "90% high",
            "Overflow risk in the model",
            "Costs of closing",
        ],
        rows=[
            *(row(name, point, None) for name, point, _, _ in reversed(marks)),
            *(row(f"Best plan {number}", point, _load(point)) for number, point in enumerate(points, start=1)),
        ],
        caption=caveat,
    )
