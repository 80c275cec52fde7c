from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from model.core.errors import SolveError
from model.mobility.dynamics import reference as plain
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.parameters import NAMES
from model.mobility.dynamics.simulator import Ensemble
from model.mobility.inference.abc_smc import Sampler, calibrate, make_distance
from tests.model.mobility.dynamics.test_simulator import REFERENCE

DAYS = 70
TINY = Sampler(particles=300, moves=2, max_generations=3, runs=2, kept_per_run=20)


def daily_counts(dataset, theta):
    theta = dict(zip(NAMES, theta, strict=True))
    states = plain.simulate(
        dataset.society, theta, plain.outbreak(dataset.society, theta), dataset.mobility[: DAYS - 1], steps=1
    )
    return np.column_stack([np.diff(states[:, 7], axis=0, prepend=0), states[:, 4:6].sum(axis=(1, 2))])


@pytest.fixture(scope="module")
def observed(england):
    counts = np.random.default_rng(0).poisson(daily_counts(england, REFERENCE[0])).astype(float)
    observed = Counts.from_table(counts)
    observed.hospital[:19] = np.nan
    return observed


@pytest.mark.parametrize(
    ("calibration", "weights", "scale"),
    [("paper", [1, 1, 1, 2, 2, 0.1], lambda x: x), ("balanced", [1, 1, 1, 1, 1, 0.2], lambda x: np.sqrt(x.clip(0)))],
)
def test_distances_follow_their_definitions(england, observed, calibration, weights, scale):
    corrected = observed.to_table()
    corrected[30, 2] = -4
    theta = england.posterior("paper").samples[:1]
    errors = scale(daily_counts(england, theta[0])) - scale(corrected)
    expected = np.sqrt(np.nansum(errors**2, axis=0)) @ weights
    assert_allclose(make_distance(england, Counts.from_table(corrected), calibration)(theta), expected, rtol=1e-9)


@pytest.mark.parametrize("calibration", ["paper", "balanced"])
def test_a_run_that_overflows_is_infinitely_far(england, observed, calibration):
    explosive = REFERENCE.copy()
    explosive[0, 0] = 50
    distances = make_distance(england, observed, calibration)(np.vstack([explosive, REFERENCE]))
    assert distances[0] == np.inf
    assert np.isfinite(distances[1])


def test_known_parameters_are_recovered(england, observed):
    """Six parameters are unknown. With all twenty, many sets fit equally well, and the test would show nothing."""
    unknown = ("beta", "dRC", "dD", "q_4", "Nin", "a4")
    truth = dict(zip(NAMES, REFERENCE[0], strict=True))
    priors = {name: england.priors[name] if name in unknown else (value, value) for name, value in truth.items()}
    sampler = Sampler(particles=300, moves=15, runs=1, kept_per_run=300)
    posterior = calibrate(replace(england, priors=priors), observed, "balanced", sampler, seed=1)

    for name in unknown:
        low, high = np.quantile(posterior.samples[:, NAMES.index(name)], [0.005, 0.995])
        assert low < truth[name] < high, name
        assert high - low < 0.5 * np.ptp(priors[name]), name
    r = Ensemble.at_outbreak(england.society, posterior.samples).basic_r(england.mobility[:1])
    assert r.mean() == pytest.approx(
        Ensemble.at_outbreak(england.society, REFERENCE).basic_r(england.mobility[:1])[0], rel=0.03
    )
    tolerances = posterior.runs[0].tolerances
    assert tolerances == sorted(tolerances, reverse=True)
    assert posterior.distances.max() <= tolerances[-1]


def test_with_nothing_observed_the_moves_keep_the_prior(england):
    sampler = Sampler(particles=2000, moves=60, runs=1, kept_per_run=2000)
    samples = calibrate(england, Counts.from_table(np.full((2, 6), np.nan)), "paper", sampler, seed=0).samples
    low, high = np.array([england.priors[name] for name in NAMES]).T
    quantiles = np.quantile((samples - low) / (high - low), [0.1, 0.5, 0.9], axis=0)
    assert np.abs(quantiles.T - [0.1, 0.5, 0.9]).max() < 0.06


def test_threads_make_no_difference_but_seeds_and_runs_do(england, observed, monkeypatch):
    def fit(threads, seed):
        monkeypatch.setenv("LOCKDOWNLAB_THREADS", str(threads))
        return calibrate(england, observed, "paper", TINY, seed).samples

    samples = fit(1, seed=0)
    assert_array_equal(samples, fit(3, seed=0))
    assert not np.array_equal(samples, fit(1, seed=1))
    assert not np.array_equal(samples[:20], samples[20:])


def test_priors_that_always_overflow_are_an_error(england, observed):
    with pytest.raises(SolveError, match="Narrow them"):
        calibrate(replace(england, priors={**england.priors, "beta": (500, 600)}), observed, "paper", TINY, seed=0)
