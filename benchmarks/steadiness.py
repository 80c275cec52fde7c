"""Whether this week's level holds still, over a seeded sweep of starts: `python -m benchmarks.steadiness`."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np

from model.core.context import STANDALONE
from model.outbreak.kinds import PANEL
from model.outbreak.planning.decision import Decision
from model.outbreak.planning.planner import Planner, start_of
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.starts.built_in import dates_of

STARTS, REDRAWS = 24, 3


def sweep(count: int, seed: int) -> list[OutbreakScenario]:
    random = np.random.default_rng(seed)
    codes = random.choice(PANEL, count).tolist()
    return [
        OutbreakScenario.parse({"dataset": code, "date": str(random.choice(np.array(dates_of(code))))})
        for code in codes
    ]


def redrawn(planner: Planner, seed: int) -> Planner:
    """With other futures to choose on, which no scenario can ask for."""
    return replace(planner, chooser=start_of(replace(planner.scenario.outbreak, seed=seed), STANDALONE))


def agree(one: Decision, other: Decision) -> bool:
    return one.level == other.level or one.level in other.tied or other.level in one.tied


def extra_cost(planner: Planner) -> float:
    """Of the advised rule, over the cheapest that is allowed."""
    bank, beds = planner.rules, planner.most_beds
    costs = planner.prices.cost(bank.totals(beds))
    return float(costs[planner.decision.chosen] / costs[bank.best(planner.prices, beds, planner.limit)] - 1)


def main() -> None:
    pairs, ties, extras, held = [], Counter[int](), [], []
    for scenario in sweep(STARTS, seed=1):
        first = Planner.of(scenario, STANDALONE)
        planners = [first, *(redrawn(first, seed) for seed in range(1, REDRAWS))]
        decisions = [it.decision for it in planners]
        pairs += [(one.level == other.level, agree(one, other)) for one, other in combinations(decisions, 2)]
        ties.update(max(len(it.tied), 1) for it in decisions)
        extras += map(extra_cost, planners)
        held += [it.is_held_up for it in decisions]
        print(scenario.dataset, scenario.date, *(f"{it.level} {it.tied}" for it in decisions), sep=" | ", flush=True)
    same, within = np.mean(pairs, axis=0)
    print(f"\nWith the choosing futures drawn again: the same level {same:.0%}, or within a stated tie {within:.0%}.")
    print("Levels that tie:", ", ".join(f"{size} in {count / len(held):.0%}" for size, count in sorted(ties.items())))
    print(f"Held above the cheapest level in {np.mean(held):.0%}.")
    print(f"The advice costs {np.mean(extras):.1%} more than the cheapest rule, and at most {max(extras):.1%}.")


if __name__ == "__main__":
    main()
