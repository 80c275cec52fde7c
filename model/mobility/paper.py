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

# Table 1: posterior means, then standard deviations, in the order of `parameters.NAMES`.
TABLE_1 = {
    "england-2020-04-11": (
        (.13, 3.09, 4.12, 2.90, 9.94, 4.98, .08, .11, .16, .52, .81, .28, .21, .26, .42, .82, 303, .48, .39, .68),
        (.06, 1.78, 2.16, 1.92, 2.67, 2.35, .07, .12, .16, .25, .14, .26, .23, .26, .22, .12, 132, .15, .26, .23),
    ),
    "england-2020-04-26": (
        (.13, 1.61, 2.46, 1.67, 11.42, 5.19, .08, .10, .10, .51, .82, .28, .22, .33, .35, .80, 249, .64, .50, .74),
        (.03, .51, 1.12, .50, 1.83, 2.33, .07, .12, .08, .21, .13, .23, .23, .26, .16, .13, 140, .18, .25, .19),
    ),
    "england-2020-05-11": (
        (.12, 1.50, 2.24, 1.81, 11.95, 5.83, .07, .04, .09, .59, .83, .29, .35, .31, .29, .78, 264, .59, .54, .75),
        (.03, .43, .87, .68, 1.60, 2.14, .07, .04, .08, .23, .13, .26, .32, .24, .14, .14, 131, .19, .27, .20),
    ),
    "england-2020-05-23": (
        (.13, 1.57, 2.12, 1.54, 12.08, 5.54, .06, .05, .08, .54, .79, .26, .28, .33, .26, .80, 276, .63, .57, .71),
        (.03, .42, .80, .40, 1.51, 2.19, .06, .05, .08, .22, .14, .23, .25, .27, .11, .13, 133, .21, .23, .23),
    ),
    "england-2020-08-31": (
        (.13, 1.81, 2.84, 1.74, 12.65, 7.44, .07, .05, .12, .53, .81, .33, .30, .33, .35, .81, 340, .36, .43, .74),
        (.03, .50, 1.08, .49, 1.25, 1.80, .07, .05, .14, .21, .14, .27, .27, .27, .18, .14, 111, .06, .28, .19),
    ),
}  # fmt: skip
FRANCE_MEANS = {"dRC": 13.57, "Nin": 421}
AUGUST = "england-2020-08-31"
# The authors' plans from 1 September: mean opening by weights, both as school, work, other.
MEAN_OPENING = {(150, 150, 150): (0.881, 0.627, 0.656), (150, 300, 3): (0.902, 0.844, 0.415)}
OPENING_TOLERANCE = 0.05
RECORDED_DEATHS = (20, 215, 2298, 11233, 15797)  # In England's hospitals to 31 August, by age.


def means_within_one_deviation(dataset_id: str) -> int:
    """How many of our twenty posterior means lie within one of Table 1's standard deviations of its means."""
    means, deviations = np.array(TABLE_1[dataset_id])
    ours = load_dataset(dataset_id, STANDALONE).posterior("paper").samples.mean(axis=0)
    return int((np.abs(ours - means) <= deviations).sum())


def fitted_deaths(dataset_id: str, calibration: str) -> FloatArray:
    """(age band) the posterior's mean deaths up to the last fitted day."""
    dataset = load_dataset(dataset_id, STANDALONE)
    counts = replay(dataset, dataset.posterior(calibration).samples, dataset.days)
    deaths: FloatArray = counts[:, :-1].sum(axis=0).mean(axis=1)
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
    for dataset_id in TABLE_1:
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
        ours = list(run(paper_scenario(weights), context).summary["mean_open"].values())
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
