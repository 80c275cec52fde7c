"""The briefing: one HTML file with no scripts and no outside parts, laid out for A4."""

from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from components.blocks import Action, Cell, Chart, Drawing, Table
from components.briefing.svg import to_svg
from components.dossier import Dossier
from components.snippets import shell_command

LONGEST_TABLE = 40  # rows; the spreadsheets have the longer ones


def briefing(dossiers: Sequence[Dossier], version: str) -> str:
    """Each dossier starts on a new page."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {
        "svg": lambda chart, wide: Markup(to_svg(chart, wide=wide)),
        "cell": _cell,
        "command": lambda dossier: shell_command([result.scenario for result in dossier.comparison.results]),
        "charts": lambda dossier: [block for block in dossier.blocks if isinstance(block, Chart)],
        "short_tables": _short_tables,
    }
    return environment.get_template("briefing.html").render(dossiers=dossiers, version=version)


def _short_tables(dossier: Dossier) -> list[Table]:
    tables = [block.values if isinstance(block, Drawing) else block for block in dossier.blocks]
    return [table for table in tables if isinstance(table, Table) and len(table.rows) <= LONGEST_TABLE]


def _cell(value: Cell) -> str:
    if isinstance(value, int | float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return value.label if isinstance(value, Action) else value or ""
