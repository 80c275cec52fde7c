"""A scenario as the plain numbers that the kernels take."""

import math
from typing import NamedTuple

from model.icu.scenario import IcuScenario

# The economic cost is 1 + a W + b W^2 in the output W. These are a and b.
LOSS_FORMS = {"linear": (-1, 0), "by_age": (-1, 0), "cobb_douglas": (0, -1), "squared": (-2, 1)}
FEWEST_YOUNG = 0.01  # Infected on day 0, for each infected old person.


class Problem(NamedTuple):
    """All floats, so that the kernels are compiled once. People are shares of the whole population; time is in days."""

    days: float
    young: float
    old: float
    infected_young: float
    infected_old: float
    young_young: float  # Contacts a day.
    young_old: float
    old_young: float
    old_old: float
    transmission: float
    recovery: float
    onset: float  # The rate of becoming infectious, or 0 with no latent period.
    batching: float  # 0 or 1.
    max_lockdown: float
    load_young: float  # The load, with 1 as the limit, if the whole population were infectious and young.
    load_old: float
    caution: float  # 0 with no voluntary caution.
    sensitivity: float
    adaptation: float  # 1 / the delay.
    old_work_cut: float  # How much of their work the old lose, per unit of lockdown.
    loss_linear: float
    loss_square: float
    exponential: float  # 0 or 1: the form of the social cost.
    mortality: float  # The three weights.
    economy: float
    social: float
    fatality_young: float
    fatality_old: float

    def spread(self, lockdown: float = 0.0) -> float:
        """New infections a day for each infectious person, while everyone is susceptible."""
        from_young, from_old = 1 - lockdown, 1 - lockdown / self.max_lockdown
        young, old = self.young_young * from_young, self.old_old * from_old
        across = self.young_old * self.old_young * from_young * from_old
        top_eigenvalue = (young + old) / 2 + math.sqrt((young - old) ** 2 / 4 + across)
        return self.transmission * (1 - self.batching * lockdown) * top_eigenvalue

    @property
    def basic_r(self) -> float:
        return self.spread() / self.recovery

    @property
    def holding_lockdown(self) -> float:
        """The constant lockdown at which a new epidemic neither grows nor shrinks, or the nearest one allowed."""
        low, high = 0.0, self.max_lockdown
        for _ in range(40):
            middle = (low + high) / 2
            low, high = (middle, high) if self.spread(middle) > self.recovery else (low, middle)
        return low

    @property
    def fastest_rate(self) -> float:
        """Per day. It decides how short the integration steps must be."""
        exposure = self.transmission * max(self.young_young + self.young_old, self.old_young + self.old_old)
        return max(exposure, self.recovery + self.onset, self.adaptation)


def seeded_young(scenario: IcuScenario) -> float:
    """People under 60 infected on day 0. With none at all, the strictest lockdown would keep it at exactly none, and
    the search, which works in logarithms, could not converge."""
    return max(scenario.initial_infected.young, FEWEST_YOUNG * scenario.initial_infected.old)


def problem_of(scenario: IcuScenario) -> Problem:
    people = scenario.population.total
    limit = scenario.usable_beds * scenario.beds_per_100k / 100_000
    behaviour = scenario.behaviour if scenario.behaviour and scenario.behaviour.strength else None
    loss_linear, loss_square = LOSS_FORMS[scenario.economic_cost]
    numbers = Problem(
        days=scenario.horizon_days,
        young=scenario.population.young / people,
        old=scenario.population.old / people,
        infected_young=min(seeded_young(scenario), scenario.population.young) / people,
        infected_old=scenario.initial_infected.old / people,
        **scenario.contacts.to_dict(),
        transmission=scenario.transmission,
        recovery=scenario.recovery_rate,
        onset=1 / scenario.latency_days if scenario.latency else 0,
        batching=scenario.batching,
        max_lockdown=scenario.max_lockdown,
        load_young=scenario.icu_share.young / limit,
        load_old=scenario.icu_share.old / limit,
        caution=behaviour.strength if behaviour else 0,
        sensitivity=behaviour.sensitivity if behaviour else 0,
        adaptation=1 / behaviour.delay_days if behaviour else 0,
        old_work_cut=1 / scenario.max_lockdown if scenario.economic_cost == "by_age" else 1,
        loss_linear=loss_linear,
        loss_square=loss_square,
        exponential=scenario.social_cost == "exponential",
        **scenario.weights.to_dict(),
        fatality_young=scenario.fatality.young,
        fatality_old=scenario.fatality.old,
    )
    return Problem(*map(float, numbers))
