"""Deaths against the cost of closing, for the rules that no other betters in both."""

import math

import numpy as np

from model.core.result import to_list
from model.outbreak.planning.kernels import DIED
from model.outbreak.planning.outcomes import describe_rule
from model.outbreak.planning.planner import Planner
from model.outbreak.planning.policies import Rule
from model.outbreak.results import TradeOffPoint


def trade_off(planner: Planner) -> list[TradeOffPoint]:
    """Fewest deaths first. The best among those within the limit are there too, and so is the scenario's own rule."""
    bank, prices, limit = planner.rules, planner.prices, planner.scenario.max_overflow_risk
    if isinstance(planner.policy, Rule) and planner.policy not in bank.policies:
        bank += planner.scored(planner.policy)
    lives, schooling, output = prices.parts(bank.means)
    closing, deaths, within = schooling + output, bank.means[DIED], bank.within(limit)
    shown = {index for index, rule in enumerate(bank.policies) if rule in (planner.policy, planner.best_rule)}
    for among in (np.arange(len(deaths)), np.flatnonzero(within)):
        order = among[np.lexsort((closing[among], deaths[among]))]
        cheapest_before = np.minimum.accumulate(np.append(math.inf, closing[order]))[:-1]
        shown.update(order[closing[order] < cheapest_before].tolist())
    figures = to_list(np.column_stack([deaths, prices.life_years(bank.means), closing, closing + lives, bank.risks]))
    return [
        {
            "rule": describe_rule(bank.policies[index], planner),
            "level_now": bank.policies[index].level_at(planner.start.last_counts, planner.start.country.people),
            "deaths": figures[index][0],
            "life_years_lost": figures[index][1],
            "closing_cost": figures[index][2],
            "cost": figures[index][3],
            "overflow_risk": figures[index][4],
            "within_limit": bool(within[index]),
            "chosen": bank.policies[index] == planner.policy,
        }
        for index in sorted(shown, key=lambda index: (deaths[index], index))
    ]
