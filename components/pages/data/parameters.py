"""The Parameters tab: what the data taught, and whether the sampler settled."""

import textwrap

import numpy as np

from components.elements import palette
from components.elements.blocks import Block, Chart, Drawing, Line, Notice, Table
from components.pages.data.view import Pair
from components.pages.mobility.sensitivity import PARAMETER_WORDS
from model.core import words
from model.mobility.results import FitReport, FittedParameter, SamplerRun

LABEL_LETTERS = 23  # so that a phone has room for the bars
RUN_COLOURS = (palette.AGES[1], palette.AGES[4], palette.AGES[0], palette.AGES[3])


def content(found: FitReport, pair: Pair) -> list[Block]:
    parameters = found["parameters"]
    missing = Notice("Only the fit with drift has that parameter. Choose another, or that fit.")
    return [
        _pair(parameters, pair) if {pair.across, pair.up} <= set(parameters) else missing,
        _tolerances(found["runs"]),
        _before_and_after(parameters),
    ]


def _colour(run: int) -> str:
    return RUN_COLOURS[run % len(RUN_COLOURS)]


def _pair(parameters: dict[str, FittedParameter], pair: Pair) -> Drawing:
    across, up = (parameters[name] for name in (pair.across, pair.up))
    runs = list(enumerate(zip(across["draws"], up["draws"], strict=True)))
    labels = [PARAMETER_WORDS[pair.across], PARAMETER_WORDS[pair.up]]
    return Drawing(
        title="Two parameters together",
        unit="Each dot is one set of parameters that fits",
        traces=[
            {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": f"Fit {run + 1}"}
            | {"marker": {"color": _colour(run), "size": 5, "opacity": 0.6}}
            for run, (x, y) in runs
        ],
        layout={
            axis: {"title": {"text": text, "standoff": 6, "font": {"size": 12}}}
            for axis, text in zip(("xaxis", "yaxis"), labels, strict=True)
        },
        values=Table(
            title="Two parameters together",
            columns=["Separate fit", *labels],
            rows=[[run + 1, *point] for run, (x, y) in runs for point in zip(x, y, strict=True)],
        ),
        legend=[(f"Fit {run + 1}", _colour(run)) for run, _ in runs],
        caption="A slanting cloud means that the data fixes only a combination of the two. Colours that lie apart "
        "mean that separate fits disagree.",
        height=270,
        wide=False,
    )


def _tolerances(runs: list[SamplerRun]) -> Chart:
    lines = [
        Line(
            name=f"Fit {number + 1}",
            x=list(range(1, len(run["tolerances"]) + 1)),
            y=run["tolerances"],
            colour=_colour(number),
        )
        for number, run in enumerate(runs)
    ]
    ends = words.listed([words.about(run["tolerances"][-1], 3) for run in runs])
    return Chart(
        title="Closing in on the data",
        unit="Tolerance: the largest distance from the data that is kept",
        x=[],
        x_title="Generation",
        lines=lines,
        log=True,
        caption=f"The separate fits end at {ends}. The closer these are, the less the result owes to chance.",
    )


def _before_and_after(parameters: dict[str, FittedParameter]) -> Drawing:
    """One row for each parameter, on which its prior range runs from 0 to 1."""
    names = ["<br>".join(textwrap.wrap(PARAMETER_WORDS[name], LABEL_LETTERS)) for name in parameters]
    entries = list(parameters.values())
    low, high = np.array([each["prior"] for each in entries]).T
    width = np.maximum(high - low, 1e-12)
    ranges = np.array([each["range"] for each in entries]).T
    first, median, last = (ranges - low) / width
    means = (np.array([each["run_means"] for each in entries]).T - low) / width
    hints = [
        f"{words.about(middle)} ({words.about(start)} to {words.about(end)})"
        for start, middle, end in ranges.T.tolist()
    ]
    bar = {"type": "bar", "orientation": "h", "y": names, "width": 0.45, "hoverinfo": "skip"}
    dots = {"type": "scatter", "mode": "markers", "y": names}
    ends = {"type": "scatter", "mode": "text", "y": names, "hoverinfo": "skip", "cliponaxis": False}
    ends["textfont"] = {"size": 10, "color": palette.BASELINE}
    pale, shaded = palette.translucent(palette.BASELINE, 0.2), palette.translucent(palette.RESULT, 0.45)
    tick = {"symbol": "line-ns-open", "color": palette.LIMIT, "size": 9}
    traces = [
        bar | {"x": [1] * len(names), "base": 0, "marker": {"color": pale}},
        bar | {"x": (last - first).tolist(), "base": first.tolist(), "marker": {"color": shaded}},
        *(dots | {"x": run, "hoverinfo": "skip", "marker": tick} for run in means.tolist()),
        dots | {"x": median.tolist(), "marker": {"color": palette.RESULT, "size": 8}}
        | {"text": hints, "hovertemplate": "%{y}: %{text}<extra></extra>"},
        ends | {"x": [0] * len(names), "text": [f"{it:,g} " for it in low], "textposition": "middle left"},
        ends | {"x": [1] * len(names), "text": [f" {it:,g}" for it in high], "textposition": "middle right"},
    ]  # fmt: skip
    columns = ["Parameter", "Name", "Prior, low", "Prior, high", "Fitted, 5%", "Median", "Fitted, 95%"]
    return Drawing(
        title="What the data taught",
        unit="Each grey bar is the range allowed before fitting: the prior",
        traces=traces,
        layout={
            "barmode": "overlay",
            "margin": {"t": 4, "b": 4, "r": 40},
            "xaxis": {"visible": False, "range": [-0.01, 1.01]},
            "yaxis": {
                "range": [len(names) - 0.5, -0.5],
                "showgrid": False,
                "showline": False,
                "ticklabelstandoff": 24,
                "dtick": 1,
            },
        },
        values=Table(
            title="What the data taught",
            columns=[*columns, "Gap between separate fits (standard deviations)"],
            rows=[
                [PARAMETER_WORDS[name], name, *each["prior"], *each["range"], round(each["disagreement"], 2)]
                for name, each in parameters.items()
            ],
        ),
        legend=[
            ("Median", palette.RESULT),
            ("90% range after fitting", shaded),
            ("Mean of each separate fit", palette.LIMIT),
        ],
        caption="Where the violet fills the grey, the data says little. Where it presses on one end, the prior is "
        "holding it back. Separate fits count as agreeing when their means lie within one standard deviation.",
        height=34 * len(names),
    )
