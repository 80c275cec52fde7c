"""Fitting a user's data, and our sampler beside pyABC's: `python -m benchmarks.fitting`.

pyABC serves this comparison alone, and is no dependency: `pip install pyabc`.
"""

import logging
import os
import sys
import tempfile
import time
from dataclasses import replace
from importlib.util import find_spec
from unittest import mock

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.timing import Row, median_seconds, on_one_and_two_threads, print_rows
from model.core.context import STANDALONE
from model.mobility.datasets.dataset import Dataset, load_dataset
from model.mobility.definition import MODEL
from model.mobility.dynamics.parameters import NAMES
from model.mobility.inference import fitting
from model.mobility.inference.abc_smc import Distance, Sampler, calibrate, make_distance

PAPER_TOLERANCE = 5000
CAP = 25  # times our own time


def measure() -> list[Row]:
    MODEL.warm_up()
    england = load_dataset("england-2020-08-31", STANDALONE)
    with threadpool_limits(1):
        return [_fit_row(england), *_pyabc_rows(england)]


def _fit_row(england: Dataset) -> Row:
    """Daily counts are not shipped, so these are drawn around England's 7-day means."""
    rng = np.random.default_rng(0)
    noisy = england.recorded.map(lambda means: rng.poisson(np.nan_to_num(means).clip(0)) + 0 * means)  # Keeps the gaps.
    dataset = replace(england, daily=noisy)

    one, two = on_one_and_two_threads(lambda: fitting.fit(dataset, 0, STANDALONE), repeats=1)
    what = "Fitting: six months of data, with three calibrations and a backtest of each, on two threads"
    return Row(what=what, ours=two, baseline=one, baseline_name="One thread")


def _pyabc_rows(england: Dataset, cap: float = CAP) -> list[Row]:
    if not find_spec("pyabc"):
        print("pyABC is not installed, so it is left out: pip install pyabc", file=sys.stderr)
        return []
    # The 7-day means are easier to fit than the paper's daily counts, so its tolerance is cut in proportion.
    distance, shipped = make_distance(england, england.recorded, "paper"), england.posterior("paper")
    tolerance = PAPER_TOLERANCE * float(np.median(distance(shipped.samples) / shipped.distances))
    sampler = Sampler(runs=1, target=tolerance, min_generations=Sampler.max_generations)
    with mock.patch.dict(os.environ, LOCKDOWNLAB_THREADS="1"):
        ours = median_seconds(lambda: calibrate(england, england.recorded, "paper", sampler, 0), 1, warm=False)
        theirs, reached = _pyabc(england, distance, tolerance, sampler.particles, cap * ours)
    name = "pyABC's default ABC-SMC, with our simulator and as many particles"
    if reached > tolerance:
        name += f", stopped at {cap:g} times our time with its tolerance at {reached:,.0f}: the ratio is a lower bound"
    what = f"Fitting: one calibration to the paper's tolerance ({tolerance:,.0f} on 7-day means), on one core"
    return [Row(what=what, ours=ours, baseline=theirs, baseline_name=name)]


class _OutOfTimeError(Exception):
    """pyABC looks at its own time limit only between generations."""


def _pyabc(dataset: Dataset, distance: Distance, tolerance: float, particles: int, limit: float) -> tuple[float, float]:
    """The seconds taken, and the tolerance of the last generation that was completed."""
    import pyabc

    def simulate(theta: dict[str, float]) -> dict[str, float]:
        if time.perf_counter() - started > limit:
            raise _OutOfTimeError
        return {"distance": min(float(distance(np.array([[theta[name] for name in NAMES]]))[0]), 1e300)}

    logging.getLogger("ABC").setLevel(logging.WARNING)
    ranges = {name: dataset.priors[name] for name in NAMES}
    prior = pyabc.Distribution(**{name: pyabc.RV("uniform", low, high - low) for name, (low, high) in ranges.items()})
    np.random.seed(0)  # noqa: NPY002 (pyABC draws from the global generator)
    abc = pyabc.ABCSMC(
        simulate, prior, lambda run, _: run["distance"], particles, sampler=pyabc.sampler.SingleCoreSampler()
    )
    with tempfile.TemporaryDirectory() as folder:
        history = abc.new(f"sqlite:///{folder}/history.db", {"distance": 0.0})
        started = time.perf_counter()
        try:
            abc.run(minimum_epsilon=tolerance)
        except _OutOfTimeError:
            return limit, float(history.get_all_populations()["epsilon"].min())
        return time.perf_counter() - started, float(history.get_all_populations()["epsilon"].min())


if __name__ == "__main__":
    print_rows(measure())
