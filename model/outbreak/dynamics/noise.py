"""Standard normals that depend only on a seed, a purpose and a week, so that runs can share them.

Drawing them afresh would cost as much as the equations. Each is a window, at a random place, onto one pool of draws.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from model.core.lanes import WIDTH
from model.core.result import FloatArray

POOL = 2**18
MOST_MEMBERS = 2**15
WINDOWS = 40  # for each week
START, PAST, FUTURE, PLANS = range(4)
WEEKS = 2048  # after which the windows repeat


@lru_cache(maxsize=4)
def pool(seed: int) -> FloatArray:
    """(row, lane)."""
    return np.random.default_rng(seed).standard_normal(((POOL + MOST_MEMBERS) // WIDTH, WIDTH))


@lru_cache(maxsize=16)
def _windows(seed: int, purpose: int) -> NDArray[np.int64]:
    return np.random.default_rng([seed, purpose]).integers(POOL // WIDTH, size=(WEEKS, WINDOWS))


def windows(seed: int, purpose: int, week: int) -> NDArray[np.int64]:
    """(window) the rows of the pool at which this week's windows begin. A block of members takes one row of each."""
    return _windows(seed, purpose)[week % WEEKS]


def normals(seed: int, starts: NDArray[np.int64], members: int) -> FloatArray:
    """(window, member)."""
    draws = pool(seed).ravel()
    return np.array([draws[WIDTH * start : WIDTH * start + members] for start in starts])
