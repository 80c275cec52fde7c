"""The reopening model's bands beside Monte Carlo on the same compiled solver: `python -m benchmarks.reopening`."""

from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.timing import Row, median_seconds, peak_megabytes, print_rows
from model.core.result import Band, FloatArray, band
from model.reopening.built_in import FITTED_UNTIL
from model.reopening.calibration import Cases, calibrate
from model.reopening.epidemic import Epidemic, Nodes
from model.reopening.reproduction import homogeneous_run
from model.reopening.run import run
from model.reopening.scenario import ReopeningScenario
from model.reopening.uncertainty import (
    FOR_BOTH_INPUTS,
    FOR_HIDDEN_CASES,
    HIDDEN_SHAPE,
    RATES_SHAPE,
    Method,
    equally_likely,
)

RUNS = 10_000
BATCH = 20  # Runs solved together: small enough to stay in the processor's cache.
EDGES = ("low95", "low50", "high50", "high95")
SCENARIO = ReopeningScenario()
ITALY = Epidemic.of(SCENARIO)


def expansion_band(method: Method, epidemic: Epidemic = ITALY) -> Band:
    course = epidemic.course(SCENARIO.stages, SCENARIO.mode)
    return method.spread(epidemic.active(epidemic.follow(course, method.nodes, SCENARIO.under_reporting))).band()


def direct_band(hidden: FloatArray, rates: FloatArray) -> Band:
    """From one plain run at each point."""
    course = ITALY.course(SCENARIO.stages, SCENARIO.mode)
    batches = (
        Nodes(hidden=hidden[at : at + BATCH], rates=rates[at : at + BATCH]) for at in range(0, len(hidden), BATCH)
    )
    active = np.hstack([ITALY.active(ITALY.follow(course, nodes, SCENARIO.under_reporting)) for nodes in batches])
    return band(active, also=(50, 95))


def monte_carlo_band(both_inputs: bool, seed: int = 0) -> Band:
    random = np.random.default_rng(seed)
    return direct_band(
        *(random.beta(shape, shape, RUNS) * on for shape, on in ((HIDDEN_SHAPE, 1), (RATES_SHAPE, both_inputs)))
    )


def band_error(ours: Band, reference: Band) -> float:
    """The worst relative error of any edge of the 50% and 95% bands, on any day."""
    return max(float(np.abs(np.divide(ours[edge], reference[edge]) - 1).max()) for edge in EDGES)


def measure() -> list[Row]:
    with threadpool_limits(1):
        return [*_band_rows(False), *_band_rows(True), _calibration_row(), _horizon_row()]


def _band_rows(both_inputs: bool) -> list[Row]:
    method = FOR_BOTH_INPUTS if both_inputs else FOR_HIDDEN_CASES
    inputs = "both uncertain inputs" if both_inputs else "one uncertain input"
    if both_inputs:
        hidden, rates = np.meshgrid(equally_likely(HIDDEN_SHAPE, 128), equally_likely(RATES_SHAPE, 256))
        reference = direct_band(hidden.ravel(), rates.ravel())
    else:
        reference = direct_band(equally_likely(HIDDEN_SHAPE, RUNS), np.zeros(RUNS))
    errors = [band_error(monte_carlo_band(both_inputs, seed), reference) for seed in range(5)]
    monte_carlo = median_seconds(partial(monte_carlo_band, both_inputs), 3, warm=False)
    return [
        Row(
            what=f"Reopening: bands of active cases, {inputs} "
            f"(error {band_error(expansion_band(method), reference):.2%} against plain runs on a fine grid)",
            ours=median_seconds(partial(expansion_band, method), 25),
            baseline=monte_carlo,
            baseline_name=f"Monte Carlo, {RUNS:,} compiled runs (median error {np.median(errors):.2%} in 5 seeds)",
        ),
        Row(
            what=f"Reopening: a slider move with both outcomes and all bands, {inputs}",
            ours=median_seconds(partial(run, SCENARIO.replace(uncertain_rates=both_inputs)), 15),
            baseline=4 * monte_carlo,
            baseline_name="That Monte Carlo, extrapolated to cases and deaths in both outcomes",
        ),
    ]


def _calibration_row() -> Row:
    """Daily counts are not shipped, so this fits the model's own Italy."""
    country = ITALY.country
    _, _, active, removed = ITALY.population * homogeneous_run(ITALY).T
    totals = {"confirmed": active + removed, "deaths": 0.2 * removed, "recovered": 0.8 * removed}
    cases = Cases(start=country.start, population=ITALY.population, **totals)
    return Row(
        what="Reopening: calibrating one country",
        ours=median_seconds(lambda: calibrate(cases, country.lockdown, FITTED_UNTIL), 3),
        baseline=median_seconds(partial(run, SCENARIO)),
        baseline_name="One slider move, for scale",
    )


def _horizon_row() -> Row:
    short, long = (
        lambda days=days: expansion_band(FOR_HIDDEN_CASES, replace(ITALY, days=days))
        for days in (ITALY.days, 10 * ITALY.days)
    )
    ours, baseline = median_seconds(long, 15), median_seconds(short, 15)
    memory = peak_megabytes(long) / peak_megabytes(short)
    return Row(
        what=f"Reopening: bands, ten times the days ({memory:.1f} times the memory)",
        ours=ours,
        baseline=baseline,
        baseline_name=f"{ITALY.days} days",
    )


if __name__ == "__main__":
    print_rows(measure())
