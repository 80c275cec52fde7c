"""What the choice costs: deaths against closing for the best rules, and where the cost falls."""

from collections.abc import Sequence
from typing import Any

from components.elements import palette
from components.elements.blocks import Cell, Drawing, Table
from components.elements.figures import on_click
from components.elements.phrases import relative
from components.pages.outbreak import ladder, wording
from components.pages.outbreak.answer import rivals
from model.core import words
from model.outbreak.results import OutbreakResult, Summary, TradeOffPoint

HEIGHT = 300
PARTS = {"Lives": palette.ALTERNATIVE, "Output": palette.SETTINGS["work"], "Schooling": palette.SETTINGS["school"]}


def chart(result: OutbreakResult) -> Drawing:
    points, has_limit = result.details["trade_off"], result.scenario["max_overflow_risk"] is not None
    size, unit = wording.money_unit(max(point["closing_cost"] for point in points))
    groups = {
        ("Within your limit" if has_limit else "Rules", palette.RESULT): [it for it in points if it["within_limit"]],
        ("Over your limit", palette.BASELINE): [it for it in points if not it["within_limit"]],
    }
    chosen = next((point for point in points if point["chosen"]), None)
    x, y = (
        (chosen["closing_cost"], chosen["deaths"]) if chosen else (_closing(result.summary), result.summary["deaths"])
    )
    name = wording.POLICIES[result.scenario["policy"]]
    ring = {"color": palette.LIMIT, "symbol": "circle-open", "size": 18, "line": {"width": 3}}
    marked = {"type": "scatter", "mode": "markers", "x": [x / size], "y": [y], "marker": ring, "hoverinfo": "skip"}
    return Drawing(
        title="Deaths against the cost of closing",
        unit=f"Expected deaths in {result.scenario['horizon_weeks']} weeks".replace(" 1 weeks", " 1 week"),
        traces=[*(_dots(among, colour, size) for (_, colour), among in reversed(groups.items()) if among), marked],
        layout={
            "hovermode": "closest",
            "xaxis": {"title": {"text": f"Cost of closing, {unit}", "standoff": 6}, "tickformat": ",~r"},
            "yaxis": {"rangemode": "tozero", "tickformat": ",~r", "nticks": 6, "ticklabelstandoff": 5},
        },
        values=_table(points, size, unit),
        legend=[*(key for key, among in groups.items() if among), (name, palette.LIMIT)],
        caption="Click a point to try that rule. Closing costs output and schooling. These figures come from the "
        "futures that choose the rule, so they differ a little from those above.",
        height=HEIGHT,
        wide=False,
    )


def _closing(summary: Summary) -> float:
    return summary["cost_output"] + summary["cost_schooling"]


def _dots(points: Sequence[TradeOffPoint], colour: str, size: float) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [point["closing_cost"] / size for point in points],
        "y": [point["deaths"] for point in points],
        "marker": {"color": colour, "size": 8, "opacity": 0.85},
        "customdata": [on_click(ladder.use(point["rule"])) for point in points],
        "hovertext": [
            f"Level {point['level_now']} now<br>{words.people(point['deaths'])} deaths<br>"
            f"{wording.dollars(point['closing_cost'])} of closing<br>Overflow: {words.chance(point['overflow_risk'])}"
            for point in points
        ],
        "hoverinfo": "text",
    }


def _table(points: Sequence[TradeOffPoint], size: float, unit: str) -> Table:
    rows: list[list[Cell]] = [
        [
            ladder.in_brief(point["rule"]),
            point["rule"]["look_ahead_weeks"],
            round(point["deaths"]),
            words.significant(point["closing_cost"] / size, 3),
            round(100 * point["overflow_risk"], 1),
            "In use" if point["chosen"] else ladder.use(point["rule"]),
        ]
        for point in points
    ]
    columns = ["Rule", "Weeks of trend", "Deaths", f"Closing ({unit})", "Chance of overflow (%)", "Try it"]
    return Table(title="Deaths against the cost of closing", columns=columns, rows=rows)


def policies(result: OutbreakResult) -> dict[str, Summary]:
    """This result's policy and then its rivals, by name."""
    others = {name.capitalize(): other["summary"] for name, other in rivals(result).items()}
    return {wording.POLICIES[result.scenario["policy"]]: result.summary, **others}


def cost_chart(result: OutbreakResult) -> Drawing:
    named, gdp = policies(result), result.details["figures"]["gdp"]
    parts = {name: [it["cost_lives"], it["cost_output"], it["cost_schooling"]] for name, it in named.items()}
    most = max(it["cost"] for it in named.values())
    size, unit = wording.money_unit(most)
    names = list(reversed(named))
    bars = [
        {
            "type": "bar", "orientation": "h", "name": part, "y": names, "width": 0.36, "marker": {"color": colour},
            "x": [parts[name][index] / size for name in names],
            "base": [sum(parts[name][:index]) / size for name in names],
            "hovertext": [f"{part}: {_both(parts[name][index], gdp)}" for name in names], "hoverinfo": "text",
        }
        for index, (part, colour) in enumerate(PARTS.items())
    ]  # fmt: skip
    above = {"x": 0, "xanchor": "left", "yanchor": "bottom", "yshift": 3, "showarrow": False}
    rows: list[list[Cell]] = [
        [
            name,
            *(words.significant(it / size, 3) for it in (*parts[name], total["cost"])),
            round(100 * total["cost_share_of_gdp"], 2),
        ]
        for name, total in named.items()
    ]
    columns = ["Policy", *(f"{part} ({unit})" for part in (*PARTS, "Total")), "Total (% of GDP)"]
    return Drawing(
        title="Where the cost falls",
        unit="Expected cost, and its share of GDP over the same weeks",
        traces=bars,
        layout={
            "barmode": "overlay",
            "hovermode": "closest",
            "margin": {"l": 12, "t": 6},
            "xaxis": {
                "title": {"text": unit.capitalize().replace("us", "US"), "standoff": 6},
                "tickformat": ",~r",
                "range": [0, 1.03 * most / size or 1],
            },
            "yaxis": {"showticklabels": False, "showgrid": False, "range": [-0.4, len(names) - 0.35]},
            "annotations": [
                above | {"y": index + 0.18, "text": f"{name}: {_both(named[name]['cost'], gdp)}"}
                for index, name in enumerate(names)
            ],
        },
        values=Table(title="Where the cost falls", columns=columns, rows=rows),
        legend=list(PARTS.items()),
        caption=_cost_caption(result, named),
        height=HEIGHT,
        wide=False,
    )


def _both(amount: float, gdp: float) -> str:
    return f"{wording.dollars(amount)}, {wording.of_gdp(amount, gdp)}"


def _cost_caption(result: OutbreakResult, named: dict[str, Summary]) -> str:
    year = wording.dollars(result.scenario["life_year_value"] * result.details["figures"]["gdp_per_head"])
    cheaper = [name for name, it in named.items() if it["cost"] < result.summary["cost"] and not it["risk_limit_met"]]
    ruled_out = [f" {name} costs less, but breaks your limit on the risk of overflow." for name in cheaper]
    rival, other = next(iter(rivals(result).items()))
    gap = relative(result.summary["cost"] / max(other["summary"]["cost"], 1) - 1, rival)
    return f"{next(iter(named))} costs {gap}.{''.join(ruled_out)} A year of life counts as {year}."
