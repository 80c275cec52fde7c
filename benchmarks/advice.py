"""The advice, judged in Covasim's towns against a rule of thumb: `python -m benchmarks.advice`, in 15 minutes.

The product steers through `track` and `run` alone. It prints the table and writes it to `precomputed/`, from which
`make docs` puts it in Evidence. It needs `pip install covasim==3.1.8`.
"""

import logging
import os
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import lockdownlab
from benchmarks.towns import COUNTRY, PEOPLE, STRENGTHS, Town
from docs.tools.markdown import table
from model.core import shipped
from model.core.compute import thread_count
from model.countries.lookup import find_country
from model.outbreak.behaviour.in_force import HOLD_WEEKS
from model.outbreak.planning.costs import Prices
from model.outbreak.planning.futures import TAIL_WEEKS
from model.outbreak.planning.kernels import OVERFLOW_DEATHS

FILE = "outbreak/advice.json"
TOWNS, WEEKS = range(200, 230), 26  # Towns with lower numbers were looked at while this was built.
OF_THUMB = (0, 0, 0.25, 0.5, 0.75)  # Levels 3, 4 and 5 begin at these shares of the beds. Level 2 is passed over.
PRICES = Prices(country=find_country(COUNTRY).scaled_to(PEOPLE), gdp_per_head=65_000, life_year=3)
THUMB, FIRST, WEEKLY = "Rule of thumb", "Our first rule, kept", "Asking again each week"


def ask(town: Town, **fields: Any) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        dataset = lockdownlab.track(town.dataset(Path(folder)))["dataset"]
    usual = {"model": "outbreak", "dataset": dataset, "capacity": town.beds, "gdp_per_head": PRICES.gdp_per_head}
    return lockdownlab.run(usual | fields)


def obeying(wanted: Callable[[np.ndarray], int]) -> Callable[[Town], int]:
    """Up at once to the level that the weeks' patients call for, and down one at a time."""

    def choose(town: Town) -> int:
        now = town.levels[-1]
        return max(wanted(town.patients()), now - (town.levels[-HOLD_WEEKS:] == [now] * HOLD_WEEKS))

    return choose


def of_thumb(beds: int) -> Callable[[Town], int]:
    def wanted(patients: np.ndarray) -> int:
        reached = sum(patients[-1] >= share * beds for share in OF_THUMB)
        return reached if reached > 2 else 1

    return obeying(wanted)


def kept(rule: dict[str, Any]) -> Callable[[Town], int]:
    def wanted(patients: np.ndarray) -> int:
        before, last = patients[-2:].clip(min=1)
        signal = last * (last / before) ** rule["look_ahead_weeks"]
        return 1 + sum(it is not None and signal >= it for it in rule["people"])

    return obeying(wanted)


def asking_again() -> Callable[[Town], int]:
    carried: dict[str, Any] = {"level_in_force": 1}

    def choose(town: Town) -> int:
        result = ask(town, **carried)
        carried.update(result.details["next_week"])
        return int(result.summary["level_now"])

    return choose


def steered(start: Town, choose: Callable[[Town], int]) -> dict[str, Any]:
    """With the product's own prices, on what happened in the town."""
    town, first = start.copied(), len(start.levels)
    for week in range(WEEKS + TAIL_WEEKS):
        town.live_a_week(choose(town) if week < WEEKS else town.levels[-1])
    patients = town.patients()[first:]
    worse = 1 + (OVERFLOW_DEATHS - 1) * (1 - town.beds / patients.clip(min=town.beds))
    closing = PRICES.of_closing @ ((1 - town.mobility()[first:][:WEEKS]) ** 2).sum(axis=0)
    return {
        "cost": float(closing + PRICES.of_a_year * town.years_lost()[first:] @ worse),
        "deaths": float(town.daily("new_deaths").reshape(-1, 7).sum(axis=1)[first:][:WEEKS] @ worse[:WEEKS]),
        "overflowed": bool(patients[:WEEKS].max() > town.beds),
        "levels": town.levels[first:][:WEEKS],
    }


def trial(number: int) -> dict[str, Any]:
    logging.disable(logging.WARNING)  # Tracking warns every week that the record is short.
    town = Town.noticed(number)
    first = ask(town, level_in_force=1)
    ways = {THUMB: of_thumb(town.beds), FIRST: kept(first.details["rule"]), WEEKLY: asking_again()}
    promise = {"risk": first.summary["overflow_risk"], "range": first.interval("deaths")}
    return {name: steered(town, choose) for name, choose in ways.items()} | promise


def summary(trials: Sequence[dict[str, Any]], towns: Sequence[Town]) -> dict[str, Any]:
    def against_thumb(chosen: Sequence[bool]) -> list[str]:
        costs = np.array([[it[way]["cost"] for way in (THUMB, FIRST, WEEKLY)] for it in trials])[list(chosen)]
        resampled = costs[np.random.default_rng(0).integers(len(costs), size=(2000, len(costs)))].sum(axis=1)
        low, high = np.quantile(resampled / resampled[:, :1], (0.05, 0.95), axis=0)
        return [
            "1",
            *(f"{costs[:, it].sum() / costs[:, 0].sum():.2f} ({low[it]:.2f} to {high[it]:.2f})" for it in (1, 2)),
        ]

    def each(figure: Callable[[dict[str, Any]], float], form: str) -> list[str]:
        return [format(np.mean([figure(it[way]) for it in trials]), form) for way in (THUMB, FIRST, WEEKLY)]

    groups = {"Cost in all towns": [True] * len(towns)}
    groups |= {f"Where closures are {name}": [it.closures == name for it in towns] for name in STRENGTHS}
    groups |= {"With a variant": [it.has_variant for it in towns]}
    groups |= {"With no mobility reported": [not it.reports_mobility for it in towns]}
    held = sum(it["range"][0] <= it[FIRST]["deaths"] <= it["range"][1] for it in trials)
    width = np.median([it["range"][1] / it["range"][0] for it in trials])
    rows = [
        *([name, *against_thumb(chosen)] for name, chosen in groups.items()),
        [f"Towns of {len(towns)} that overflowed", *each(lambda it: it["overflowed"] * len(towns), ".0f")],
        ["As the first result expected", "", f"{sum(it['risk'] for it in trials):.1f}", ""],
        ["Mean deaths", *each(lambda it: it["deaths"], ".0f")],
        ["Towns within the 90% range for deaths", "", f"{held}; it was {width:.0f} times wide", ""],
        ["Mean changes of level", *each(lambda it: np.count_nonzero(np.diff(it["levels"])), ".1f")],
    ]
    return {"columns": ["", THUMB, FIRST, WEEKLY], "rows": rows}


def main() -> None:
    workers, os.environ["LOCKDOWNLAB_THREADS"] = thread_count(), "1"
    with tempfile.TemporaryDirectory() as home, ProcessPoolExecutor(workers) as pool:
        os.environ["LOCKDOWNLAB_HOME"] = home
        found = summary(list(pool.map(trial, TOWNS)), [Town(it) for it in TOWNS])
    provenance = shipped.Provenance(
        method="Made-up towns steered for 26 weeks, by `python -m benchmarks.advice`",
        sources=(),
        credit="Covasim 3.1.8, by the Institute for Disease Modeling (MIT)",
        seed=0,
    )
    shipped.write_json(shipped.FOLDER, FILE, found, provenance)
    print(table(**found))


if __name__ == "__main__":
    main()
