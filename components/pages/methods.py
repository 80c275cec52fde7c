"""The Methods page: each model's equations and credits, and the paper's figures beside ours."""

from pathlib import Path

from dash import dcc, html
from dash.development.base_component import Component

from components import shell
from components.elements import cards
from components.elements.blocks import Table
from components.page import ModelPage
from components.site import PUBLISHED_PAGES as MODEL_PAGES
from model.core import shipped
from model.core.definition import PaperRow

ROUTE = "methods"
TEXTS = Path(__file__).resolve().parent.parent / "methods"

INTRODUCTION = (
    "Each page rests on one published model, rebuilt here and fitted to public data from 2020. Below are its "
    "equations, what it assumes, and where it departs from the paper. Each section ends with the paper's own figures "
    "beside ours, including those that we could not match."
)


def layout() -> Component:
    contents = [html.A(page.label, href=f"#{page.model}", className="button") for page in MODEL_PAGES]
    parts = [
        html.P(INTRODUCTION, className="lead"),
        html.Nav(contents, className="button-row", **cards.attributes(aria_label="Models")),
        *map(_section, MODEL_PAGES),
    ]
    return shell.plain_page("What does it assume?", parts, look="methods")


def _section(page: ModelPage) -> Component:
    text = (TEXTS / f"{page.model}.md").read_text(encoding="utf-8")
    rows = [PaperRow(**row) for row in shipped.read_json(shipped.PAPERS)[page.model]]
    evidence = Table(
        title=f"The paper's figures beside ours: {sum(row.reproduced for row in rows)} of {len(rows)} reproduced",
        columns=["Figure", "Paper", "Ours", "Reproduced", "Note"],
        rows=[[row.quantity, row.paper, row.ours, "Yes" if row.reproduced else "No", row.note] for row in rows],
        caption="The command “lockdownlab reproduce” computes this table again.",
    )
    article = [
        html.H2(f"{page.label}: {page.question[0].lower()}{page.question[1:]}"),
        dcc.Markdown(text, mathjax=True),
        html.H3("Sources"),
        html.Ul([html.Li(source) for source in page.sources]),
    ]
    return html.Div([html.Article(article, className="card prose"), *cards.blocks([evidence])], id=page.model)
