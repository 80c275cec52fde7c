"""Markdown tables, and the marked parts of a page that a program writes."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (columns, ["---"] * len(columns), *rows)
    return "\n".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines)


def as_blocks(printed: str) -> str:
    """Printed tables and sentences as Markdown: the tables first, and then the sentences as a list."""
    lines = printed.splitlines()
    tables = ["\n".join(rows) for is_row, rows in groupby(lines, lambda line: line.startswith("|")) if is_row]
    sentences = "\n".join(f"- {line}" for line in lines if line.strip() and not line.startswith("|"))
    return "\n\n".join([*tables, sentences]).strip()


def filled(text: str, kind: str, content_of: Callable[[str], str | None]) -> str:
    """Replace what lies between `<!-- KIND: NAME -->` and `<!-- end -->`, unless the content for NAME is None."""

    def replaced(found: re.Match[str]) -> str:
        content = content_of(found[2])
        return found[0] if content is None else f"{found[1]}\n\n{content.strip()}\n\n<!-- end -->"

    return re.sub(rf"^(<!-- {kind}: ([^\n]+) -->)$.*?^<!-- end -->", replaced, text, flags=re.MULTILINE | re.DOTALL)
