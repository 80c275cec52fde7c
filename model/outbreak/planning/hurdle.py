"""When orders must gain more than they cost.

The cost's squares make mild orders nearly free, though a straight line fits lost output as well. On squares alone every
winter would call for some, so for a seasonal disease they must earn about what the two differ by.
"""

from functools import lru_cache

from model.outbreak.behaviour.levels import AS_ORDERS, Ladder, has_orders
from model.outbreak.defaults import spare_beds
from model.outbreak.planning.futures import Situation
from model.outbreak.planning.kernels import EXCESS
from model.outbreak.planning.samples import RANKING_WEEKS, choosing
from model.outbreak.starts.start import Start

HURDLE = 0.02  # of GDP, for each week in force
ALARM = 0.2  # The chance of overflow with no restrictions, above which a wave is dangerous.


def hurdle_of(start: Start, ladder: Ladder) -> float:
    return HURDLE * (has_orders(ladder) and start.has_seasons and (start.standing["settled"] or _copes(start)))


@lru_cache(maxsize=16)
def _copes(start: Start) -> bool:
    """On the country's own spare beds, so that a scenario's beds still only rank the rules."""
    situation, beds = Situation(start=start, horizon=RANKING_WEEKS), (spare_beds(start.country),) * RANKING_WEEKS
    return bool((choosing(situation).totals([situation.held(AS_ORDERS[0])], beds)[0, EXCESS] > 0).mean() <= ALARM)
