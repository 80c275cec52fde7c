"""The table of orders, from the catalogue and the shipped fit."""

from docs.tools.markdown import table
from model.outbreak.orders.catalogue import ORDERS, PACKAGES
from model.outbreak.orders.effects import shipped_effects


def orders() -> str:
    def row(name: str, first_level: int | str = "") -> list[str]:
        return [f"`{name}`", *(f"{cut:.2f}" for cut in shipped_effects()[name]), str(first_level)]

    rows = [row(it, next((n for n, package in enumerate(PACKAGES, 1) if it in package), "")) for it in ORDERS]
    columns = ("Order, or care", "Cut in ln(mobility) at work", "In other places", "Usually from level")
    return table(columns, [*rows, row("caution"), row("fear")])
