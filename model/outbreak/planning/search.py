"""The search for alert rules and fixed plans.

The cost has two basins, suppress or let run, and local optimisers stick in one. So many rules are tried on a few
futures, the promising ones are varied, and a shortlist is scored on all the futures that choose. The shortlist serves a
whole range of prices and limits and does not depend on the user's, so changing those only ranks it again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from model.core.result import FloatArray
from model.outbreak.planning.bank import Bank, PolicyT
from model.outbreak.planning.costs import Prices
from model.outbreak.planning.futures import Futures, Situation
from model.outbreak.planning.kernels import EXCESS, LEVELS
from model.outbreak.planning.policies import Ladder, Plan, Rule, announced, fixed_plans
from model.outbreak.planning.samples import choosing, signal_when_full

LIFE_YEARS = (3, 1, 8, 0.3, 25, 2, 5, 0)
LIMITS = (0.17, 1.0, 0.08, 0.3, 0.5, 0.02)
WEIGHTS = ((1.0, 1.0, 1.0), (0.1, 1.0, 1.0), (5.0, 1.0, 1.0))
LOOK_AHEADS = (0, 1, 2, 3, 4)
FAR = 50.0  # A logarithm beyond any count.


@dataclass(frozen=True, kw_only=True)
class Effort:
    """How many rules are tried at first and in each round of variation, on how many futures, and how many are kept."""

    first: int = 200
    varied: tuple[int, ...] = (100, 100)
    members: int = 64
    kept: int = 70
    polished: tuple[int, ...] = (24, 16, 12)


USUAL = Effort()


@lru_cache(maxsize=32)
def rule_bank(situation: Situation, ladders: tuple[Ladder, ...], effort: Effort = USUAL) -> Bank[Rule]:
    random, people = np.random.default_rng(0), situation.start.country.people
    few, everyone = choosing(situation, effort.members), choosing(situation)
    # Holding one level throughout is a rule too. The strictest is the safest, which every bank must have.
    held = [announced([-FAR] * it + [FAR] * (LEVELS - 1 - it), 0, ladders[0], people) for it in range(LEVELS)]
    tried = Bank.scored(few, list(dict.fromkeys([*held, *_spread_out(few, ladders, effort.first, random)])))
    for count in effort.varied:
        tried += Bank.scored(few, _varied(tried, situation, count, ladders, random))
    bank = Bank.scored(everyone, list(dict.fromkeys([held[0], held[-1], *_shortlist(tried, situation, effort.kept)])))
    for count in effort.polished:
        bank += Bank.scored(everyone, _varied(bank, situation, count, ladders, random, reach=0.4))
    return bank


@lru_cache(maxsize=32)
def plan_bank(situation: Situation, ladders: tuple[Ladder, ...], effort: Effort = USUAL) -> Bank[Plan]:
    plans = fixed_plans(ladders, situation.horizon)
    tried = Bank.scored(choosing(situation, effort.members), plans)
    strictest = [plan for plan in plans if set(plan.weeks) == {ladders[0][-1]}]
    kept = dict.fromkeys([*strictest, *_shortlist(tried, situation, effort.kept // 2)])
    return Bank.scored(choosing(situation), list(kept))


def _spread_out(futures: Futures, ladders: Sequence[Ladder], count: int, random: np.random.Generator) -> Iterator[Rule]:
    people, full = futures.situation.start.country.people, signal_when_full(futures)
    for index in range(count):
        gaps = random.uniform(0.3, 2.2) * random.uniform(0.6, 1.4, LEVELS - 2)
        logs = np.concatenate([[0], gaps.cumsum()])
        # Most rules act well before hospitals fill. With no limit on risk, the cheapest may act long after.
        middle = full + (random.uniform(-6, 0.5) if index % 5 else random.uniform(-1, 3.5))
        logs += middle - logs[random.integers(LEVELS - 1)]
        logs[: random.choice(LEVELS - 1, p=(0.6, 0.15, 0.15, 0.1))] = -FAR
        logs[-1] = FAR if random.random() < 0.4 else logs[-1]
        ladder = ladders[-1 if index % 4 == 3 else 0]
        yield announced(logs.tolist(), int(random.choice(LOOK_AHEADS)), ladder, people)


def _varied(
    bank: Bank[Rule],
    situation: Situation,
    count: int,
    ladders: Sequence[Ladder],
    random: np.random.Generator,
    reach: float = 0.7,
) -> list[Rule]:
    """New rules near the most promising: all thresholds moved together and each on its own, by about `reach`."""
    people, known = situation.start.country.people, set(bank.policies)
    parents, found = _shortlist(bank, situation, count // 2), list[Rule]()
    for attempt in range(20 * count):
        parent = parents[attempt % len(parents)]
        logs = np.log(np.clip(parent.in_people(people), 1e-9, 1e30))
        in_use = np.flatnonzero(np.abs(logs - 10) < 20)
        if len(in_use) and random.random() < 0.25:  # Bring a level into use, or take one out.
            logs = _with_levels_changed(logs, in_use, random)
        logs += reach * (random.normal() * 0.7 + random.normal(size=LEVELS - 1))
        look_ahead = np.clip(parent.look_ahead_weeks + random.choice((-1, 0, 0, 1)), 0, LOOK_AHEADS[-1])
        ladder = ladders[int(random.integers(len(ladders)))] if random.random() < 0.1 else parent.ladder
        child = announced(np.sort(logs).tolist(), int(look_ahead), ladder, people)
        if child not in known:
            known.add(child)
            found.append(child)
        if len(found) == count:
            break
    return found or parents[:1]


def _with_levels_changed(logs: FloatArray, in_use: np.ndarray, random: np.random.Generator) -> FloatArray:
    logs = logs.copy()
    if random.random() < 0.6:
        top = in_use[-1]
        logs[-1] = FAR if top == LEVELS - 2 else logs[top] + 1.5
    else:
        bottom = in_use[0]
        logs[0] = -FAR if bottom == 0 else logs[bottom] - 1.5
    return logs


def _shortlist(bank: Bank[PolicyT], situation: Situation, count: int) -> list[PolicyT]:
    """The best for each price and limit, then each one's second best, and so on. The usual ones come first."""
    country = situation.start.country
    aims = [*product(LIFE_YEARS, LIMITS, WEIGHTS[:1]), *product(LIFE_YEARS[:3], LIMITS[:2], WEIGHTS[1:])]
    turns = np.full(len(bank.policies), np.inf)
    for value, limit, weights in aims:
        cost = Prices(country=country, gdp_per_head=1, life_year=value, weights=weights).cost(bank.means)
        over = (bank.risks - limit).clip(min=0)
        order = np.lexsort((cost, np.where(over > 0, bank.means[EXCESS], 0), over))
        unusual = 1 + (value != LIFE_YEARS[0]) + (limit not in LIMITS[:2]) + (weights != WEIGHTS[0])
        turns[order] = np.minimum(turns[order], (np.arange(len(order)) + 0.1) * unusual)
    # Rules that differ only in thresholds that are never reached would crowd out the rest.
    distinct = np.unique(bank.means, axis=1, return_index=True)[1]
    return [bank.policies[index] for index in distinct[np.argsort(turns[distinct], kind="stable")[:count]]]
