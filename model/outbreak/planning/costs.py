"""What deaths and closures cost, in US dollars."""

from dataclasses import dataclass, replace

import numpy as np

from model.core.result import FloatArray
from model.countries.lookup import Country
from model.outbreak.planning.kernels import CLOSED, LIFE_YEARS, ORDERED

YEARS_A_WEEK = 7 / 365
OUTPUT_LOST = (0.30, 0.17)  # Shares of GDP, were workplaces or other places wholly closed. An assumption.
# DAEDALUS values a school year at 1.57 times income per head, and lets remote teaching save a third of it.
SCHOOL_YEAR, NOT_SAVED = 1.57, 0.67
SCHOOLS_CLOSED = 0.9  # Closed schools still take a tenth of their pupils.


@dataclass(frozen=True, kw_only=True)
class Prices:
    """
    Attributes:
        life_year: in GDP per head.
        longevity: multiplies the years that a death takes in this country.
        weights: multiply the costs of closing schools, work and other places.
        hurdle: the share of a week's GDP that orders must save, over their cost, in each week that they are in force.
    """

    country: Country
    gdp_per_head: float
    life_year: float
    longevity: float = 1
    weights: tuple[float, float, float] = (1, 1, 1)
    hurdle: float = 0

    def with_life_year(self, life_year: float) -> "Prices":
        return replace(self, life_year=life_year)

    @property
    def of_a_year(self) -> float:
        """Of each life-year in a future's totals."""
        return self.life_year * self.gdp_per_head * self.longevity

    def life_years(self, totals: FloatArray) -> FloatArray:
        return np.asarray(self.longevity * totals[LIFE_YEARS])

    def gdp(self, weeks: int) -> float:
        return self.gdp_per_head * self.country.people * weeks * YEARS_A_WEEK

    @property
    def of_closing(self) -> FloatArray:
        """(setting) a week wholly closed, before the weights."""
        schooling = self.country.school_age * SCHOOL_YEAR * NOT_SAVED / SCHOOLS_CLOSED
        return self.gdp(1) * np.array([schooling, *OUTPUT_LOST])

    def parts(self, totals: FloatArray) -> FloatArray:
        """(lives schooling output, ...) from `totals` (total, ...)."""
        school, work, other = (price * totals[CLOSED + it] for it, price in enumerate(self.of_closing * self.weights))
        return np.array([self.of_a_year * totals[LIFE_YEARS], school, work + other])

    def cost(self, totals: FloatArray) -> FloatArray:
        return np.asarray(self.parts(totals).sum(axis=0))

    def merit(self, totals: FloatArray) -> FloatArray:
        """What policies are ranked by: the less, the better."""
        hurdle = self.hurdle * self.gdp(1) * (self.weights[1] + self.weights[2]) / 2
        return self.cost(totals) + hurdle * totals[ORDERED]

    def output_lost(self, totals: FloatArray) -> FloatArray:
        """Before the weights."""
        return np.asarray(self.of_closing[1] * totals[CLOSED + 1] + self.of_closing[2] * totals[CLOSED + 2])
