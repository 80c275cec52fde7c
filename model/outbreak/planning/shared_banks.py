"""Banks kept where a server's other processes find them, so that whichever gets a change of price need not search."""

import hashlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import orjson

from model.core.context import Context
from model.outbreak.planning.bank import Bank, PolicyT
from model.outbreak.scenario import OutbreakScenario

ONLY_RANK = (
    *("name", "life_year_value", "weights", "gdp_per_head", "life_expectancy", "max_overflow_risk"),
    *("policy", "thresholds", "look_ahead_weeks", "steps"),
)


def shared_bank(
    kind: type[PolicyT], search: Callable[[], Bank[PolicyT]], scenario: OutbreakScenario, context: Context
) -> Bank[PolicyT]:
    """What `search` gives for this scenario, or gave for one that differs only in how the bank is ranked."""
    fields = {name: value for name, value in scenario.to_dict().items() if name not in ONLY_RANK}
    key = hashlib.sha256(orjson.dumps([kind.__name__, fields])).hexdigest()
    with context.heavy(key):
        return _recalled_or_searched(kind, search, key, context)


def _recalled_or_searched(
    kind: type[PolicyT], search: Callable[[], Bank[PolicyT]], key: str, context: Context
) -> Bank[PolicyT]:
    if stored := context.recall(key):
        found = orjson.loads(stored)
        policies = [kind(**{name: _frozen(part) for name, part in it.items()}) for it in found["policies"]]
        # In the search's own memory layout, so that sums over it round in the same way.
        means = np.array(found["means"], order=found["order"])
        return Bank(policies, means, np.array(found["risks"]), found["size"] or math.inf)
    bank = search()
    parts = {"means": bank.means.tolist(), "risks": bank.risks.tolist(), "order": "CF"[np.isfortran(bank.means)]}
    context.keep(key, orjson.dumps({"policies": bank.policies, "size": bank.size, **parts}, default=float))
    return bank


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
