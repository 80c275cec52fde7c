"""A comparison's tables."""

from collections.abc import Iterator, Sequence

from components.assumptions import describe
from components.elements import palette
from components.elements.blocks import Cell, Table
from components.pages.compare.figures import Figure, sentence
from components.site import page_of
from model.catalogue import load_model
from model.comparison import Comparison, Difference, unlike_fields
from model.core import words
from model.core.notes import RANGES
from model.core.result import Result

MEANS = "Means, with 90% ranges in brackets."
SPREAD_COLUMNS = ("In 90% of draws", "Chance that it is lower")


def by_model(comparison: Comparison) -> dict[str, dict[str, Result]]:
    """Each model's results by name. The baseline's model comes first."""
    groups: dict[str, dict[str, Result]] = {}
    for name, result in zip(comparison.names, comparison.results, strict=True):
        groups.setdefault(result.scenario["model"], {})[name] = result
    return groups


def colours(comparison: Comparison) -> dict[str, str]:
    return dict(zip(comparison.names, palette.SCENARIOS, strict=False))


def figure_of(key: str, results: Sequence[Result]) -> Figure:
    """Across the first of `results`, and those in which the figure means the same."""
    model = results[0].scenario["model"]
    quantity = load_model(model).summary[key]
    same_model = (it for it in results if it.scenario["model"] == model)
    return Figure(key, [it for it in same_model if not unlike_fields(quantity, [results[0], it])])


def at_a_glance(comparison: Comparison, results: dict[str, Result]) -> Table:
    """Harm, overflow and cost, for the results of one model. Without comparable costs, restriction stands in."""
    first, *others = runs = list(results.values())
    model, has_baseline = load_model(first.scenario["model"]), first is comparison.results[0]
    has_cost = model.cost in model.summary and len(figure_of(model.cost, runs).results) > bool(others)
    keys = (model.harm, model.overflow, model.cost if has_cost else model.restriction)
    figures = [figure_of(key, runs) for key in keys if key in model.summary]
    rows: list[list[Cell]] = [
        [name, *(_glance(figure, result, has_baseline and row > 0) for figure in figures)]
        for row, (name, result) in enumerate(results.items())
    ]
    cheapest = comparison.cheapest if has_baseline else None
    against = f"Below each is its difference from “{comparison.names[0]}”." * (has_baseline and bool(others))
    return Table(
        title="At a glance" if len(runs) == len(comparison.results) else page_of(first.scenario["model"]).label,
        columns=["Scenario", *(figure.heading for figure in figures)],
        rows=rows,
        caption=" ".join(filter(None, [MEANS * bool(first.samples), against, first.note(RANGES)])),
        swatches=[colours(comparison)[name] for name in results],
        current=None if cheapest is None else list(results).index(comparison.names[cheapest]),
        current_label="Cheapest",
    )


def _glance(figure: Figure, result: Result, is_rival: bool) -> str:
    if not any(result is it for it in figure.results):
        return "Not comparable"
    if not is_rival or figure.is_doubted(result) or figure.is_doubted(figure.results[0]):
        return figure.with_range(result)
    change = ", ".join(filter(None, [figure.difference(result), figure.relative(result)]))
    return f"{figure.with_range(result)}\n{sentence(change)}"


def outcomes(results: dict[str, Result]) -> Table:
    """Every figure of results of one model, by name."""
    runs = list(results.values())
    figures = (figure_of(key, runs) for key in load_model(runs[0].scenario["model"]).summary)
    rows = [
        [figure.heading, *map(figure.with_range, runs)]
        for figure in figures
        if len(figure.results) == len(runs) and any(it.value(figure.key) is not None for it in runs)
    ]
    return Table(title="Key figures", columns=["Figure", *results], rows=rows, caption=MEANS * bool(runs[0].samples))


def differences(comparison: Comparison) -> Iterator[Table]:
    """For each scenario that can be set against the baseline, both figures and what lies between them."""
    (baseline, *names), (base, *others) = comparison.names, comparison.results
    for name, other, contrast in zip(names, others, comparison.contrasts, strict=True):
        gaps = contrast.differences | contrast.nested
        figures = [
            figure_of(key, comparison.results) for key in load_model(base.scenario["model"]).summary if key in gaps
        ]
        rows = [
            [
                *(figure.heading, figure.mean(base), figure.mean(other)),
                *(sentence(figure.difference(other)), figure.relative(other) or "–"),
                *(_spread(figure, gaps[figure.key]) if base.samples else ()),
            ]
            for figure in figures
            if not (figure.is_doubted(base) or figure.is_doubted(other))
        ]
        draws = "The same draws went through both." if contrast.paired else "Their draws are taken as independent."
        if rows:
            yield Table(
                title=f"“{name}” against “{baseline}”",
                columns=["Figure", baseline, name, "Difference", "Relative", *SPREAD_COLUMNS * bool(base.samples)],
                rows=rows,
                caption=f"Means. {draws}" * bool(base.samples),
            )


def _spread(figure: Figure, gap: Difference) -> tuple[str, str]:
    if gap.low == gap.high:
        return "–", "–"
    return sentence(words.span(figure.gap(gap.low), figure.gap(gap.high))), sentence(words.chance(gap.chance_lower))


def differing_settings(results: dict[str, Result]) -> Table | None:
    """Of results of one model, by name."""
    rows = [row for row in _settings(results) if len(set(row[1:])) > 1]
    return Table(title="Settings that differ", columns=["Setting", *results], rows=rows) if rows else None


def shared_settings(results: dict[str, Result]) -> Table:
    """Of results of one model, by name."""
    rows = [row[:2] for row in _settings(results) if len(set(row[1:])) == 1]
    names = words.listed([f"“{name}”" for name in results])
    title = f"Settings of {names}" if len(results) == 1 else f"The same in {names}"
    return Table(title=title, columns=["Setting", "Value"], rows=rows)


def _settings(results: dict[str, Result]) -> list[list[str]]:
    """Each setting's label, and its value in each result."""
    settings = page_of(next(iter(results.values())).scenario["model"]).scenario
    described = [describe(settings, result.scenario) for result in results.values()]
    labels = dict.fromkeys(label for one in described for label in one)
    return [[label, *(one.get(label, "–") for one in described)] for label in labels]
