"""What a posterior expects from a plan. Whatever does not depend on the weights is memoised."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from model.core.errors import SolveError
from model.core.result import FloatArray, band
from model.mobility.datasets.dataset import Dataset
from model.mobility.dynamics.simulator import Ensemble
from model.mobility.planning.objective import Objective, followed
from model.mobility.planning.optimiser import Search

SEARCH_SAMPLES = 64
PAPER_SAMPLES = 50
RANKING_DAYS = 90
SKEW = 2

Samples = NDArray[np.intp] | slice
EVERY_SAMPLE = slice(None)


@dataclass(frozen=True, kw_only=True, eq=False)
class Projection:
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

    def overflow_risk(self, capacity: float, among: Samples = EVERY_SAMPLE) -> float:
        return float(np.mean(self.peak_hospital[among] > capacity))


@dataclass(frozen=True, eq=False)
class Forecaster:
    """Every posterior sample of `dataset`, in its own state on the last fitted day.

    Attributes:
        fitted_hospital: (day) their median number in hospital on each day up to then.
        severe_to_mild: the samples, ranked by their deaths with everything half open.
        earlier_peaks: (sample) the most in hospital while a late plan was awaited.
    """

    dataset: Dataset
    ensemble: Ensemble
    fitted_hospital: FloatArray
    severe_to_mild: NDArray[np.intp]
    earlier_peaks: FloatArray | float = 0.0

    @property
    def searched(self) -> NDArray[np.intp]:
        """The half of the samples that a `whole` plan is shaped on: every other one in the ranking."""
        return self.severe_to_mild[::2]

    @property
    def held_out(self) -> NDArray[np.intp]:
        """The other half. A posterior of one sample has none to spare."""
        return self.severe_to_mild[1::2] if self.ensemble.size > 1 else self.searched

    @property
    def last_observed(self) -> FloatArray:
        """(setting) the last fitted day's mobility, within what a plan may order."""
        return np.clip(self.dataset.mobility[-1], self.dataset.floors, 1)

    def after(self, wait: FloatArray, compliance: float) -> "Forecaster":
        """The same samples once the plan `wait` (day, setting) has been followed."""
        paths = self.ensemble.simulate(followed(wait, compliance))
        return replace(self, ensemble=paths.end, earlier_peaks=paths.hospital.max(axis=0))

    def among(self, chosen: NDArray[np.intp]) -> "Forecaster":
        """Some of the samples, ranked in the order given."""
        earlier = np.broadcast_to(self.earlier_peaks, self.ensemble.size)[chosen]
        return Forecaster(
            self.dataset, self.ensemble.take(chosen), self.fitted_hospital, np.arange(len(chosen)), earlier
        )

    def peaks(self, plan: FloatArray, compliance: float) -> FloatArray:
        """(sample) the most people in hospital under `plan` (day, setting)."""
        return np.maximum(self.ensemble.simulate(followed(plan, compliance)).hospital.max(axis=0), self.earlier_peaks)

    def follow(self, plan: FloatArray, compliance: float, *, with_r: bool = True) -> tuple[Projection, FloatArray]:
        """The projection of `plan` (day, setting), and its deaths by age (age, day, sample)."""
        mobility = followed(plan, compliance)
        paths = self.ensemble.simulate(mobility, with_r=with_r)
        if not np.isfinite(paths.end.state).all():
            raise SolveError("The model's numbers overflowed under this plan. Restrict more, or use another fit.")
        projection = Projection(
            plan=plan,
            deaths=paths.deaths_by_age.sum(axis=0),
            hospital=paths.hospital.copy(),  # Copies, so that a memoised projection does not hold on to every output.
            r=paths.r.copy(),
            last_r=self.ensemble.basic_r(mobility),
        )
        return projection, paths.deaths_by_age

    def search(self, objective: Objective, seed: int) -> Search:
        """A search on one random sample, never a held-out one, from each slice of the ranked posterior.

        The slices get thinner towards the severe end, where the cost of overflow arises, and each sample is weighted
        by its slice. Plans then vary far less with the seed than they do on a plain random draw.
        """
        count = self.ensemble.size
        edges = np.unique(np.ceil(len(self.searched) * np.linspace(0, 1, SEARCH_SAMPLES + 1) ** SKEW).astype(int))
        chosen = self.searched[np.random.default_rng(seed).integers(edges[:-1], edges[1:])]
        # Each searched sample also stands for the held-out one ranked just above it, so the worst stands alone.
        sizes = np.diff([0, *(2 * edges[1:-1] - 1), count])
        return self._search_on(objective, chosen, sizes / count)

    def paper_search(self, objective: Objective) -> Search:
        """A search on the paper's fifty equally likely samples, evenly spaced from mild to severe.

        Like a typical random draw of fifty, it does not see the worst 1% of the posterior.
        """
        slices = np.array_split(self.severe_to_mild[::-1], min(PAPER_SAMPLES, self.ensemble.size))
        middles = np.array([each[len(each) // 2] for each in slices])
        return self._search_on(objective, middles, np.full(len(middles), 1 / len(middles)))

    def _search_on(self, objective: Objective, chosen: NDArray[np.intp], sample_weights: FloatArray) -> Search:
        return Search(
            objective=objective,
            ensemble=self.ensemble.take(chosen),
            sample_weights=sample_weights,
            floors=self.dataset.floors,
        )


@lru_cache(maxsize=32)
def forecaster_of(dataset: Dataset, calibration: str, transmissibility: float = 1.0) -> Forecaster:
    """`transmissibility` acts from the plan's first day, so it changes neither the past nor the ranking."""
    fitted = _as_fitted(dataset, calibration)
    return replace(fitted, ensemble=fitted.ensemble.more_transmissible(transmissibility))


@lru_cache(maxsize=16)
def _as_fitted(dataset: Dataset, calibration: str) -> Forecaster:
    posterior = dataset.posterior(calibration)
    outbreak = Ensemble.at_outbreak(dataset.society, posterior.samples, posterior.names)
    past = outbreak.simulate(dataset.mobility[:-1])
    half_open = np.tile((1 + dataset.floors) / 2, (RANKING_DAYS, 1))
    ranking = np.argsort(past.end.simulate(half_open).deaths_by_age.sum(axis=(0, 1)), kind="stable")[::-1]
    return Forecaster(dataset, past.end, np.append(0, np.median(past.hospital, axis=1)), ranking)


@lru_cache(maxsize=12)
def constant_projection(forecaster: Forecaster, opening: tuple[float, ...], days: int, compliance: float) -> Projection:
    """The projection of holding one `opening` (setting) throughout."""
    return forecaster.follow(np.tile(opening, (days, 1)), compliance)[0]


@lru_cache(maxsize=64)
def constant_peaks(forecaster: Forecaster, opening: tuple[float, ...], days: int, compliance: float) -> FloatArray:
    """(sample) the peak in hospital with one `opening` (setting) throughout."""
    return forecaster.peaks(np.tile(opening, (days, 1)), compliance)
