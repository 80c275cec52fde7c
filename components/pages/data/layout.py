"""The Data page before its content is known. `data.js` and `data_form.js` fill it in."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from components import shell
from components.elements import controls
from components.elements.cards import attributes, button
from components.elements.toolbar import DOCUMENTS, sharing_tools, toolbar
from components.links import write_query
from components.pages.data.form import FIT
from components.pages.data.tracking import layout as tracking
from components.pages.data.view import OWN, QUESTION, ROUTE, TABS, Choice, Pair, Revising, is_tracked
from model.core.errors import InputError

FILES = {
    "deaths": ("Deaths", "Daily counts or running totals, in any age bands or none."),
    "hospital": (
        "People in hospital",
        "Patients on each day, not admissions. Optional, but capacity means little without it.",
    ),
    "mobility": ("Mobility", "A Google mobility report for each year, or a table of school, work and other."),
}
OWN_PEOPLE = {
    "population": ("Population", "People by age band, in place of the country's."),
    "contacts": ("Contacts", "Four matrices named home, school, work and other: four files, or one workbook."),
}
ROLES = (*FILES, *OWN_PEOPLE)


def layout(fields: Mapping[str, Any], prefix: str) -> Component:
    """With no settings, or with a tracked dataset, it is the page for tracking. All other links are to fits."""
    if not fields or is_tracked(fields):
        return tracking.layout(prefix)
    choice = Choice.parse(fields)
    if choice.tab not in (OWN, *TABS):
        raise InputError(f"tab: this page has no tab called {choice.tab!r}. Remove that part of the link.")
    parts = _own_data(prefix) if choice.tab == OWN else _trust(choice, prefix)
    return html.Main([shell.welcome(), *parts], id="content", tabIndex=-1, className="results data")


def _top(*tools: Component) -> Component:
    return html.Div([html.H1(QUESTION), toolbar(*tools)], className="question")


def _to_tracking(prefix: str) -> Component:
    return html.A("Track an outbreak", href=prefix + ROUTE, className="button primary")


def _trust(choice: Choice, prefix: str) -> list[Component]:
    own = html.A("Fit my own data", href=f"{prefix}{ROUTE}?{write_query({'tab': OWN})}", className="button")
    options = {
        "parameters": controls.form("parameters", Pair, Pair().to_dict()),
        "updating": controls.form("updating", Revising, Revising().to_dict()),
    }
    panels = [
        dmc.TabsPanel(
            html.Div(
                [
                    html.Div(options.get(key), className="options"),
                    html.Div(id=f"data-body-{key}", className="blocks follows-data"),
                    html.Div(id="another-backtest") if key == "backtests" else None,
                    html.Div(id=f"data-status-{key}"),
                ],
                **attributes(data_tab=key),
            ),
            value=key,
        )
        for key in TABS
    ]
    return [
        _top(*sharing_tools(DOCUMENTS), own, _to_tracking(prefix)),
        html.P(html.Span("Working it out…", id="data-headline"), id="headline", **attributes(aria_live="polite")),
        html.Div(
            [*controls.form("data", Choice, choice.to_dict()), html.Div(id="data-actions", className="button-row")],
            className="options",
        ),
        html.Div(id="data-answer", className="answer follows-data"),
        dmc.Tabs(
            [dmc.TabsList([dmc.TabsTab(label, value=key) for key, label in TABS.items()]), *panels],
            id="data-tabs",
            value=choice.tab,
        ),
        html.Section(id="data-limits", className="limits"),
        *(dcc.Store(id=name) for name in ("data-request", "data-state")),
    ]


def _own_data(prefix: str) -> list[Component]:
    headline = "Bring the files that your health agency publishes, and plan on your own fit in about a minute."
    built_in = prefix + ROUTE + Choice().to_link()
    starts = [
        button("Try the worked example", "use-example"),
        html.A("Download a template", href=f"{prefix}_data/template", className="button"),
        button("Start again", "clear-form", look="tool"),
    ]
    formats = html.P("CSV, TSV, Excel or Parquet, up to 50 MB each. The example is synthetic.", className="caption")
    people = [_upload(role, *texts) for role, texts in OWN_PEOPLE.items()]
    form = [
        html.Div([formats, html.Div(starts, className="button-row")], className="question starts"),
        html.Section([html.H2("1. Place and dates"), html.Div(id="place-fields")], className="card"),
        *(_upload(role, f"{number}. {title}", hint) for number, (role, (title, hint)) in enumerate(FILES.items(), 2)),
        html.Details([html.Summary("Use my own population or contacts"), *people], id="own-people"),
        html.Section(
            [
                html.H2("5. Fit"),
                html.Div(id="form-verdict", role="status"),
                html.Div(id="fit-status"),
                html.Div(id="fit-button", className="button-row"),
                html.P(
                    "Uploads expire after two hours. The fitted dataset keeps the daily counts, and stays on this "
                    "server until you delete it. Only this browser lists it, but anyone with its link can open it.",
                    className="caption",
                ),
            ],
            className="card fitting",
        ),
    ]
    return [
        _top(html.A("See how the built-in data fits", href=built_in, className="button"), _to_tracking(prefix)),
        html.P(headline, id="headline"),
        html.Div(id="form-notice"),
        html.Div(form, id="fit-form"),
        html.Section(id="own-datasets", className="card manager"),
        dcc.Store(id="form-controls", data=FIT.controls),
        *(dcc.Store(id=name) for name in ("form-request", "form-state", "fit-request", "fit-state")),
    ]


def _upload(role: str, title: str, hint: str) -> Component:
    choices = html.Div([html.H2(title), html.P(hint, className="caption"), html.Div(id=f"{role}-fields")])
    return html.Section(
        [choices, html.Div(id=f"{role}-preview")], className="card upload", **attributes(data_role=role)
    )
