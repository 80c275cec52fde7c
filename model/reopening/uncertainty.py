"""Polynomial expansions in the two uncertain inputs: how many cases are hidden, and how far the rates are off."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv, eval_jacobi, roots_jacobi

from model.core.result import Band, FloatArray, band_of
from model.reopening.epidemic import Nodes

HIDDEN_SHAPE, RATES_SHAPE = 10, 2  # Each input is Beta(shape, shape) on [0, 1].
SAMPLES = 400
_LATTICE_STRIDE = 147  # Shares no factor with SAMPLES, and spreads the pairs evenly.
_GRID_POINTS = 64
_SMALLEST = 1e-12  # people
_BLOCK = 30_000  # values
QUANTILES = {"median": 0.5, "low": 0.05, "high": 0.95, "low50": 0.25, "high50": 0.75, "low95": 0.025, "high95": 0.975}


def gauss(shape: int, count: int) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights for the mean over Beta(shape, shape)."""
    nodes, weights = roots_jacobi(count, shape - 1, shape - 1)
    return (nodes + 1) / 2, weights / weights.sum()


def equally_likely(shape: int, count: int) -> FloatArray:
    points: FloatArray = betaincinv(shape, shape, (np.arange(count) + 0.5) / count)
    return points


def _polynomials(shape: int, degree: int, points: FloatArray) -> FloatArray:
    """(point, degree + 1) Jacobi polynomials with unit mean square."""
    nodes, weights = gauss(shape, degree + 1)
    at_points, at_nodes = (
        eval_jacobi(np.arange(degree + 1), shape - 1, shape - 1, 2 * z[:, None] - 1) for z in (points, nodes)
    )
    scaled: FloatArray = at_points / np.sqrt(weights @ at_nodes**2)
    return scaled


def _pairs(first: FloatArray, second: FloatArray) -> tuple[FloatArray, FloatArray]:
    return np.repeat(first, len(second)), np.tile(second, len(first))


@dataclass(frozen=True)
class Spread:
    """An uncertain series: its mean (day), and the coefficients (day, term) of it or of its logarithm."""

    method: "Method"
    mean: FloatArray
    coefficients: FloatArray

    def band(self) -> Band:
        """Runs cross once few people are left to infect, so each day has its own quantiles."""
        basis = self.method.for_bands
        # Each point stands in the middle of its share of probability. The usual rule would narrow the bands.
        below, beyond = np.divmod(np.array(list(QUANTILES.values())) * basis.shape[1] - 0.5, 1)
        ranks, quantiles = below.astype(int), []
        # Sorting is most of a run's time. It goes fastest in place, in single precision, on blocks that fit the cache.
        for block in np.array_split(
            self.coefficients.astype(np.float32), 1 + len(self.mean) * basis.shape[1] // _BLOCK
        ):
            values = block @ basis
            values.sort(axis=1)
            quantiles.append(values[:, ranks] * (1 - beyond) + values[:, ranks + 1] * beyond)
        return band_of(self.mean, QUANTILES, self._as_people(np.concatenate(quantiles).T))

    def samples(self) -> FloatArray:
        """(day, sample) at points that are the same in every scenario."""
        return self._as_people(self.coefficients @ self.method.for_samples.T)

    def _as_people(self, values: FloatArray) -> FloatArray:
        return np.maximum(values, 0) if self.method.galerkin else np.exp(values)


@dataclass(frozen=True)
class Method:
    """Stochastic Galerkin, or collocation, up to these degrees. A `rates_degree` of 0 leaves the rates as fitted."""

    galerkin: bool
    hidden_degree: int
    rates_degree: int

    def basis(self, hidden: FloatArray, rates: FloatArray) -> FloatArray:
        """(point, term). Term 0 is the constant 1."""
        first = _polynomials(HIDDEN_SHAPE, self.hidden_degree, hidden)
        second = _polynomials(RATES_SHAPE, self.rates_degree, rates)
        return (first[:, :, None] * second[:, None, :]).reshape(len(hidden), -1)

    @cached_property
    def _quadrature(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The nodes of both inputs, and their weights. Galerkin's are enough to make its triple products exact."""
        counts = self.hidden_degree + 1, self.rates_degree + 1
        if self.galerkin:
            counts = 3 * self.hidden_degree // 2 + 1, (3 * self.rates_degree + 1) // 2 + 1
        (hidden, first), (rates, second) = gauss(HIDDEN_SHAPE, counts[0]), gauss(RATES_SHAPE, counts[1])
        return *_pairs(hidden, rates if self.rates_degree else 0 * rates), np.outer(first, second).ravel()

    @cached_property
    def _projection(self) -> FloatArray:
        """(term, node) from values to coefficients."""
        hidden, rates, weights = self._quadrature
        return np.ascontiguousarray(self.basis(hidden, rates).T * weights)

    @cached_property
    def nodes(self) -> Nodes:
        hidden, rates, _ = self._quadrature
        if not self.galerkin:
            return Nodes(hidden=hidden, rates=rates)
        return Nodes(hidden=hidden, rates=rates, to_nodes=self.basis(hidden, rates), from_nodes=self._projection)

    @cached_property
    def one(self) -> FloatArray:
        """(row) the constant 1, as the solver's rows hold it."""
        return np.eye(len(self._projection))[0] if self.galerkin else np.ones(len(self._projection))

    @cached_property
    def for_bands(self) -> NDArray[Any]:
        """(term, point) at equally likely points, in single precision."""
        grid = _pairs(*(equally_likely(shape, _GRID_POINTS) for shape in (HIDDEN_SHAPE, RATES_SHAPE)))
        return np.ascontiguousarray((self.basis(*grid) if self.rates_degree else self.for_samples).T, dtype=np.float32)

    @cached_property
    def for_samples(self) -> FloatArray:
        shuffled = np.arange(SAMPLES) * _LATTICE_STRIDE % SAMPLES
        return self.basis(equally_likely(HIDDEN_SHAPE, SAMPLES), equally_likely(RATES_SHAPE, SAMPLES)[shuffled])

    def spread(self, rows: FloatArray) -> Spread:
        """From a count of people (day, row) that is linear in the solver's states."""
        if self.galerkin:
            return Spread(self, rows[:, 0], rows)
        # Interpolating the logarithm keeps the bands positive.
        return Spread(self, rows @ self._projection[0], np.log(np.maximum(rows, _SMALLEST)) @ self._projection.T)


# Galerkin's lower band turns negative once the rates are uncertain, so that case uses collocation.
FOR_HIDDEN_CASES = Method(galerkin=True, hidden_degree=4, rates_degree=0)
FOR_BOTH_INPUTS = Method(galerkin=False, hidden_degree=3, rates_degree=5)
