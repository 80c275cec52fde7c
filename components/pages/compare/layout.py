"""The Compare page before its scenarios are known. `compare.js` draws their list."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components import shell
from components.elements import controls
from components.elements.cards import attributes, button
from components.elements.toolbar import sharing_tools, toolbar
from components.links import options_by_tab
from components.pages.compare.answer import QUESTION
from components.pages.compare.charts import FOLDS, Display
from components.saved import Saved
from components.site import MODEL_PAGES

ROUTE = "compare"
FORM = "compare"
FOLD_IDS = {title: f"compare-fold-{number}" for number, title in enumerate(FOLDS)}


def layout(fields: dict[str, Any], prefix: str) -> Component:
    """`fields` are those of the comparison in the address, if there is one."""
    display = options_by_tab({FORM: Display}, fields.pop("options", None))[FORM]
    linked = Saved.parse(fields) if fields else None
    files = [button("Save to a file", "save-comparison"), button("Load from a file", "load-comparison")]
    manager = html.Section(
        [
            html.Div([html.H2("Scenarios"), html.Div(files, className="button-row")], className="question"),
            html.Div(id="scenario-list"),
        ],
        className="card manager",
    )
    body = html.Div(id="comparison", className="blocks follows-run")
    folds = [
        *(_fold(title, html.Div(id=name, className="blocks follows-run")) for title, name in FOLD_IDS.items()),
        _fold("Limits and notes", html.Section(id="compare-limits", className="limits")),
    ]
    charts = html.Div(controls.tab_with_options(FORM, display, [body, *folds]), className="when-filled")
    return html.Main(
        [
            shell.welcome(),
            html.Div(
                [html.H1(QUESTION), html.P(html.Span(id="compare-context"), id="context"), toolbar(*sharing_tools())],
                className="question",
            ),
            html.P(html.Span(id="compare-headline"), id="headline", **attributes(aria_live="polite")),
            html.Div(id="compare-status"),
            html.Div(id="compare-answer", className="answer follows-run"),
            manager,
            charts,
            _ready_made(prefix),
            dcc.Store(id="compare-start", data=linked.to_dict() if linked else None),
            *(dcc.Store(id=name) for name in ("compare-request", "compare-state", "file-request", "file-state")),
        ],
        id="content",
        tabIndex=-1,
        className="results compare",
    )


def _fold(title: str, content: Component) -> Component:
    return html.Details([html.Summary(title), content], className="fold")


def _ready_made(prefix: str) -> Component:
    offers = [
        html.A(
            [html.Small(page.label), html.Strong(title), html.Span(" · ".join(fields["name"] for fields in scenarios))],
            href=prefix + ROUTE + Saved(scenarios=tuple(map(page.scenario.parse, scenarios))).to_link(),
            className="card offer",
        )
        for page in MODEL_PAGES
        for title, scenarios in page.comparisons.items()
    ]
    return html.Section([html.H2("Ready-made comparisons"), html.Div(offers, className="offers")])
