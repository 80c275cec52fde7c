"""Approximate Bayesian computation: sequential Monte Carlo with differential-evolution moves."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.core.compute import kernel, map_threads
from model.core.context import STANDALONE, Context
from model.core.errors import SolveError
from model.core.result import FloatArray
from model.mobility.datasets.dataset import Dataset, Posterior
from model.mobility.datasets.storage import RunRecord
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.parameters import names_in
from model.mobility.dynamics.simulator import NO_BANDS, Scorer

Distance = Callable[[FloatArray], FloatArray]  # From (sample, parameter) to (sample).


@dataclass(frozen=True, kw_only=True)
class Metric:
    """The weights of each age group's deaths and of people in hospital, and whether square roots are compared."""

    deaths: tuple[float, ...]
    hospital: float
    roots: bool


_BALANCED = Metric(deaths=(1, 1, 1, 1, 1), hospital=0.2, roots=True)
METRICS = {
    "balanced": _BALANCED,
    "paper": Metric(deaths=(1, 1, 1, 2, 2), hospital=0.1, roots=False),
    "drift": _BALANCED,
}
SUBSET_CHANCES = (0.15, 0.4, 1.0)
PARTICLES_PER_TASK = 250
STALLED = 0.01


@dataclass(frozen=True, kw_only=True)
class Sampler:
    """A run ends at the `target` tolerance, or once it has had `min_generations` and the tolerance has stalled."""

    particles: int = 1000
    moves: int = 30
    target: float = 0.0
    min_generations: int = 25
    max_generations: int = 150
    runs: int = 4
    kept_per_run: int = 250


def make_distance(dataset: Dataset, observed: Counts, calibration: str) -> Distance:
    """How far sets of the calibration's parameters are from `observed`. A run that overflows is infinitely far."""
    metric, names = METRICS[calibration], names_in(calibration)
    shares = dataset.bands.shares
    # A band's weight is that of the oldest group in it, which has most of its deaths.
    weights = np.array([[metric.deaths[np.flatnonzero(band)[-1]]] for band in shares])
    bands = NO_BANDS if dataset.bands.are_the_groups else shares
    target = observed.map(lambda counts: np.sqrt(np.maximum(counts, 0))) if metric.roots else observed
    scorer = Scorer(dataset.society, dataset.mobility[: len(observed)], target, roots=metric.roots, bands=bands)

    def distance(samples: FloatArray) -> FloatArray:
        deaths, hospital = scorer.squared_errors(samples, names)
        # fmin turns NaN into infinity.
        return np.fmin((weights * np.sqrt(deaths)).sum(axis=0) + metric.hospital * np.sqrt(hospital), np.inf)

    return distance


def calibrate(
    dataset: Dataset, observed: Counts, calibration: str, sampler: Sampler, seed: int, context: Context = STANDALONE
) -> Posterior:
    """Fit `dataset`'s model to `observed`, pooling independent runs. The number of threads makes no difference."""
    distance = make_distance(dataset, observed, calibration)
    names = names_in(calibration)
    bounds = np.array([dataset.priors[name] for name in names], dtype=np.float64).T.copy()
    streams = np.random.default_rng(seed).spawn(sampler.runs)
    results = [
        _run(distance, bounds, sampler, rng, part)
        for rng, part in zip(streams, context.split([1] * sampler.runs), strict=True)
    ]
    # Resampling leaves the particles in random order, so the first ones are a fair draw.
    kept = min(sampler.kept_per_run, sampler.particles)
    return Posterior(
        names=names,
        samples=np.concatenate([particles[:kept] for particles, _, _ in results]),
        distances=np.concatenate([distances[:kept] for _, distances, _ in results]),
        origins=np.repeat(np.arange(sampler.runs), kept),
        runs=tuple(record for _, _, record in results),
    )


def _run(
    distance: Distance, bounds: FloatArray, sampler: Sampler, rng: np.random.Generator, context: Context
) -> tuple[FloatArray, FloatArray, RunRecord]:
    particles = rng.uniform(bounds[0], bounds[1], size=(sampler.particles, bounds.shape[1]))
    distances = distance(particles)
    tolerances: list[float] = []
    acceptance: list[float] = []
    simulations = sampler.particles
    tasks = [slice(first, first + PARTICLES_PER_TASK) for first in range(0, sampler.particles, PARTICLES_PER_TASK)]
    while not _finished(tolerances, sampler):
        # The number of generations is not known in advance: about 40 is usual.
        context.report("Fitting the model", 1 - 0.95 ** len(tolerances))
        finite = distances[np.isfinite(distances)]
        if len(finite) < 2:
            raise SolveError("The model overflows almost everywhere in these priors. Narrow them, or check the data.")
        tolerance = max(min(float(np.median(distances)), float(finite.max())), float(sampler.target))
        survivors = rng.choice(np.flatnonzero(distances <= tolerance), sampler.particles)
        particles, distances = particles[survivors], distances[survivors]
        move = partial(_move, distance, bounds, tolerance, sampler.moves, particles.copy(), particles, distances)
        accepted, simulated = np.sum(map_threads(move, zip(tasks, rng.spawn(len(tasks)), strict=True)), axis=0)
        tolerances.append(tolerance)
        acceptance.append(float(accepted / (sampler.moves * sampler.particles)))
        simulations += int(simulated)
    return particles, distances, RunRecord(tolerances=tolerances, acceptance=acceptance, simulations=simulations)


def _finished(tolerances: list[float], sampler: Sampler) -> bool:
    if not tolerances:
        return False
    stalled = len(tolerances) >= max(sampler.min_generations, 2) and tolerances[-1] > (1 - STALLED) * tolerances[-2]
    return stalled or tolerances[-1] <= sampler.target or len(tolerances) >= sampler.max_generations


def _move(
    distance: Distance, bounds: FloatArray, tolerance: float, moves: int, donors: FloatArray,
    all_particles: FloatArray, all_distances: FloatArray, task: tuple[slice, np.random.Generator],
) -> tuple[int, int]:  # fmt: skip
    """Move one slice of the particles in place. Gives the numbers of moves accepted and of simulations.

    `donors` is the population as the generation began, so proposals are symmetric and slices are independent.
    """
    part, rng = task
    particles, distances = all_particles[part], all_distances[part]
    accepted = simulated = 0
    proposals, owners = np.empty_like(particles), np.empty(len(particles), np.intp)
    for draws, chances, sizes, first, second in zip(*_jumps(len(donors), (moves, *particles.shape), rng), strict=True):
        if count := _propose(particles, donors, draws, chances, sizes, first, second, bounds, proposals, owners):
            accepted += _accept(proposals, distance(proposals[:count]), owners, tolerance, particles, distances)
            simulated += count
    return accepted, simulated


def _jumps(donors: int, shape: tuple[int, ...], rng: np.random.Generator) -> tuple[NDArray[Any], ...]:
    """The random numbers that `_propose` takes, for each move. `shape` is (move, particle, parameter)."""
    draws, chances = rng.random(shape, dtype=np.float32), rng.choice(SUBSET_CHANCES, shape[:2])
    sizes = 10 ** rng.uniform(-1.5, 0, shape[:2])
    return draws, chances, sizes, *rng.integers(donors, size=(2, *shape[:2]))


# These two are kernels only so that they run without the GIL, for which other threads would wait.
@kernel()
def _propose(
    particles: FloatArray, donors: FloatArray, draws: NDArray[np.float32], chances: FloatArray, sizes: FloatArray,
    first: NDArray[np.int64], second: NDArray[np.int64], bounds: FloatArray,
    proposals: FloatArray, owners: NDArray[np.intp],
) -> int:  # fmt: skip
    """Jump each particle by a scaled difference of two donors, on the parameters whose draw is within its chance.

    The proposals inside `bounds` fill the first rows of `proposals`, and their particles' indices those of `owners`.
    Gives their number.
    """
    count, width = 0, particles.shape[1]
    for i in range(len(particles)):
        lowest, chosen, is_inside = 1.0, 0, True
        for j in range(width):
            lowest = min(lowest, draws[i, j])
        bar = max(chances[i], lowest)  # The lowest draw always counts, so that no subset is empty.
        for j in range(width):
            chosen += draws[i, j] <= bar
        scale = 2.38 / np.sqrt(2 * chosen) * sizes[i]
        for j in range(width):
            value = particles[i, j] + (donors[first[i], j] - donors[second[i], j]) * (draws[i, j] <= bar) * scale
            proposals[count, j] = value
            is_inside &= (value >= bounds[0, j]) & (value <= bounds[1, j])
        owners[count] = i
        count += is_inside
    return count


@kernel()
def _accept(
    proposals: FloatArray, proposed: FloatArray, owners: NDArray[np.intp], tolerance: float,
    particles: FloatArray, distances: FloatArray,
) -> int:  # fmt: skip
    """Move the particles whose `proposed` distance is within the tolerance, and give their number."""
    accepted = 0
    for row in range(len(proposed)):
        if proposed[row] <= tolerance:
            for j in range(particles.shape[1]):
                particles[owners[row], j] = proposals[row, j]
            distances[owners[row]] = proposed[row]
            accepted += 1
    return accepted


def warm_up() -> None:
    """Compile the sampler's kernels."""
    bounds, sampler = np.array([[0.0, 0.0], [1.0, 1.0]]), Sampler(particles=8, moves=2, max_generations=1)
    _run(lambda samples: samples.sum(axis=1), bounds, sampler, np.random.default_rng(0), STANDALONE)
