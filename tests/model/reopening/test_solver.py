"""The solver against the equations, and the bands against each other and against Monte Carlo."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from model.reopening.epidemic import LOCKDOWN_WEIGHTS, Epidemic, Nodes
from model.reopening.homogeneous import demonstration
from model.reopening.kernels import E, I
from model.reopening.reproduction import reproduction_band
from model.reopening.uncertainty import FOR_BOTH_INPUTS, FOR_HIDDEN_CASES, QUANTILES, Method
from tests.model.reopening.conftest import epidemic_of, scenario_of

FACTOR = 8.56


def planned(key, mode="responsive"):
    return epidemic_of(key), epidemic_of(key).course(scenario_of(key).stages, mode)


def active_band(epidemic, course, method):
    band = method.spread(epidemic.active(epidemic.follow(course, method.nodes, FACTOR))).band()
    return np.array(band["mean"]), np.array([band[name] for name in QUANTILES])


def test_the_seird_system_matches_an_adaptive_solver():
    stage = {"from": "2020-03-09", "home": 0.1, "school": 0.5, "work": 0.3, "other": 0.2}
    scenario = scenario_of(stages=[stage], latency_days=3.32, recovery_by_age=0.25)
    epidemic, rates, fatality = Epidemic.of(scenario), 0.3, np.linspace(0.001, 0.1, 16)
    nodes = Nodes(hidden=np.array([0.6]), rates=np.array([rates]))
    course = epidemic.course(scenario.stages, "responsive")
    ours = np.stack([course.path, epidemic.follow(course, nodes, FACTOR)[:, 0]], axis=1)[epidemic.lockdown_day :]

    f, beta, contacts = epidemic.shares, epidemic.country.beta, np.array(epidemic.country.shipped["contacts"])
    shares = contacts @ f / (contacts @ f).sum()
    kept = 1 - np.array(scenario.stages[0].lifted)
    weight = (kept * LOCKDOWN_WEIGHTS) @ contacts / contacts.sum(axis=0) / (LOCKDOWN_WEIGHTS @ shares)
    z = np.array([[0], [rates]])

    def slope(t, y):
        s, e, i, _ = y.reshape(4, 2, 16)
        theta = np.maximum(0, 1 - weight / (beta * epidemic.penalty.at(t)) * s[0] * i[0] / f**2)
        infected = theta * (1 - 0.03 * z / beta) * (i @ epidemic.mixing.T) * s
        removed = (epidemic.recovery + 0.05 * z) * i
        return np.ravel([-infected, infected - e / 3.32, e / 3.32 - removed, fatality * removed])

    start = np.ravel([*ours[0].reshape(2, 3, 16).transpose(1, 0, 2), np.zeros((2, 16))])
    _, _, i, d = solve_ivp(slope, (0, 100), start, rtol=1e-8, atol=1e-14).y[:, -1].reshape(4, 2, 16)
    assert ours[100, :, I:] == approx(i, rel=1e-3)
    died = epidemic.dead(ours[100], fatality) - epidemic.dead(ours[0], fatality)
    assert died == approx(epidemic.population * d.sum(axis=1), rel=1e-3)
    assert ours[100, :, E:I].min() > 0


@pytest.mark.parametrize("mode", ["responsive", "held"])
def test_half_day_steps_are_fine_enough(mode):
    epidemic, course = planned("italy", mode)
    fine = replace(epidemic, steps_a_day=16).course(scenario_of().stages, mode)
    assert epidemic.active(course.path) == approx(epidemic.active(fine.path), rel=1e-4)


def test_slower_recovery_with_age_moves_cases_from_the_young_to_the_old():
    def age_shares(strength):
        epidemic = replace(epidemic_of("italy"), recovery_by_age=strength)
        assert epidemic.shares @ epidemic.recovery == approx(epidemic.country.gamma)
        infectious = epidemic.locked_down.path[80, I:]
        return np.array([infectious[:4].sum(), infectious[12:].sum()]) / infectious.sum()

    young, old = age_shares(0.25) - age_shares(0)
    assert -0.025 < young < -0.005 < 0.005 < old < 0.025


def test_a_higher_exponent_weakens_the_power_perception():
    peaks = [demonstration("power", 0.01, latency=True, exponent=q)[:201, 2].max() for q in (1, 1.5, 2)]
    assert peaks[0] < peaks[1] < peaks[2]


@pytest.mark.parametrize("mode", ["responsive", "held"])
@pytest.mark.parametrize("key", ["germany", "italy", "uk"])
@pytest.mark.parametrize(
    ("method", "reference", "tolerance"),
    [(FOR_HIDDEN_CASES, Method(False, 15, 0), 0.005), (FOR_BOTH_INPUTS, Method(False, 15, 23), 0.05)],
    ids=["hidden cases", "both inputs"],
)
def test_the_recommended_methods_match_fine_collocation(key, mode, method, reference, tolerance):
    (mean, quantiles), (true_mean, true_quantiles) = (active_band(*planned(key, mode), m) for m in (method, reference))
    assert mean == approx(true_mean, rel=0.001)
    np.testing.assert_allclose(quantiles, true_quantiles, rtol=tolerance)


def test_galerkin_in_both_inputs_matches_collocation():
    (mean, quantiles), (true_mean, true_quantiles) = (
        active_band(*planned("italy"), method) for method in (Method(True, 4, 12), Method(False, 7, 15))
    )
    assert mean == approx(true_mean, rel=1e-5)
    np.testing.assert_allclose(quantiles, true_quantiles, rtol=0.05)


@pytest.mark.parametrize("method", [FOR_HIDDEN_CASES, FOR_BOTH_INPUTS], ids=["hidden cases", "both inputs"])
def test_the_bands_match_monte_carlo(method):
    """Held policy, so that runs cross. Allows four standard errors, and the expansion's own 0.5%."""
    (epidemic, course), random, runs = planned("italy", "held"), np.random.default_rng(1), 2000
    batches = [
        Nodes(hidden=random.beta(10, 10, 100), rates=random.beta(2, 2, 100) * bool(method.rates_degree))
        for _ in range(runs // 100)
    ]
    active = np.hstack([epidemic.active(epidemic.follow(course, nodes, FACTOR)) for nodes in batches])
    mean, quantiles = active_band(epidemic, course, method)
    assert (np.abs(active.mean(axis=1) - mean) < 4 * active.std(axis=1) / runs**0.5).all()
    for share, curve in zip(QUANTILES.values(), quantiles, strict=True):
        margin = 4 * (share * (1 - share) / runs) ** 0.5
        low, high = np.quantile(active, (share - margin, share + margin), axis=1)
        assert ((0.995 * low <= curve) & (curve <= 1.005 * high)).all()


def test_the_band_of_r_matches_its_formula_on_random_draws():
    z = np.random.default_rng(2).beta(2, 2, 400_000)
    transmission = np.array([0.3, 0.05, 0.01])
    draws = np.maximum(0, transmission[:, None] - 0.03 * z) / (0.048 + 0.05 * z)
    band = reproduction_band(transmission, 0.048)
    assert band["mean"] == approx(draws.mean(axis=1), abs=0.005)
    for name, share in QUANTILES.items():
        assert band[name] == approx(np.quantile(draws, share, axis=1), abs=0.01)
