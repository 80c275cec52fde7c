"""The twelve orders, and the five packages that make the usual ladder."""

import difflib
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from model.core.errors import InputError
from model.core.result import FloatArray


class Order(NamedTuple):
    """A step of one of Oxford's indicators. `label` names it in a list, and the last two give it and lift it."""

    indicator: str
    step: int
    label: str
    given: str
    lifted: str


ORDERS = {
    "home-working": Order("c2", 1, "Home working", "advise home working", "end home working"),
    "some-sectors-closed": Order("c2", 2, "Some sectors closed", "close some sectors", "reopen every sector"),
    "only-essential-work": Order("c2", 3, "Essential work only", "allow only essential work", "reopen most work"),
    "gatherings-100": Order("c4", 3, "Gatherings of 100", "limit gatherings to 100", "allow large gatherings"),
    "gatherings-10": Order("c4", 4, "Gatherings of 10", "limit gatherings to 10", "allow gatherings of 100"),
    "stay-at-home": Order("c6", 2, "Stay at home", "tell people to stay at home", "let people go out"),
    "strict-stay-at-home": Order(
        "c6", 3, "Strict stay at home", "keep people strictly at home", "allow exercise and essential trips"
    ),
    "some-schools-closed": Order("c1", 2, "Some schools closed", "close some schools", "reopen all schools"),
    "all-schools-closed": Order("c1", 3, "All schools closed", "close all schools", "reopen some schools"),
    "transport-cut": Order("c5", 1, "Transport cut", "cut public transport", "restore public transport"),
    "transport-closed": Order("c5", 2, "Transport closed", "close public transport", "run some public transport"),
    "no-travel-between-regions": Order(
        "c7", 2, "No travel between regions", "stop travel between regions", "allow travel between regions"
    ),
}
LABELS = {name: order.label for name, order in ORDERS.items()}
OF_SCHOOLS = tuple(name for name, order in ORDERS.items() if order.indicator == "c1")
SCHOOLS_A_STEP = 0.45  # Closed schools still take a tenth of their pupils.
REGIONAL = 0.5  # An order in part of a country counts for this much.

Orders = tuple[str, ...]


def completed(names: Iterable[str]) -> Orders:
    """With the steps below each, in the catalogue's order."""
    given = [_known(name) for name in names]
    return tuple(name for name, order in ORDERS.items() if any(_brings(it, order) for it in given))


def strictest(names: Iterable[str]) -> Orders:
    """Without the steps that a stricter one brings."""
    given = {name: ORDERS[name] for name in names}
    return tuple(name for name, order in given.items() if sum(_brings(it, order) for it in given.values()) == 1)


def mildest(names: Iterable[str]) -> Orders:
    """Without the steps that bring another of them."""
    given = {name: ORDERS[name] for name in names}
    return tuple(name for name, order in given.items() if sum(_brings(order, it) for it in given.values()) == 1)


def _brings(stricter: Order, other: Order) -> bool:
    return stricter.indicator == other.indicator and stricter.step >= other.step


def _known(name: str) -> Order:
    if name not in ORDERS:
        near = difflib.get_close_matches(name, ORDERS, n=1)
        hint = f"Did you mean {near[0]}? " if near else ""
        raise InputError(f"there is no order called {name!r:.40}. {hint}Choose from: {', '.join(ORDERS)}.")
    return ORDERS[name]


def extents_of(orders: Orders, regional: Orders = ()) -> FloatArray:
    """(order) how much of the country is under each."""
    return np.array([1.0 if name in orders else REGIONAL * (name in regional) for name in ORDERS])


def orders_at(extents: FloatArray) -> tuple[Orders, Orders]:
    """The nationwide orders and the regional ones that are nearest to `extents` (order)."""
    halves = dict(zip(ORDERS, np.round(extents / REGIONAL).tolist(), strict=True))
    return tuple(it for it in ORDERS if halves[it] == 2), tuple(it for it in ORDERS if halves[it] == 1)


def schools_open(extents: FloatArray) -> float:
    return round(1 - SCHOOLS_A_STEP * float(extents @ extents_of(OF_SCHOOLS)), 9)


_ADDED = (
    (),
    ("home-working", "gatherings-100"),
    ("some-sectors-closed", "gatherings-10"),
    ("only-essential-work", "stay-at-home", "no-travel-between-regions"),
    ("all-schools-closed",),
)
PACKAGES = tuple(completed(sum(_ADDED[: level + 1], ())) for level in range(len(_ADDED)))
