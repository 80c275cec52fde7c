"""Approximate Bayesian computation: sequential Monte Carlo with differential-evolution moves."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from model.core.compute import map_threads
from model.core.context import STANDALONE, Context
from model.core.errors import SolveError
from model.core.result import FloatArray
from model.mobility.datasets.dataset import Dataset, Posterior
from model.mobility.datasets.storage import RunRecord
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.parameters import names_in
from model.mobility.dynamics.simulator import NO_BANDS, Ensemble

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
    mobility = np.ascontiguousarray(dataset.mobility[: len(observed)])

    def distance(samples: FloatArray) -> FloatArray:
        outbreak = Ensemble.at_outbreak(dataset.society, samples, names)
        deaths, hospital = outbreak.squared_errors(mobility, target, roots=metric.roots, bands=bands)
        # fmin turns NaN into infinity.
        return np.fmin((weights * np.sqrt(deaths)).sum(axis=0) + metric.hospital * np.sqrt(hospital), np.inf)

    return distance


def calibrate(
    dataset: Dataset, observed: Counts, calibration: str, sampler: Sampler, seed: int, context: Context = STANDALONE
) -> Posterior:
    """Fit `dataset`'s model to `observed`, pooling independent runs. The number of threads makes no difference."""
    distance = make_distance(dataset, observed, calibration)
    names = names_in(calibration)
    bounds = np.array([dataset.priors[name] for name in names], dtype=np.float64).T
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
        tolerance = max(min(float(np.median(distances)), float(finite.max())), sampler.target)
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
    for jump in _jumps(donors, (moves, len(particles)), rng):
        proposals = particles + jump
        inside = np.flatnonzero(((proposals >= bounds[0]) & (proposals <= bounds[1])).all(axis=1))
        if len(inside):
            proposed = distance(proposals[inside])
            close = proposed <= tolerance
            moved = inside[close]
            particles[moved], distances[moved] = proposals[moved], proposed[close]
            accepted, simulated = accepted + len(moved), simulated + len(inside)
    return accepted, simulated


def _jumps(donors: FloatArray, shape: tuple[int, int], rng: np.random.Generator) -> FloatArray:
    """(move, particle, parameter): scaled differences of two random donors, on a random subset of the parameters."""
    draws = rng.random((*shape, donors.shape[1]), dtype=np.float32)
    # The lowest draw always counts, so that no subset is empty.
    subset = draws <= np.maximum(rng.choice(SUBSET_CHANCES, shape), draws.min(axis=2))[..., None]
    scale = 2.38 / np.sqrt(2 * subset.sum(axis=2)) * 10 ** rng.uniform(-1.5, 0, shape)
    first, second = rng.integers(len(donors), size=(2, *shape))
    jumps: FloatArray = donors.take(first, axis=0)
    jumps -= donors.take(second, axis=0)
    jumps *= subset
    jumps *= scale[..., None]
    return jumps
