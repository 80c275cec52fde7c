"""Writes the tables that come from the code and the shipped files into the docs: `make docs`.

A page asks for one with `<!-- generated: TABLE [MODEL] -->`, and closes it with `<!-- end -->`.
"""

from pathlib import Path

from docs.tools import diseases, evidence, fields, orders
from docs.tools.markdown import DOCS, filled

TABLES = {
    "fields": fields.fields,
    "keys": fields.dataset_keys,
    "defaults": fields.defaults_by_country,
    "diseases": diseases.diseases,
    "stored": evidence.stored_table,
    "orders": orders.orders,
    "headline": evidence.headline,
    "skill": evidence.skill,
    "hindsight": evidence.hindsight,
    "backtests": evidence.backtests,
    "reproduced": evidence.reproduced,
    "paper": evidence.paper,
}


def current(page: Path) -> str:
    """The page as it should be."""
    return filled(page.read_text(encoding="utf-8"), "generated", _table)


def _table(request: str) -> str:
    name, *arguments = request.split()
    return TABLES[name](*arguments)


if __name__ == "__main__":
    for page in (DOCS.parent / "README.md", *DOCS.rglob("*.md")):
        page.write_text(current(page), encoding="utf-8")
