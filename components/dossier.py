"""Everything that a page says about a result or a comparison, for spreadsheets and the briefing."""

from collections.abc import Sequence
from dataclasses import dataclass

from components.assumptions import describe
from components.blocks import Answer, Block, Chart, Drawing, Notice, Table, Text
from components.pages.compare import answer as compare_answer
from components.pages.compare import charts as compare_charts
from components.site import page_of
from model.comparison import Comparison
from model.result import Result


@dataclass(frozen=True, kw_only=True)
class Dossier:
    """`comparison` holds the results behind it: one for a model's page, and none for a fit."""

    title: str
    question: str
    answer: Answer
    blocks: Sequence[Block]
    limits: Sequence[str]
    sources: Sequence[str]
    comparison: Comparison

    @property
    def assumptions(self) -> list[Table]:
        return [
            Table(
                title=name if len(self.comparison.results) > 1 else "",
                columns=["Setting", "Value"],
                rows=list(describe(page_of(result.scenario["model"]).scenario, result.scenario).items()),
            )
            for name, result in zip(self.comparison.names, self.comparison.results, strict=True)
        ]

    @property
    def tables(self) -> list[Table]:
        """Every chart and table, as a table."""
        shown = (block for block in self.blocks if isinstance(block, Chart | Drawing | Table))
        return [block if isinstance(block, Table) else block.table() for block in shown]

    @property
    def remarks(self) -> list[str]:
        """What the page says between its charts."""
        return [block.text for block in self.blocks if isinstance(block, Text | Notice)]


def of_result(result: Result, options: object = None, more: Sequence[Block] = ()) -> Dossier:
    """The first tab, drawn with `options`, and then `more` from another tab."""
    page = page_of(result.scenario["model"])
    first = page.tabs[0]
    return Dossier(
        title=result.scenario["name"].strip() or page.label,
        question=page.question,
        answer=page.answer(result),
        blocks=[*first.render(result, options or first.options(), {}), *more],
        limits=page.limits(result),
        sources=page.sources,
        comparison=Comparison([result]),
    )


def of_comparison(comparison: Comparison, display: compare_charts.Display | None = None) -> Dossier:
    named = list(zip(comparison.names, comparison.results, strict=True))
    pages = [page_of(result.scenario["model"]) for result in comparison.results]
    limits = [line for page, result in zip(pages, comparison.results, strict=True) for line in page.limits(result)]
    return Dossier(
        title="Comparison",
        question=compare_answer.QUESTION,
        answer=compare_answer.answer(comparison),
        blocks=compare_charts.content(comparison, display or compare_charts.Display()),
        limits=[*dict.fromkeys(limits), *(f"“{name}”: {note}" for name, result in named for note in result.notes)],
        sources=list(dict.fromkeys(line for page in pages for line in page.sources)),
        comparison=comparison,
    )
