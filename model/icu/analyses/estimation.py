"""The disease's figures, from the growth of early case counts."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from model.core import shipped
from model.core.context import Context
from model.core.errors import InputError
from model.core.result import FloatArray, to_list
from model.core.words import significant
from model.icu.analyses.pasted_counts import read_counts, refuse
from model.icu.options import WINDOW_DAYS, Estimation
from model.icu.results import Estimate
from model.icu.scenario import IcuScenario

SHIPPED = "icu/early_growth.json"
MOST_DAYS = 120
CONTACTS = 10  # A day. Growth shows only the product of contacts and transmission, so one must be fixed.
SLOWEST, FASTEST = -1.0, 2.0  # Growth rates a day that are searched.
SLOWEST_EPIDEMIC = 0.01
SERIAL_DOUBT = 0.125  # The paper's serial interval is 4 days, give or take half a day.


def fit_window(totals: FloatArray) -> tuple[float, float]:
    """The rate, and the first day's new cases (rate * B), of the least-squares fit of A + B exp(rate * day).

    A and B enter linearly, so only the rate is searched. That needs no starting guess, and copes with straight lines.
    """
    days, centred = np.arange(len(totals)), totals - totals.mean()

    def fit(rate: float) -> tuple[float, float]:
        curve = np.expm1(rate * days) / rate if rate else days.astype(float)
        curve -= curve.mean()
        slope = curve @ centred / (curve @ curve)
        return float(np.sum((centred - slope * curve) ** 2)), float(slope)

    rate = float(minimize_scalar(lambda rate: fit(rate)[0], bounds=(SLOWEST, FASTEST), method="bounded").x)
    return rate, fit(rate)[1]


def early_growth(totals: FloatArray) -> dict[str, Any]:
    """What is kept of running totals (day): each window's fit, and centred 7-day means of the new cases."""
    fits = [fit_window(totals[start : start + WINDOW_DAYS]) for start in range(len(totals) - WINDOW_DAYS + 1)]
    return {
        "rates": to_list([rate for rate, _ in fits]),
        "first_new_cases": to_list([fits[0][1]])[0],
        "new_cases": to_list((totals[7:] - totals[:-7]) / 7),
    }


def disease_of(rate: float, serial_interval: float) -> dict[str, float]:
    basic_r = math.exp(rate * serial_interval)
    recovery = rate / (basic_r - 1)
    return {"basic_r": basic_r, "recovery_rate": recovery, "transmission": basic_r * recovery / CONTACTS}


def contacts_of(case_ratio: float, population: Mapping[str, float]) -> dict[str, float]:
    """The reciprocal contacts of rank one under which cases settle at this ratio of young to old."""
    activity = {"young": case_ratio / population["young"], "old": 1 / population["old"]}
    total = sum(activity[age] ** 2 * population[age] for age in activity)
    return {
        f"{person}_{contact}": CONTACTS * activity[person] * activity[contact] * population[contact] / total
        for person in activity
        for contact in activity
    }


def estimate(scenario: IcuScenario, options: Estimation, context: Context) -> Estimate:
    if options.source != "pasted":
        growth = shipped.read_json(SHIPPED)[options.source]
    elif options.counts.strip():
        growth = _growth_of_pasted(options)
    else:
        return {}
    rates = np.array(growth["rates"])
    rate, spread = float(rates.mean()), float(rates.std(ddof=1)) if len(rates) > 1 else 0.0
    found: Estimate = growth | {"rate": rate, "rate_spread": spread, "disease": None, "ranges": None, "fields": None}
    if rate < SLOWEST_EPIDEMIC:
        return _with_note(
            found, "New cases are not growing, so nothing can be estimated. Use an outbreak's first weeks."
        )

    disease = disease_of(rate, options.serial_interval)
    corners = [
        disease_of(max(rate + sign * spread, SLOWEST_EPIDEMIC), options.serial_interval * (1 + other * SERIAL_DOUBT))
        for sign in (-1, 1)
        for other in (-1, 1)
    ]
    ranges = {key: [pick(corner[key] for corner in corners) for pick in (min, max)] for key in disease}
    fields: dict[str, Any] = _short({key: disease[key] for key in ("transmission", "recovery_rate")})
    ratio = growth["case_ratio"]
    fields["contacts"] = _short(contacts_of(ratio, scenario.population.to_dict()))
    if rates[0] >= SLOWEST_EPIDEMIC:
        infected = (
            growth["first_new_cases"] / rates[0] * (1 - 1 / disease_of(rates[0], options.serial_interval)["basic_r"])
        )
        fields["initial_infected"] = _short({"young": infected * ratio / (1 + ratio), "old": infected / (1 + ratio)})
    found |= {"disease": disease, "ranges": ranges}
    try:
        scenario.replace(**fields)
    except InputError as error:
        return _with_note(found, f"The model cannot take these estimates, so check the numbers. {error}")
    return found | {"fields": fields}


def _growth_of_pasted(options: Estimation) -> dict[str, Any]:
    counts = read_counts(options.counts)
    if not WINDOW_DAYS <= len(counts.values) <= MOST_DAYS:
        raise refuse(
            f"give {WINDOW_DAYS} to {MOST_DAYS} days of early growth, one number each. This has {len(counts.values)}."
        )
    totals = np.cumsum(counts.values) if options.kind == "daily" else np.array(counts.values)
    for day, (before, after) in enumerate(pairwise(totals), start=2):
        if after < before:
            raise refuse(
                f"a running total cannot fall, but day {day} goes from {before:,.10g} to {after:,.10g}. Put the oldest "
                "first and mend any slip, or choose “New cases each day”."
            )
    if (flat := np.flatnonzero(totals[WINDOW_DAYS - 1 :] == totals[: len(totals) - WINDOW_DAYS + 1])).size:
        raise refuse(
            f"there are no new cases in the {WINDOW_DAYS} days from day {flat[0] + 1}. Keep only the days of growth."
        )
    return early_growth(totals) | {"case_ratio": options.case_ratio, "notes": counts.notes, "credit": ""}


def _with_note(found: Estimate, note: str) -> Estimate:
    return found | {"notes": [*found["notes"], note]}


def _short(numbers: Mapping[str, float]) -> dict[str, float]:
    return {key: significant(value, 4) for key, value in numbers.items()}
