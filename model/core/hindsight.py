"""What really followed a fit, set beside what the model expected."""

import datetime

from typing_extensions import TypedDict

# The share of England's adults with antibodies by 13 July 2020, from the REACT-2 survey (Ward et al. 2021).
ENGLAND_EVER_INFECTED = 0.06

# The outbreak model has a tracked start on every second Saturday between these.
FIRST_TRACKED, LAST_TRACKED, TRACKED_EVERY = datetime.date(2020, 4, 11), datetime.date(2021, 12, 18), 14


class Tracked(TypedDict):
    """The outbreak model's `dataset` and `date` for the same country and time."""

    dataset: str
    date: str


class Hindsight(TypedDict):
    """Deaths from `start` to `end`, both included: as recorded, and the model's mean with its 90% range."""

    start: str
    end: str
    recorded_deaths: float
    model_deaths: float
    model_range: list[float]
    sentence: str
    tracked: Tracked


def tracked(country: str, date: datetime.date) -> Tracked:
    """The first tracked start on or after `date`. `country` is a two-letter code."""
    steps = max(-((FIRST_TRACKED - date).days // TRACKED_EVERY), 0)
    start = min(FIRST_TRACKED + datetime.timedelta(steps * TRACKED_EVERY), LAST_TRACKED)
    return {"dataset": country, "date": start.isoformat()}
