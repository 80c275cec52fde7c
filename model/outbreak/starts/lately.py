"""A record with the contacts that recent orders imply, where mobility does not say.

Counts lag by weeks. Unless it is told of a new level, the filter takes the old growth to be going on in spite of it.
"""

from dataclasses import replace

import numpy as np

from model.outbreak.behaviour.opening import OPEN
from model.outbreak.kinds import Lately
from model.outbreak.observations.record import Record
from model.outbreak.observations.targets import DAYS
from model.outbreak.observations.weeks import in_weeks

STILL_UNSEEN = 4  # weeks after a change of level


def with_orders(record: Record, lately: Lately) -> Record:
    earlier = [lately.ladder[level - 1] for level in lately.earlier or _guessed(record, lately)]
    days = np.repeat([*earlier, *[lately.contacts] * max(lately.weeks, 1)], DAYS, axis=0)[-record.days :]
    if len(record.mobility):  # It often comes without schools.
        mobility, schools = (
            record.mobility[: record.days].copy(),
            np.pad(days[:, 0], (record.days - len(days), 0), "edge"),
        )
        mobility[:, 0] = np.fmin(mobility[:, 0], schools[: len(mobility)])
        return replace(record, mobility=mobility)
    if record.openness != OPEN:
        return record
    mobility = np.pad(days, ((record.days - len(days), 0), (0, 0)), constant_values=np.nan)
    return replace(record, mobility=mobility, openness=tuple(days[0].tolist()))


def _guessed(record: Record, lately: Lately) -> list[int]:
    """The level before this one: the next milder if counts were rising when it changed, and else the next stricter."""
    if lately.level is None or lately.weeks > STILL_UNSEEN:
        return []
    counts = in_weeks(record).whole[: -lately.weeks or None]
    was_rising = np.nansum(np.sign(counts[-1:] - counts[-3:][:1])) > 0
    return [min(max(lately.level + (-1 if was_rising else 1), 1), len(lately.ladder))]
