"""The Best trade-offs tab: deaths against social cost for hundreds of policies."""

from collections.abc import Mapping, Sequence
from typing import Any

from components.elements import palette
from components.elements.blocks import Action, Block, Drawing, Notice, Table
from components.elements.figures import on_click
from components.pages.regions.answer import CONTROL, contacts
from model.core import words
from model.core.settings import Settings
from model.regions.analyses.frontier import PATHS, better_than, means
from model.regions.results import Frontier, Point, RegionsResult, SharedAssumptions, scenario_of

FAMILIES = {
    "regional": ("Local lockdowns", palette.RESULT),
    "central": ("National lockdowns", palette.ALTERNATIVE),
    "targeted": ("Limits by setting", palette.SCENARIOS[3]),
}
SHARES = {"low": ("Low share with symptoms", palette.RESULT), "high": ("High share", palette.ALTERNATIVE)}
COLUMNS = ("Policy", "Deaths", "Contacts lost (billions)")
BILLION = 1e9
AXES = {
    "xaxis": {"title": {"text": "Contacts lost, in billions", "standoff": 6}, "rangemode": "tozero"},
    "yaxis": {"tickformat": ",~r", "rangemode": "tozero"},
    "margin": {"b": 44},
    "hovermode": "closest",
}


def trade_offs(result: RegionsResult, options: Settings, frontier: Frontier) -> list[Block]:
    shared = frontier["assumptions"]
    distancing = frontier["distancing"][scenario_of(result).symptomatic]
    best = [frontier["policies"][index] for index in frontier["efficient"]]
    return [
        *_verdict(result, [*frontier["policies"], *distancing], shared),
        _all_policies(result, frontier["policies"], best, shared),
        _distancing(result, frontier["distancing"]),
        _table("The efficient policies", best, shared),
    ]


def describe(settings: Mapping[str, Any], gap: str = " ") -> str:
    """A policy of the grid in words. `gap` is where a narrow label may break."""
    policy = settings["policy"]
    if policy == "targeted":
        school, work, other = (f"{settings['open'][name]:.0%}" for name in ("school", "work", "other"))
        text = f"schools {school} open, workplaces {work},{gap}other places {other}"
    elif policy == "distancing":
        text = f"a {settings['lockdown_days']}-day first lockdown,{gap}then {settings['compliance']:.0%} compliance"
    else:
        thresholds = f"at {settings['lock_above']:g} cases,{gap}lifted below {settings['release_below']:g}"
        text = f"{CONTROL[policy]} {thresholds}, {settings['compliance']:.0%} compliance"
    return text + (f",{gap}with shielding" if settings["shielding"] else "")


def _load(point: Point, shared: Mapping[str, Any], label: str = "") -> Action:
    return Action(label=label or describe(point["settings"]).capitalize(), scenario={**shared, **point["settings"]})


def _own(result: RegionsResult) -> tuple[float, float]:
    """On the paths that the other policies were tried on, so that a policy of the grid lands on its own point."""
    return means({"social_cost": result.samples["social_cost"][:PATHS], "deaths": result.samples["deaths"][:PATHS]})


def _verdict(result: RegionsResult, points: Sequence[Point], shared: Mapping[str, Any]) -> list[Block]:
    if scenario_of(result).paths < PATHS:
        return [Notice(f"To learn whether another policy beats yours, simulate at least {PATHS} epidemics.")]
    better = better_than(result.samples, points)
    if not better:
        return [
            Notice(f"None of the {len(points)} policies tried here clearly beats yours on both deaths and social cost.")
        ]
    (own_cost, own_deaths), (cost, deaths) = _own(result), means(better[0])
    gains = [
        f"{say(gain)} fewer {what}" if gain > 0.001 * size else f"the same {what}"
        for gain, size, say, what in (
            (own_deaths - deaths, own_deaths, words.people, "deaths"),
            (own_cost - cost, own_cost, words.about, "lost contacts"),
        )
    ]
    count = "One policy beats" if len(better) == 1 else f"{len(better)} policies beat"
    lead = "It is" if len(better) == 1 else "The one that saves most lives is"
    best = f"{describe(better[0]['settings'])}: {words.listed(gains)}"
    text = f"{count} yours on deaths and social cost together, in this model. {lead} {best}."
    return [Notice(text, "warning"), _load(better[0], shared, "Load that policy")]


def _trace(points: Sequence[Point], shared: Mapping[str, Any], colour: str, symbol: str = "circle") -> dict[str, Any]:
    scores = [means(point) for point in points]
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [round(cost / BILLION, 1) for cost, _ in scores],
        "y": [round(deaths) for _, deaths in scores],
        "marker": {"color": colour, "size": 7, "opacity": 0.8, "symbol": symbol},
        "text": [
            f"{describe(point['settings'], '<br>').capitalize()}<br><b>{words.people(deaths, 3)} deaths</b>"
            f"<br>{contacts(cost)} contacts lost"
            for point, (cost, deaths) in zip(points, scores, strict=True)
        ],
        "hoverinfo": "text",
        "customdata": [on_click(_load(point, shared)) for point in points],
    }


def _marked(result: RegionsResult) -> tuple[dict[str, Any], dict[str, Any]]:
    """The ring around the user's policy, and the layout that labels it."""
    cost, deaths = _own(result)
    marker = {"symbol": "circle-open", "size": 17, "color": palette.LIMIT, "line": {"width": 3}}
    ring = {
        "type": "scatter",
        "mode": "markers",
        "x": [cost / BILLION],
        "y": [deaths],
        "marker": marker,
        "hoverinfo": "skip",
    }
    label = {
        "text": "<b>Yours</b>",
        "x": cost / BILLION,
        "y": deaths,
        "ax": 26,
        "ay": -38,
        "standoff": 9,
        "arrowcolor": palette.LIMIT,
        "arrowwidth": 1.2,
    }
    return ring, AXES | {"annotations": [label]}


def _all_policies(
    result: RegionsResult, points: Sequence[Point], best: Sequence[Point], shared: SharedAssumptions
) -> Drawing:
    edge = _trace(best, shared, palette.BASELINE)
    line = {"color": palette.BASELINE, "width": 1.6, "shape": "hv"}
    traces = [{"type": "scatter", "mode": "lines", "x": edge["x"], "y": edge["y"], "line": line, "hoverinfo": "skip"}]
    legend = []
    for policy, (name, colour) in FAMILIES.items():
        family = [point for point in points if point["settings"]["policy"] == policy]
        if family:
            legend.append((name, colour))
            for shielding, symbol in ((False, "circle"), (True, "diamond")):
                traces.append(
                    _trace([it for it in family if it["settings"]["shielding"] == shielding], shared, colour, symbol)
                )
    ring, layout = _marked(result)
    title = f"Deaths against social cost for {len(points)} policies"
    return Drawing(
        title=title,
        unit="Deaths by November 2022. Lower and further left is better",
        traces=[*traces, ring],
        layout=layout,
        values=_table(title, points, shared),
        legend=[*legend, ("Efficient frontier", palette.BASELINE), ("Your policy", palette.LIMIT)],
        caption=f"Click a point to load it. Diamonds shield people aged 60 and over. Every point, yours too, is "
        f"the mean of the same {PATHS} runs, with a {shared['lockdown_days']}-day first lockdown, later ones of "
        f"at least {shared['min_lockdown_days']} days, and tests that find {100 * shared['detection']:g}% of cases.",
        height=430,
    )


def _distancing(result: RegionsResult, families: Mapping[str, Sequence[Point]]) -> Drawing:
    traces, rows = [], []
    for share, (name, colour) in SHARES.items():
        points, shared = families[share], {"symptomatic": share}
        for days in sorted({point["settings"]["lockdown_days"] for point in points}):
            same_length = [point for point in points if point["settings"]["lockdown_days"] == days]
            traces.append(
                _trace(same_length, shared, colour)
                | {"mode": "lines+markers", "line": {"width": 1, "color": palette.translucent(colour, 0.5)}}
            )
        rows += [[*row, share.capitalize()] for row in _table(name, points, shared).rows]
    ring, layout = _marked(result)
    title, lengths = (
        "A longer first lockdown, or more distancing after it?",
        [it["settings"]["lockdown_days"] for it in families["low"]],
    )
    return Drawing(
        title=title,
        unit="Deaths by November 2022, with no further lockdown",
        traces=[*traces, ring],
        layout=layout,
        values=Table(title=title, columns=[*COLUMNS, "Share with symptoms"], rows=rows, sortable=True),
        legend=[*SHARES.values(), ("Your policy", palette.LIMIT)],
        caption=f"Each line is one length of first lockdown, from {min(lengths)} days on the left to {max(lengths)} on "
        "the right. Going down a line, compliance rises from 0% to 80%. Click a point to load it.",
    )


def _table(title: str, points: Sequence[Point], shared: Mapping[str, Any]) -> Table:
    rows: list[Any] = [
        [_load(point, shared), round(deaths, -2), round(cost / BILLION)]
        for point in points
        for cost, deaths in [means(point)]
    ]
    return Table(title=title, columns=COLUMNS, rows=rows, sortable=True)
