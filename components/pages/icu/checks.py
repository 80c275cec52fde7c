"""The tabs that test the plan and the model: other figures, a wrong start, and real shifts."""

from typing import Any, Literal

from components.elements import palette
from components.elements.blocks import Block, Chart, Drawing, Line, Notice, Table, Text
from components.pages.icu.charts import OUTCOME_COLUMNS, load_chart, lockdown_chart, outcome_cells
from components.pages.icu.strategies import name_of
from model.core import words
from model.core.settings import Settings
from model.icu.options import Shifts, WrongStart
from model.icu.results import IcuResult, Sensitivity, ShiftCheck, WrongStartGrid

CASES = {
    "as_set": ("As set", palette.RESULT),
    "milder": ("Milder disease", palette.AGES[0]),
    "worse": ("Worse disease", palette.AGES[-1]),
    "young_need_more": ("Under-60s need 30% more care", palette.AGES[1]),
    "old_need_more": ("Over-60s need 30% more care", palette.ALTERNATIVE),
    "more_beds": ("30% more beds", palette.SCENARIOS[-1]),
}
HOTTEST = 4.0  # The peak load at which the heat map's colours stop.
TICKS = (0.1, 0.3, 1, 3, 10)


def sensitivity(result: IcuResult, _: Settings, cases: Sensitivity) -> list[Block]:
    solved = {key: case for key, case in cases.items() if not case["error"]}

    def lines(series: Literal["lockdown", "icu_load"]) -> list[Line]:
        return [
            Line(
                name=CASES[key][0],
                y=case[series],
                colour=CASES[key][1],
                style="solid" if case["drawn"] == case["best"] else "dashed",
            )
            for key, case in solved.items()
        ]

    dearer = [
        f"“{CASES[key][0]}” ({words.percent(case['drawn']['cost'] / case['best']['cost'] - 1)} dearer)"
        for key, case in solved.items()
        if case["drawn"] != case["best"]
    ]
    blocks: list[Block] = [
        Text("Each line is the plan found afresh with one assumption changed, keeping your strategy where it can."),
        lockdown_chart(result.series["day"], lines("lockdown")),
        load_chart(result.series["day"], lines("icu_load")),
    ]
    if dearer:
        winner = "suppression" if result.summary["strategy"] == "mitigation" else "giving up suppression"
        blocks.append(Notice(f"Dashed lines are not the best plan, as {winner} is cheaper: {words.listed(dearer)}."))
    blocks += [Notice(f"{CASES[key][0]}: {case['error']}", "warning") for key, case in cases.items() if case["error"]]
    rows: list[list[Any]] = [
        [
            CASES[key][0],
            round(case["basic_r"], 2),
            name_of(case["best"]),
            *outcome_cells(case["best"]),
        ]
        for key, case in solved.items()
    ]
    columns = ["Case", "People each case infects", "Best strategy", *OUTCOME_COLUMNS]
    caption = (
        "More beds can bring more deaths: the plan counts lives by how full the wards are, and so locks down less."
    )
    return [*blocks, Table(title="The best plan in each case", columns=columns, rows=rows, caption=caption)]


def wrong_start(result: IcuResult, _: WrongStart, grid: WrongStartGrid) -> list[Block]:
    factors, peaks = grid["factors"], [[round(100 * peak, 1) for peak in row] for row in grid["peak_load"]]
    if grid["safe_factors"]:
        low, high = (words.about(factor, 3 if factor > 1 else 2) for factor in grid["safe_factors"])
        verdict = f"the load stays under 100% if there are {words.span(low, high)} times as many, in both age groups."
    else:
        verdict = "the load passes 100% of this measure even with the right number."
    return [
        Text(f"The plan assumes that we know how many are infected on day 0. If it is kept unchanged, {verdict}"),
        Drawing(
            title="Peak load if the first infections are miscounted",
            unit="Blue stays under 100%, and the line marks 100%. The ring is what the plan assumes",
            traces=_heat_map(factors, peaks),
            layout={"xaxis": _factor_axis("Under 60: true / assumed"), "yaxis": _factor_axis("60 and over")},
            values=Table(
                title="Peak load (%)",
                columns=["60 and over: true / assumed", *(f"Under 60: × {factor:.2g}" for factor in factors)],
                rows=[[f"× {factor:.2g}", *row] for factor, row in zip(factors, peaks, strict=True)],
            ),
            height=420,
            caption="Fewer infections than assumed can overfill the wards too, because the wave then comes late and "
            "meets a lockdown that is already easing. A real plan must be revised as counts come in.",
        ),
    ]


def _factor_axis(title: str) -> dict[str, Any]:
    ticks = {"tickvals": TICKS, "ticktext": [f"× {tick:g}" for tick in TICKS]}
    return {"type": "log", "range": [-1, 1], "showgrid": False, "title": {"text": title, "standoff": 6}, **ticks}


def _heat_map(factors: list[float], peaks: list[list[float]]) -> list[dict[str, Any]]:
    grid, full = {"x": factors, "y": factors, "z": peaks}, 1 / HOTTEST
    heat = {
        "type": "heatmap",
        "zsmooth": "best",
        "zmin": 0,
        "zmax": 100 * HOTTEST,
        "colorscale": [[0, "#2684C6"], [full, "#A9D1EE"], [full, "#FBE3C4"], [0.55, "#EE9440"], [1, "#A83E00"]],
        "colorbar": {"thickness": 10, "outlinewidth": 0, "ticksuffix": "%", "dtick": 100, "xpad": 4},
        "hovertemplate": "Under 60: × %{x:.2f}<br>60 and over: × %{y:.2f}<br>Peak load: %{z:.0f}%<extra></extra>",
    }
    edge = {
        "type": "contour",
        "contours": {"start": 100, "end": 100, "size": 1, "coloring": "none"},
        "line": {"color": palette.INK, "width": 1.5},
        "hoverinfo": "skip",
    }
    ring = {"symbol": "circle-open", "size": 12, "color": palette.INK, "line": {"width": 2.5}}
    assumed = {"type": "scatter", "mode": "markers", "x": [1], "y": [1], "marker": ring, "hoverinfo": "skip"}
    return [grid | heat, grid | edge, assumed]


def shifts(result: IcuResult, options: Shifts, check: ShiftCheck) -> list[Block]:
    curves = check["ever_infected"]
    in_shifts, alike, shortcut = (
        words.percent(it[-1]) for it in (curves["shifts"], curves["uniform"], curves["effective"])
    )
    lines = [
        Line(name="Two shifts, simulated", y=curves["shifts"]),
        Line(name="The model's shortcut for shifts", y=curves["effective"], colour=palette.ALTERNATIVE, style="dashed"),
        Line(name="Everyone cuts contacts alike", y=curves["uniform"], colour=palette.BASELINE, style="dashed"),
        Line(name="The same people stay home", y=curves["fixed_group"], colour=palette.BASELINE, style="dotted"),
    ]
    return [
        Text(
            f"With {options.lockdown:.0%} at home at any time, {in_shifts} catch the disease if people take turns "
            f"to be out, and {alike} if everyone cuts contacts alike. The model's shortcut for shifts gives "
            f"{shortcut}. This is a simulation with no households, and not evidence from real shifts."
        ),
        Chart(
            title="Infected so far",
            unit="Share of the population",
            x=list(range(len(curves["shifts"]))),
            x_title="Day",
            lines=lines,
            percent=True,
            wide=True,
            caption="In shifts, fewer people are out and each meets fewer others, so a lockdown counts twice. This "
            f"check ignores your settings: it has one age group, and each case infects {check['basic_r']:g} others. "
            "The shortcut holds when turns are short and people are regrouped after each round.",
        ),
    ]
