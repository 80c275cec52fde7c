"""What a policy leads to on the futures that took no part in choosing it."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby
from typing import cast

import numpy as np

from model.core.result import FloatArray, interval, rounded, to_list
from model.outbreak.behaviour.in_force import contacts_under
from model.outbreak.behaviour.levels import Restriction, nearest_level
from model.outbreak.behaviour.opening import SETTINGS, Shares
from model.outbreak.observations.targets import DEATHS, HOSPITAL
from model.outbreak.planning import kernels as row
from model.outbreak.planning import samples
from model.outbreak.planning.costs import SCHOOLS_CLOSED
from model.outbreak.planning.futures import Beds, Situation
from model.outbreak.planning.planner import Planner
from model.outbreak.planning.policies import Plan, Policy, Rule
from model.outbreak.results import AlertRule, Alternative, Level, Opening, Phase, Summary


@lru_cache(maxsize=8)
def traced(situation: Situation, policy: Policy, beds: Beds) -> tuple[FloatArray, FloatArray]:
    return samples.reporting(situation).trace(policy, beds)


@dataclass(frozen=True, eq=False)
class Projection:
    """`totals` is (total, member) and `weeks` (row, week, member), with the rows of `kernels.py`."""

    planner: Planner
    policy: Policy
    totals: FloatArray
    weeks: FloatArray

    @classmethod
    def of(cls, planner: Planner, policy: Policy) -> "Projection":
        return cls(planner, policy, *traced(planner.situation, policy, planner.beds))

    @cached_property
    def levels(self) -> FloatArray:
        """(week, member), from 1."""
        if isinstance(self.policy, Rule):
            return self.weeks[row.LEVEL] + 1
        nearest = np.array([level_of(it, self.planner) for it in self.policy.ladder])
        return nearest[list(self.policy.rungs), None] + np.zeros(self.totals.shape[1])

    @cached_property
    def samples(self) -> dict[str, FloatArray]:
        """(member) for each uncertain figure of the summary."""
        prices, totals = self.planner.prices, self.totals
        gdp, closed = prices.gdp(self.planner.situation.horizon), 1 - self.weeks[row.OPEN :]
        lives, schooling, output = parts = prices.parts(totals)
        return {
            "cost": parts.sum(axis=0),
            "cost_share_of_gdp": parts.sum(axis=0) / gdp,
            "cost_lives": lives,
            "cost_output": output,
            "cost_schooling": schooling,
            "deaths": totals[row.DIED],
            "life_years_lost": prices.life_years(totals),
            "peak_hospital": totals[row.PEAK],
            "restriction": closed.mean(axis=(0, 1)).round(12),
            "output_lost": prices.output_lost(totals),
            "output_lost_share_of_gdp": prices.output_lost(totals) / gdp,
            "school_weeks_closed": (closed[0] / SCHOOLS_CLOSED).clip(max=1).sum(axis=0).round(9),
            "infected": totals[row.INFECTED],
            "susceptible": self.weeks[row.SUSCEPTIBLE, -1],
        }

    @cached_property
    def summary(self) -> Summary:
        risk, limit = float((self.totals[row.EXCESS] > 0).mean()), self.planner.scenario.max_overflow_risk
        means = rounded(**{key: draws.mean() for key, draws in self.samples.items()}, overflow_risk=risk)
        return cast(
            Summary, means | {"level_now": int(self.levels[0, 0]), "risk_limit_met": limit is None or risk <= limit}
        )

    def beside(self, ours: "Projection") -> Alternative:
        keys = ("cost", "deaths", "peak_hospital", "output_lost", "school_weeks_closed")
        found = Alternative(
            summary=self.summary,
            intervals={key: to_list(interval(self.samples[key])) for key in keys},
            differences={key: to_list(interval(ours.samples[key] - self.samples[key])) for key in keys},
            hospital=to_list(np.median(self.weeks[HOSPITAL], axis=1)),
            deaths=to_list(np.median(self.weeks[DEATHS], axis=1)),
        )
        if isinstance(self.policy, Rule):
            found["rule"] = describe_rule(self.policy, self.planner)
        else:
            found["steps"] = describe_plan(self.policy, self.planner)
        return found


def named(shares: Shares | FloatArray) -> Opening:
    return cast(Opening, dict(zip(SETTINGS, map(float, shares), strict=True)))


def level_of(restriction: Restriction, planner: Planner) -> int:
    """The nearest on the scenario's ladder, from 1."""
    today = planner.situation.in_force
    if restriction in planner.ladder:
        return planner.ladder.index(restriction) + 1
    return today.level if restriction == today.restriction else nearest_level(restriction.shares, planner.ladder)


def describe_level(restriction: Restriction, planner: Planner) -> Level:
    level = cast(Level, named(contacts_under(restriction, planner.situation.in_force, planner.scenario.compliance)))
    if restriction.orders is not None:
        level["orders"] = list(restriction.orders)
    return level


def describe_rule(rule: Rule, planner: Planner) -> AlertRule:
    return {
        "thresholds": list(rule.thresholds),
        "look_ahead_weeks": rule.look_ahead_weeks,
        "levels": [describe_level(it, planner) for it in rule.ladder],
        "people": [None if math.isinf(count) else count for count in rule.in_people(planner.start.country.people)],
        "schools_first": rule.ladder != planner.ladder,
    }


def describe_plan(plan: Plan, planner: Planner) -> list[Phase]:
    runs = groupby(enumerate(plan.rungs), key=lambda week: plan.ladder[week[1]])
    return [
        {"from_week": next(weeks)[0], **describe_level(restriction, planner), "level": level_of(restriction, planner)}
        for restriction, weeks in runs
    ]
