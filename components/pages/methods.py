"""The Methods page: each model's equations and credits, and the evidence for it."""

from pathlib import Path
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components import shell
from components.elements import cards
from components.elements.blocks import Table
from components.page import ModelPage
from components.site import FIRST_PAGE, MODEL_PAGES
from model.core import shipped
from model.core.definition import PaperRow

ROUTE = "methods"
TEXTS = Path(__file__).resolve().parent.parent / "methods"
SKILL_FILE = "outbreak/skill.json"

INTRODUCTION = (
    "The first page rests on our own model, whose section ends with how well it has forecast. The other four rebuild "
    "published models of 2020, and end with each paper's figures beside ours, including those that we could not match."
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
    article = [
        html.H2(f"{page.label}: {page.question[0].lower()}{page.question[1:]}"),
        dcc.Markdown(text, mathjax=True),
        html.H3("Sources"),
        html.Ul([html.Li(source) for source in page.sources]),
    ]
    evidence = skill_tables(shipped.read_json(SKILL_FILE)["rows"]) if page is FIRST_PAGE else [_paper_table(page)]
    return html.Div([html.Article(article, className="card prose"), *cards.blocks(evidence)], id=page.model)


def _paper_table(page: ModelPage) -> Table:
    rows = [PaperRow(**row) for row in shipped.read_json(shipped.PAPERS)[page.model]]
    return Table(
        title=f"The paper's figures beside ours: {sum(row.reproduced for row in rows)} of {len(rows)} reproduced",
        columns=["Figure", "Paper", "Ours", "Reproduced", "Note"],
        rows=[[row.quantity, row.paper, row.ours, "Yes" if row.reproduced else "No", row.note] for row in rows],
        caption="The command “lockdownlab reproduce” computes this table again.",
    )


def skill_tables(rows: list[dict[str, Any]]) -> list[Table]:
    """One for each group, with a column for each rival that it has."""
    tables = []
    for group in dict.fromkeys(row["group"] for row in rows):
        cells = [
            {
                "Figure": row["quantity"],
                "Ours": row["ours"],
                "Ours, left out of tuning": row["left_out"],
                **row["rivals"],
            }
            for row in rows
            if row["group"] == group
        ]
        columns = [
            name for name in dict.fromkeys(name for row in cells for name in row) if any(row.get(name) for row in cells)
        ]
        tables.append(Table(title=group, columns=columns, rows=[list(map(row.get, columns)) for row in cells]))
    return tables
