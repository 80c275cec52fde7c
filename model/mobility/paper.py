"""The figures of Dutta, Gomes, Kalise and Pacchiardi (arXiv:2006.16059v2), and ours beside them."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from model.core.context import STANDALONE, Context
from model.core.definition import PaperRow
from model.core.result import FloatArray
from model.mobility.datasets.dataset import load_dataset
from model.mobility.inference.goodness_of_fit import replay
from model.mobility.run import run
from model.mobility.scenario import BUILT_IN, SETTINGS, MobilityScenario

# Table 1: each posterior mean and standard deviation, in the fits to these dates.
TABLE_1_FITS = tuple(f"england-2020-{day}" for day in ("04-11", "04-26", "05-11", "05-23", "08-31"))
TABLE_1 = {
    "beta": ((0.13, 0.06), (0.13, 0.03), (0.12, 0.03), (0.13, 0.03), (0.13, 0.03)),
    "dL": ((3.09, 1.78), (1.61, 0.51), (1.5, 0.43), (1.57, 0.42), (1.81, 0.5)),
    "dC": ((4.12, 2.16), (2.46, 1.12), (2.24, 0.87), (2.12, 0.8), (2.84, 1.08)),
    "dR": ((2.9, 1.92), (1.67, 0.5), (1.81, 0.68), (1.54, 0.4), (1.74, 0.49)),
    "dRC": ((9.94, 2.67), (11.42, 1.83), (11.95, 1.6), (12.08, 1.51), (12.65, 1.25)),
    "dD": ((4.98, 2.35), (5.19, 2.33), (5.83, 2.14), (5.54, 2.19), (7.44, 1.8)),
    "rho_1": ((0.08, 0.07), (0.08, 0.07), (0.07, 0.07), (0.06, 0.06), (0.07, 0.07)),
    "rho_2": ((0.11, 0.12), (0.1, 0.12), (0.04, 0.04), (0.05, 0.05), (0.05, 0.05)),
    "rho_3": ((0.16, 0.16), (0.1, 0.08), (0.09, 0.08), (0.08, 0.08), (0.12, 0.14)),
    "rho_4": ((0.52, 0.25), (0.51, 0.21), (0.59, 0.23), (0.54, 0.22), (0.53, 0.21)),
    "rho_5": ((0.81, 0.14), (0.82, 0.13), (0.83, 0.13), (0.79, 0.14), (0.81, 0.14)),
    "q_1": ((0.28, 0.26), (0.28, 0.23), (0.29, 0.26), (0.26, 0.23), (0.33, 0.27)),
    "q_2": ((0.21, 0.23), (0.22, 0.23), (0.35, 0.32), (0.28, 0.25), (0.3, 0.27)),
    "q_3": ((0.26, 0.26), (0.33, 0.26), (0.31, 0.24), (0.33, 0.27), (0.33, 0.27)),
    "q_4": ((0.42, 0.22), (0.35, 0.16), (0.29, 0.14), (0.26, 0.11), (0.35, 0.18)),
    "q_5": ((0.82, 0.12), (0.8, 0.13), (0.78, 0.14), (0.8, 0.13), (0.81, 0.14)),
    "Nin": ((303, 132), (249, 140), (264, 131), (276, 133), (340, 111)),
    "a123": ((0.48, 0.15), (0.64, 0.18), (0.59, 0.19), (0.63, 0.21), (0.36, 0.06)),
    "a4": ((0.39, 0.26), (0.5, 0.25), (0.54, 0.27), (0.57, 0.23), (0.43, 0.28)),
    "a5": ((0.68, 0.23), (0.74, 0.19), (0.75, 0.2), (0.71, 0.23), (0.74, 0.19)),
}
FRANCE_MEANS = {"dRC": 13.57, "Nin": 421}
AUGUST = "england-2020-08-31"
# The authors' plans from 1 September: mean opening by weights, both as school, work, other.
MEAN_OPENING = {(150, 150, 150): (0.881, 0.627, 0.656), (150, 300, 3): (0.902, 0.844, 0.415)}
OPENING_TOLERANCE = 0.05
RECORDED_DEATHS = (20, 215, 2298, 11233, 15797)  # In England's hospitals to 31 August, by age.


def means_within_one_deviation(dataset_id: str) -> int:
    """How many of our twenty posterior means lie within one of Table 1's standard deviations of its means."""
    ours, column = load_dataset(dataset_id, STANDALONE).posterior("paper").by_name, TABLE_1_FITS.index(dataset_id)
    theirs = {name: row[column] for name, row in TABLE_1.items()}
    return sum(bool(abs(ours[name].mean() - mean) <= deviation) for name, (mean, deviation) in theirs.items())


def fitted_deaths(dataset_id: str, calibration: str) -> FloatArray:
    """(age band) the posterior's mean deaths up to the last fitted day."""
    dataset = load_dataset(dataset_id, STANDALONE)
    counts = replay(dataset, dataset.posterior(calibration), dataset.days)
    deaths: FloatArray = counts.deaths.sum(axis=0).mean(axis=1)
    return deaths


def paper_scenario(weights: tuple[int, int, int], **changes: object) -> MobilityScenario:
    """The paper's calibration and method."""
    fields = {"calibration": "paper", "method": "receding", "weights": dict(zip(SETTINGS, weights, strict=True))}
    return MobilityScenario.parse(fields | changes)


def deaths_by_window(context: Context = STANDALONE) -> list[float]:
    """Deaths in the 90 days from 24 May with windows of 20, 30 and 40 days: the paper's Figure 7."""
    scenario = paper_scenario((100, 100, 100), dataset="england-2020-05-23", horizon_days=90)
    return [run(scenario.replace(window_days=days), context).summary["deaths"] for days in (20, 30, 40)]


def reproduce(data: Path | None, context: Context) -> list[PaperRow]:
    """Plans are computed now. Posteriors are always the shipped ones, so the raw data is not needed."""
    return [*_calibration_rows(), *_plan_rows(context)]


def _calibration_rows() -> Iterator[PaperRow]:
    for dataset_id in TABLE_1_FITS:
        within = means_within_one_deviation(dataset_id)
        yield PaperRow(
            quantity=f"{BUILT_IN[dataset_id]}: posterior means within one standard deviation of Table 1",
            paper="20 parameters",
            ours=f"{within} of 20",
            reproduced=within >= (18 if dataset_id >= "england-2020-05-23" else 17),
            precomputed=True,
        )
    france = load_dataset("france-2020-08-31", STANDALONE).posterior("paper")
    ours = dict(zip(france.names, france.samples.mean(axis=0), strict=True))
    yield PaperRow(
        quantity="France: days in hospital before recovery; people infected on 1 March",
        paper="; ".join(f"{value:,}" for value in FRANCE_MEANS.values()),
        ours=f"{ours['dRC']:.2f}; {ours['Nin']:,.0f}",
        reproduced=all(abs(ours[name] / value - 1) < 0.25 for name, value in FRANCE_MEANS.items()),
        note="The paper's French files double the people in hospital and shift the ages. We fit the official figures, "
        "with wider priors.",
        precomputed=True,
    )
    for calibration in ("paper", "balanced"):
        deaths = fitted_deaths(AUGUST, calibration)
        ratio = deaths / RECORDED_DEATHS
        yield PaperRow(
            quantity=f"England to 31 August: deaths in the five age groups, {calibration} calibration",
            paper="recorded: " + "; ".join(f"{count:,}" for count in RECORDED_DEATHS),
            ours="; ".join(f"{count:,.0f}" for count in deaths),
            reproduced=bool((np.abs(ratio[2:] - 1) <= 0.15).all() and (np.abs(np.log2(ratio[:2])) <= 1).all()),
            note="The paper's distance hardly sees small counts." if calibration == "paper" else "",
            precomputed=True,
        )


def _plan_rows(context: Context) -> Iterator[PaperRow]:
    for weights, theirs in MEAN_OPENING.items():
        mean_open = run(paper_scenario(weights), context).summary["mean_open"]
        ours = [mean_open[name] for name in SETTINGS]
        yield PaperRow(
            quantity=f"Mean opening of schools, work and other places from 1 September, weights {weights}",
            paper="; ".join(f"{value:.3f}" for value in theirs),
            ours="; ".join(f"{value:.3f}" for value in ours),
            reproduced=bool(np.allclose(ours, theirs, rtol=0, atol=OPENING_TOLERANCE)),
            note="The paper's figures are means of the authors' published plans. Both searches use fifty samples, "
            "and other draws of fifty move these figures by up to 0.1.",
        )
    deaths = deaths_by_window(context)
    yield PaperRow(
        quantity="Deaths in the 90 days from 24 May, with windows of 20, 30 and 40 days",
        paper="falling",
        ours="; ".join(f"{count:,.0f}" for count in deaths),
        reproduced=deaths[0] > deaths[1] > deaths[2],
    )
