"""Buttons that take a result elsewhere: to the comparison, a link, a file or a script. `export.js` acts on them."""

from collections.abc import Iterable

from dash import dcc, html
from dash.development.base_component import Component

from components.elements.cards import button

EXPORTS = {
    "html": "Briefing to print",
    "xlsx": "Excel workbook",
    "csv": "CSV table",
    "json": "Scenario file",
    "code": "Run this in Python",
}
DOCUMENTS = ("html", "xlsx", "csv")  # These need no scenario.


def toolbar(*tools: Component) -> Component:
    return html.Div([html.Span(id="toolbar-message", role="status"), *tools], className="button-row toolbar")


def sharing_tools(kinds: Iterable[str] = EXPORTS) -> list[Component]:
    items = [button(EXPORTS[kind], "export", look="menu-item", data_format=kind) for kind in kinds]
    menu = [html.Summary("Export", className="button"), html.Div(items, className="card")]
    stores = [dcc.Store(id=name) for name in ("export-request", "export-state")]
    return [button("Copy link", "copy-link"), html.Details(menu, className="menu"), *stores]
