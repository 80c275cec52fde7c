from dataclasses import replace

import numpy as np
import pytest

from model.regions import kernels
from model.regions import reference as plain
from model.regions.england import ContactLevels, england
from model.regions.paper import targeted
from model.regions.parameters import EARLIEST_RELEASE, FIRST_DAY, LAST_DAY, PER_100K
from model.regions.paths import Setup
from model.regions.scenario import RegionsScenario

RELEASE_STEP = EARLIEST_RELEASE - FIRST_DAY


def set_up(**fields):
    return Setup.of(RegionsScenario.parse(fields))


@pytest.mark.parametrize(
    ("fields", "deaths", "cost"),
    [
        ({"policy": "none"}, 234_092, 0),
        ({"policy": "distancing"}, 165_163, 2.8506),
        (targeted(0.5, 0.5, 0.3), 147_737, 2.9819),
        (targeted(0.5, 0.5, 0.3) | {"shielding": True}, 76_966, 3.3678),
        ({"policy": "central"}, 145_567, 2.9285),
        ({"policy": "regional"}, 143_869, 2.9329),
    ],
)
def test_the_uncalibrated_mean_field_matches_an_independent_implementation(fields, deaths, cost):
    setup = Setup.on(RegionsScenario.parse(fields), england("low"), ContactLevels.everywhere(133, 1, 0.12, 33))
    history = setup.mean_field()
    assert history.count(kernels.DEAD)[-1] == pytest.approx(deaths, rel=0.001)
    assert setup.social_cost(history) == pytest.approx(cost * 1e11, rel=0.001)


def test_england_as_published(records):
    country = records.country("low")
    assert country.population.sum() == 56_171_302
    assert country.first_exposed.sum() == 230_759
    assert country.mixing.sum(axis=1) == pytest.approx(1)
    assert country.own_mixing.min() == pytest.approx(0.155, abs=0.001)  # Westminster


def test_the_shipped_england_is_close_to_that():
    country = england("low")
    assert country.population.sum() == pytest.approx(56_171_302, rel=0.001)
    assert country.first_exposed.sum() == pytest.approx(230_759, rel=0.01)
    assert country.mixing.sum(axis=1) == pytest.approx(1)
    assert country.own_mixing.min() == pytest.approx(0.155, abs=0.001)


@pytest.mark.parametrize("fields", [{}, {"policy": "none", "symptomatic": "high"}, {"compliance": 1, "detection": 1}])
def test_counts_stay_whole_non_negative_and_conserved(fields):
    setup = set_up(**fields)
    epidemic, deaths = setup.path(0), 0
    while epidemic.day < LAST_DAY:
        history = epidemic.run_to(epidemic.day + 1)
        counts, deaths = epidemic.counts, deaths + history.died[0]
        assert (counts == np.round(counts)).all()
        assert counts.min() >= 0
        assert (counts.sum(axis=0) == setup.country.population).all()
        assert (history.reported <= history.onsets).all()
    assert (deaths == counts[kernels.DEAD].sum(axis=0)).all()
    assert (setup.path(0).run_to(LAST_DAY).totals[-1] == counts.sum(axis=2)).all()  # In one go, as day by day.


def test_the_mean_of_paths_is_the_mean_field_under_a_fixed_schedule():
    setup = set_up(policy="distancing")
    deaths = [setup.path(number).run_to(LAST_DAY).died.sum() for number in range(30)]
    assert np.mean(deaths) == pytest.approx(setup.mean_field().died.sum(), rel=0.002)
    assert 250 < np.std(deaths) < 600


def test_paths_agree_with_numpy_s_binomials_under_local_triggers():
    setup, paths, last = set_up(), 12, 400
    deaths, days_locked = plain.simulate(setup.country, setup.policy, paths, last_day=last)
    ours = [setup.path(number).run_to(last) for number in range(paths)]
    pairs = ((deaths, [it.died.sum() for it in ours]), (days_locked.sum(axis=1), [it.locked.sum() for it in ours]))
    for theirs, mine in pairs:
        assert abs(np.mean(mine) - np.mean(theirs)) < 4 * np.sqrt((np.var(mine) + np.var(theirs)) / paths)


def test_policies_share_a_path_until_they_differ_and_its_luck_afterwards():
    lax, strict = set_up(policy="distancing", compliance=0.5), set_up(policy="distancing", compliance=0.51)
    first, second = (setup.path(3).run_to(200).reported for setup in (lax, strict))
    assert (first[:RELEASE_STEP] == second[:RELEASE_STEP]).all()
    other = strict.path(4).run_to(200).reported
    assert 0 < np.abs(first - second)[RELEASE_STEP:].mean() < 0.3 * np.abs(first - other)[RELEASE_STEP:].mean()


@pytest.mark.parametrize("policy", ["regional", "central"])
@pytest.mark.parametrize("shortest", [0, 7, 45])
def test_triggers_follow_yesterday_s_step_s_reports(policy, shortest):
    setup = set_up(policy=policy, min_lockdown_days=shortest, lock_above=3, release_below=2)
    history, people = setup.path(0).run_to(LAST_DAY), setup.country.people
    reported = history.reported.astype(float)
    rates = PER_100K * (reported / people if policy == "regional" else reported.sum(axis=1)[:, None] / people.sum())
    served, lockdowns = np.full(len(people), np.inf), 0
    for step in range(RELEASE_STEP, len(rates)):
        locked = np.where(served > 0, (rates[step - 1] >= 2) | (served < shortest), rates[step - 1] >= 3)
        assert (history.locked[step] == locked).all()
        lockdowns += (locked & (served == 0)).sum()
        served = np.where(locked, served + 1, 0)
    assert lockdowns > len(people)


def test_full_opening_is_the_same_by_either_policy():
    by_setting, undistanced = set_up(**targeted(1, 1, 1)), set_up(policy="distancing", compliance=0)
    assert by_setting.policy.contacts == pytest.approx(undistanced.policy.contacts)
    assert by_setting.policy.commuting == undistanced.policy.commuting


def test_testing_changes_reports_but_not_spread():
    usual, more = (set_up(policy="distancing", detection=share).path(0).run_to(400) for share in (0.045, 0.45))
    assert (usual.totals == more.totals).all()
    assert (usual.reported[:RELEASE_STEP] == more.reported[:RELEASE_STEP]).all()
    assert more.reported[RELEASE_STEP:].sum() == pytest.approx(10 * usual.reported[RELEASE_STEP:].sum(), rel=0.02)


def test_social_cost_keeps_growing_after_the_epidemic_has_ended():
    setup = set_up(policy="distancing", compliance=1)
    epidemic = setup.path(0)
    history = epidemic.run_to(LAST_DAY)
    normal, locked, _ = np.einsum("kabr,ar->kr", setup.policy.contacts, setup.country.population)
    assert epidemic.is_over
    assert setup.social_cost(history) == pytest.approx((normal - locked) @ (LAST_DAY - setup.policy.drop_day))


def test_only_commuters_carry_the_infection_to_other_regions():
    seeded = replace(england("low"), early_cases=np.eye(133)[70] * 10)
    for mixing, reached in ((seeded.mixing, 133), (np.eye(133), 1)):
        country = replace(seeded, mixing=mixing, own_mixing=np.diag(mixing))
        setup = Setup.on(RegionsScenario(policy="none"), country, ContactLevels.everywhere(133, 1, 0.12, 33))
        assert np.count_nonzero(setup.path(0).run_to(150).onsets.sum(axis=0)) == reached
