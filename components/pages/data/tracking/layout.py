"""The page before its content is known. It holds the form and the result, so that one follows the other at once."""

from dash import dcc, html
from dash.development.base_component import Component

from components.elements.cards import attributes, button
from components.elements.toolbar import DOCUMENTS, sharing_tools, toolbar
from components.links import write_query
from components.pages.data.form import TRACKING
from components.pages.data.tracking.answer import QUESTION
from components.pages.data.view import OWN, ROUTE, Choice
from model.outbreak.datasets import example

INVITATION = "Turn your health agency's download into a tested four-week forecast."
FORMATS = (
    "Deaths, cases, admissions or people in hospital: any one is enough, as counts, rates or shares. "
    "Daily or weekly, in CSV, Excel or Parquet, up to 50 MB."
)
PRIVACY = (
    "The file is deleted within two hours. The tracked dataset keeps its counts, and stays on this server until you "
    "delete it. Only this browser lists it, but anyone with its link can open it."
)
WAITERS = ("look", "preview", "track", "tracked")
STORES = [f"{waiter}-{part}" for waiter in WAITERS for part in ("request", "state")]


def layout(prefix: str) -> Component:
    another = html.A("Track another", href=prefix + ROUTE, className="button")
    context = html.P(html.Span(id="tracked-context"), id="context", className="after-tracking")
    top = [
        html.H1(QUESTION),
        context,
        html.Div(toolbar(*sharing_tools(DOCUMENTS), another), className="after-tracking"),
    ]
    headline = [
        html.Span(INVITATION, className="before-tracking"),
        html.Span("Working it out…", id="tracked-headline", className="after-tracking"),
    ]
    parts = [
        html.Div(top, className="question"),
        html.P(headline, id="headline", tabIndex=-1, **attributes(aria_live="polite")),
        html.Div([html.Div(id="track-notice"), *_form(prefix)], className="before-tracking stack"),
        html.Div(_result(), className="after-tracking stack"),
        html.Section(id="own-datasets", className="card manager"),
        _fits(prefix),
        dcc.Store(id="track-choices", data={"controls": TRACKING.controls, "example": example.DOWNLOAD}),
        *(dcc.Store(id=name) for name in STORES),
    ]
    return html.Main(parts, id="content", tabIndex=-1, className="results data tracking")


def _form(prefix: str) -> list[Component]:
    drop = [
        html.H2("Drop a file here"),
        html.P(FORMATS, className="caption"),
        html.Div(id="track-file", className="button-row"),
        html.P(id="track-file-status", className="notice", role="status"),
        html.Div(id="look-status"),
        html.P(
            [
                "No file to hand? ",
                button("Try the example", "track-example", look="text-button"),
                ", which is made up, or ",
                html.A("download its files", href=f"{prefix}_data/template"),
                ".",
            ],
            className="no-file",
        ),
    ]
    choices = [
        html.H2("Check the place and the columns", id="track-check", tabIndex=-1),
        html.Div(id="track-fields"),
        html.Div(id="track-verdict", role="status"),
        html.Div(id="track-status"),
        html.Div(id="track-button", className="button-row"),
        html.P(PRIVACY, className="caption"),
    ]
    confirm = [html.Section(choices, className="card"), html.Div(id="track-preview")]
    return [
        html.Section(drop, id="track-drop", className="card"),
        html.Div(confirm, id="track-confirm"),
    ]


def _result() -> list[Component]:
    return [
        html.Div(id="tracked-actions", className="button-row"),
        html.P(id="update-file-status", className="notice", role="status"),
        html.Div(id="update-status"),
        html.Div(id="tracked-carried"),
        html.Div(id="tracked-answer", className="answer follows-tracked"),
        html.Div(id="tracked-body", className="blocks follows-tracked"),
        html.Details(
            [
                html.Summary("Past forecasts, the fit, and how the data was read"),
                html.Div(id="tracked-workings", className="blocks follows-tracked"),
            ],
            className="more workings",
        ),
        html.Section(id="tracked-limits", className="limits"),
    ]


def _fits(prefix: str) -> Component:
    parts: list[str | Component] = [
        "For the mobility model of 2020: ",
        html.A("See how it fits England and France", href=prefix + ROUTE + Choice().to_link()),
        " · ",
        html.A("Fit my own data", href=f"{prefix}{ROUTE}?{write_query({'tab': OWN})}"),
    ]
    return html.P(parts, className="before-tracking caption aside")
