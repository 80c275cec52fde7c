"""The shipped posteriors and their plans, against the paper and the records."""

import numpy as np
import pytest

from model.core.context import STANDALONE
from model.mobility import paper
from model.mobility.datasets.dataset import load_dataset
from model.mobility.run import run
from model.mobility.scenario import BUILT_IN


@pytest.mark.parametrize(
    ("date", "tolerance", "required"),
    [("04-11", 2500, 17), ("04-26", 2800, 17), ("05-11", 3600, 17), ("05-23", 4000, 18), ("08-31", 5000, 18)],
)
def test_posterior_means_match_table_1(date, tolerance, required):
    dataset_id = f"england-2020-{date}"
    assert [each.tolerances[-1] for each in load_dataset(dataset_id, STANDALONE).posterior("paper").runs] == [
        tolerance
    ] * 4
    assert paper.means_within_one_deviation(dataset_id) >= required


def test_balanced_fit_matches_recorded_deaths_by_age():
    ratio = paper.fitted_deaths("england-2020-08-31", "balanced") / [20, 215, 2_298, 11_233, 15_797]
    assert (np.abs(ratio[2:] - 1) < 0.15).all()
    assert ((ratio[:2] > 0.5) & (ratio[:2] < 2)).all()


@pytest.mark.parametrize(
    ("weights", "expected"), [((150, 150, 150), [0.881, 0.627, 0.656]), ((150, 300, 3), [0.902, 0.844, 0.415])]
)
def test_receding_matches_the_authors_plans_and_whole_costs_less(weights, expected):
    receding, whole = (run(paper.paper_scenario(weights, method=method)).summary for method in ("receding", "whole"))
    assert list(receding["mean_open"].values()) == pytest.approx(expected, abs=0.05)
    assert whole["cost"] <= 0.85 * receding["cost"]


def test_longer_windows_save_lives():
    short, middle, long = paper.deaths_by_window()
    assert short > middle > long


def test_reproduce_shows_misses_too():
    rows = paper.reproduce(None, STANDALONE)
    assert {type(row.reproduced) for row in rows} == {bool}
    missed = [row for row in rows if not row.reproduced]
    assert [row.quantity[:7] for row in missed] == ["France:", "England"]
    assert all(row.note for row in missed)


@pytest.mark.parametrize("dataset_id", BUILT_IN)
@pytest.mark.parametrize("calibration", ["balanced", "paper"])
def test_shipped_posteriors_pool_independent_runs(dataset_id, calibration):
    dataset = load_dataset(dataset_id, STANDALONE)
    posterior = dataset.posterior(calibration)
    low, high = np.array([dataset.priors[name] for name in posterior.names]).T
    assert dataset_id.endswith(dataset.dates(dataset.days - 1, 1)[0])
    assert len(np.unique(posterior.samples, axis=0)) >= 500
    assert len(set(posterior.origins)) == len(posterior.runs) > 1
    assert ((posterior.samples >= low) & (posterior.samples <= high)).all()
    assert all(0 < spread < np.inf for spread in posterior.disagreement.values())
