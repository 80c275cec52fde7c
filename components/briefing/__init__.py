"""The briefing: one HTML file with no scripts and no outside parts, laid out for A4."""

import re
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from components.briefing import arrangement
from components.briefing.svg import to_svg
from components.elements.blocks import Action, Cell, Chart, Drawing, Table
from components.report import Document
from model.core import words

CLICKING = re.compile(r"(?:^|(?<=\. ))Click [^.]*\. ?")


def briefing(documents: Sequence[Document], version: str) -> str:
    """Each document starts on a new page."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {
        "svg": lambda chart, wide: Markup(to_svg(chart, wide=wide)),
        "legend": _legend,
        "cell": _cell,
        "for_paper": lambda text: CLICKING.sub("", text),
        "main_chart": arrangement.main_chart,
        "sections": arrangement.sections,
    }
    environment.tests |= {
        "table": lambda block: isinstance(block, Table),
        "remark": arrangement.is_remark,
        "wide": arrangement.is_wide,
    }
    return environment.get_template("briefing.html").render(documents=documents, version=version)


def _legend(block: Chart | Drawing) -> list[tuple[str, str, str]]:
    return block.legend if isinstance(block, Chart) else [(*entry, "area") for entry in block.legend]


def _cell(value: Cell) -> str:
    if isinstance(value, int | float):
        return f"{value:,.0f}" if abs(value) >= 100 else words.about(value, 3)
    return value.label if isinstance(value, Action) else value or ""
