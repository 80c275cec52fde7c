"""How far people answer to orders and to danger. That is not known, so each future has its own."""

import numpy as np

from model.core.result import FloatArray
from model.outbreak.orders.effects import shipped_effects

# The fall in the logarithm of contacts, over the cut that the same orders made in mobility at their first strength.
HEEDS = (0.3, 1.2)
USUAL_HEED = sum(HEEDS) / 2
CARES = (0.4, 1.45)  # Most countries' mobility answered this many times as much as the usual one's.


def traits_at(shares: FloatArray, worn: float) -> FloatArray:
    """(row, member) as `kernels.py` lists them, from (3, member) how far along its range each trait lies.

    Regional tiers did more than the fit says, so orders have anything from their worn strength to their first.
    """
    strengths = shipped_effects().strength(worn)[:, None] ** shares[1]
    return np.vstack([np.interp(shares[0], (0, 1), HEEDS), strengths, np.interp(shares[2], (0, 1), CARES)])
