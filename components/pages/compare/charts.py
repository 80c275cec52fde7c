"""A comparison's charts and tables, model by model."""

from dataclasses import replace
from typing import Literal

from components.elements import palette
from components.elements.blocks import Action, Block, Chart, Choices, Guide, Line, Range, Text, band_line
from components.pages.compare import answer
from components.site import page_of
from model.catalogue import load_model
from model.comparison import Comparison, unlike_fields
from model.core.definition import Model, Quantity
from model.core.result import Result
from model.core.settings import Settings, setting

OVERLAID_AT_FIRST = 6
FAR_ABOVE = 3  # times the highest curve. A line up there would flatten the differences that the chart is for.


class Display(Settings):
    layout: Literal["overlaid", "apart"] = setting(
        "overlaid", label="Charts", choices={"overlaid": "Overlaid", "apart": "Side by side"}
    )
    series: str = setting("", label="Series shown side by side", place="hidden", max_length=100)


def by_model(comparison: Comparison) -> dict[str, dict[str, Result]]:
    """Each model's results by name. The baseline's model comes first."""
    groups: dict[str, dict[str, Result]] = {}
    for name, result in zip(comparison.names, comparison.results, strict=True):
        groups.setdefault(result.scenario["model"], {})[name] = result
    return groups


def content(comparison: Comparison, display: Display) -> list[Block]:
    """The main chart comes first."""
    colours = _colours(comparison)
    dominated = {
        name for name, rival in zip(comparison.names, comparison.dominated_by, strict=True) if rival is not None
    }
    groups = by_model(comparison)
    blocks: list[Block | None] = []
    for position, (model_name, results) in enumerate(groups.items()):
        model = load_model(model_name)
        if len(groups) > 1:
            blocks.append(Text(f"From the {page_of(model_name).label} page: {', '.join(results)}."))
        blocks += _series_charts(model, results, colours, display)
        blocks += [
            _trade_off(model, results, colours, dominated),
            answer.differing_settings(results),
            answer.outcomes(results),
            answer.differences(comparison) if position == 0 else None,
        ]
    return [block for block in blocks if block is not None]


def series_charts(comparison: Comparison, display: Display) -> list[Block]:
    """The charts over time alone."""
    return [
        block
        for model, results in by_model(comparison).items()
        for block in _series_charts(load_model(model), results, _colours(comparison), display)
    ]


def _colours(comparison: Comparison) -> dict[str, str]:
    return dict(zip(comparison.names, palette.SCENARIOS, strict=False))


def _series_charts(model: Model, results: dict[str, Result], colours: dict[str, str], display: Display) -> list[Block]:
    shared = {key: it for key, it in model.series.items() if all(key in result.series for result in results.values())}
    if display.layout == "overlaid":
        return [_overlay(key, it, results, colours) for key, it in list(shared.items())[:OVERLAID_AT_FIRST]]
    key = display.series if display.series in shared else next(iter(shared))
    together = _overlay(key, shared[key], results, colours)
    days = [day for line in together.lines for day in line.x or ()]
    axes = replace(
        together, y_max=1.05 * together.highest, x_range=(min(days), max(days)), unit=_with_unit(shared[key])
    )
    picker = Choices(
        [Action(label=it.label, options={"series": name}) for name, it in shared.items()], shared[key].label
    )
    return [picker, *(replace(axes, title=line.name, lines=[line]) for line in together.lines)]


def _with_unit(quantity: Quantity) -> str:
    return ", ".join(filter(None, [quantity.label, "%" if quantity.percent else quantity.unit]))


def _overlay(key: str, quantity: Quantity, results: dict[str, Result], colours: dict[str, str]) -> Chart:
    lines = []
    for name, result in results.items():
        series = result.series[key]
        line = band_line(name, series) if isinstance(series, dict) else Line(name=name, y=series)
        lines.append(replace(line, x=result.series[result.axis], colour=colours[name]))
    chart = Chart(
        title=quantity.label,
        unit=quantity.unit.capitalize(),
        x=lines[0].x or (),
        x_title="" if next(iter(results.values())).axis == "date" else "Day",
        lines=lines,
        percent=quantity.percent,
        from_zero=bool(quantity.unit) or quantity.percent,  # A ratio such as R would lie flat along the top.
    )
    return _with_line(chart, *quantity.line, results) if quantity.line else chart


def _with_line(chart: Chart, label: str, level: float | str, results: dict[str, Result]) -> Chart:
    owners: dict[float, list[str]] = {}
    for name, result in results.items():
        owners.setdefault(result.scenario[level] if isinstance(level, str) else level, []).append(name)
    guides = [
        Guide(f"{label} in “{'”, “'.join(names)}”" if len(owners) > 1 else label, at) for at, names in owners.items()
    ]
    drawn = [guide for guide in guides if guide.at <= FAR_ABOVE * chart.highest]
    number = "{:.0%}" if chart.percent else "{:,.0f}"
    far = [it for it in guides if it.label and it not in drawn]
    caption = " ".join(f"{it.label} is {number.format(it.at)}, far above the chart." for it in far)
    return replace(chart, levels=drawn, caption=caption)


def _trade_off(model: Model, results: dict[str, Result], colours: dict[str, str], dominated: set[str]) -> Chart | None:
    harm, restriction = model.summary[model.harm], model.summary[model.restriction]
    if len(results) < 2 or any(unlike_fields(it, list(results.values())) for it in (harm, restriction)):
        return None
    lines = []
    for name, result in results.items():
        spread = result.interval(model.harm)
        lines.append(
            Line(
                name=f"{name} (dominated)" if name in dominated else name,
                x=[round(result.summary[model.restriction] * (100 if restriction.percent else 1), 9)],
                y=[result.summary[model.harm]],
                ranges=[Range(name="90%", low=[spread[0]], high=[spread[1]])] if spread else [],
                colour=colours[name],
                style="rings" if name in dominated else "points",
            )
        )
    return Chart(
        title="Harm against restriction",
        unit=harm.label,
        x=(),
        x_title=_with_unit(restriction),
        lines=lines,
        percent=harm.percent,
        caption="Lower and further left is better. A ring marks a dominated scenario: another is at least as good on "
        "both counts. Only runs on the same data and days are judged against each other.",
        wide=True,
    )
