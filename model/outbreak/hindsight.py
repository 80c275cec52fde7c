"""The record that followed a start, and what the model expects given the mobility that followed."""

from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from typing import cast

import numpy as np

from model.core import words
from model.core.result import band, interval, to_list, with_gaps
from model.outbreak.behaviour.levels import Ladder, nearest_level, ordering
from model.outbreak.behaviour.opening import SETTINGS
from model.outbreak.observations.targets import DEATHS, HOSPITAL, TARGETS
from model.outbreak.orders.history import Given
from model.outbreak.results import OrdersFrom, Recorded, WhatHappened
from model.outbreak.starts.start import RecordedWeeks, Start

OTHER_POLICIES = "That course followed other policies and events, so it cannot show what this plan would have saved."


def recorded(course: RecordedWeeks, *, has_mobility: bool = True) -> Recorded:
    columns = np.column_stack([course.counts, course.mobility if has_mobility else course.mobility * np.nan])
    series = dict(zip((*TARGETS, *SETTINGS), with_gaps(columns.T), strict=True))
    return cast(Recorded, {"date": course.dates, **series})


@lru_cache(maxsize=16)
def what_happened(start: Start, horizon: int, ladder: Ladder) -> WhatHappened | None:
    if not start.followed:
        return None
    course = replace(start.followed, counts=start.followed.counts[:horizon], mobility=start.followed.mobility[:horizon])
    deaths = None if np.isnan(course.counts[:, DEATHS]).any() else float(course.counts[:, DEATHS].sum())
    period = f"In the {len(course)} weeks" if len(course) > 1 else "In the week"
    period += f" to {words.day(course.dates[-1], year=True)}"
    said = [
        f"{period}, about {words.people(deaths)} deaths were recorded."
        if deaths is not None
        else f"{period}, the counts went as drawn."
    ]
    found = WhatHappened(recorded=recorded(course), recorded_deaths=deaths, sentence="")
    if not np.isnan(course.mobility).any():
        draws = start.ensemble.forecast(len(course), course.mobility)
        totals = draws[:, DEATHS].sum(axis=0)
        median, low, high = to_list([np.median(totals), *interval(totals)])
        found["replay"] = {
            "deaths": band(draws[:, DEATHS]),
            "hospital": band(draws[:, HOSPITAL]),
            "total_deaths": median,
            "total_deaths_range": [low, high],
        }
        said.append(
            f"Given the mobility that followed, the model expects about {words.people(median)} deaths (90% range "
            f"{words.span(words.people(low), words.people(high))})."
        )
    if start.orders:
        found["orders"] = _orders(start.orders.followed(len(course)), ladder)
    found["sentence"] = " ".join([*said, OTHER_POLICIES])
    return found


def _orders(weeks: list[Given], ladder: Ladder) -> list[OrdersFrom]:
    return [
        {
            "from_week": next(run)[0],
            "level": nearest_level(ordering(orders, regional).shares, ladder),
            "orders": list(orders),
            "regional_orders": list(regional),
        }
        for (orders, regional), run in groupby(enumerate(weeks), key=lambda week: week[1])
    ]
