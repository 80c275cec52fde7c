"""How far orders, fear and the time of year move the logarithm of mobility, at work and in other places."""

import datetime
from dataclasses import dataclass
from functools import cache

import numpy as np

from model.core import shipped
from model.core.result import FloatArray
from model.outbreak.orders.catalogue import ORDERS

FILE = "outbreak/orders.json"
PLACES = ("work", "other")
PANDEMIC_BEGAN = datetime.date(2020, 3, 14)
HALF_FEAR = 21.0  # weekly deaths per million
RISING_WEEKS, FADING_WEEKS = 2, 54
TIMES = ("year_end", "easter", "december", "northern_holidays", "southern_holidays", "summer")
FEASTS = slice(2)  # These pass within a week or two, and countries keep them very differently.
# The figures of one place, in the order in which they are fitted. From `level_noise` on they are the filter's.
FIGURES = (
    *ORDERS, *TIMES, "caution", "fear", "wear",
    "level_noise", "gain_noise", "gain_keeps", "blip_noise", "blip_keeps", "change_noise", "feast_noise", "learning",
    "lingering",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Effects:
    """`figures` is (figure, ...), as `FIGURES` lists them. Those that are shipped end in (work and other)."""

    figures: FloatArray

    def __getitem__(self, name: str) -> FloatArray:
        return np.asarray(self.figures[FIGURES.index(name)])

    def cut(self, extents: FloatArray) -> FloatArray:
        """By orders at their first strength, from `extents` (..., order)."""
        return extents @ self.figures[: len(ORDERS)]

    def of_the_year(self, times: FloatArray) -> FloatArray:
        """From `times` (..., the first few of `TIMES`)."""
        return times @ self.figures[len(ORDERS) :][: times.shape[-1]]

    def strength(self, worn: FloatArray | float) -> FloatArray:
        """`worn` sums, over earlier weeks, the mean extent of all orders."""
        return 1 / (1 + self["wear"] * worn)


def faded(weeks: FloatArray) -> FloatArray:
    """What is left of people's own care, so many weeks after a first wave began."""
    return np.asarray(np.exp(-np.maximum(weeks, 0) / FADING_WEEKS))


def cautious(weeks: FloatArray) -> FloatArray:
    """The share of `caution` at that time."""
    return np.asarray(np.clip(weeks / RISING_WEEKS, 0, 1) * faded(weeks))


def afraid(deaths: FloatArray) -> FloatArray:
    """The share of `fear` at so many weekly deaths per million, before it fades."""
    return deaths / (deaths + HALF_FEAR)


@cache
def shipped_effects() -> Effects:
    stored = shipped.read_json(FILE)["figures"]
    return Effects(np.array([stored[name] for name in FIGURES]))
