"""How a result looks at a prompt and in a notebook."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import islice
from typing import Any

from model.core import words
from model.core.notes import Note

FIGURES_IN_TEXT = 3


def as_text(title: str, summary: Mapping[str, Any], notes: int) -> str:
    figures = [f"{key}={_figure(value)}" for key, value in islice(_flat(summary), FIGURES_IN_TEXT)]
    return f"<Result {title}: {'; '.join([*figures, f'notes={notes}'])}>"


def as_html(
    title: str,
    summary: Mapping[str, Any],
    ranges: Mapping[str, tuple[float, float]],
    notes: Sequence[Note],
    series: Sequence[str],
) -> str:
    rows = [
        _row("td", key, _figure(value), words.span(*map(_figure, ranges[key])) if key in ranges else "")
        for key, value in _flat(summary)
    ]
    items = [f"<li>{'<b>Warning.</b> ' * (note['level'] == 'warning')}{escape(note['text'])}</li>" for note in notes]
    return (
        f"<div><p><b>Result</b> {escape(title)}</p>"
        f"<table><thead>{_row('th', 'summary', 'value', '90% range')}</thead><tbody>{''.join(rows)}</tbody></table>"
        f"<ul>{''.join(items)}</ul><p>Series, in <code>to_frame()</code>: {escape(', '.join(series))}</p></div>"
    )


def _row(tag: str, *cells: str) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"


def _flat(summary: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in summary.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _figure(value: Any) -> str:
    return words.about(value, 3) if isinstance(value, float) and math.isfinite(value) else str(value)
