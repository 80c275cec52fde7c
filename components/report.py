"""Everything that a page says about a result, a comparison or a fit, for spreadsheets and the briefing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from components.elements.blocks import Answer, Block, Chart, Drawing, Notice, Table, Text
from components.elements.hindsight import WhatHappened, hindsight_table
from components.page import ModelPage
from components.pages.compare import answer as compare_answer
from components.pages.compare import charts as compare_charts
from components.pages.compare import tables as compare_tables
from components.pages.data import answer as fit_answer
from components.pages.data import provenance
from components.pages.data.tracking import answer as tracked_answer
from components.pages.data.tracking import charts as tracked_charts
from components.pages.data.tracking import provenance as tracked_provenance
from components.pages.data.view import QUESTION, Choice
from components.site import page_of
from components.snippets import shell_command
from model.comparison import Comparison
from model.core.result import Result
from model.core.settings import Settings
from model.mobility.results import FitReport
from model.mobility.scenario import BUILT_IN
from model.outbreak.datasets.report import Report

Sections = Mapping[str, Sequence[Block]]  # by heading


@dataclass(frozen=True, kw_only=True)
class Document:
    """
    Attributes:
        blocks: the first tab, which begins with the main chart.
        more: further tabs.
        comparison: the results behind it: one for a model's page, and none for a fit.
        left_out: a sentence on each tab that was asked for and is not there.
        fixed_assumptions, fixed_recipe: stand in for what would be read from the results' scenarios.
    """

    title: str
    question: str
    answer: Answer
    blocks: Sequence[Block]
    more: Sections = field(default_factory=dict)
    limits: Sequence[str]
    sources: Sequence[str]
    comparison: Comparison
    left_out: Sequence[str] = ()
    fixed_assumptions: Sequence[Table] = ()
    fixed_recipe: Sequence[tuple[str, str]] = ()
    purpose: str = "This is a way to explore trade-offs, not a forecast."

    @cached_property
    def assumptions(self) -> Sequence[Table]:
        """For each model, the settings that differ between its scenarios, and then those that they share."""
        tables = list(self.fixed_assumptions)
        for results in compare_tables.by_model(self.comparison).values():
            differing = compare_tables.differing_settings(results)
            shared = compare_tables.shared_settings(results)
            tables += filter(
                None, [differing, shared if len(self.comparison.results) > 1 else replace(shared, title="")]
            )
        return tables

    @property
    def recipe(self) -> Sequence[tuple[str, str]]:
        """How to reproduce it: each step in words, and what to type."""
        scenarios = [result.scenario for result in self.comparison.results]
        return self.fixed_recipe or [
            ("This command holds every setting, and gives the same numbers.", shell_command(scenarios))
        ]

    @property
    def tables(self) -> list[Table]:
        """Every chart and table, as a table."""
        shown = (block for block in self._all_blocks if isinstance(block, Chart | Drawing | Table))
        return [block if isinstance(block, Table) else block.table() for block in shown]

    @property
    def remarks(self) -> list[str]:
        """What the page says between its charts."""
        said = [block.text for block in self._all_blocks if isinstance(block, Text | Notice)]
        return [*filter(None, [self.answer.context]), *self.left_out, *self.answer.small_print, *said]

    @property
    def _all_blocks(self) -> list[Block]:
        top = [*filter(None, [self.answer.table]), *self.answer.more]
        return [block for blocks in (top, self.blocks, *self.more.values()) for block in blocks]


def of_result(result: Result, options: Settings | None = None, more: Sections | None = None) -> Document:
    """The first tab, drawn with `options`, then the tabs that are in every export, and `more`."""
    page = page_of(result.scenario["model"])
    first = page.tabs[0]
    always = [tab for tab in page.tabs if tab.in_briefing and not tab.analysis and not tab.instead(result)]
    more = {tab.label: tab.render(result, tab.options(), {}) for tab in always} | dict(more or {})
    return Document(
        title=result.scenario["name"].strip() or page.label,
        question=page.question,
        answer=page.answer(result),
        blocks=first.render(result, options or first.options(), {}),
        more={**_what_happened(page, result, options or first.options()), **more},
        limits=page.limits(result),
        sources=page.sources,
        comparison=Comparison([result]),
    )


def _what_happened(page: ModelPage, result: Result, shown: Settings) -> Sections:
    """Every export has the hindsight figures, and the charts with the record on them unless it has those already."""
    if "hindsight" not in result.details or not isinstance(shown, WhatHappened):
        return {}
    render = page.tabs[0].render
    plain, drawn = render(result, shown, {}), render(result, shown.replace(happened=True), {})
    charts = [
        replace(it, title=f"{it.title}, in hindsight") for it in drawn if isinstance(it, Chart) and it not in plain
    ]
    return {"What happened": [hindsight_table(result.details["hindsight"]), *charts]}


def of_comparison(
    comparison: Comparison, display: compare_charts.Display | None = None, more: Sections | None = None
) -> Document:
    pages = [page_of(result.scenario["model"]) for result in comparison.results]
    display = display or compare_charts.Display()
    return Document(
        title="Comparison",
        question=compare_answer.QUESTION,
        answer=compare_answer.answer(comparison),
        blocks=compare_charts.in_view(comparison, display),
        more={**(more or {}), **compare_charts.folded(comparison, display)},
        limits=compare_answer.limits(comparison),
        sources=list(dict.fromkeys(line for page in pages for line in page.sources)),
        comparison=comparison,
    )


def of_fit(choice: Choice, found: FitReport, tabs: Sections) -> Document:
    """`found` is the fit's diagnosis."""
    first, *others = tabs
    return Document(
        title=f"{BUILT_IN.get(choice.dataset, found['name'])}, {choice.calibration} fit",
        question=QUESTION,
        answer=fit_answer.answer(found),
        blocks=tabs[first],
        more={label: tabs[label] for label in others},
        limits=fit_answer.LIMITS,
        sources=provenance.sources(choice),
        comparison=Comparison([]),
        fixed_assumptions=[provenance.assumptions(found)],
        fixed_recipe=provenance.recipe(choice, found),
    )


def of_tracking(found: Report) -> Document:
    return Document(
        title=f"{found['name']}, tracked to {found['until']}",
        question=tracked_answer.QUESTION,
        answer=tracked_answer.answer(found),
        blocks=tracked_charts.outlook(found),
        more={"How well it has done": [tracked_charts.scorecard(found), *tracked_charts.workings(found)]},
        limits=tracked_answer.LIMITS,
        sources=tracked_provenance.sources(found),
        comparison=Comparison([]),
        fixed_assumptions=[tracked_provenance.assumptions(found)],
        fixed_recipe=tracked_provenance.recipe(found),
        purpose="Judge this forecast by its scorecard.",
    )
