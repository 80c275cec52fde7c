"""A comparison's charts, and what else lies below its answer, model by model."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from components.elements import palette
from components.elements.blocks import Action, Block, Chart, Choices, Guide, Line, Range, Table, Text, band_line
from components.pages.compare import tables
from components.site import page_of
from model.catalogue import load_model
from model.comparison import MOST_COMPARED, Comparison, unlike_fields
from model.core.definition import Model, Quantity
from model.core.result import Result
from model.core.settings import Settings, setting

IN_VIEW, OVERLAID = 2, 6  # charts
MOST_BANDS = 2  # More than this cannot be told apart where they overlap.
FAR_ABOVE = 3  # times the highest curve. A line up there would flatten the differences that the chart is for.
HEADROOM = 1.1
FOLDS = ADVICE, MORE_CHARTS, EVERY_FIGURE = (
    "Each scenario's advice in full",
    "More charts",
    "Every figure and difference",
)


class Display(Settings):
    layout: Literal["overlaid", "apart"] = setting(
        "overlaid", label="Charts", choices={"overlaid": "Overlaid", "apart": "Side by side"}
    )
    series: str = setting("", label="Series shown side by side", place="hidden", max_length=100)
    band: int = setting(0, label="Scenario whose range is shaded", place="hidden", low=0, high=MOST_COMPARED - 1)


def in_view(comparison: Comparison, display: Display) -> list[Block]:
    """The main chart comes before any other."""
    blocks: list[Block] = []
    for results in tables.by_model(comparison).values():
        blocks += [*_origin(comparison, results), *_main_charts(comparison, results, display)]
        blocks += filter(None, [tables.differing_settings(results)])
    return blocks


def folded(comparison: Comparison, display: Display) -> dict[str, list[Block]]:
    """By the headings in `FOLDS`, less those that would be empty."""
    charts: list[Block] = []
    figures: list[Block] = list(tables.differences(comparison))
    for results in tables.by_model(comparison).values():
        charts += [*_origin(comparison, results), *_overlaid(comparison, results, display)[IN_VIEW:]]
        charts += filter(None, [_trade_off(comparison, results)])
        figures += [*_origin(comparison, results), tables.outcomes(results)]
    sections: dict[str, list[Block]] = {
        ADVICE: list(_own_tables(comparison)),
        MORE_CHARTS: charts,
        EVERY_FIGURE: figures,
    }
    return {heading: blocks for heading, blocks in sections.items() if blocks}


def series_charts(comparison: Comparison, display: Display) -> list[Block]:
    """The main charts alone."""
    return [block for it in tables.by_model(comparison).values() for block in _main_charts(comparison, it, display)]


def _origin(comparison: Comparison, results: dict[str, Result]) -> list[Block]:
    page = page_of(next(iter(results.values())).scenario["model"])
    return [Text(f"From the {page.label} page: {', '.join(results)}.")] * (len(results) < len(comparison.results))


def _own_tables(comparison: Comparison) -> Iterator[Table]:
    for name, result in zip(comparison.names, comparison.results, strict=True):
        if table := page_of(result.scenario["model"]).answer(result).table:
            yield replace(table, title=f"{name}: {table.title}")


def _model_of(results: dict[str, Result]) -> Model:
    return load_model(next(iter(results.values())).scenario["model"])


def _shared_series(results: dict[str, Result]) -> dict[str, Quantity]:
    return {
        key: it for key, it in _model_of(results).series.items() if all(key in one.series for one in results.values())
    }


def _main_charts(comparison: Comparison, results: dict[str, Result], display: Display) -> list[Block]:
    if display.layout == "apart":
        return _apart(comparison, results, display)
    picker = [Action(label=f"Range of “{name}”", options={"band": comparison.names.index(name)}) for name in results]
    banded = _banded(comparison, results, display)
    has_choice = len(banded) < len(results) and any(it.samples for it in results.values())
    return [
        *[Choices(picker, f"Range of “{banded[0]}”")] * has_choice,
        *_overlaid(comparison, results, display)[:IN_VIEW],
    ]


def _banded(comparison: Comparison, results: dict[str, Result], display: Display) -> list[str]:
    if len(results) <= MOST_BANDS:
        return list(results)
    return [name for name in results if comparison.names.index(name) == display.band] or list(results)[:1]


def _overlaid(comparison: Comparison, results: dict[str, Result], display: Display) -> list[Chart]:
    colours, banded = tables.colours(comparison), _banded(comparison, results, display)
    shown = list(_shared_series(results).items())[:OVERLAID]
    return [_overlay(key, quantity, results, colours, banded) for key, quantity in shown]


def _apart(comparison: Comparison, results: dict[str, Result], display: Display) -> list[Block]:
    shared, colours = _shared_series(results), tables.colours(comparison)
    key = display.series if display.series in shared else next(iter(shared))
    together = _overlay(key, shared[key], results, colours, list(results))
    days = [day for line in together.lines for day in line.x or ()]
    picker = Choices(
        [Action(label=it.label, options={"series": name}) for name, it in shared.items()], shared[key].label
    )
    panels = [
        replace(
            _overlay(key, shared[key], {name: result}, colours, [name]),
            title=name,
            unit=_with_unit(shared[key]),
            y_max=HEADROOM * together.highest,
            x_range=(min(days), max(days)),
        )
        for name, result in results.items()
    ]
    return [picker, *panels]


def _with_unit(quantity: Quantity) -> str:
    return ", ".join(filter(None, [quantity.label, "%" if quantity.percent else quantity.unit]))


def _overlay(
    key: str, quantity: Quantity, results: dict[str, Result], colours: dict[str, str], banded: list[str]
) -> Chart:
    """Lines are means, as the tables' figures are, so that a line of deaths adds up to their total."""
    lines, is_uncertain = [], False
    for name, result in results.items():
        series = result.series[key]
        line = Line(name=name, y=series)
        if isinstance(series, dict):
            is_uncertain = True
            line = Line(name=name, y=series["mean"], ranges=band_line(name, series).ranges if name in banded else ())
        lines.append(replace(line, x=result.series[result.axis], colour=colours[name]))
    whose = f", and the shading is the range of “{banded[0]}”" * (len(banded) < len(results))
    chart = Chart(
        title=quantity.label,
        unit=quantity.unit.capitalize(),
        x=lines[0].x or (),
        x_title="" if next(iter(results.values())).axis == "date" else "Day",
        lines=lines,
        caption=f"Lines are means{whose}." * is_uncertain,
        percent=quantity.percent,
        from_zero=bool(quantity.unit) or quantity.percent,  # A ratio such as R would lie flat along the top.
    )
    return _with_line(chart, *quantity.line, results) if quantity.line else chart


def _with_line(chart: Chart, label: str, level: float | str, results: dict[str, Result]) -> Chart:
    """A level that changes over time is drawn as a line of its own."""
    owners: dict[float, list[str]] = {}
    changing = []
    for name, result in results.items():
        given = (result.series.get(level) or result.scenario[level]) if isinstance(level, str) else level
        values = given if isinstance(given, list) else [given]
        if len(set(values)) == 1:
            owners.setdefault(values[0], []).append(name)
        else:
            line = Line(name=f"{label} in “{name}”", y=values, colour=palette.LIMIT, style="dashed", stepped=True)
            changing.append(replace(line, x=result.series[result.axis]))

    def titled(names: list[str]) -> str:
        if len(names) == len(results):
            return label
        is_usual = len(names) > max(2, len(results) / 2)
        return f"{label} in the others" if is_usual else f"{label} in “{'”, “'.join(names)}”"

    guides = [Guide(titled(names), at) for at, names in owners.items()]
    drawn = [guide for guide in guides if guide.at <= FAR_ABOVE * chart.highest]
    number = "{:.0%}" if chart.percent else "{:,.0f}"
    far = [it for it in guides if it.label and it not in drawn]
    said = [f"{it.label}: {number.format(it.at)}, far above the chart." for it in far]
    return replace(
        chart, lines=[*chart.lines, *changing], levels=drawn, caption=" ".join([*said, chart.caption]).strip()
    )


def _trade_off(comparison: Comparison, results: dict[str, Result]) -> Chart | None:
    model, colours = _model_of(results), tables.colours(comparison)
    rivals = zip(comparison.names, comparison.dominated_by, strict=True)
    dominated = {name for name, rival in rivals if rival is not None}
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
