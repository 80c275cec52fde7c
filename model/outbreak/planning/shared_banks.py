"""Banks kept where a server's other processes find them, so that whichever gets a change of price need not search."""

import hashlib
import io
from collections.abc import Callable
from typing import Any

import numpy as np
import orjson

from model.core.context import Context
from model.outbreak.behaviour.levels import Ladder
from model.outbreak.planning.bank import Bank, PolicyT, Profile
from model.outbreak.scenario import OutbreakScenario

ONLY_RANK = (
    *("name", "seed", "life_year_value", "weights", "gdp_per_head", "life_expectancy", "max_overflow_risk"),
    *("capacity", "policy", "thresholds", "look_ahead_weeks", "steps"),
)


def shared_bank(
    kind: type[PolicyT],
    search: Callable[[], Bank[PolicyT]],
    scenario: OutbreakScenario,
    ladder: Ladder,
    profile: Profile,
    context: Context,
) -> Bank[PolicyT]:
    """What `search` gives for this scenario, or gave for one that differs only in how the bank is ranked."""
    fields = {name: value for name, value in scenario.to_dict().items() if name not in ONLY_RANK}
    key = hashlib.sha256(orjson.dumps([kind.__name__, fields, repr(ladder), profile])).hexdigest()
    with context.heavy(key):
        if stored := context.recall(key):
            return _opened(stored, kind, ladder)
        bank = search()
        context.keep(key, _stored(bank))
        return bank


def _stored(bank: Bank[PolicyT]) -> bytes:
    policies = [{name: part for name, part in vars(it).items() if name != "ladder"} for it in bank.policies]
    content, parts = io.BytesIO(), {name: getattr(bank, name) for name in ("batches", "needed", "lost", "size")}
    np.savez(content, allow_pickle=False, policies=np.array(orjson.dumps(policies)), **parts)
    return content.getvalue()


def _opened(stored: bytes, kind: type[PolicyT], ladder: Ladder) -> Bank[PolicyT]:
    with np.load(io.BytesIO(stored), allow_pickle=False) as parts:
        policies = [kind(**_frozen(it), ladder=ladder) for it in orjson.loads(parts["policies"].item())]
        return Bank(policies, parts["batches"], parts["needed"], parts["lost"], float(parts["size"]))


def _frozen(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(part) if isinstance(part, list) else part for name, part in fields.items()}
