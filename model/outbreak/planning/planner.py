"""From a scenario to its situation, its prices and its policy."""

from dataclasses import dataclass, replace

import numpy as np

from model.core.context import STANDALONE, Context
from model.core.lazy import lazy
from model.outbreak.behaviour.opening import OPEN
from model.outbreak.defaults import DEFAULT_DATE, gdp_per_head, spare_beds
from model.outbreak.kinds import PANEL, NewDisease, RecordedOutbreak
from model.outbreak.planning import samples
from model.outbreak.planning.bank import Bank
from model.outbreak.planning.costs import Prices
from model.outbreak.planning.futures import Situation
from model.outbreak.planning.kernels import DIED
from model.outbreak.planning.policies import Ladder, Plan, Policy, Rule, schools_first
from model.outbreak.planning.search import plan_bank, rule_bank
from model.outbreak.planning.shared_banks import shared_bank
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.settings import USUAL_LEVELS
from model.outbreak.starts.built_in import built_in_start
from model.outbreak.starts.new_disease import new_start
from model.outbreak.starts.start import Start
from model.outbreak.starts.tracked import tracked_start

CLOSE_CALL = 1.03  # A rule that costs at most this many times the best,
QUITE_DIFFERENT = 1.5  # and has this many times its deaths or so much fewer, makes it a close call.


def start_of(outbreak: RecordedOutbreak | NewDisease, context: Context) -> Start:
    if isinstance(outbreak, NewDisease):
        return new_start(outbreak)
    if outbreak.dataset in PANEL:
        return built_in_start(outbreak.dataset, outbreak.date or DEFAULT_DATE, outbreak.seed)
    return tracked_start(context.fetch_dataset(outbreak.dataset), outbreak)


@dataclass(frozen=True, eq=False)
class Planner:
    scenario: OutbreakScenario
    start: Start
    context: Context = STANDALONE

    @classmethod
    def of(cls, scenario: OutbreakScenario, context: Context) -> "Planner":
        with context.heavy(repr(scenario.outbreak)):
            planner = cls(scenario, start_of(scenario.outbreak, context), context)
        return planner if planner.may_close else replace(planner, scenario=scenario.replace(policy="none"))

    @property
    def may_close(self) -> bool:
        """Closures were tested only on diseases that spread through the air. Giving one's own is insisting on them."""
        insists = self.scenario.assume_closures_work or self.scenario.policy in ("own_alert", "steps")
        return insists or self.start.standing["disease"]["spread"] == "respiratory"

    @lazy
    def situation(self) -> Situation:
        capacity = self.scenario.capacity
        beds = np.full(
            self.scenario.horizon_weeks,
            capacity if isinstance(capacity, float) else spare_beds(self.start.country),
            float,
        )
        for entry in capacity if isinstance(capacity, tuple) else ():
            beds[entry.from_week :] = entry.beds
        return Situation(
            start=self.start,
            compliance=self.scenario.compliance,
            beds=tuple(beds.tolist()),
            vaccine=self.scenario.vaccine,
        )

    @lazy
    def prices(self) -> Prices:
        scenario, country = self.scenario, self.start.country
        return Prices(
            country=country,
            gdp_per_head=scenario.gdp_per_head
            or gdp_per_head(country, self.start.ensemble.date if scenario.dataset else None),
            life_year=scenario.life_year_value,
            longevity=(scenario.life_expectancy or country.life_expectancy) / country.life_expectancy,
            weights=(scenario.weights.school, scenario.weights.work, scenario.weights.other),
        )

    @lazy
    def ladders(self) -> tuple[Ladder, ...]:
        """A user's own levels are kept to."""
        ladder = tuple(level.shares for level in self.scenario.levels)
        return (ladder, schools_first(ladder)) if self.scenario.levels == USUAL_LEVELS else (ladder,)

    @lazy
    def rules(self) -> Bank[Rule]:
        return shared_bank(Rule, lambda: rule_bank(self.situation, self.ladders), self.scenario, self.context)

    @lazy
    def plans(self) -> Bank[Plan]:
        return shared_bank(Plan, lambda: plan_bank(self.situation, self.ladders), self.scenario, self.context)

    def scored(self, rule: Rule) -> Bank[Rule]:
        return Bank.scored(samples.choosing(self.situation), [rule])

    @lazy
    def best_rule(self) -> Rule:
        return self.rules.policies[self.rules.best(self.prices, self.scenario.max_overflow_risk)]

    @lazy
    def best_plan(self) -> Plan:
        return self.plans.policies[self.plans.best(self.prices, self.scenario.max_overflow_risk)]

    @property
    def no_restrictions(self) -> Plan:
        return Plan((OPEN,) * self.scenario.horizon_weeks)

    @lazy
    def policy(self) -> Policy:
        match self.scenario.policy:
            case "alert":
                return self.best_rule
            case "fixed":
                return self.best_plan
            case "own_alert":
                return Rule(self.scenario.thresholds, self.scenario.look_ahead_weeks, self.ladders[0])
            case "steps":
                return self._own_steps()
        return self.no_restrictions

    def _own_steps(self) -> Plan:
        weeks = [tuple(self.start.ensemble.openness.clip(max=1).tolist())] * self.scenario.horizon_weeks
        for step in self.scenario.steps:
            weeks[step.from_week :] = [step.shares] * len(weeks[step.from_week :])
        return Plan(tuple(weeks))

    def close_call(self) -> Rule | None:
        """The cheapest rule that is quite unlike the best, if it is allowed and costs about the same."""
        bank, limit = self.rules, self.scenario.max_overflow_risk
        costs, best = self.prices.cost(bank.means), bank.best(self.prices, limit)
        deaths = np.log(bank.means[DIED] + 1)
        unlike = np.abs(deaths - deaths[best]) > np.log(QUITE_DIFFERENT)
        rivals = np.flatnonzero(bank.allowed(limit) & unlike & (costs <= CLOSE_CALL * costs[best]))
        return bank.policies[rivals[costs[rivals].argmin()]] if len(rivals) else None
