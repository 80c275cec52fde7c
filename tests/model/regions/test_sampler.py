import numpy as np
import pytest
from scipy import stats

from model.regions import kernels
from model.regions.simulator import stream_of

BATCHES = 1500


def draw(trials, chance, *, path=0, batches=BATCHES):
    """(batch, position) draws."""
    trials, chances = (np.full(kernels.BATCH, value, dtype=float) for value in (trials, chance))
    work, out = kernels.Scratch.for_ages(1).work, np.empty((batches, kernels.BATCH))
    stream = stream_of(0, path)
    for batch, row in enumerate(out):
        kernels.binomials(trials, chances, stream, batch, work, row)
    return out


@pytest.mark.parametrize(
    ("trials", "chance"),
    [(1, 0.1), (3, 0.375), (11, 0.5), (8, 0.75), (29, 0.2), (59, 0.1), (600_000, 1e-7), (600_000, 9e-6), (900, 1e-4)],
)
def test_small_means_follow_the_binomial_exactly(trials, chance):
    draws = draw(trials, chance).ravel().astype(int)
    expected = stats.binom.pmf(np.arange(draws.max() + 1), trials, chance) * len(draws)
    common = expected > 10
    seen, expected = np.bincount(draws)[common], expected[common]
    assert stats.chisquare(seen, expected * seen.sum() / expected.sum()).pvalue > 0.001
    assert draws.min() >= 0
    assert draws.max() <= trials


@pytest.mark.parametrize(
    ("trials", "chance"),
    [(12, 0.5), (17, 0.375), (25, 0.75), (61, 0.1), (600_000, 1.01e-5), (400, 0.2), (600_000, 0.3), (5000, 0.99)],
)
def test_large_means_have_the_binomial_s_moments_and_shape(trials, chance):
    draws, exact = draw(trials, chance).ravel(), stats.binom(trials, chance)
    assert draws.mean() == pytest.approx(exact.mean(), abs=4 * exact.std() / np.sqrt(len(draws)))
    assert draws.var() == pytest.approx(exact.var(), rel=0.015)
    assert stats.skew(draws) == pytest.approx(exact.stats("s"), abs=0.03)
    values, counts = np.unique(draws, return_counts=True)
    assert np.abs(counts.cumsum() / len(draws) - exact.cdf(values)).max() < 0.006
    assert values[0] >= 0
    assert values[-1] <= trials


@pytest.mark.parametrize(("trials", "chance", "count"), [(0, 0.3, 0), (500, 0, 0), (500, 1, 500), (1, 1, 1)])
def test_certain_draws(trials, chance, count):
    assert (draw(trials, chance, batches=200) == count).all()


def test_regions_draws_and_paths_are_uncorrelated():
    first, second = draw(10_000, 0.5), draw(10_000, 0.5, path=1)
    between_regions = np.corrcoef(first.T)[np.triu_indices(kernels.BATCH, 1)] * np.sqrt(BATCHES)
    assert stats.kstest(between_regions, "norm").pvalue > 0.001
    for a, b in ((first[1:], first[:-1]), (first, second)):
        assert abs(np.corrcoef(a.ravel(), b.ravel())[0, 1]) < 4 / np.sqrt(a.size)


def test_on_one_stream_a_higher_chance_never_gives_fewer():
    draws = np.array([draw(40, chance, batches=50) for chance in (0.01, 0.1, 0.2, 0.45, 0.55, 0.95)])
    assert (np.diff(draws, axis=0) >= 0).all()
