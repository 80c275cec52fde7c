import pytest
from threadpoolctl import threadpool_limits

from model.core.context import STANDALONE
from model.mobility.datasets.dataset import load_dataset


@pytest.fixture(scope="package", autouse=True)
def one_blas_thread():
    """As in the product. Idle BLAS threads would double the CPU time of every search."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="package")
def england():
    return load_dataset("england-2020-08-31", STANDALONE)
