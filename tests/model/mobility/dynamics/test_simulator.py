from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from model.data.inputs.contacts import PLACES
from model.mobility.dynamics import reference as plain
from model.mobility.dynamics.parameters import NAMES, names_in
from model.mobility.dynamics.simulator import Ensemble, Society
from model.mobility.scenario import SETTINGS

REFERENCE = np.array(
    [[0.12, 1.7, 2.8, 1.8, 12.5, 7.5, 0.02, 0.03, 0.07, 0.45, 0.8, 0.1, 0.2, 0.3, 0.3, 0.7, 320, 0.35, 0.5, 0.7]]
)


@pytest.fixture(scope="module")
def reference(data_dir):
    """The reference parameters on the authors' own inputs, and their mobility."""

    def read(name):
        return pd.read_csv(data_dir / "england" / f"{name}.csv", index_col=0)

    society = Society(
        population=read("population")["population"].to_numpy(dtype=float),
        contacts=np.array([read(f"contacts_{place}") for place in PLACES]),
        lockdown_day=17,
    )
    return Ensemble.at_outbreak(society, REFERENCE), read("mobility_2020-08-31")[list(SETTINGS)].to_numpy()[:183]


@pytest.fixture(scope="module", params=["paper", "drift"])
def few(england, request):
    posterior = england.posterior(request.param)
    return replace(posterior, samples=posterior.samples[:7])  # Not a whole number of vectors.


@pytest.mark.parametrize(("steps", "tolerance"), [(10, 1e-6), (1, 1e-3)])
def test_reference_run_in_hospital(reference, steps, tolerance):
    ensemble, mobility = reference
    hospital = ensemble.simulate(mobility, steps_per_day=steps).hospital[:, 0]
    assert_allclose(hospital[[29, 59, 182]], [15_770.86, 14_785.32, 5_218.58], rtol=tolerance)


def test_reference_run_deaths_by_age(reference):
    ensemble, mobility = reference
    deaths = ensemble.simulate(mobility, steps_per_day=10).deaths_by_age.sum(axis=(1, 2))
    assert_allclose(deaths, [238.71, 1_120.13, 3_740.16, 24_312.86, 28_714.68], rtol=0, atol=0.01)


@pytest.mark.parametrize(("day", "expected"), [(0, 2.30564), (60, 0.91552)])
def test_reference_run_reproduction_number(reference, day, expected):
    ensemble, mobility = reference
    assert ensemble.basic_r(mobility[: day + 1])[0] == pytest.approx(expected, abs=1e-5)


def test_kernels_agree_with_plain_numpy_which_conserves_people(england, few):
    society, mobility, theta = england.society, england.mobility[:90], few.by_name
    states = plain.simulate(society, theta, plain.outbreak(society, theta), mobility, steps=1)
    assert_allclose(states.sum(axis=1) / society.population, 1, rtol=1e-12)

    paths = Ensemble.at_outbreak(society, few.samples, few.names).simulate(mobility, with_r=True)
    assert_allclose(paths.hospital, states[1:, 4:6].sum(axis=(1, 3)), rtol=1e-9)
    assert_allclose(paths.deaths_by_age, np.diff(states[:, 7], axis=0).transpose(2, 0, 1), rtol=1e-9)
    effective = [plain.reproduction(society, theta, states[day + 1, 0], mobility[day], day) for day in range(90)]
    assert_allclose(paths.r, effective, rtol=1e-5)


def test_error_falls_with_the_fourth_power_of_the_step(england):
    ensemble = Ensemble.at_outbreak(england.society, REFERENCE)
    coarse, fine, exact = (ensemble.simulate(england.mobility, steps_per_day=n).hospital for n in (4, 8, 64))
    assert np.abs(coarse - exact).max() / np.abs(fine - exact).max() == pytest.approx(16, rel=0.15)


def test_one_day_steps_are_enough_for_the_shipped_posterior(england):
    ensemble = Ensemble.at_outbreak(england.society, england.posterior("balanced").samples[::10])
    mobility = np.vstack([england.mobility, np.ones((120, 3))])
    ours, exact = (ensemble.simulate(mobility, steps_per_day=n).hospital for n in (1, 10))
    assert (np.abs(ours - exact).max(axis=0) < 1e-3 * exact.max(axis=0)).all()


def test_a_run_can_be_continued_and_samples_do_not_affect_each_other(england, few):
    ensemble = Ensemble.at_outbreak(england.society, few.samples, few.names)
    whole = ensemble.simulate(england.mobility).hospital
    chosen = np.array([6, 2])
    rest = ensemble.simulate(england.mobility[:10]).end.take(chosen).simulate(england.mobility[10:])
    assert_array_equal(rest.hospital, whole[10:, chosen])


def test_parameters_are_found_by_name(england, few):
    backwards = Ensemble.at_outbreak(england.society, few.samples[:, ::-1], few.names[::-1])
    assert_array_equal(backwards.parameters, Ensemble.at_outbreak(england.society, few.samples, few.names).parameters)
    with pytest.raises(ValueError, match="missing or unknown: beta, gamma"):
        Ensemble.at_outbreak(england.society, REFERENCE, ("gamma", *NAMES[1:]))


def test_a_parameter_that_is_left_out_has_no_effect(england):
    """The second sample drifts, so the kernels take the same path for the first."""
    samples = np.hstack([REFERENCE.repeat(2, axis=0), [[0, 30, 0, 30], [0.5, 30, 0.5, 30]]])
    both = Ensemble.at_outbreak(england.society, samples, names_in("drift")).simulate(england.mobility).hospital
    without = Ensemble.at_outbreak(england.society, REFERENCE).simulate(england.mobility).hospital
    assert_allclose(both[:, :1], without, rtol=1e-12)
    assert both[-1, 1] < without[-1, 0] / 2


def test_without_transmission_r_is_zero(england):
    harmless = REFERENCE * (np.arange(20) > 0)
    assert (Ensemble.at_outbreak(england.society, harmless).simulate(england.mobility, with_r=True).r == 0).all()


def test_misshapen_arrays_never_reach_the_kernels(england):
    with pytest.raises(ValueError, match="samples should have the shape"):
        Ensemble.at_outbreak(england.society, REFERENCE[:, :19])
    for mobility in (np.ones((5, 2)), np.ones((0, 3))):
        with pytest.raises(ValueError, match="mobility should have the shape"):
            Ensemble.at_outbreak(england.society, REFERENCE).simulate(mobility)
