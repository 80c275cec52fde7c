"""Buttons that take a result elsewhere: to the comparison, a link, a file or a script. `export.js` acts on them."""

from dash import dcc, html
from dash.development.base_component import Component

from components.cards import button

FILES = {"html": "Briefing to print", "xlsx": "Excel workbook", "csv": "CSV table", "json": "Scenario file"}


def export_tools(*, is_comparison: bool = False) -> Component:
    items = [button(label, "export", look="menu-item", data_format=kind) for kind, label in FILES.items()]
    items.append(button("Run this in Python", "export", look="menu-item", data_format="code"))
    tools = [
        html.Span(id="toolbar-message", role="status"),
        None if is_comparison else button("Add to comparison", "add-to-comparison"),
        button("Copy link", "copy-link"),
        html.Details([html.Summary("Export", className="button"), html.Div(items, className="card")], className="menu"),
        *(dcc.Store(id=name) for name in ("export-request", "export-state")),
    ]
    return html.Div(tools, className="button-row toolbar")
