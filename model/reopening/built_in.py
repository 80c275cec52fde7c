"""The six countries: the paper's dates and rates, and what `precompute` derived for each."""

import datetime
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from model.core.shipped import read_json

_in_2020 = partial(datetime.date, 2020)

FITTED_UNTIL = _in_2020(5, 15)
LAST_DAY = _in_2020(8, 31)
FATALITY_RATIO = 0.013
PAPER_UNDER_REPORTING = 8.56


@dataclass(frozen=True)
class Country:
    """`start`, `lockdown` and the daily rates `beta` and `gamma` are the paper's Table 1. `reopening` is our choice."""

    key: str
    name: str
    start: datetime.date
    lockdown: datetime.date
    beta: float
    gamma: float
    reopening: datetime.date

    @property
    def in_a_sentence(self) -> str:
        return f"the {self.name}" if self.name.startswith("United") else self.name

    @property
    def shipped(self) -> Any:
        """The population, contacts, fitted penalty and 7-day means, shared between callers."""
        return read_json(f"reopening/{self.key}.json")

    def day(self, date: datetime.date) -> int:
        """The index of a date in this country's series."""
        return (date - self.start).days

    @property
    def dates(self) -> list[str]:
        return list(self._dates)

    @cached_property
    def _dates(self) -> tuple[str, ...]:
        return tuple((self.start + datetime.timedelta(day)).isoformat() for day in range(self.day(LAST_DAY) + 1))


COUNTRIES = {
    country.key: country
    for country in (
        Country("germany", "Germany", _in_2020(3, 5), _in_2020(3, 22), 0.3134, 0.0483, _in_2020(5, 4)),
        Country("france", "France", _in_2020(3, 5), _in_2020(3, 17), 0.3164, 0.0483, _in_2020(5, 11)),
        Country("italy", "Italy", _in_2020(2, 24), _in_2020(3, 9), 0.3101, 0.0494, _in_2020(5, 4)),
        Country("spain", "Spain", _in_2020(3, 5), _in_2020(3, 14), 0.3686, 0.0400, _in_2020(5, 11)),
        Country("uk", "United Kingdom", _in_2020(3, 8), _in_2020(3, 23), 0.2698, 0.0482, _in_2020(5, 13)),
        Country("usa", "United States", _in_2020(3, 7), _in_2020(3, 19), 0.3716, 0.0481, _in_2020(5, 15)),
    )
}
