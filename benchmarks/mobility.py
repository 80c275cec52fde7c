"""The mobility model beside the paper's method in plain NumPy: `python -m benchmarks.mobility`.

The baseline would take hours, so a slice of it is timed and scaled up. Unlike the authors' code, it runs all its
samples at once, which makes it much faster than theirs.
"""

import re
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numba
import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.timing import (
    Row,
    median_seconds,
    on_one_and_two_threads,
    peak_megabytes,
    print_rows,
    seconds_on_threads,
)
from model.core.compute import map_threads
from model.core.context import STANDALONE, Context
from model.core.lanes import ROWS
from model.mobility.analyses import frontier
from model.mobility.datasets.dataset import Dataset, load_dataset
from model.mobility.definition import MODEL
from model.mobility.dynamics import kernels
from model.mobility.dynamics import reference as plain
from model.mobility.dynamics.simulator import Ensemble
from model.mobility.inference.abc_smc import Sampler, calibrate, make_distance
from model.mobility.options import Ceiling
from model.mobility.planning.planner import objective_of
from model.mobility.planning.projection import PAPER_SAMPLES
from model.mobility.planning.reference import anneal
from model.mobility.run import run
from model.mobility.scenario import QUARTERS, RULES, MobilityScenario

PAPER_EVALUATIONS = 1000
TIMED_EVALUATIONS = 10
# With no limit, the best plan for these has about a one in ten chance of overfilling hospitals.
TIGHT = {"weights": {"school": 8000, "work": 15000, "other": 6000}, "capacity": 2500}
LIMIT, STEPS = {"max_overflow_risk": 0.05}, {"hold_days": 14, "levels": QUARTERS}
PLANS = {
    "`whole` plan with bands": {},
    "`receding` plan with bands": {"method": "receding"},
    "plan with a 5% limit on risk that binds": TIGHT | LIMIT,
    "plan with 14-day holds": {"hold_days": 14},
    "plan with 14-day holds and four levels": STEPS,
    "plan with four levels that may change daily": {"levels": QUARTERS},
    "plan with 14-day holds, four levels and that limit": TIGHT | LIMIT | STEPS,
}


def measure() -> list[Row]:
    MODEL.warm_up()
    dataset = load_dataset(MobilityScenario().dataset, STANDALONE)
    society, theta = dataset.society, dataset.posterior("paper").by_name
    start = plain.outbreak(society, theta)
    with threadpool_limits(1):
        plain_run = median_seconds(lambda: plain.simulate(society, theta, start, dataset.mobility), 1, warm=False)
        plain_run /= len(theta["beta"])
        return [
            *_run_rows(dataset, plain_run),
            *_plan_rows(dataset),
            *_scaling_rows(dataset),
            *_calibration_rows(dataset, plain_run),
        ]


def _run_rows(dataset: Dataset, plain_run: float) -> list[Row]:
    samples = dataset.posterior("paper").samples
    distance, ensemble = (
        make_distance(dataset, dataset.recorded, "paper"),
        Ensemble.at_outbreak(dataset.society, samples),
    )
    cases = {
        "scored against the data": lambda: distance(samples),
        "keeping its daily outputs": lambda: ensemble.simulate(dataset.mobility),
    }
    return [
        Row(
            what=f"Mobility: one 184-day run at 1-day steps, batched, on one core, {name}",
            ours=seconds_on_threads(1, work, 25) / len(samples),
            baseline=plain_run,
            baseline_name=f"NumPy, RK4 at 0.1 day, {len(samples):,} runs at once",
        )
        for name, work in cases.items()
    ]


def _plan_rows(dataset: Dataset) -> list[Row]:
    scenario, society = MobilityScenario(), dataset.society
    theta = {name: draws[:PAPER_SAMPLES] for name, draws in dataset.posterior(scenario.calibration).by_name.items()}
    state = plain.simulate(society, theta, plain.outbreak(society, theta), dataset.mobility[:-1])[-1]
    started = time.perf_counter()
    annealed = anneal(
        society, theta, state, dataset.days - 1,
        objective_of(scenario), dataset.floors, scenario.window_days, TIMED_EVALUATIONS,
    )  # fmt: skip
    plain_plan = (time.perf_counter() - started) / annealed.nfev * PAPER_EVALUATIONS * scenario.horizon_days

    plain_name = f"NumPy and dual annealing, extrapolated from {annealed.nfev} of 120,000 evaluations"
    rows = [
        Row(
            what=f"Mobility: a 120-day {name}",
            ours=median_seconds(_slider(scenario.replace(**fields)), 9),
            baseline=plain_plan,
            baseline_name=plain_name + ", with no rules" * bool(fields.keys() & RULES),
        )
        for name, fields in PLANS.items()
    ]

    def trace() -> int:
        frontier.point_of.cache_clear()
        return len(frontier.frontier(scenario, Ceiling(), STANDALONE)["points"])

    points = trace()
    return [
        *rows,
        Row(
            what=f"Mobility: the trade-off, {points} optimal plans with bands",
            ours=median_seconds(trace, 3, warm=False),
            baseline=points * plain_plan,
            baseline_name=f"{plain_name}, for each plan",
        ),
    ]


def _slider(scenario: MobilityScenario, context: Context = STANDALONE) -> Callable[[], object]:
    """As when a slider moves: no two requests are alike."""
    weights = scenario.weights.to_dict()
    school_weights = count(weights["school"])
    return lambda: run(scenario.replace(weights=weights | {"school": next(school_weights)}), context)


def _scaling_rows(dataset: Dataset) -> list[Row]:
    def with_samples(size: int) -> Callable[[], object]:
        fit = dataset.posterior("balanced")
        chosen = np.linspace(0, len(fit.samples) - 1, size).astype(int)
        fit = replace(fit, samples=fit.samples[chosen], distances=fit.distances[chosen], origins=fit.origins[chosen])
        content = replace(dataset, posteriors={"balanced": fit}).to_bytes()
        return _slider(MobilityScenario(dataset="resampled"), Context(fetch_dataset=lambda _: content))

    def seconds_and_bytes(work: Callable[[], object]) -> tuple[float, int]:
        seconds = median_seconds(work)
        peak = peak_megabytes(lambda: work())
        return seconds, peak

    cases = {
        ("of 36 days", "horizon"): [_slider(MobilityScenario(horizon_days=days)) for days in (36, 360)],
        ("on 400 samples", "samples"): [with_samples(size) for size in (400, 4000)],
    }
    rows = []
    for (small, scaled), works in cases.items():
        (short, little), (long, much) = map(seconds_and_bytes, works)
        rows.append(
            Row(
                what=f"Mobility: a `whole` plan {small}",
                ours=short,
                baseline=long,
                baseline_name=f"Ten times the {scaled}, which takes {much / little:.1f} times the memory",
            )
        )
    return rows


def _calibration_rows(dataset: Dataset, plain_run: float) -> list[Row]:
    """Daily counts are not shipped, so this fits their 7-day means, for as long as the shipped fit needed."""
    generations = max(len(record.tolerances) for record in dataset.posterior("paper").runs)
    sampler = Sampler(runs=1, min_generations=generations, max_generations=generations)
    simulations = []

    def fit() -> None:
        simulations.append(calibrate(dataset, dataset.recorded, "paper", sampler, seed=0).runs[0].simulations)

    one, two = on_one_and_two_threads(fit)
    distance, samples = make_distance(dataset, dataset.recorded, "paper"), dataset.posterior("paper").samples
    batches = [np.tile(samples, (10, 1))] * 20
    bare_one, bare_two = on_one_and_two_threads(lambda: map_threads(distance, batches))
    what = f"Mobility: one calibration, for the {generations} generations that reach the paper's tolerance"
    baseline_name = f"NumPy, extrapolated to the same {simulations[0]:,} runs"
    return [
        Row(what=what, ours=two, baseline=plain_run * simulations[0], baseline_name=baseline_name),
        Row(
            what="Mobility: that calibration on two threads",
            ours=two,
            baseline=one,
            baseline_name="One thread",
        ),
        Row(
            what="Mobility: the limit of that on this machine, which is the simulator alone on two threads",
            ours=bare_two,
            baseline=bare_one,
            baseline_name="One thread",
        ),
    ]


def vector_share() -> float:
    """The share of the RK4 step's floating-point arithmetic that is compiled to vector instructions (x86 and ARM)."""
    step = kernels._step
    fresh = numba.jit(**step.targetoptions)(step.py_func)  # Code loaded from the cache cannot be inspected.
    fresh.compile((ROWS, ROWS, numba.float64, ROWS))
    assembly = next(iter(fresh.inspect_asm().values()))
    packed_x86 = [kind == "p" for kind in re.findall(r"\bv?(?:add|sub|mul|fn?m(?:add|sub)\d+)([ps])d\b", assembly)]
    packed_arm = [".2d" in line for line in re.findall(r"\bf(?:add|sub|mul|mla|mls|madd|msub)\b.*", assembly)]
    return float(np.mean(packed_x86 + packed_arm))


if __name__ == "__main__":
    print_rows(measure())
    print(f"\nVector instructions do {vector_share():.0%} of the arithmetic in an RK4 step.")
