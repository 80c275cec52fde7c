import numpy as np
from numpy.testing import assert_allclose

from model.core.compute import kernel
from model.core.lane_math import exp, log
from model.core.lanes import WIDTH, rows


@kernel()
def both(values, exponentials, logarithms):
    for row in range(len(values) // WIDTH):
        rows(exponentials)[row] = exp(rows(values)[row])
        rows(logarithms)[row] = log(rows(exponentials)[row])


def test_exp_and_log_agree_with_numpy_and_keep_nan():
    values = np.concatenate([np.linspace(-700, 700, 4000), np.linspace(-1, 1, 4000 - WIDTH), [np.nan] * WIDTH])
    exponentials, logarithms = np.empty((2, len(values)))
    both(values, exponentials, logarithms)
    assert_allclose(exponentials, np.exp(values), rtol=2e-13)
    assert_allclose(logarithms, np.log(exponentials), rtol=1e-14, atol=1e-14)
