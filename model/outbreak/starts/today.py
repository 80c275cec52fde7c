"""Where things stand at a start: as the user says, as recorded, or as today's mobility suggests."""

from itertools import takewhile
from typing import Literal

import numpy as np

from model.core.result import FloatArray
from model.outbreak.behaviour.in_force import HOLD_WEEKS, InForce
from model.outbreak.behaviour.levels import AS_ORDERS, Ladder, Restriction, has_orders, nearest_level, ordering
from model.outbreak.observations.targets import DEATHS
from model.outbreak.orders.catalogue import OF_SCHOOLS, PACKAGES, completed, extents_of
from model.outbreak.orders.effects import FEASTS, afraid, shipped_effects
from model.outbreak.orders.holidays import times_of_year
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.starts.start import Start

Source = Literal["given", "recorded", "inferred", "assumed"]


def source_of(scenario: OutbreakScenario, start: Start) -> Source:
    if scenario.level_in_force or scenario.orders_in_force is not None or scenario.regional_orders:
        return "given"
    if start.orders:
        return "recorded"
    return "inferred" if _is_seen(start) and not start.standing["settled"] else "assumed"


def in_force_at(scenario: OutbreakScenario, start: Start, ladder: Ladder) -> InForce:
    history = [ordering(*week) for week in start.orders.so_far()] if start.orders else []
    rung = ladder[scenario.level_in_force - 1] if scenario.level_in_force else None
    source, stated = source_of(scenario, start), _stated(scenario, rung, history)
    expected = (rung if rung and rung.orders is None else stated) or AS_ORDERS[0]
    seen = _off_holiday(start) if _is_seen(start) else np.array(expected.shares)
    orders = stated or (AS_ORDERS[0] if source == "assumed" else _inferred(seen, start))
    contacts = (orders.shares[0], *seen[1:].tolist())
    level = scenario.level_in_force or nearest_level(orders.shares if has_orders(ladder) else contacts, ladder)
    weeks = HOLD_WEEKS
    if source == "recorded" and has_orders(ladder):
        weeks = len(list(takewhile(lambda it: nearest_level(it.shares, ladder) == level, reversed(history))))
    wear = sum(float(extents_of(it.orders or (), it.regional).mean()) for it in history)
    return InForce(
        restriction=orders,
        level=level,
        weeks=weeks if scenario.weeks_at_level is None else scenario.weeks_at_level,
        contacts=contacts,
        worn=wear if history else start.care.usual_wear,
    )


def _is_seen(start: Start) -> bool:
    """Whether the filter was told how open places are."""
    return start.has_mobility or bool((start.ensemble.openness != 1).any())


def _stated(scenario: OutbreakScenario, rung: Restriction | None, history: list[Restriction]) -> Restriction | None:
    """Today's orders, if anything names them."""
    known = rung if rung and rung.orders is not None else history[-1] if history else None
    if scenario.orders_in_force is not None:
        return ordering(scenario.orders_in_force, scenario.regional_orders or ())
    if scenario.regional_orders is not None:
        return ordering((known and known.orders) or (), scenario.regional_orders)
    return known


def _off_holiday(start: Start) -> FloatArray:
    """(setting) today's contacts, without the dip of a feast."""
    times = times_of_year([start.ensemble.date], np.array([start.country.latitude]))[0, 0, FEASTS]
    dip = shipped_effects().of_the_year(times).clip(max=0) * start.has_mobility
    measured = start.ensemble.openness
    return np.minimum(measured * np.exp([0, *-dip]), np.maximum(measured, 1))


def _inferred(contacts: FloatArray, start: Start) -> Restriction:
    """The package that best explains what people's own care does not, with schools as they are."""
    caution, fear = (it[0] for it in start.care.ahead(0))
    deaths = np.nan_to_num(start.past.counts[-2:, DEATHS]).mean() if start.past else 0
    unexplained = contacts[1:] * np.exp(caution + fear * afraid(np.array(1e6 * max(deaths, 0) / start.country.people)))
    schools = min((OF_SCHOOLS[:it] for it in range(3)), key=lambda it: abs(ordering(it).shares[0] - contacts[0]))
    packages = [ordering(completed((*package, *schools))) for package in PACKAGES[:-1]]
    return packages[nearest_level([contacts[0], *unexplained], tuple(packages)) - 1]
