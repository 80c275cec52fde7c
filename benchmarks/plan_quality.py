"""How well plans under rules turn out on seeded random settings: `python -m benchmarks.plan_quality [COUNT]`.

It measures costs and risks, not speed, and takes some minutes. COUNT shortens both trials.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from model.core.context import STANDALONE
from model.core.result import FloatArray
from model.mobility.datasets.dataset import load_dataset
from model.mobility.planning.optimiser import Holds
from model.mobility.planning.planner import Planner
from model.mobility.run import run
from model.mobility.scenario import BUILT_IN, MAX_WEIGHT, QUARTERS, SETTINGS, MobilityScenario

RULE_SEED, RULE_SETTINGS = 909, 60
RISK_SEED, RISK_SETTINGS = 2024, 40
DATASET_ODDS = (0.4, 0.02, 0.1, 0.1, 0.18, 0.2)  # in the order of BUILT_IN
LIMIT = 0.05
NOISE = 0.001  # Costs within this share of the daily optimum's count as equal.
SIMPLE: dict[str, Any] = {"hold_days": 14, "levels": QUARTERS}
RULES: tuple[dict[str, Any], ...] = ({}, {"hold_days": 14}, {"hold_days": 28}, SIMPLE, SIMPLE | {"hold_days": 28})


def _least_peaks(planner: Planner) -> FloatArray:
    """(sample) people in hospital at the peak, under the strictest plan."""
    scenario = planner.scenario
    return planner.forecaster.peaks(np.tile(planner.strictest, (scenario.horizon_days, 1)), scenario.compliance)


def _draw(rng: np.random.Generator) -> MobilityScenario:
    """Four in five get a capacity that the strictest plan only just keeps."""
    dataset = str(rng.choice(list(BUILT_IN), p=DATASET_ODDS))
    calibration = str(rng.choice(list(load_dataset(dataset, STANDALONE).posteriors)))
    weights = np.round(10 ** rng.uniform(1.5, 3.5) * 10 ** rng.uniform(-0.5, 0.5, 3))
    scenario = MobilityScenario().replace(
        dataset=dataset,
        calibration=calibration,
        weights=dict(zip(SETTINGS, weights.tolist(), strict=True)),
        compliance=float(rng.choice([1, 1, 0.9, 0.75])),
        transmissibility=float(rng.choice([1, 1, 1.15, 1.3])),
    )
    if rng.random() >= 0.8:
        return scenario
    least = np.quantile(_least_peaks(Planner.of(scenario, STANDALONE)), 0.97)
    return scenario.replace(capacity=round(least * 10 ** rng.uniform(0, 0.25)))


def _dearer(scenario: MobilityScenario) -> MobilityScenario:
    """Closing costs ten times as much, so that a limit on risk is likely to bind."""
    weights = {name: min(MAX_WEIGHT, 10 * weight) for name, weight in scenario.weights.to_dict().items()}
    return scenario.replace(weights=weights)


def _settings(rng: np.random.Generator, count: int) -> Iterator[MobilityScenario]:
    for index in range(count):
        scenario = _draw(rng)
        if index % 2:
            scenario = _dearer(scenario).replace(max_overflow_risk=float(rng.choice([0.02, 0.05, 0.1])))
        yield scenario


@dataclass(frozen=True)
class _Trial:
    """The prices follow RULES. `over_rounding` is None where the rounded daily optimum breaks the limit."""

    prices: list[float]
    planning_prices: list[float]
    meets_limit: bool
    over_rounding: float | None


def _try_rules(scenario: MobilityScenario) -> _Trial:
    summaries = [run(scenario.replace(**rules)).summary for rules in RULES]
    planner, days = Planner.of(scenario.replace(**SIMPLE), STANDALONE), scenario.horizon_days
    plans = planner.solve(STANDALONE)
    holds = Holds.every(14, days, plans.daily[days:])
    rounded = planner.rounded(plans.daily, holds).repeat(holds.lengths, axis=0)
    risk = planner.project(rounded).overflow_risk(scenario.capacity, planner.risk_samples)
    is_allowed = scenario.max_overflow_risk is None or risk <= scenario.max_overflow_risk
    return _Trial(
        prices=[summary["cost"] / summaries[0]["cost"] - 1 for summary in summaries],
        planning_prices=[summary["planning_cost"] / summaries[0]["planning_cost"] - 1 for summary in summaries],
        meets_limit=all(summary.get("risk_limit_met", True) for summary in summaries),
        over_rounding=planner.cost(plans.best[:days]) / planner.cost(rounded) - 1 if is_allowed else None,
    )


def _misses(excess: FloatArray, allowed: float) -> str:
    return f"missed in {(excess > allowed).sum()} of {len(excess)}, by up to {excess.max(initial=0):.2%}"


def _rule_rows(count: int) -> Iterator[tuple[str, str]]:
    trials = [_try_rules(scenario) for scenario in _settings(np.random.default_rng(RULE_SEED), count)]
    prices = np.array([trial.prices for trial in trials])
    for name, price in (("14-day holds", prices[:, 1]), ("14-day holds in quarters", prices[:, 3])):
        yield f"Price of {name}", f"median {np.median(price):.2%}, at most {price.max():.1%}"
    over_rounding = np.array([trial.over_rounding for trial in trials if trial.over_rounding is not None])
    yield "Never dearer than the rounded daily optimum", _misses(over_rounding, 1e-9)
    for cost, each in (("planning_cost", np.array([trial.planning_prices for trial in trials])), ("cost", prices)):
        _, held, held_longer, simple, simple_longer = each[[trial.meets_limit for trial in trials]].T
        falls = np.maximum(held, 0) - held_longer
        yield f"Order of `{cost}`: daily, 14-day holds, 28-day holds", _misses(np.maximum(-held, falls), NOISE)
        yield f"Order of `{cost}`: daily, then 14-day holds in quarters", _misses(-simple, NOISE)
        yield f"Order of `{cost}`: 14-day, then 28-day holds in quarters", _misses(simple - simple_longer, NOISE)


def _unseen_risks() -> Iterator[float]:
    """Where the limit binds and can be met: the risk, on half a posterior, of a plan made on the other half."""
    rng = np.random.default_rng(RISK_SEED)
    list(_settings(rng, RISK_SETTINGS))  # The documented figures start at this point in the stream.
    found = 0
    while True:
        scenario = _dearer(_draw(rng))
        free = Planner.of(scenario, STANDALONE)
        forecaster, capacity = free.forecaster, scenario.capacity
        binds = free.project(free.plan(STANDALONE)).overflow_risk(capacity) >= 0.08
        if not binds or np.mean(_least_peaks(free) > capacity) > LIMIT / 2:
            continue
        is_seen = rng.permutation(forecaster.ensemble.size) < forecaster.ensemble.size // 2
        seen, unseen = (forecaster.among(forecaster.severe_to_mild[half]) for half in (is_seen, ~is_seen))
        planner = Planner(scenario.replace(max_overflow_risk=LIMIT, **(SIMPLE if found % 2 else {})), seen)
        if planner.risk_of_holding(planner.strictest) <= LIMIT:
            found += 1
            yield float(np.mean(unseen.peaks(planner.plan(STANDALONE), scenario.compliance) > capacity))


def main(count: int | None = None) -> None:
    print("| Quantity | Ours |\n| --- | --- |")
    for quantity, ours in _rule_rows(count or RULE_SETTINGS):
        print(f"| {quantity} | {ours} |", flush=True)
    risks = list(islice(_unseen_risks(), count or RISK_SETTINGS))
    spread = f"mean {np.mean(risks):.1%}, standard deviation {100 * np.std(risks):.1f} points"
    print(f"| A {LIMIT:.0%} limit, on samples that the planner never saw | {spread} |")


if __name__ == "__main__":
    with threadpool_limits(1):
        main(*map(int, sys.argv[1:2]))
