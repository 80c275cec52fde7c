"""The intensive-care solver beside CasADi with IPOPT, on the same seeded settings: `python -m benchmarks.icu`.

Times are CPU seconds on one core. Our compilation and CasADi's building are left out, and nothing is memoised.
"""

import os
import time
from collections.abc import Callable
from typing import TypeVar
from unittest import mock

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.timing import Row, peak_megabytes, print_rows
from model.icu import optimiser, switch
from model.icu.definition import MODEL
from model.icu.problem import problem_of
from model.icu.run import run
from model.icu.scenario import IcuScenario
from tests.model.icu.ipopt import Ipopt
from tests.model.icu.random_settings import random_scenarios

Answer = TypeVar("Answer")

SEED = 2022
# By whether there is a latent period: how many settings.
SWEEPS = {False: 24, True: 8}


def measure() -> list[Row]:
    MODEL.warm_up()
    with threadpool_limits(1), mock.patch.dict(os.environ, LOCKDOWNLAB_THREADS="1"):
        return [*_against_ipopt(latency=False), *_against_ipopt(latency=True), _ten_times_the_horizon()]


def _timed(work: Callable[[], Answer]) -> tuple[float, Answer]:
    for memoised in (optimiser.solve, switch._search, switch._polished):
        memoised.cache_clear()
    start = time.process_time()
    answer = work()
    return time.process_time() - start, answer


def _compare(scenario: IcuScenario) -> tuple[float, float, float, float]:
    """Seconds for our solve, our whole run and IPOPT; then our cost over IPOPT's, which is 0 if IPOPT fails."""
    solving, solution = _timed(lambda: switch.solve_fully(problem_of(scenario)))
    ipopt, their_cost = _timed(Ipopt(scenario).solve)
    return solving, _timed(lambda: run(scenario))[0], ipopt, solution.best.cost / their_cost


def _against_ipopt(*, latency: bool) -> list[Row]:
    count = SWEEPS[latency]
    measured = np.array([_compare(it) for it in random_scenarios(count, SEED, latency=latency, days=365)])
    median, tail, ratios = np.median(measured, axis=0), np.quantile(measured, 0.95, axis=0), measured[:, 3]
    model = "Intensive care with a latent period" if latency else "Intensive care"
    ipopt = "CasADi and IPOPT, two starts"
    return [
        Row(
            what=f"{model}: best plan and the weight at which it flips, median of {count} settings",
            ours=median[0],
            baseline=median[2],
            baseline_name=f"{ipopt}, the plan alone. It failed on {(ratios == 0).sum()}; "
            f"on the rest our cost is at most {ratios.max() - 1:+.4%} against its",
        ),
        Row(what=f"{model}: 95th percentile", ours=tail[0], baseline=tail[2], baseline_name=ipopt),
        Row(
            what=f"{model}: a whole run, which also plans for a milder and a worse disease, median",
            ours=median[1],
            baseline=median[2],
            baseline_name=f"{ipopt}, the plan alone",
        ),
    ]


def _ten_times_the_horizon() -> Row:
    def seconds_and_memory(days: int) -> tuple[float, float]:
        scenario = IcuScenario(horizon_days=days)
        seconds = float(np.median([_timed(lambda: run(scenario))[0] for _ in range(3)]))
        return seconds, peak_megabytes(lambda: _timed(lambda: run(scenario)))

    (short, little), (long, much) = seconds_and_memory(365), seconds_and_memory(3650)
    return Row(
        what="Intensive care: a run of 365 days",
        ours=short,
        baseline=long,
        baseline_name=f"Ten times the horizon, which takes {much / little:.1f} times the memory",
    )


if __name__ == "__main__":
    print_rows(measure())
