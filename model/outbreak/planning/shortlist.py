"""The policies that are worth a closer look, whatever a user's prices, beds and limit on risk turn out to be."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from model.outbreak.defaults import spare_beds
from model.outbreak.planning.bank import Bank, PolicyT
from model.outbreak.planning.costs import Prices
from model.outbreak.planning.hurdle import hurdle_of
from model.outbreak.starts.start import Start

# The usual one of each comes first.
LIFE_YEARS = (3, 1, 8, 0.3, 25, 2, 5, 0)
LIMITS = (0.18, 1.0, 0.08, 0.3, 0.5, 0.02)
WEIGHTS = ((1.0, 1.0, 1.0), (0.1, 1.0, 1.0), (5.0, 1.0, 1.0))
OTHER_BEDS = 14
NEAR = 0.04  # A level whose best rule costs this much more than the best of all is half as pressing.

# Each aim's place among LIFE_YEARS, WEIGHTS, the beds and LIMITS.
AIMS = np.array(
    [
        (value, weights, beds, limit)
        for value, weights, beds, limit in product(*map(range, (len(LIFE_YEARS), 3, 1 + OTHER_BEDS, len(LIMITS))))
        if not (beds and (weights or limit or value > 2)) and not (weights and (value > 2 or limit > 1))
    ]
)
UNUSUAL = 1 + (AIMS[:, 0] > 0) + (AIMS[:, 1] > 0) + 0.7 * (AIMS[:, 2] > 0) + (AIMS[:, 3] > 1)


def shortlist(
    bank: Bank[PolicyT], start: Start, count: int, starts_at: NDArray[np.int64] | None = None
) -> list[PolicyT]:
    """The best for each aim, then each one's second best, and so on. With `starts_at` (rule), also for each level."""
    hurdle, (values, weights, which_beds, limits) = hurdle_of(start, bank.policies[0].ladder), AIMS.T
    needed = bank.needed[:, int((1 - LIMITS[0]) * bank.needed.shape[1])].clip(min=1)
    beds = np.append(spare_beds(start.country), np.geomspace(needed.min(), np.quantile(needed, 0.9), OTHER_BEDS))
    merits = np.empty((len(AIMS), len(bank.policies)))
    for value, weight in set(zip(values.tolist(), weights.tolist(), strict=True)):
        prices = Prices(
            country=start.country, gdp_per_head=1, life_year=LIFE_YEARS[value], weights=WEIGHTS[weight], hurdle=hurdle
        )
        those = (values == value) & (weights == weight)
        merits[those] = bank.merits(prices, beds[which_beds[those]])
    risks = bank.risks(beds)[which_beds]
    over = (risks - np.maximum(np.take(LIMITS, limits), risks.min(axis=1))[:, None]).clip(min=0)
    # Near misses come in among the runners-up, since a few futures tell a risk only roughly.
    scores = np.log(merits + 1e-300) + 3 * over + 0.02 * (over > 0)
    turns = (_ranks(scores) + 0.1) * UNUSUAL[:, None]
    for level in np.unique(starts_at) if starts_at is not None else ():
        own = scores[:, starts_at == level]
        behind = np.where(np.arange(len(AIMS)), (own.min(axis=1) - scores.min(axis=1)) / NEAR, 0)
        later = (_ranks(own) + 0.4) * (UNUSUAL * (1 + behind))[:, None]
        turns[:, starts_at == level] = np.minimum(turns[:, starts_at == level], later)
    # Rules that differ only in thresholds that are never reached would crowd out the rest.
    distinct = np.unique(bank.means, axis=1, return_index=True)[1]
    return [bank.policies[it] for it in distinct[np.argsort(turns.min(axis=0)[distinct], kind="stable")[:count]]]


def _ranks(scores: np.ndarray) -> np.ndarray:
    ranks = np.empty(scores.shape)
    np.put_along_axis(ranks, scores.argsort(axis=1, kind="stable"), np.arange(scores.shape[1]), axis=1)
    return ranks
