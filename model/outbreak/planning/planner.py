"""From a scenario to its situation, its prices and its policy."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from model.core.context import STANDALONE, Context
from model.core.lazy import lazy
from model.outbreak.behaviour.levels import AS_ORDERS, AS_SHARES, Ladder, has_orders, schools_first
from model.outbreak.defaults import DEFAULT_DATE, gdp_per_head, spare_beds
from model.outbreak.kinds import PANEL, NewDisease, RecordedOutbreak
from model.outbreak.planning import samples
from model.outbreak.planning.bank import Bank, Profile
from model.outbreak.planning.costs import Prices
from model.outbreak.planning.decision import Decision, decide
from model.outbreak.planning.futures import Beds, Situation
from model.outbreak.planning.hurdle import hurdle_of
from model.outbreak.planning.kernels import DIED
from model.outbreak.planning.policies import Plan, Policy, Rule
from model.outbreak.planning.search import plan_bank, rule_bank
from model.outbreak.planning.shared_banks import shared_bank
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.starts.built_in import built_in_start
from model.outbreak.starts.new_disease import new_start
from model.outbreak.starts.start import Start
from model.outbreak.starts.today import in_force_at
from model.outbreak.starts.tracked import tracked_start

CLOSE_CALL = 1.03  # A rule that costs at most this many times the best,
QUITE_DIFFERENT = 1.5  # and has this many times its deaths or so much fewer, makes it a close call.
CHOOSING_SEED = 0


def start_of(outbreak: RecordedOutbreak | NewDisease, context: Context) -> Start:
    if isinstance(outbreak, NewDisease):
        return new_start(outbreak)
    if outbreak.dataset in PANEL:
        return built_in_start(outbreak.dataset, outbreak.date or DEFAULT_DATE, outbreak.seed)
    return tracked_start(context.fetch_dataset(outbreak.dataset), outbreak)


@dataclass(frozen=True, eq=False)
class Planner:
    """The futures that report come from `start`, with the scenario's seed. Those that choose come from `chooser`, whose
    seed is fixed, so that everyone who asks the same question gets the same advice.
    """

    scenario: OutbreakScenario
    start: Start
    chooser: Start
    ladder: Ladder
    context: Context = STANDALONE

    @classmethod
    def of(cls, scenario: OutbreakScenario, context: Context) -> "Planner":
        with context.heavy(repr(scenario.outbreak)):
            start, chooser = (
                start_of(replace(scenario.outbreak, seed=it), context) for it in (scenario.seed, CHOOSING_SEED)
            )
        planner = cls(scenario, start, chooser, tuple(level.restriction for level in scenario.levels), context)
        return planner if planner.may_close else replace(planner, scenario=scenario.replace(policy="none"))

    @property
    def may_close(self) -> bool:
        """Closures were tested only on diseases that spread through the air. Giving one's own is insisting on them."""
        insists = self.scenario.assume_closures_work or self.scenario.policy in ("own_alert", "steps")
        return insists or self.start.standing["disease"]["spread"] == "respiratory"

    @lazy
    def situation(self) -> Situation:
        """A ladder of shares prescribes what people do, so its rivals too leave out their own care."""
        return Situation(
            start=self.start,
            horizon=self.scenario.horizon_weeks,
            in_force=in_force_at(self.scenario, self.start, self.ladder),
            compliance=self.scenario.compliance,
            own_care=self.scenario.own_care * (self.may_close and has_orders(self.ladder)),
            vaccine=self.scenario.vaccine,
        )

    @lazy
    def choosing(self) -> Situation:
        return replace(self.situation, start=self.chooser)

    @lazy
    def beds(self) -> Beds:
        capacity = self.scenario.capacity
        usual = capacity if isinstance(capacity, float) else spare_beds(self.start.country)
        beds = np.full(self.scenario.horizon_weeks, usual, float)
        for entry in capacity if isinstance(capacity, tuple) else ():
            beds[entry.from_week :] = entry.beds
        return tuple(beds.tolist())

    @lazy
    def most_beds(self) -> float:
        return max(self.beds)

    @lazy
    def profile(self) -> Profile:
        return tuple(round(it / self.most_beds, 9) if self.most_beds else 1.0 for it in self.beds)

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
            hurdle=hurdle_of(self.chooser, self.ladder),
        )

    def _rules_on(self, ladder: Ladder) -> Bank[Rule]:
        def search() -> Bank[Rule]:
            return rule_bank(self.choosing, ladder, self.profile)

        return shared_bank(Rule, search, self.scenario, ladder, self.profile, self.context)

    @lazy
    def rules(self) -> Bank[Rule]:
        """On the user's ladder, unless closing schools first is tried too and is clearly better."""
        own, is_open = self._rules_on(self.ladder), self.situation.in_force.level == 1
        is_cheap = self.scenario.weights.school < min(self.scenario.weights.work, self.scenario.weights.other)
        if not (self.ladder == AS_SHARES or (self.ladder == AS_ORDERS and is_open and is_cheap)):
            return own
        other, beds = self._rules_on(schools_first(self.ladder)), np.array([self.most_beds])
        both = own + other
        merits = np.where(both.allowed(self.most_beds, self.limit), both.merits(self.prices, beds)[0], np.inf)
        return other if CLOSE_CALL * merits.min() < merits[: len(own.policies)].min() else own

    @lazy
    def plans(self) -> Bank[Plan]:
        def search() -> Bank[Plan]:
            return plan_bank(self.choosing, self.ladder, self.profile)

        return shared_bank(Plan, search, self.scenario, self.ladder, self.profile, self.context)

    @property
    def limit(self) -> float | None:
        return self.scenario.max_overflow_risk

    def scored(self, rules: list[Rule]) -> Bank[Rule]:
        return Bank.scored(samples.choosing(self.choosing), rules, self.profile)

    @lazy
    def starts_at(self) -> NDArray[np.int64]:
        """(rule) the level at which each of the bank's starts."""
        return self.choosing.first_levels(self.rules.policies)

    @lazy
    def decision(self) -> Decision:
        level = self.situation.in_force.level
        return decide(self.rules, self.starts_at, self.prices, self.most_beds, self.limit, level)

    @property
    def best_rule(self) -> Rule:
        return self.rules.policies[self.decision.chosen]

    @lazy
    def best_plan(self) -> Plan:
        return self.plans.policies[self.plans.best(self.prices, self.most_beds, self.limit)]

    @property
    def as_now(self) -> Plan:
        return self.situation.held(self.situation.in_force.restriction)

    @property
    def no_restrictions(self) -> Plan:
        return self.situation.held((AS_ORDERS if has_orders(self.ladder) else AS_SHARES)[0])

    @lazy
    def policy(self) -> Policy:
        match self.scenario.policy:
            case "alert":
                return self.best_rule
            case "fixed":
                return self.best_plan
            case "own_alert":
                return Rule(self.scenario.thresholds, self.scenario.look_ahead_weeks, self.ladder)
            case "steps":
                return self._own_steps()
        return self.no_restrictions

    def _own_steps(self) -> Plan:
        steps, weeks = self.scenario.steps, range(self.scenario.horizon_weeks)
        rungs = tuple(sum(step.from_week <= week for step in steps) for week in weeks)
        return Plan(rungs, (*self.as_now.ladder, *(step.restriction for step in steps)))

    def close_call(self) -> Rule | None:
        """The cheapest rule that is quite unlike the best, if it is allowed and costs about the same."""
        bank, best, totals = self.rules, self.decision.chosen, self.rules.totals(self.most_beds)
        costs, deaths = self.prices.merit(totals), np.log(totals[DIED] + 1)
        unlike = np.abs(deaths - deaths[best]) > np.log(QUITE_DIFFERENT)
        is_close = np.abs(np.log((costs + 1) / (costs[best] + 1))) <= np.log(CLOSE_CALL)
        rivals = np.flatnonzero(bank.allowed(self.most_beds, self.limit) & unlike & is_close)
        return bank.policies[rivals[costs[rivals].argmin()]] if len(rivals) else None
