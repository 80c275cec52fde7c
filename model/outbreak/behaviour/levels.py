"""What a level or a step asks for: named orders, or else how open each setting is."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, ModelWrapValidatorHandler, field_validator, model_validator

from model.core.result import FloatArray
from model.core.settings import setting
from model.outbreak.behaviour.opening import SETTINGS, Opening, Shares
from model.outbreak.behaviour.traits import USUAL_HEED
from model.outbreak.orders.catalogue import LABELS, OF_SCHOOLS, PACKAGES, Orders, completed, extents_of, schools_open
from model.outbreak.orders.effects import shipped_effects

MOST_ORDERS = 50


class Restriction(NamedTuple):
    """With `orders`, `shares` is the contacts that they alone would usually leave. Without, it is all that is asked."""

    shares: Shares
    orders: Orders | None = None
    regional: Orders = ()

    @property
    def cut(self) -> FloatArray:
        """(work and other) in the logarithm of mobility, at the orders' first strength."""
        return shipped_effects().cut(extents_of(self.orders or (), self.regional))


Ladder = tuple[Restriction, ...]


@lru_cache(maxsize=256)
def ordering(orders: Orders, regional: Orders = ()) -> Restriction:
    extents = extents_of(orders, regional)
    left = np.exp(-USUAL_HEED * shipped_effects().cut(extents)).round(3)
    return Restriction(
        (schools_open(extents), *left.tolist()), orders, tuple(it for it in regional if it not in orders)
    )


class Level(Opening):
    """Its orders, or else how open each setting is. With orders, the three shares are worked out and never read."""

    orders: Annotated[Orders | None, Field(exclude_if=lambda orders: orders is None)] = setting(
        None,
        label="Orders",
        meaning="A stricter order brings those below it. With orders, the three shares are worked out.",
        choices=LABELS,
        instead_of=SETTINGS,
        max_length=MOST_ORDERS,
    )

    @field_validator("orders")
    @classmethod
    def _known(cls, orders: Orders | None) -> Orders | None:
        return orders and completed(orders)

    @model_validator(mode="wrap")
    @classmethod
    def _with_their_shares(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        level = validate(given)
        return level.model_copy(update=dict(zip(SETTINGS, level.restriction.shares, strict=True)))

    @property
    def restriction(self) -> Restriction:
        return Restriction(self.shares) if self.orders is None else ordering(self.orders)


AS_ORDERS = tuple(map(ordering, PACKAGES))
AS_SHARES = tuple(
    map(Restriction, ((1.0, 1.0, 1.0), (1.0, 0.8, 0.75), (1.0, 0.6, 0.5), (1.0, 0.35, 0.25), (0.1, 0.35, 0.25)))
)


def has_orders(ladder: Ladder) -> bool:
    return any(level.orders is not None for level in ladder)


def schools_first(ladder: Ladder) -> Ladder:
    """A usual ladder's measures, but schools close at level 2 and the rest follow a level later."""

    def closed(level: Restriction) -> Restriction:
        if level.orders is None:
            return Restriction((ladder[-1].shares[0], *level.shares[1:]))
        return ordering(completed((*level.orders, *OF_SCHOOLS)))

    return (ladder[0], *map(closed, (*ladder[:-2], ladder[-1])))


def nearest_level(shares: Sequence[float], ladder: Ladder) -> int:
    """From 1. Among orders the other settings decide, since they hold the schools' orders too."""
    gaps = np.square(np.subtract([level.shares for level in ladder], shares))
    return 1 + int(gaps[:, has_orders(ladder) :].sum(axis=1).argmin())
