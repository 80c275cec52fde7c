"""Which futures choose a policy, and which report on it.

The split is stratified: futures are ranked by how full hospitals get under one middling rule, and dealt out in turn. So
both sides have their share of dangerous ones, and a small sample estimates a risk far better than a random one would.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from model.outbreak.behaviour.levels import AS_SHARES
from model.outbreak.defaults import spare_beds
from model.outbreak.observations.targets import HOSPITAL, TARGETS
from model.outbreak.planning.futures import Futures, Situation
from model.outbreak.planning.kernels import PEAK
from model.outbreak.planning.policies import announced
from model.outbreak.starts.start import CHOOSING, Start

RANKING_WEEKS = 26
MIDDLING = np.array([-5, -4, -3, -2])  # Logarithms of thresholds, against that at which hospitals are full.


def choosing(situation: Situation, count: int = CHOOSING) -> Futures:
    futures = split(situation)[0]
    return futures if count >= futures.size else futures.picked(_evenly(count, futures.size))


def reporting(situation: Situation) -> Futures:
    return split(situation)[1]


@lru_cache(maxsize=4)
def split(situation: Situation) -> tuple[Futures, Futures]:
    everyone, start = Futures.drawn(situation), situation.start
    if start.is_certain:
        return everyone, everyone
    ranked, turns = by_danger(start.dealt_like or start), _evenly(CHOOSING, everyone.size)
    return everyone.picked(ranked[turns]).with_varied_people(), _by_number(everyone, np.delete(ranked, turns))


def _by_number(everyone: Futures, ranked: NDArray[np.intp]) -> Futures:
    return everyone.picked(ranked).with_varied_people().picked(np.argsort(ranked))


def _evenly(count: int, size: int) -> NDArray[np.intp]:
    return (2 * np.arange(count) + 1) * size // (2 * count)


@lru_cache(maxsize=16)
def by_danger(start: Start) -> NDArray[np.intp]:
    """It depends on nothing but the start as it was tracked, so that all results from one start stay paired."""
    futures = Futures.drawn(Situation(start=start, horizon=RANKING_WEEKS), early_pulls=True)
    middling = announced((signal_when_full(futures) + MIDDLING).tolist(), 2, AS_SHARES, start.country.people)
    return np.argsort(futures.totals([middling], (math.inf,) * RANKING_WEEKS)[0, PEAK], kind="stable")


def signal_when_full(futures: Futures) -> float:
    """The logarithm of the count that rules watch, when the country's spare beds are full."""
    situation = futures.situation
    beds, signal = max(spare_beds(situation.start.country), 10), TARGETS.index(situation.start.signal)
    if signal == HOSPITAL:
        return math.log(beds)
    some = futures.picked(_evenly(32, futures.size))
    first_week = some.trace(situation.held(AS_SHARES[0]), (beds,) * situation.horizon)[1][:, 0]
    return math.log(beds * np.median(first_week[signal] / first_week[HOSPITAL]))
