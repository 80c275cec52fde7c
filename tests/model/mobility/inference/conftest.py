from unittest import mock

import pytest
from threadpoolctl import threadpool_limits

from model.core.context import STANDALONE
from model.mobility.analyses import updating
from model.mobility.inference import backtest, fitting
from model.mobility.inference.abc_smc import Sampler
from tests.model.mobility.inference.synthetic import assembled

ROUGH = Sampler(particles=60, moves=4, max_generations=6, runs=2, kept_per_run=20)


@pytest.fixture(scope="package", autouse=True)
def rough_samplers():
    """Tests of the plumbing need no good fit. Tests of the science choose their own sampler."""
    with (
        threadpool_limits(1),
        mock.patch.object(fitting, "SAMPLER", ROUGH),
        mock.patch.object(backtest, "SAMPLER", ROUGH),
        mock.patch.object(updating, "SAMPLER", ROUGH),
    ):
        yield


@pytest.fixture(scope="package")
def unfitted():
    return assembled()


@pytest.fixture(scope="package")
def roughly_fitted(unfitted, rough_samplers):
    return fitting.fit(unfitted, 0, STANDALONE)
