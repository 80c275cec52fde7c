"""The choices that were open, on the futures that choose: each level for this week, and deaths against closing."""

import math

import numpy as np
from numpy.typing import NDArray

from model.core.result import FloatArray, to_list
from model.outbreak.planning.bank import Bank
from model.outbreak.planning.kernels import DIED
from model.outbreak.planning.outcomes import describe_rule
from model.outbreak.planning.planner import Planner
from model.outbreak.planning.policies import Rule
from model.outbreak.results import LevelOption, TradeOffPoint


def _ranked(bank: Bank[Rule], planner: Planner) -> tuple[FloatArray, FloatArray, NDArray[np.bool_]]:
    """With the scenario's beds: the totals (total, rule), the risks, and whether each is within the limit."""
    risks, limit = bank.risks(np.array([planner.most_beds]))[0], 1 if planner.limit is None else planner.limit
    within = bank.allowed(planner.most_beds, limit, near_misses=True) & (risks <= limit)
    return bank.totals(planner.most_beds), risks, within


def level_options(planner: Planner) -> list[LevelOption]:
    totals, risks, _ = _ranked(planner.rules, planner)
    figures = to_list(np.column_stack([planner.prices.cost(totals), totals[DIED], risks]))
    return [
        {
            "level": level,
            "rule": describe_rule(planner.rules.policies[index], planner),
            "cost": figures[index][0],
            "deaths": figures[index][1],
            "overflow_risk": figures[index][2],
            "too_risky": level in planner.decision.too_risky,
        }
        for level, index in planner.decision.options.items()
    ]


def trade_off(planner: Planner) -> list[TradeOffPoint]:
    """Fewest deaths first. The best among those within the limit are there too, and so is the scenario's own rule."""
    bank, prices = planner.rules, planner.prices
    if isinstance(planner.policy, Rule) and planner.policy not in bank.policies:
        bank += planner.scored([planner.policy])
    totals, risks, within = _ranked(bank, planner)
    lives, schooling, output = prices.parts(totals)
    closing, deaths, starts_at = schooling + output, totals[DIED], planner.choosing.first_levels(bank.policies)
    ours = bank.policies.index(planner.policy) if isinstance(planner.policy, Rule) else None
    shown = {planner.decision.chosen, *([] if ours is None else [ours])}
    for among in (np.arange(len(deaths)), np.flatnonzero(within)):
        order = among[np.lexsort((closing[among], deaths[among]))]
        cheapest_before = np.minimum.accumulate(np.append(math.inf, closing[order]))[:-1]
        shown.update(order[closing[order] < cheapest_before].tolist())
    figures = to_list(np.column_stack([deaths, prices.life_years(totals), closing, closing + lives, risks]))
    return [
        {
            "rule": describe_rule(bank.policies[index], planner),
            "level_now": int(starts_at[index]),
            "deaths": figures[index][0],
            "life_years_lost": figures[index][1],
            "closing_cost": figures[index][2],
            "cost": figures[index][3],
            "overflow_risk": figures[index][4],
            "within_limit": bool(within[index]),
            "chosen": index == ours,
        }
        for index in sorted(shown, key=lambda index: (deaths[index], index))
    ]
