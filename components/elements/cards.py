"""Blocks and answers as Dash trees."""

from collections.abc import Sequence
from typing import Any

import orjson
from dash import html
from dash.development.base_component import Component

from components.elements.blocks import (
    Action,
    Advice,
    Answer,
    Block,
    Chart,
    Choices,
    Drawing,
    KeyFigure,
    Link,
    Notice,
    Table,
    Text,
)
from components.elements.figures import on_click, to_figure
from components.elements.time_left import time_left

CHART_HEIGHT = 270


def attributes(**named: str) -> dict[str, Any]:
    """`aria_label="x"` as `{"aria-label": "x"}`, since Python names cannot hold a hyphen."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def button(label: str, action: str, *, look: str = "button", **more: str) -> Component:
    """A button that the scripts in `assets/` act on by its `data-action`."""
    return html.Button(label, type="button", className=look, **attributes(data_action=action, **more))


def action_button(action: Action, *, look: str = "button", **more: str) -> Component:
    return button(action.label, "change", look=look, data_change=on_click(action), **more)


def notice(message: Notice, prefix: str = "/") -> Component:
    """`prefix` is the site's root, for a notice with a link."""
    role = "alert" if message.tone == "error" else "note"
    content: Any = [message.text, " ", _link(message.link, prefix)] if message.link else message.text
    return html.P(content, className=f"notice {message.tone}", role=role)


def _link(link: Link, prefix: str) -> Component:
    return html.A(link.label, href=prefix + link.address)


def refusal(error: Exception) -> Component:
    return notice(Notice(str(error), "error"))


def answer_details(answer: Answer, prefix: str = "/") -> list[Component]:
    """What stands under the headline."""
    return [
        *([html.Div(notice(answer.hindsight, prefix), id="hindsight")] if answer.hindsight else []),
        *blocks([answer.table] if answer.table else [], prefix),
        html.Div(
            [_key_figure(figure) for figure in answer.figures], className="key-figures", hidden=not answer.figures
        ),
        *(notice(message, prefix) for message in answer.notices[: 1 if answer.folds else None]),
        *blocks(answer.more, prefix),
        *_small_print(answer, prefix),
        *([html.Div(list(map(_advice, answer.advice)), className="advice")] if answer.advice else []),
    ]


def _small_print(answer: Answer, prefix: str) -> list[Component]:
    lines = [html.Div(list(map(html.P, answer.small_print)), className="small-print")] if answer.small_print else []
    if not answer.folds:
        return [*lines]
    warnings = sum(message.tone == "warning" for message in answer.notices[1:])
    more = f"{warnings} more warning{'s' * (warnings > 1)}, and what" if warnings else "What"
    notices = (notice(message, prefix) for message in answer.notices[1:])
    return [html.Details([html.Summary(f"{more} this rests on"), *notices, *lines], className="rests-on")]


def blocks(content: Sequence[Block], prefix: str = "/") -> list[Component]:
    """The children of a `blocks` grid. An `Action`'s options go to the form that the nearest `data-tab` names."""
    return [_block(block, prefix) for block in content]


def limits(lines: Sequence[str], methods_href: str) -> list[Component]:
    return [
        html.H2("What this model cannot tell you"),
        html.Ul([html.Li(line) for line in lines]),
        html.A("Equations, sources and checks", href=methods_href),
    ]


def progress(stage: str, fraction: float, seconds_left: float | None, waiter: str) -> Component:
    """A long run's progress. `waiter` is the name under which `waiting.js` polls for it."""
    return html.Div(
        [
            html.Span(stage if seconds_left is None else f"{stage}, {time_left(seconds_left)}", role="status"),
            html.Progress(value=f"{fraction:.3f}", max="1", **attributes(aria_label="Progress")),
            button("Cancel", "cancel", data_waiter=waiter),
        ],
        className="progress",
    )


def stopped(message: str, waiter: str) -> Component:
    again = button("Run again", "retry", data_waiter=waiter)
    return html.Div([html.Span(message, role="alert"), again], className="progress stopped")


def _key_figure(figure: KeyFigure) -> Component:
    return html.Div(
        [
            html.Div(figure.label, className="key-label"),
            html.Div(
                [figure.value, " ", html.Small(figure.aside)] if figure.aside else figure.value, className="key-value"
            ),
            html.Div(figure.interval, className="key-interval"),
            html.Ul([html.Li(difference) for difference in figure.differences]),
        ],
        className="card key-figure",
    )


def _advice(advice: Advice) -> Component:
    parts = [html.H2(advice.name), html.P(advice.context, className="unit"), html.P(advice.headline)]
    warnings = [notice(Notice(text, "warning")) for text in advice.warnings]
    return html.Section([*parts, *warnings], className="card", style={"--swatch": advice.colour})


def _block(block: Block, prefix: str) -> Component:
    match block:
        case Text():
            return html.P(block.text, className="wide lead")
        case Notice():
            return notice(block, prefix)
        case Action():
            return html.Div(action_button(block), className="wide")
        case Choices():
            row = [action_button(it, aria_pressed=str(it.label == block.chosen).lower()) for it in block.actions]
            return html.Div([*[html.Span(block.label)] * bool(block.label), *row], className="wide button-row")
        case Table():
            parts = [html.H2(block.title), _table(block, hidden=False), html.P(block.caption, className="caption")]
            return html.Section(parts, className="card" + " wide" * block.wide + " ladder" * bool(block.swatches))
        case _:
            return _chart(block)


def _table(table: Table, *, hidden: bool) -> Component:
    """`tables.js` fills this in: a Dash component for each cell would take seconds to draw."""
    marks = (
        {"swatches": table.swatches, "current": table.current, "mark": table.current_label} if table.swatches else {}
    )
    content = orjson.dumps(
        {"columns": table.columns, "rows": table.rows, "sortable": table.sortable} | marks,
        default=lambda action: {"label": action.label, "change": on_click(action)},
        option=orjson.OPT_PASSTHROUGH_DATACLASS | orjson.OPT_SERIALIZE_NUMPY,
    )
    return html.Div(
        className="table-view on-request" if hidden else "table-view",
        role="group",
        tabIndex=0,
        **attributes(data_table=content.decode(), aria_label=f"Table: {table.title}"),
    )


def _chart(block: Chart | Drawing) -> Component:
    height = block.height if isinstance(block, Drawing) else CHART_HEIGHT
    tools = [
        button("Table", "table", look="tool", aria_pressed="false", aria_label=f"Table of {block.title}"),
        *(
            button(kind.upper(), "image", look="tool", data_format=kind, aria_label=f"{kind.upper()} of {block.title}")
            for kind in ("png", "svg")
        ),
    ]
    figure = orjson.dumps(to_figure(block), option=orjson.OPT_SERIALIZE_NUMPY).decode()
    plot = attributes(data_figure=figure, aria_label=f"Chart: {block.title}")  # drawn by `plots.js`
    return html.Section(
        [
            html.H2(block.title),
            html.Div(tools, className="tools"),
            html.P(block.unit, className="unit"),
            html.Div(className="plot", role="img", style={"height": height}, **plot),
            html.Div(_legend(block), className="legend"),
            _table(block.table(), hidden=True),
            html.P(block.caption, className="caption"),
        ],
        className="card chart wide" if block.wide else "card chart",
    )


def _legend(block: Chart | Drawing) -> list[Component]:
    entries = block.legend if isinstance(block, Chart) else [(*entry, "points") for entry in block.legend]
    return [html.Span(name, className=style, style={"--swatch": colour}) for name, colour, style in entries]
