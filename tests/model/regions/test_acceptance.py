"""The calibrated model against reference values."""

from functools import cache

import numpy as np
import pytest

from model.core.context import STANDALONE
from model.core.settings import Settings
from model.regions import kernels
from model.regions.analyses.frontier import frontier, means
from model.regions.analyses.undetected_spread import undetected_spread
from model.regions.options import QuietSpell
from model.regions.paper import LOOSE_NATIONAL, STRICT_LOCAL, targeted
from model.regions.parameters import FIRST_DAY, LAST_DAY
from model.regions.paths import NationalPaths, Setup, each_path
from model.regions.scenario import TRIGGERED, RegionsScenario

DISTANCING = {"policy": "distancing"}


@cache
def _paths(scenario):
    def keep(setup, epidemic):
        history = epidemic.run_to(LAST_DAY)
        return NationalPaths.of(setup, history), history.died.sum(axis=0)

    outcomes, by_region = zip(*each_path([Setup.of(scenario)], keep)[0], strict=True)
    return NationalPaths.stack(outcomes), np.mean(by_region, axis=0)


def paths(fields):
    """Under a fixed schedule paths differ by only 0.3%, so a few of them are enough."""
    scenario = RegionsScenario.parse(fields)
    return _paths(scenario if scenario.policy in TRIGGERED else scenario.replace(paths=5))


def mean(fields, key):
    return paths(fields)[0].samples()[key].mean()


@pytest.mark.parametrize(
    ("fields", "deaths", "cost", "tolerance"),
    [
        (DISTANCING, 155_600, 2.78, 0.03),
        (DISTANCING | {"lockdown_days": 335}, 153_500, 3.38, 0.03),
        (DISTANCING | {"compliance": 0.6}, 133_200, 3.23, 0.03),
        (targeted(0, 1, 0.5), 168_600, 2.21, 0.03),
        (targeted(0.5, 1, 0.5), 172_100, 1.89, 0.03),
        (targeted(1, 1, 0.5), 174_900, 1.57, 0.03),
        (targeted(0.5, 0.5, 0.3), 137_600, 2.92, 0.03),
        (LOOSE_NATIONAL | {"detection": 0.2}, 123_200, 3.11, 0.05),
        (LOOSE_NATIONAL | {"detection": 0.5}, 91_500, 3.71, 0.05),
        ({"policy": "central"}, 144_100, 2.82, 0.05),
        ({}, 131_000, 2.88, 0.03),
        ({"shielding": True}, 72_400, 3.35, 0.03),
        (STRICT_LOCAL, 56_500, 4.20, 0.03),
    ],
)
def test_deaths_and_social_cost(fields, deaths, cost, tolerance):
    assert mean(fields, "deaths") == pytest.approx(deaths, rel=tolerance)
    assert mean(fields, "social_cost") == pytest.approx(cost * 1e11, rel=tolerance)


def test_no_intervention():
    outcome, _ = paths({"policy": "none"})
    assert outcome.deaths.mean() == pytest.approx(227_700, rel=0.03)
    assert outcome.ill.mean(axis=0).max() == pytest.approx(3.48e6, rel=0.03)
    assert outcome.onsets.mean() == pytest.approx(12.7e6, rel=0.03)
    assert not outcome.social_cost.any()


def test_deaths_by_16_june_and_the_recovered_on_1_august():
    history = Setup.of(RegionsScenario(policy="distancing")).mean_field(153)
    assert history.count(kernels.DEAD)[107 - FIRST_DAY - 1] == pytest.approx(40_300, rel=0.04)
    assert history.count(kernels.RECOVERED)[-1] == pytest.approx(18.1e6, rel=0.03)


def test_opening_schools_costs_lives_in_order_but_fewer_than_opening_pubs():
    shut, half, full = (mean(targeted(school, 1, 0.5), "deaths") for school in (0, 0.5, 1))
    assert shut < half < full
    saved = 1 - mean(targeted(1, 1, 0.2), "deaths") / mean(targeted(0, 1, 1), "deaths")
    assert saved == pytest.approx(0.35, abs=0.03)


def test_second_peaks():
    assert mean({"policy": "central"}, "second_peak") == pytest.approx(416_000, rel=0.1)
    assert mean({}, "second_peak") == pytest.approx(292_000, rel=0.1)


def test_most_regions_lose_fewer_lives_under_local_control():
    assert np.mean(paths({})[1] < paths({"policy": "central"})[1]) > 0.85


def test_more_distancing_beats_a_longer_lockdown():
    for key in ("deaths", "social_cost"):
        assert mean(DISTANCING | {"compliance": 0.6}, key) < mean(DISTANCING | {"lockdown_days": 335}, key)


def test_more_testing_lowers_deaths_and_raises_the_cost():
    ladder = [LOOSE_NATIONAL | {"paths": 10}, *(LOOSE_NATIONAL | {"detection": share} for share in (0.2, 0.5))]
    assert (np.diff([mean(fields, "deaths") for fields in ladder]) < 0).all()
    assert (np.diff([mean(fields, "social_cost") for fields in ladder]) > 0).all()


def grid_deaths(**wanted):
    points = frontier(RegionsScenario(), Settings(), STANDALONE)["policies"]
    return np.array([means(point)[1] for point in points if wanted.items() <= point["settings"].items()])


def test_shielding_cuts_deaths_for_every_targeted_policy():
    shielded, unshielded = (grid_deaths(policy="targeted", shielding=shielding) for shielding in (True, False))
    assert (shielded < unshielded).sum() == 60


def test_local_triggers_nearly_always_give_fewer_deaths_than_national_ones():
    local, national = (grid_deaths(policy=policy, shielding=False) for policy in TRIGGERED)
    assert len(local) == 60
    assert (local < national).sum() >= 54


def test_undetected_spread_falls_with_the_wait_and_with_testing():
    def chances(detection, *days):
        return undetected_spread(RegionsScenario(detection=detection), QuietSpell(), STANDALONE, days)["chance"]

    by_wait = chances(0.045, 20, 60, 150)
    by_testing = [by_wait[1], *chances(0.2, 60), *chances(0.5, 60)]
    assert by_wait == pytest.approx([1.0, 0.9, 0.16], abs=0.12)
    assert by_testing == pytest.approx([0.9, 0.5, 0.19], abs=0.12)
    assert (np.diff([by_wait, by_testing]) < 0).all()
