"""How well orders foretell mobility and hospitals: `python -m benchmarks.orders DATA_FOLDER`, in a minute.

It prints the tables and writes them to `precomputed/`, from which `make docs` puts them in Evidence.
"""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from docs.tools.markdown import table
from model.core import shipped
from model.outbreak.evidence.orders import TIERS, TIERS_FILE, hospital_scores, mobility_scores, tier_ratios
from model.outbreak.orders.records import WEEKLY, OrderRecords, read_orders

FILE = "outbreak/order_scores.json"
ERRORS = {
    "error": "Error, countries left out",
    "error_from_autumn": "The same from September 2020",
    "error_in_2021": "Error in 2021, fitted to 2020",
}
HELD = {"held": "Coverage of the 90% range, countries left out", "held_in_2021": "The same in 2021, fitted to 2020"}


def _pair(figures: Iterable[float], form: str) -> str:
    return "; ".join(format(it, form) for it in figures)


def mobility(records: OrderRecords) -> dict[str, Any]:
    scores = [vars(mobility_scores(records, place)) for place in range(2)]
    rows = [
        [label, *(_pair((it[key][way] for it in scores), ".4f") for way in (0, 1))] for key, label in ERRORS.items()
    ]
    rows += [[label, _pair((it[key] for it in scores), ".0%"), ""] for key, label in HELD.items()]
    rows += [
        [
            "Bias after tightenings from September 2020",
            _pair((it["bias_after_tightening"] for it in scores), "+.3f"),
            "",
        ]
    ]
    return {"columns": [f"Work; other, in about {scores[0]['cases']:,} cases", "Ours", "No change"], "rows": rows}


def tiers(data: Path, records: OrderRecords) -> dict[str, Any]:
    rows = [[name, *(_pair(it, ".2f") for it in tier_ratios(data, records, tier))] for name, tier in TIERS.items()]
    return {"columns": ["Work; other, against the milder orders", "A plan's middle future", "Recorded"], "rows": rows}


def hospitals(records: OrderRecords) -> dict[str, Any]:
    rows = [
        [
            f"{it.cases} {name}",
            *(f"{bias:.2f}; {error:.2f}" for bias, error in zip(it.bias, it.typical_error, strict=True)),
        ]
        for name, it in hospital_scores(records).items()
    ]
    return {"columns": ["Forecast over recorded; typical error", "Given the orders", "Nothing changed"], "rows": rows}


def main(data: Path) -> None:
    records = read_orders(data)
    tables = {"mobility": mobility(records), "tiers": tiers(data, records), "hospitals": hospitals(records)}
    provenance = shipped.Provenance(
        method="Scores of the fitted effects of orders, by `python -m benchmarks.orders`",
        sources=(WEEKLY, TIERS_FILE),
        credit="Oxford COVID-19 Government Response Tracker (CC BY 4.0); Google Community Mobility Reports",
        seed=0,
    )
    shipped.write_json(shipped.FOLDER, FILE, tables, provenance)
    print(*(table(**it) for it in tables.values()), sep="\n\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
