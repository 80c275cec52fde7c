"""What a posterior expects from a plan. Whatever does not depend on the weights is memoised."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from model.errors import SolveError
from model.mobility.cost import Objective, followed
from model.mobility.dataset import Dataset
from model.mobility.optimiser import Search
from model.mobility.simulator import Ensemble
from model.result import FloatArray, band

SEARCH_SAMPLES = 64
PAPER_SAMPLES = 50
RANKING_DAYS = 90
SKEW = 2


@dataclass(frozen=True, kw_only=True, eq=False)
class Outcome:
    """A plan (day, setting) followed in every sample.

    Attributes:
        deaths, hospital, r: (day, sample), with the effective R.
        last_r: (sample) the paper's R on the last day.
    """

    plan: FloatArray
    deaths: FloatArray
    hospital: FloatArray
    r: FloatArray
    last_r: FloatArray

    @cached_property
    def total_deaths(self) -> FloatArray:
        return self.deaths.sum(axis=0)

    @cached_property
    def peak_hospital(self) -> FloatArray:
        return self.hospital.max(axis=0)

    @cached_property
    def medians(self) -> dict[str, list[float]]:
        return {name: band(getattr(self, name))["median"] for name in ("hospital", "deaths", "r")}

    def costs(self, objective: Objective) -> FloatArray:
        return objective.exact(self.plan, self.total_deaths, self.hospital, self.last_r)

    def overflow_risk(self, capacity: float) -> float:
        return float(np.mean(self.peak_hospital > capacity))


@dataclass(frozen=True, eq=False)
class Outlook:
    """Every posterior sample of `dataset`, in its own state on the last fitted day.

    `fitted_hospital` (day) is their median number in hospital on each day up to then.
    """

    dataset: Dataset
    ensemble: Ensemble
    fitted_hospital: FloatArray

    @property
    def last_observed(self) -> FloatArray:
        """(setting) the last fitted day's mobility, within what a plan may order."""
        return np.clip(self.dataset.mobility[-1], self.dataset.floors, 1)

    def follow(self, plan: FloatArray, compliance: float) -> tuple[Outcome, FloatArray]:
        """The outcome of `plan` (day, setting), and its deaths by age (age, day, sample)."""
        mobility = followed(plan, compliance)
        paths = self.ensemble.simulate(mobility, with_r=True)
        if not np.isfinite(paths.end.state).all():
            raise SolveError("The model's numbers overflowed under this plan. Restrict more, or use another fit.")
        outcome = Outcome(
            plan=plan,
            deaths=paths.deaths_by_age.sum(axis=0),
            hospital=paths.hospital.copy(),  # Copies, so that a memoised outcome does not hold on to every output.
            r=paths.r.copy(),
            last_r=self.ensemble.basic_r(mobility),
        )
        return outcome, paths.deaths_by_age

    def search(self, objective: Objective, seed: int) -> Search:
        """A search on one random sample from each slice of the posterior, ranked from mild to severe.

        The slices get thinner towards the severe end, where the cost of overflow arises, and each sample is weighted
        by its slice. Plans then vary far less with the seed than they do on a plain random draw.
        """
        count = self.ensemble.size
        edges = np.unique(np.round(count * (1 - np.linspace(1, 0, SEARCH_SAMPLES + 1) ** SKEW)).astype(int))
        strata = np.split(self._mild_to_severe, edges[1:-1])
        sizes = np.array([len(stratum) for stratum in strata])
        picks = np.random.default_rng(seed).integers(sizes)
        chosen = np.array([stratum[pick] for stratum, pick in zip(strata, picks, strict=True)])
        return self._search_on(objective, chosen, sizes / count)

    def paper_search(self, objective: Objective) -> Search:
        """A search on the paper's fifty equally likely samples, evenly spaced from mild to severe.

        Like a typical random draw of fifty, it does not see the worst 1% of the posterior.
        """
        slices = np.array_split(self._mild_to_severe, min(PAPER_SAMPLES, self.ensemble.size))
        middles = np.array([each[len(each) // 2] for each in slices])
        return self._search_on(objective, middles, np.full(len(middles), 1 / len(middles)))

    def _search_on(self, objective: Objective, chosen: NDArray[np.intp], shares: FloatArray) -> Search:
        return Search(
            objective=objective, ensemble=self.ensemble.take(chosen), shares=shares, floors=self.dataset.floors
        )

    @cached_property
    def _mild_to_severe(self) -> NDArray[np.intp]:
        half_open = np.tile((1 + self.dataset.floors) / 2, (RANKING_DAYS, 1))
        return np.argsort(self.ensemble.simulate(half_open).deaths_by_age.sum(axis=(0, 1)), kind="stable")


@lru_cache(maxsize=16)
def outlook_of(dataset: Dataset, calibration: str) -> Outlook:
    outbreak = Ensemble.at_outbreak(dataset.society, dataset.posterior(calibration).samples)
    past = outbreak.simulate(dataset.mobility[:-1])
    return Outlook(dataset, past.end, np.append(0, np.median(past.hospital, axis=1)))


@lru_cache(maxsize=12)
def constant_outcome(outlook: Outlook, opening: tuple[float, ...], days: int, compliance: float) -> Outcome:
    """The outcome of holding one `opening` (setting) throughout."""
    return outlook.follow(np.tile(opening, (days, 1)), compliance)[0]


@lru_cache(maxsize=64)
def lowest_peaks(outlook: Outlook, days: int, compliance: float) -> FloatArray:
    """(sample) the peak in hospital with everything at its floor."""
    strictest = np.tile(followed(outlook.dataset.floors, compliance), (days, 1))
    return outlook.ensemble.simulate(strictest).hospital.max(axis=0)
