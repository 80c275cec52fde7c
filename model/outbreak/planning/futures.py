"""The possible futures from one start, and what policies lead to in them. All policies meet the same futures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from model.core.compute import map_threads
from model.core.errors import OVERFLOWED, SolveError
from model.core.lanes import WIDTH
from model.core.result import FloatArray
from model.outbreak.behaviour.in_force import NOTHING_IN_FORCE, InForce, levers_of
from model.outbreak.behaviour.levels import Restriction
from model.outbreak.behaviour.traits import traits_at
from model.outbreak.dynamics import noise
from model.outbreak.dynamics.layout import AGES, MOMENTUM, SLOW, WEEKLY
from model.outbreak.dynamics.parameters import in_every_lane, to_blocks
from model.outbreak.observations.targets import TARGETS
from model.outbreak.planning import kernels
from model.outbreak.planning.policies import Plan, Policy, Rule
from model.outbreak.settings import Vaccine
from model.outbreak.starts.start import Start

TAIL_WEEKS = 3  # past the horizon at the last level, whose deaths count and whose closures do not
POLICIES_A_TASK = 12

Beds = tuple[float, ...]  # For each week of the horizon.


@dataclass(frozen=True, kw_only=True)
class Situation:
    """Everything that changes the epidemic under a policy. Prices and beds do not."""

    start: Start
    horizon: int
    in_force: InForce = NOTHING_IN_FORCE
    compliance: float = 1
    own_care: float = 1
    vaccine: Vaccine | None = None

    @property
    def weeks(self) -> int:
        return self.horizon + TAIL_WEEKS

    def first_levels(self, rules: Sequence[Rule]) -> NDArray[np.int64]:
        """(rule) this week's level, from 1."""
        counts, people = self.start.last_counts, self.start.country.people
        return np.maximum([rule.level_at(counts, people) for rule in rules], self.in_force.lowest_level)

    def held(self, restriction: Restriction) -> Plan:
        return Plan((0,) * self.horizon, (restriction,))


def left_susceptible(vaccine: Vaccine | None, population: FloatArray, weeks: int) -> FloatArray:
    """(week, age) the share of the susceptible who still are after each week's doses.

    Doses go to people who have had none, and more of those are susceptible than of their age group as a whole.
    """
    if vaccine is None:
        return np.ones((weeks, AGES))
    shares = population / population.sum()
    doses = vaccine.per_week * (np.arange(weeks + 1) - vaccine.from_week).clip(min=0)
    older = vaccine.uptake * (shares[::-1].cumsum()[::-1] - shares)
    unprotected = 1 - vaccine.efficacy * ((doses[:, None] - older) / shares).clip(0, vaccine.uptake)
    return np.asarray((unprotected[1:] + 1e-12) / (unprotected[:-1] + 1e-12))


@dataclass(frozen=True, eq=False)
class Futures:
    """`members` and their `traits` are (block, row, lane), and `rates` (block, week, row, lane) what drifts."""

    situation: Situation
    members: FloatArray
    traits: FloatArray
    rates: FloatArray

    @classmethod
    def drawn(cls, situation: Situation, *, early_pulls: bool = False) -> "Futures":
        """Those of all the start's members, whose people have middling traits.

        A first wave's `early_pulls` came from closures, so a plan does not get them on top of its own.
        """
        ensemble, weeks = situation.start.ensemble, situation.weeks
        members = ensemble.members
        rates = np.empty((len(members), weeks, kernels.FUTURE_WEEK, WIDTH))
        windows = np.array([noise.windows(ensemble.seed, noise.PLANS, week) for week in range(weeks)])
        parameters, shocks = ensemble.parameters, ensemble.future_shocks(weeks)
        shocks[:, 0] *= early_pulls
        shocks[:, 1, [SLOW, MOMENTUM]] *= parameters.disease.assumed.lasting_drift
        # Imports act on those who are susceptible, yet the imported cases are as many as were recorded.
        imports = ensemble.imports / [1, max(1 - ensemble.immune().mean(), 0.01)]
        kernels.draw_futures(
            members, parameters.constants, parameters.seasons(ensemble.date, weeks), imports,
            in_every_lane(parameters.drifts.keeps), shocks, noise.pool(ensemble.seed), windows, rates,
        )  # fmt: skip
        return cls(situation, members, _traits(situation, np.full((3, ensemble.size), 0.5)), rates)

    def with_varied_people(self) -> "Futures":
        """Traits are spread evenly along the members' order, so that any evenly spaced few have their share of each."""
        shifts = np.random.default_rng(self.situation.start.ensemble.seed).random((3, 1))
        shares = (shifts + np.sqrt([[2], [7], [11]]) * np.arange(self.size)) % 1
        return replace(self, traits=_traits(self.situation, shares))

    @property
    def size(self) -> int:
        return WIDTH * len(self.members)

    def picked(self, members: NDArray[np.intp]) -> "Futures":
        blocks, lanes = np.divmod(members, WIDTH)

        def pick(array: FloatArray) -> FloatArray:
            return np.ascontiguousarray(
                np.moveaxis(array[blocks, ..., lanes].reshape(-1, WIDTH, *array.shape[1:-1]), 1, -1)
            )

        return Futures(self.situation, pick(self.members), pick(self.traits), pick(self.rates))

    @cached_property
    def shared_inputs(self) -> kernels.SharedInputs:
        situation, start, parameters = self.situation, self.situation.start, self.situation.start.ensemble.parameters
        signal, today = TARGETS.index(start.signal), situation.in_force
        caution, fear = (situation.own_care * it for it in start.care.ahead(situation.weeks))
        before, last = np.log(np.maximum(start.last_counts, 1)).tolist()
        # With no record, each future has had a last week of its own.
        own_counts = np.log(np.expm1(self.members[:, WEEKLY + signal]).clip(min=1)).ravel()
        return kernels.SharedInputs(
            constants=parameters.constants,
            steps=parameters.steps_a_week,
            calendar=np.column_stack(
                [
                    caution[1:] - caution[0],
                    fear[1:],
                    left_susceptible(situation.vaccine, parameters.country.population, situation.weeks),
                ]
            ),
            horizon=situation.horizon,
            level=today.level - 1.0,
            held=float(today.weeks),
            most_contacts=today.most_contacts,
            fear_today=(float(fear[0, 0]), float(fear[0, 1])),
            familiar_deaths=float(start.care.familiar_deaths),
            signal=kernels.Signal(
                signal,
                start.ensemble.errors[signal],
                parameters.countings[signal],
                last,
                before,
                math.log(parameters.country.people),
            ),
            first_counts=own_counts if start.past is None else np.full(self.size, last),
        )

    def totals(self, policies: Sequence[Policy], beds: Beds) -> FloatArray:
        """(policy, total, member)."""
        return np.concatenate(map_threads(lambda some: self.simulate(some, beds)[0], in_tasks(policies)))

    def trace(self, policy: Policy, beds: Beds) -> tuple[FloatArray, FloatArray]:
        """Totals (total, member), and the weeks of the horizon (row, week, member)."""
        totals, traces = self.simulate([policy], beds, weekly=kernels.TRACE)
        weeks = traces[0, :, : self.situation.horizon].transpose(2, 1, 0, 3)
        return totals[0], weeks.reshape(kernels.TRACE, self.situation.horizon, self.size)

    def simulate(self, policies: Sequence[Policy], beds: Beds, weekly: int = 0) -> tuple[FloatArray, FloatArray]:
        """One of `in_tasks`: totals (policy, total, member), and weeks (policy, block, week, row, lane).

        `weekly` is the rows wanted for each week: `kernels.BURDEN`, `kernels.TRACE` or none.
        """
        situation, people, blocks = self.situation, self.situation.start.country.people, len(self.members)
        rules = np.array([it.rows(people) for it in policies if isinstance(it, Rule)]).reshape(-1, kernels.RULE)
        plans = np.array([it.rungs for it in policies if isinstance(it, Plan)], np.int64).reshape(-1, situation.horizon)
        totals = np.empty((len(policies), blocks, kernels.TOTALS, WIDTH))
        weeks = np.empty((len(policies), blocks, situation.weeks, weekly, WIDTH))
        kernels.simulate_policies(
            self.members, self.traits, self.rates, self.shared_inputs, with_tail(beds),
            levers_of(policies[0].ladder, situation.in_force, situation.compliance), in_every_lane(rules), plans,
            totals, *(weeks if weekly == it else weeks[:0] for it in (kernels.BURDEN, kernels.TRACE)),
        )  # fmt: skip
        if not np.isfinite(totals).all():
            raise SolveError(OVERFLOWED)
        return totals.swapaxes(1, 2).reshape(len(policies), kernels.TOTALS, self.size), weeks


def in_tasks(policies: Sequence[Policy]) -> list[list[Policy]]:
    """In their order, a few at a time that are of one kind and on one ladder."""
    runs = [list(run) for _, run in groupby(policies, key=lambda it: (type(it), it.ladder))]
    return [run[first : first + POLICIES_A_TASK] for run in runs for first in range(0, len(run), POLICIES_A_TASK)]


def with_tail(beds: Beds) -> FloatArray:
    return np.array([*beds, *beds[-1:] * TAIL_WEEKS], dtype=float)


def _traits(situation: Situation, shares: FloatArray) -> FloatArray:
    return to_blocks(traits_at(shares, situation.in_force.worn))
