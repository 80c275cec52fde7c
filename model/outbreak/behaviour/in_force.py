"""Where things stand today, and what each level would change from there."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from model.core.result import FloatArray
from model.outbreak.behaviour.levels import AS_ORDERS, Ladder, Restriction
from model.outbreak.behaviour.opening import OPEN, Shares
from model.outbreak.behaviour.traits import USUAL_HEED

HOLD_WEEKS = 2  # at a level, before it is eased


@dataclass(frozen=True, kw_only=True)
class InForce:
    """
    Attributes:
        restriction: today's orders.
        level, weeks: the rung, from 1, and how long it has held.
        contacts: (setting) today's. They already hold what people make of today's orders.
        worn: as `Effects.strength` takes it.
    """

    restriction: Restriction = AS_ORDERS[0]
    level: int = 1
    weeks: int = HOLD_WEEKS
    contacts: Shares = OPEN
    worn: float = 0

    @property
    def lowest_level(self) -> int:
        return self.quickest_easing(1)[0]

    def quickest_easing(self, count: int) -> list[int]:
        """The lowest level that a rule allows in each coming week."""
        held = min(self.weeks, HOLD_WEEKS)
        return [max(self.level - (held + week) // HOLD_WEEKS, 1) for week in range(count)]

    @property
    def most_contacts(self) -> tuple[float, float]:
        """At work and in other places: normal times, unless today is busier."""
        return max(self.contacts[1], 1.0), max(self.contacts[2], 1.0)


NOTHING_IN_FORCE = InForce()


def _followed(level: Restriction, today: InForce, compliance: float) -> tuple[float, FloatArray]:
    """Schools open, and the cut (work and other) against today. Only what is tightened needs compliance."""
    closing, added = today.restriction.shares[0] - level.shares[0], level.cut - today.restriction.cut
    return level.shares[0] + (1 - compliance) * max(closing, 0), added - (1 - compliance) * added.clip(min=0)


@lru_cache(maxsize=256)
def contacts_under(level: Restriction, today: InForce, compliance: float) -> Shares:
    """Those that it is expected to leave this week."""
    if level.orders is None:
        return level.shares
    school, cut = _followed(level, today, compliance)
    left = np.multiply(today.contacts[1:], np.exp(-USUAL_HEED * cut))
    return tuple(np.array([school, *left]).clip(max=1).round(2).tolist())


@lru_cache(maxsize=32)
def levers_of(ladder: Ladder, today: InForce, compliance: float) -> FloatArray:
    """(rung, row) as `kernels.py` lists them. It is shared: do not change it."""

    def lever(level: Restriction) -> list[float]:
        if level.orders is None:
            return [*(1 - (1 - share) * compliance for share in level.shares), *level.shares, 0, 0, 0, 0, 0]
        (school, cut), now = _followed(level, today, compliance), today.contacts[1:]
        return [school, *now, level.shares[0], *now, *cut, *(level.cut - today.restriction.cut), 1]

    return np.array([lever(level) for level in ladder], dtype=float)
