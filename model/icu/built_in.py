"""The built-in countries, with the figures of Serra et al., Physical Biology 19 (2022) 055001."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Country:
    """A country's defaults, under the names of the scenario's fields.

    Attributes:
        milder, worse: transmission and recovery rate at the two ends of the paper's ranges.
        case_ratio: early cases under 60 for each one aged 60 or more.
    """

    name: str
    beds_per_100k: float
    horizon_days: int
    transmission: float
    recovery_rate: float
    population: Mapping[str, float]
    contacts: Mapping[str, float]
    milder: tuple[float, float]
    worse: tuple[float, float]
    case_ratio: float


COUNTRIES = {
    "germany": Country(
        name="Germany",
        beds_per_100k=34,
        horizon_days=365,
        transmission=0.036,
        recovery_rate=0.16,
        population={"young": 57e6, "old": 23e6},
        contacts={"young_young": 8.5, "young_old": 2.3, "old_young": 5.6, "old_old": 1.5},
        milder=(0.032, 0.21),
        worse=(0.042, 0.14),
        case_ratio=3.8,
    ),
    "usa": Country(
        name="USA",
        beds_per_100k=26,
        horizon_days=548,
        transmission=0.040,
        recovery_rate=0.14,
        population={"young": 255e6, "old": 74e6},
        contacts={"young_young": 7.4, "young_old": 2.3, "old_young": 8.2, "old_old": 2.6},
        milder=(0.032, 0.21),
        worse=(0.048, 0.09),
        case_ratio=3.14,
    ),
}
