"""The two things that a scenario can be about. Each holds only the fields that apply to it."""

import datetime
from dataclasses import dataclass

from model.outbreak.diseases.description import Description

PANEL = ("BG", "CZ", "DE", "DK", "ES", "FI", "FR", "GB", "HU", "IE", "IL", "IT", "PL", "SE", "SI", "US")


@dataclass(frozen=True, kw_only=True)
class Lately:
    """The `contacts` (setting) that today's orders usually leave, and for how many `weeks` they have held.

    `earlier` is the level, from 1, in each week before those, and `ladder` (level, setting) the contacts at each.
    """

    contacts: tuple[float, ...]
    level: int | None
    weeks: int
    earlier: tuple[int, ...]
    ladder: tuple[tuple[float, ...], ...]


@dataclass(frozen=True, kw_only=True)
class RecordedOutbreak:
    """`dataset` is one of `PANEL` or a tracked id, and a `date` of None is the usual one.

    `disease`, `first_wave` and `settled` overrule a tracked dataset's own.
    """

    dataset: str
    date: datetime.date | None
    disease: Description
    first_wave: bool | None
    settled: bool | None
    lately: Lately | None
    seed: int


@dataclass(frozen=True, kw_only=True)
class NewDisease:
    country: str
    pathogen: str
    disease: Description
    r0: float
    severity: float
    infected_per_100k: float
    precautions: float
    season: float
    start_month: int
    immunity_days: float | None
    uncertain: bool
    seed: int
