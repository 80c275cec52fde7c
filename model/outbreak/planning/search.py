"""The search for alert rules and fixed plans.

The cost has two basins, suppress or let run, and local optimisers stick in one. So many rules are tried on a few
futures, the promising ones are varied, and a shortlist is scored on all the futures that choose. The shortlist serves a
whole range of prices, beds and limits and does not depend on the user's, so changing those only ranks it again.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from model.core.result import FloatArray
from model.outbreak.behaviour.levels import Ladder
from model.outbreak.planning.bank import Bank, Profile
from model.outbreak.planning.futures import Futures, Situation
from model.outbreak.planning.kernels import LEVELS
from model.outbreak.planning.policies import Plan, Rule, announced, carried_on, fixed_plans
from model.outbreak.planning.samples import choosing, signal_when_full
from model.outbreak.planning.shortlist import shortlist

LOOK_AHEADS = (0, 1, 2, 3, 4)
TWINS, TWIN_GAP = 0.3, 0.45  # The share of variations that are twins, and the logarithm between their moved thresholds.
FAR = 50.0  # A logarithm beyond any count.


@dataclass(frozen=True, kw_only=True)
class Effort:
    """How many rules are tried at first and in each round of variation, on how many futures, and how many are kept."""

    first: int = 240
    varied: tuple[int, ...] = (130, 130)
    members: int = 64
    kept: int = 110
    polished: tuple[int, ...] = (50, 40)


USUAL = Effort()


@lru_cache(maxsize=8)
def rule_bank(situation: Situation, ladder: Ladder, profile: Profile, effort: Effort = USUAL) -> Bank[Rule]:
    random, people = np.random.default_rng(0), situation.start.country.people
    few, everyone = choosing(situation, effort.members), choosing(situation)
    # Holding one level throughout is a rule too. With these, some rule starts at each level, and the safest is there.
    held = [announced([-FAR] * it + [FAR] * (LEVELS - 1 - it), 0, ladder, people) for it in range(LEVELS)]
    tried = Bank.scored(few, list(dict.fromkeys([*held, *_spread_out(few, ladder, effort.first, random)])), profile)
    for count in effort.varied:
        tried += Bank.scored(few, _varied(tried, situation, count, random), profile)
    bank = Bank.scored(everyone, list(dict.fromkeys([*held, *_promising(tried, situation, effort.kept)])), profile)
    for count in effort.polished:
        bank += Bank.scored(everyone, _varied(bank, situation, count, random, reach=0.35), profile)
    return bank


@lru_cache(maxsize=8)
def plan_bank(situation: Situation, ladder: Ladder, profile: Profile, effort: Effort = USUAL) -> Bank[Plan]:
    plans = fixed_plans(ladder, situation.horizon, situation.in_force)
    tried = Bank.scored(choosing(situation, effort.members), plans, profile)
    kept = dict.fromkeys([plans[-1], *shortlist(tried, situation.start, effort.kept // 3)])  # The last is strictest.
    return Bank.scored(choosing(situation), list(kept), profile)


def _promising(bank: Bank[Rule], situation: Situation, count: int) -> list[Rule]:
    return shortlist(bank, situation.start, count, situation.first_levels(bank.policies))


def _spread_out(futures: Futures, ladder: Ladder, count: int, random: np.random.Generator) -> Iterator[Rule]:
    people, full = futures.situation.start.country.people, signal_when_full(futures)
    for index in range(count):
        gaps = random.uniform(0.3, 2.2) * random.uniform(0.6, 1.4, LEVELS - 2)
        logs = np.concatenate([[0], gaps.cumsum()])
        # Most rules act well before hospitals fill. With no limit on risk, the cheapest may act long after.
        middle = full + (random.uniform(-6, 0.5) if index % 5 else random.uniform(-1, 3.5))
        logs += middle - logs[random.integers(LEVELS - 1)]
        logs[: random.choice(LEVELS - 1, p=(0.45, 0.15, 0.3, 0.1))] = -FAR
        logs[-1] = FAR if random.random() < 0.4 else logs[-1]
        yield announced(logs.tolist(), int(random.choice(LOOK_AHEADS)), ladder, people)


def _varied(
    bank: Bank[Rule], situation: Situation, count: int, random: np.random.Generator, reach: float = 0.7
) -> list[Rule]:
    """New rules near the most promising. Some are twins that start at another level, so that levels compare fairly."""
    known, found = set(bank.policies), list[Rule]()
    parents = _promising(bank, situation, count // 2)
    for attempt in range(20 * count):
        parent = parents[attempt % len(parents)]
        child = (
            _twin(parent, situation, random) if random.random() < TWINS else _moved(parent, situation, random, reach)
        )
        if child not in known:
            known.add(child)
            found.append(child)
        if len(found) == count:
            break
    return found or parents[:1]


def _logs(rule: Rule, people: float) -> FloatArray:
    return np.log([min(max(count, 1e-9), 1e30) for count in rule.in_people(people)])


def _moved(rule: Rule, situation: Situation, random: np.random.Generator, reach: float) -> Rule:
    """With all thresholds moved together and each on its own, by about `reach`."""
    people = situation.start.country.people
    logs = _logs(rule, people)
    in_use = np.flatnonzero(np.abs(logs - 10) < 20)
    if len(in_use) and random.random() < 0.25:  # Bring a level into use, or take one out.
        logs = _with_levels_changed(logs, in_use, random)
    logs += reach * (random.normal() * 0.7 + random.normal(size=LEVELS - 1))
    look_ahead = min(max(rule.look_ahead_weeks + (-1, 0, 0, 1)[random.integers(4)], 0), LOOK_AHEADS[-1])
    return announced(sorted(logs.tolist()), int(look_ahead), rule.ladder, people)


def _twin(rule: Rule, situation: Situation, random: np.random.Generator) -> Rule:
    """With thresholds moved no further than it takes to start one level higher, or one lower."""
    people = situation.start.country.people
    signal, logs = np.log(carried_on(situation.start.last_counts, rule.look_ahead_weeks, people)), _logs(rule, people)
    reached = situation.first_levels([rule])[0] - 1 + (1 if random.random() < 0.5 else -1)
    edges = signal + TWIN_GAP * (np.arange(LEVELS - 1) - reached + 0.5)
    logs = np.where(np.arange(LEVELS - 1) < reached, np.minimum(logs, edges), np.maximum(logs, edges))
    return announced(logs.tolist(), rule.look_ahead_weeks, rule.ladder, people)


def _with_levels_changed(logs: FloatArray, in_use: np.ndarray, random: np.random.Generator) -> FloatArray:
    logs = logs.copy()
    if random.random() < 0.6:
        top = in_use[-1]
        logs[-1] = FAR if top == LEVELS - 2 else logs[top] + 1.5
    else:
        bottom = in_use[0]
        logs[0] = -FAR if bottom == 0 else logs[bottom] - 1.5
    return logs
