"""If we guessed wrong: a policy against all seven pathogens, and the rule whose worst regret is least."""

import numpy as np

from model.core.context import Context
from model.core.errors import InputError
from model.core.result import to_list
from model.core.settings import Settings
from model.outbreak.diseases.catalogue import PANDEMICS, PATHOGENS, usual_r0
from model.outbreak.planning import samples
from model.outbreak.planning.kernels import DIED, EXCESS
from model.outbreak.planning.outcomes import describe_rule
from model.outbreak.planning.planner import Planner
from model.outbreak.planning.policies import Policy, Rule
from model.outbreak.results import Guess, Performance, Regret
from model.outbreak.scenario import OutbreakScenario

# Each pathogen's best rules at these multiples of the value of a life-year are the candidates.
OTHER_PRICES = (1, 0.3, 3, 0.1, 10)
MEMBERS = 256


def regret(scenario: OutbreakScenario, options: Settings, context: Context) -> Regret:
    """The other pathogens have their own R0 and severity, and all else is as in the scenario.

    Regret is in cost alone, which counts the extra deaths of an overflow. No rule could keep a limit on risk against
    all seven, so the best for each is the cheapest, and every risk is shown beside its cost.
    """
    if scenario.dataset is not None:
        raise InputError("dataset: this analysis is for a new disease. Set it to null.", field="dataset")
    searching, comparing = context.split([3, 1])
    own = Planner.of(scenario, context)
    planners = [own if name == scenario.pathogen else Planner.of(_with(scenario, name), context) for name in PANDEMICS]
    candidates: dict[Rule, None] = {own.policy: None} if isinstance(own.policy, Rule) else {}
    for done, planner in enumerate(planners):
        searching.report(f"Choosing a rule for {PATHOGENS[planner.scenario.pathogen]}", done / len(planners))
        for factor in OTHER_PRICES:
            prices = planner.prices.with_life_year(factor * scenario.life_year_value)
            for limit in (None, scenario.max_overflow_risk):
                candidates[planner.rules.policies[planner.rules.best(prices, planner.most_beds, limit)]] = None
    rules, costs = list(candidates), []
    for done, planner in enumerate(planners):
        comparing.report("Trying each rule on every pathogen", done / len(planners))
        totals = samples.choosing(planner.choosing, MEMBERS).totals(rules, planner.beds)
        costs.append(planner.prices.cost(totals.mean(axis=2).T))
    robust = rules[int((costs - np.min(costs, axis=1, keepdims=True)).max(axis=0).argmin())]
    return {
        "gdp": round(own.prices.gdp(scenario.horizon_weeks)),
        "pathogens": [
            _guess(planner, own.policy, rules[cost.argmin()], robust)
            for planner, cost in zip(planners, costs, strict=True)
        ],
        "robust_rule": describe_rule(robust, own),
    }


def _with(scenario: OutbreakScenario, pathogen: str) -> OutbreakScenario:
    return scenario.parse(
        scenario.to_dict() | {"pathogen": pathogen, "r0": usual_r0(pathogen), "severity": 1, "disease": {}}
    )


def _guess(planner: Planner, ours: Policy, best: Rule, robust: Rule) -> Guess:
    """On the futures that chose none of the three."""
    futures = samples.reporting(planner.situation)
    totals = {policy: futures.totals([policy], planner.beds)[0] for policy in {ours, best, robust}}
    least = planner.prices.cost(totals[best]).mean()

    def performance(policy: Policy) -> Performance:
        mine = totals[policy]
        cost = planner.prices.cost(mine).mean()
        cost, deaths, risk, over = to_list([cost, mine[DIED].mean(), (mine[EXCESS] > 0).mean(), max(cost - least, 0)])
        return {"cost": cost, "deaths": deaths, "overflow_risk": risk, "regret": over}

    return {
        "pathogen": planner.scenario.pathogen,
        "label": PATHOGENS[planner.scenario.pathogen],
        "ours": performance(ours),
        "best": performance(best),
        "robust": performance(robust),
        "best_rule": describe_rule(best, planner),
    }
