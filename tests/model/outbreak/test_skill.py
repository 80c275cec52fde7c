"""A seeded slice of the table of skill. Each place and season has the settings that were tuned without it."""

import numpy as np
import pytest

from model.outbreak.evidence.halves import tuned_without
from model.outbreak.evidence.hubs import european_rounds, influenza_rounds
from model.outbreak.evidence.skill import Trial, against_hub, scored_rounds
from model.outbreak.forecasting import scores
from model.outbreak.forecasting.forecasters.filter import Filter
from model.outbreak.observations.targets import DEATHS, HOSPITAL

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def trial(data_dir):
    return Trial(data=data_dir, tuned=tuned_without, filter=Filter(size=400))


def test_four_weeks_of_deaths_are_forecast_far_better_than_by_no_change(trial):
    found = trial.four_weeks
    unchanged = scores.log_errors(4 * found.last[:, DEATHS], found.recorded[..., DEATHS].sum(axis=1))
    assert abs(found.errors(DEATHS)).mean() < 0.5 * np.nanmean(abs(unchanged))
    assert scores.typical_error(trial.from_only("deaths", "hospital").errors(DEATHS)) <= 1.38
    assert scores.typical_error(trial.from_only("deaths").errors(DEATHS)) <= 1.55


@pytest.mark.parametrize("target", [DEATHS, HOSPITAL])
def test_the_ranges_hold_as_often_as_they_say(trial, target):
    weekly = trial.four_weeks.weekly(target)
    assert 0.87 <= scores.held(*weekly, 90).mean() <= 0.93
    assert 0.45 <= scores.held(*weekly, 50).mean() <= 0.57


def test_long_ranges_hold_given_the_mobility_that_followed(trial):
    assert 0.85 <= trial.long_range(17)[0] <= 0.95


def test_it_keeps_up_with_the_hubs(trial):
    europe, influenza = scored_rounds(list(european_rounds(trial.data)))[::5], list(influenza_rounds(trial.data))[::2]
    assert against_hub(trial.hub(europe), europe) <= 1.0
    assert against_hub(trial.hub(influenza), influenza) <= 1.15


def test_knowing_of_a_closure_mends_the_forecast_but_a_reopening_is_overstated(trial):
    lever = trial.lever()
    (_, held, known), (_, held_before_rise, known_before_rise) = lever["falls"], lever["rises"]
    assert 0.9 < known < held / 1.15
    assert held_before_rise * 1.15 < known_before_rise
    assert 1 < known_before_rise < 1.15


def test_the_scale_of_infection_agrees_with_the_antibody_survey(trial):
    assert 0.03 <= trial.uk_immune() <= 0.08
