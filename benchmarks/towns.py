"""Made-up towns in Covasim, an epidemic model that we did not write, in which orders do more or less than we assume."""

import copy
import datetime
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

PEOPLE, FIRST_DAY = 60_000, datetime.date(2020, 3, 1)
COUNTRY = "SG"  # The towns have no seasons, and at the equator the product expects none.
# Each level's schools, and its cut in the logarithm of contacts at work and elsewhere. They are the towns' own figures.
SCHOOLS = (1, 1, 1, 1, 0.1)
CUTS = ((0, 0), (0.05, 0.04), (0.14, 0.22), (0.56, 0.82), (0.72, 1.06))
STRENGTHS = {"weaker": 0.4, "as assumed": 0.75, "stronger": 1.4}  # on contacts
ON_MOBILITY = 0.8
VARIANT, VARIANT_WEEK = 1.4, 10  # how many times as catching, and the week of the plan in which it arrives
FEWEST_WEEKS, NOTICED = 5, 0.08  # Steering starts after so many weeks, once this share of the beds is taken.
SHARE_REPORTED, LONGEST_LIFE, FEWEST_YEARS = 0.4, 85, 5


@dataclass
class Town:
    """Its number settles everything about it. `levels` has those of the weeks so far, from 1."""

    number: int
    sim: Any = None
    levels: list[int] = field(default_factory=list)

    @property
    def closures(self) -> str:
        return list(STRENGTHS)[self.number % 3]

    @property
    def has_variant(self) -> bool:
        return self.number % 5 < 2

    @property
    def reports_mobility(self) -> bool:
        return self.number % 2 == 0

    @property
    def beds(self) -> int:
        return int(np.random.default_rng([self.number, 1]).integers(120, 300))

    @classmethod
    def noticed(cls, number: int) -> "Town":
        """At the end of the week in which its outbreak is first taken seriously."""
        import covasim

        beta = np.random.default_rng([number, 0]).uniform(0.007, 0.0095)
        settings = {"pop_size": PEOPLE, "pop_type": "hybrid", "pop_infected": 30, "n_imports": 0.5, "n_days": 420}
        variant = covasim.variant({"rel_beta": VARIANT}, label="later", days=10**6)
        town = cls(number, covasim.Sim(**settings, beta=beta, rand_seed=number, variants=variant, verbose=0))
        town.sim.initialize()
        while len(town.levels) < FEWEST_WEEKS or town.patients()[-1] < NOTICED * town.beds:
            town.live_a_week(1)
        return town

    def copied(self) -> "Town":
        """Ready to be steered, with the same luck as any other copy for as long as the two are steered alike."""
        import covasim

        town = copy.deepcopy(self)
        covasim.set_seed(self.number)
        if self.has_variant:
            variant = town.sim["variants"][0]
            variant.days, variant.n_imports = np.array([town.sim.t + 7 * VARIANT_WEEK]), 30
        return town

    def live_a_week(self, level: int) -> None:
        work, other = np.exp(-STRENGTHS[self.closures] * np.array(CUTS[level - 1]))
        self.sim["beta_layer"] |= {"s": 0.6 * SCHOOLS[level - 1], "w": 0.6 * work, "c": 0.3 * other}
        for _ in range(7):
            self.sim.step()
        self.levels.append(level)

    def daily(self, name: str) -> np.ndarray:
        return np.asarray(self.sim.results[name].values[: 7 * len(self.levels)])

    def patients(self) -> np.ndarray:
        """(week) the mean in hospital."""
        return np.asarray(self.daily("n_severe").reshape(-1, 7).mean(axis=1))

    def mobility(self) -> np.ndarray:
        """(week, school work other)."""
        return np.array([[SCHOOLS[it - 1], *np.exp(-ON_MOBILITY * np.array(CUTS[it - 1]))] for it in self.levels])

    def years_lost(self) -> np.ndarray:
        """(week)."""
        people = self.sim.people
        weeks, years = people.date_dead[people.dead] // 7, (LONGEST_LIFE - people.age[people.dead]).clip(FEWEST_YEARS)
        return np.bincount(weeks.astype(int), years, minlength=len(self.levels))

    def dataset(self, folder: Path) -> dict[str, Any]:
        """What its officials know, as a file and a dataset for `track`."""
        cases = np.random.default_rng(self.number).binomial(self.daily("new_symptomatic").astype(int), SHARE_REPORTED)
        counts = {"deaths": self.daily("new_deaths"), "cases": cases}
        counts |= {"admissions": self.daily("new_severe"), "hospital": self.daily("n_severe")}
        days, file, moves = (
            pd.date_range(FIRST_DAY, periods=len(cases)),
            folder / "counts.csv",
            folder / "mobility.csv",
        )
        pd.DataFrame(counts, days).astype(int).to_csv(file, index_label="date")
        pd.DataFrame(self.mobility().repeat(7, axis=0), days, ["school", "work", "other"]).to_csv(
            moves, index_label="date", float_format="%.2f"
        )
        tables = {name: {"file": str(file), "value": name, "cumulative": False} for name in counts}
        if not counts["deaths"][: -7 * FEWEST_WEEKS].any():
            del tables["deaths"]  # Tracking would begin at the first of them, and so have too few weeks.
        about = {"country": COUNTRY, "population": PEOPLE, "pathogen": "covid-19", "first_wave": True}
        return about | {"late_reports": "keep"} | tables | ({"mobility": str(moves)} if self.reports_mobility else {})
