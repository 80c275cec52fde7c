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
    """`comparison` holds the results behind it, even if there is only one."""

    title: str
    question: str
    answer: Answer
    blocks: Sequence[Block]
    comparison: Comparison

    @property
    def named_results(self) -> dict[str, Result]:
        return dict(zip(self.comparison.names, self.comparison.results, strict=True))

    @property
    def tables(self) -> list[Table]:
        """Every chart and table, as a table."""
        shown = (block for block in self.blocks if isinstance(block, Chart | Drawing | Table))
        return [block if isinstance(block, Table) else block.table() for block in shown]

    @property
    def remarks(self) -> list[str]:
        """What the page says between its charts."""
        return [block.text for block in self.blocks if isinstance(block, Text | Notice)]

    @property
    def assumptions(self) -> list[Table]:
        return [
            Table(
                title=name if len(self.named_results) > 1 else "",
                columns=["Setting", "Value"],
                rows=list(describe(page_of(result.scenario["model"]).scenario, result.scenario).items()),
            )
            for name, result in self.named_results.items()
        ]

    @property
    def limits(self) -> list[str]:
        results = self.comparison.results
        lines = [line for result in results for line in page_of(result.scenario["model"]).limits(result)]
        if len(results) > 1:
            lines += [f"“{name}”: {note}" for name, result in self.named_results.items() for note in result.notes]
        return list(dict.fromkeys(lines))

    @property
    def sources(self) -> list[str]:
        pages = (page_of(result.scenario["model"]) for result in self.comparison.results)
        return list(dict.fromkeys(line for page in pages for line in page.sources))


def of_result(result: Result, options: object = None, more: Sequence[Block] = ()) -> Dossier:
    """The first tab, drawn with `options`, and then `more` from another tab."""
    page = page_of(result.scenario["model"])
    first = page.tabs[0]
    return Dossier(
        title=result.scenario["name"].strip() or page.label,
        question=page.question,
        answer=page.answer(result),
        blocks=[*first.render(result, options or first.options(), {}), *more],
        comparison=Comparison([result]),
    )


def of_comparison(comparison: Comparison, display: compare_charts.Display | None = None) -> Dossier:
    return Dossier(
        title="Comparison",
        question="Which scenario is better?",
        answer=compare_answer.answer(comparison),
        blocks=compare_charts.content(comparison, display or compare_charts.Display()),
        comparison=comparison,
    )
