"""Many parameter samples run side by side. The only caller of the kernels, whose arrays it shapes and checks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from model.core.compute import map_threads
from model.core.lanes import WIDTH
from model.core.result import FloatArray
from model.mobility.dynamics import adjoint, kernels
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.kernels import ROW
from model.mobility.dynamics.parameters import NAMES, PARAMETERS

SAMPLES_PER_TASK = 32 * WIDTH
NO_BANDS = np.empty((0, kernels.AGES))  # Deaths are recorded in the model's own age groups.


@dataclass(frozen=True, kw_only=True, eq=False)
class Society:
    """
    Attributes:
        population: (age) people.
        contacts: (home school work other, age, age of the contact) contacts a day in normal times.
        lockdown_day: the day, counted from 0, on which people begin to keep their distance.
    """

    population: FloatArray
    contacts: FloatArray
    lockdown_day: int

    def __post_init__(self) -> None:
        _require_shape("population", self.population, kernels.AGES)
        _require_shape("contacts", self.contacts, 4, kernels.AGES, kernels.AGES)

    @cached_property
    def contacts_per_head(self) -> FloatArray:
        return _plain(self.contacts / self.population)

    def contacts_away(self, mobility: FloatArray) -> FloatArray:
        """(day, age, age of the contact) contacts per head outside the home, under `mobility` (day, setting)."""
        usual = self.contacts_per_head[1:]
        away: FloatArray = (mobility @ usual.reshape(3, -1)).reshape(-1, kernels.AGES, kernels.AGES)
        away[:, kernels.MOBILE_AGES :] = usual[:, kernels.MOBILE_AGES :].sum(axis=0)
        return away


@dataclass(frozen=True, kw_only=True, eq=False)
class Paths:
    """What happened on each simulated day, and where that leaves the samples.

    Attributes:
        deaths_by_age: (age, day, sample) deaths during the day.
        hospital: (day, sample) people in hospital at its end.
        r: (day, sample) the effective reproduction number at its end, or NaN if not asked for.
    """

    deaths_by_age: FloatArray
    hospital: FloatArray
    r: FloatArray
    end: "Ensemble"


@dataclass(frozen=True, kw_only=True, eq=False)
class Ensemble:
    """Samples of the epidemic on one day. Their arrays are padded to whole vectors by repeating the last sample.

    Attributes:
        parameters: (parameter, padded sample) in the rows of `kernels.ROW`, with time scales as daily factors.
        drifts: whether death rates or distancing drift in any sample.
        state: (row, padded sample) people, in the rows that `kernels.py` names.
    """

    society: Society
    day: int
    size: int
    parameters: FloatArray
    drifts: bool
    state: FloatArray

    @classmethod
    def at_outbreak(cls, society: Society, samples: FloatArray, names: Sequence[str] = NAMES) -> Self:
        """Day 0 for `samples` (sample, parameter) of the parameters in `names`. Any others are neutral."""
        _require_shape("samples", samples, len(samples), len(names))
        padded = len(samples) + -len(samples) % WIDTH
        parameters, state = np.empty((kernels.THETA, padded)), np.zeros((kernels.STATE, padded))
        drifts = kernels.start(_plain(samples), *_layout(tuple(names)), _plain(society.population), parameters, state)
        return cls(society=society, day=0, size=len(samples), parameters=parameters, drifts=drifts, state=state)

    def take(self, chosen: NDArray[np.intp]) -> Self:
        columns = _padded(chosen)
        parameters, state = _plain(self.parameters[:, columns]), _plain(self.state[:, columns])
        return replace(self, size=len(chosen), parameters=parameters, state=state)

    def more_transmissible(self, factor: float) -> Self:
        parameters = self.parameters.copy()
        parameters[ROW["beta"]] *= factor
        return replace(self, parameters=parameters)

    def simulate(self, mobility: FloatArray, *, steps_per_day: int = 1, with_r: bool = False) -> Paths:
        """Run one day for each row of `mobility` (day, setting)."""
        state = self.state.copy()
        outputs = np.empty((kernels.OUTPUTS, len(mobility), state.shape[1]))
        if not with_r:
            outputs[kernels.EFFECTIVE_R] = np.nan
        arguments = (self.parameters, self.drifts, state, *self._conditions(mobility), steps_per_day, with_r, outputs)
        tasks = range(0, self.size, SAMPLES_PER_TASK)
        map_threads(lambda first: kernels.simulate(*arguments, first, SAMPLES_PER_TASK), tasks)
        outputs = outputs[:, :, : self.size]
        return Paths(
            deaths_by_age=outputs[: kernels.AGES],
            hospital=outputs[kernels.HOSPITAL],
            r=outputs[kernels.EFFECTIVE_R],
            end=replace(self, day=self.day + len(mobility), state=state),
        )

    def basic_r(self, mobility: FloatArray) -> FloatArray:
        """(sample) the paper's R, with everyone susceptible, on the last day of `mobility` (day, setting)."""
        answers = np.empty(self.state.shape[1])
        people = _plain(self.society.population)
        kernels.reproduction(self.parameters, self.drifts, people, *self._conditions(mobility), answers)
        return answers[: self.size]

    def epidemic_cost(
        self, mobility: FloatArray, *, capacity: float, rounding: float, weights: FloatArray, with_gradient: bool = True
    ) -> tuple[float, FloatArray]:
        """The epidemic's part of the cost, summed with `weights` (sample), and its gradient (day, setting).

        Without the gradient, which then has no days, it takes under half as long.
        """
        return self._adjoint(adjoint.COST, mobility, weights, capacity, rounding, with_gradient)

    def mean_deaths(self, mobility: FloatArray) -> tuple[float, FloatArray]:
        """The samples' mean of total deaths, and its gradient (day, setting)."""
        return self._adjoint(adjoint.DEATHS, mobility, np.full(self.size, 1 / self.size))

    def soft_peak(self, mobility: FloatArray, capacity: float) -> tuple[float, FloatArray]:
        """A smooth max(ln(peak in hospital / capacity), 0) of the worst sample, and its gradient (day, setting)."""
        total, gradient = self._adjoint(adjoint.SOFT_PEAK, mobility, np.ones(self.size), capacity)
        return float(np.log1p(total)) / adjoint.POWER, gradient / (adjoint.POWER * (1 + total))

    def _adjoint(
        self, goal: int, mobility: FloatArray, weights: FloatArray, capacity: float = 1, rounding: float = 1,
        with_gradient: bool = True,
    ) -> tuple[float, FloatArray]:  # fmt: skip
        days, padded = len(mobility), self.state.shape[1]
        padded_weights, costs = np.zeros(padded), np.empty(padded)
        padded_weights[: self.size] = weights
        tape, gradient = np.empty((days, adjoint.DAY, WIDTH)), np.zeros((days if with_gradient else 0, 3, WIDTH))
        adjoint.cost_and_gradient(
            self.parameters, self.drifts, self.state, *self._conditions(mobility), _plain(self.society.population),
            goal, float(capacity), float(rounding), padded_weights, tape, costs, gradient,
        )  # fmt: skip
        return float(costs @ padded_weights), gradient.sum(axis=2)

    def _conditions(self, mobility: FloatArray) -> tuple[FloatArray, FloatArray, int]:
        _require_shape("mobility", mobility, max(len(mobility), 1), 3)
        society = self.society
        return society.contacts_per_head, society.contacts_away(mobility), self.day - society.lockdown_day


class Scorer:
    """Compares runs from day 0 with `observed`, under `mobility` (day, setting). The kernel describes the options.

    All that the runs share is made ready once: work done in Python holds the GIL, and so holds up other threads.
    """

    def __init__(
        self, society: Society, mobility: FloatArray, observed: Counts, *, roots: bool, bands: FloatArray = NO_BANDS
    ) -> None:
        self._society, self._bands = society, len(bands) or kernels.AGES
        _require_shape("mobility", mobility, len(observed), 3)
        _require_shape("bands", bands, min(len(bands), kernels.MOST_BANDS), kernels.AGES)
        _require_shape("deaths", observed.deaths, len(observed), self._bands)
        conditions = (society.contacts_per_head, society.contacts_away(mobility), -society.lockdown_day)
        self._shared = (*conditions, _plain(bands), _plain(observed.deaths), _plain(observed.hospital), roots)

    def squared_errors(self, samples: FloatArray, names: Sequence[str] = NAMES) -> tuple[FloatArray, FloatArray]:
        """Their sums over days, in deaths (band, sample) and in hospital (sample)."""
        runs = Ensemble.at_outbreak(self._society, samples, names)
        deaths, hospital = np.empty((self._bands, runs.state.shape[1])), np.empty(runs.state.shape[1])
        kernels.squared_errors(runs.parameters, runs.drifts, runs.state, *self._shared, deaths, hospital)
        return deaths[:, : runs.size], hospital[: runs.size]


@lru_cache
def _layout(names: tuple[str, ...]) -> tuple[NDArray[np.intp], FloatArray]:
    """The row of each of `names`, and (parameter) the neutral values of the others."""
    required = {name for name, parameter in PARAMETERS.items() if parameter.neutral is None}
    if wrong := (required - set(names)) | (set(names) - set(PARAMETERS)):
        raise ValueError(f"These parameters are missing or unknown: {', '.join(sorted(wrong))}.")
    return np.array([ROW[name] for name in names]), np.array([float(it.neutral or 0) for it in PARAMETERS.values()])


def _padded(indices: NDArray[np.intp]) -> NDArray[np.intp]:
    return indices.take(np.arange(len(indices) + -len(indices) % WIDTH), mode="clip")


def _plain(array: NDArray[Any]) -> FloatArray:
    """The one kind of array that the kernels are compiled for."""
    plain = np.ascontiguousarray(array, dtype=np.float64)
    return plain if plain.flags.writeable else plain.copy()


def _require_shape(name: str, array: FloatArray, *shape: int) -> None:
    if array.shape != shape:
        raise ValueError(f"{name} should have the shape {shape}, but has {array.shape}.")
