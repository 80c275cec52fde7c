"""What is ordered, what people then do, and the contacts that follow. `doing` has a row a setting."""

from model.core.compute import kernel
from model.core.lane_math import exp
from model.core.lanes import Lanes, Rows, clip
from model.outbreak.dynamics.kernels import set_spread
from model.outbreak.orders.effects import HALF_FEAR

# A level. By setting, the contacts and the mobility that it starts from. For work and other places, the cut that its
# orders add to those in force, as followed and as given. Then 1 if people's own care acts, and 0 if all is prescribed.
CONTACTS, MOBILITY, FOLLOWED, GIVEN, LEAVES_ROOM, LEVER = 0, 3, 6, 8, 10, 11
# How one future's people answer: to orders in their contacts, to orders in their mobility (2), and to danger.
HEED, STRENGTH, CARE, TRAITS = 0, 1, 3, 4


@kernel(inline=True)
def respond(lever: Rows, traits: Rows, care: Rows, most: tuple[float, float], doing: Rows, moving: Rows) -> None:
    """Fill `doing`, and `moving`, the mobility behind the costs. `care` and `most` are for work and other places."""
    doing[0], moving[0] = lever[CONTACTS], lever[MOBILITY]
    for place in range(2):
        unasked = lever[LEAVES_ROOM] * traits[CARE] * care[place]
        contacts = lever[CONTACTS + 1 + place] * exp(0.0 - unasked - traits[HEED] * lever[FOLLOWED + place])
        mobility = lever[MOBILITY + 1 + place] * exp(0.0 - unasked - traits[STRENGTH + place] * lever[GIVEN + place])
        doing[1 + place], moving[1 + place] = clip(contacts, 0.0, most[place]), clip(mobility, 0.0, 1.0)


@kernel(inline=True)
def fear_of(deaths: Lanes, familiar: float) -> Lanes:
    """The share of the greatest fear, at so many weekly deaths per million. Those of ordinary winters scare nobody."""
    beyond = clip(deaths - familiar, 0.0, 1e300)
    return beyond / (beyond + HALF_FEAR)


@kernel()
def set_contacts(place: Rows, rates: Rows, doing: Rows, spread: Rows) -> None:
    set_spread(place, rates, doing[0], doing[1], doing[2], spread)


@kernel()
def care_taken(growth: Lanes, reaction: float) -> Lanes:
    """The fall in the logarithm of transmission, after a week in which that of infections rose by `growth`."""
    return clip(growth, -1.0, 1.5) * reaction
