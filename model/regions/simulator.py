"""One epidemic, day by day."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.core.result import FloatArray
from model.regions import kernels
from model.regions.england import Country
from model.regions.kernels import Rules, Singles
from model.regions.parameters import DETECTION, FIRST_DAY, INFECTION_CHANCE
from model.regions.policy import NEVER, Policy

TRIGGERS = {None: kernels.NO_TRIGGER, "central": kernels.CENTRAL, "regional": kernels.REGIONAL}


def stream_of(seed: int, path: int) -> int:
    """Names a path's random numbers. It is the same under every policy, however many paths are run."""
    return int(np.random.SeedSequence([seed, path]).generate_state(1, np.uint64)[0]) >> 1


def _padded(values: NDArray[Any], kind: type = np.float64, axes: int = 1) -> NDArray[Any]:
    """With zeros added to its last `axes`, which are over regions."""
    array: NDArray[Any] = np.zeros(values.shape[:-axes] + (kernels.BATCH,) * axes, kind)
    array[tuple(map(slice, values.shape))] = values
    return array


def _rules(country: Country, policy: Policy, infection_chance: float) -> Rules:
    regions = len(country.people)
    if regions > kernels.BATCH:
        raise ValueError(f"The kernels hold {kernels.BATCH} regions. Raise kernels.BATCH to {regions} or more.")
    own, mixing = country.own_mixing, np.zeros((0, 0), np.float32)
    if country.mixing is not None:
        mixing = _padded((country.mixing - np.diag(own)).T, np.float32, axes=2)
    return Rules(
        regions=regions,
        people=_padded(country.people),
        per_person=_padded(1 / country.population),
        own_mixing=_padded(own),
        mixing=mixing,
        symptoms=np.array(country.symptoms),
        fatality=np.array(country.fatality),
        exposure=_padded(infection_chance * policy.contacts),
        commuting=np.array(policy.commuting),
        drop_day=_padded(policy.drop_day, np.int64),
        release_day=policy.release_day,
        trigger=TRIGGERS[policy.trigger],
        lock_above=float(policy.lock_above),
        release_below=float(policy.release_below),
        min_days=policy.min_days,
        detection=(DETECTION, float(policy.detection)),
    )


@dataclass(frozen=True)
class History:
    """Consecutive steps. The step from day t has day t's lockdowns, and the cases, deaths and counts of day t + 1.

    Attributes:
        totals: (step, compartment, age) England's counts.
        record: (step, kind, region), by the kinds in `kernels`.
    """

    totals: FloatArray
    record: Singles

    @property
    def reported(self) -> Singles:
        return self.record[:, kernels.REPORTED]

    @property
    def died(self) -> Singles:
        return self.record[:, kernels.DIED]

    @property
    def locked(self) -> Singles:
        return self.record[:, kernels.IS_LOCKED]

    @property
    def onsets(self) -> Singles:
        return self.record[:, kernels.ONSETS]

    def count(self, compartment: int) -> FloatArray:
        """(step) people of all ages."""
        return np.asarray(self.totals[:, compartment].sum(axis=1))


@dataclass(kw_only=True)
class Epidemic:
    """The counts on one day, of the mean field or of one stochastic path."""

    rules: Rules
    stream: int = kernels.MEAN_FIELD
    day: int = FIRST_DAY
    state: FloatArray
    reported: FloatArray
    served: NDArray[np.int64]

    @classmethod
    def at_outbreak(cls, country: Country, policy: Policy, infection_chance: float = INFECTION_CHANCE) -> "Epidemic":
        """The mean field on the first day. `path` makes stochastic copies of it."""
        rules, exposed = _rules(country, policy, infection_chance), country.first_exposed
        counts = np.zeros((kernels.COMPARTMENTS, *exposed.shape))
        counts[kernels.SUSCEPTIBLE], counts[kernels.EXPOSED] = country.population - exposed, exposed
        served = np.full(kernels.BATCH, NEVER)  # The first lockdown counts as served.
        return cls(rules=rules, state=_padded(counts), reported=np.zeros(kernels.BATCH), served=served)

    @property
    def counts(self) -> FloatArray:
        """(compartment, age, region) people."""
        return self.state[:, :, : self.rules.regions]

    @property
    def is_over(self) -> bool:
        return not self.state[kernels.EXPOSED : kernels.RECOVERED].any()

    def path(self, seed: int, number: int) -> "Epidemic":
        return replace(self.under(self.rules), stream=stream_of(seed, number))

    def under(self, rules: Rules) -> "Epidemic":
        """A copy that goes on under these rules."""
        return replace(
            self, rules=rules, state=self.state.copy(), reported=self.reported.copy(), served=self.served.copy()
        )

    def run_to(self, day: int, imported: Singles | None = None) -> History:
        """Step on to `day`. Regions that are simulated alone meet the prevalence `imported` (step, region) at work."""
        steps, ages, regions = day - self.day, self.state.shape[1], self.rules.regions
        totals = np.empty((steps, kernels.COMPARTMENTS, ages))
        record = np.empty((steps, kernels.RECORDS, kernels.BATCH), np.float32)
        record[:, kernels.IMPORTED] = 0 if imported is None else _padded(imported, np.float32)
        scratch = kernels.Scratch.for_ages(ages)
        kernels.advance(
            self.rules, self.state, self.reported, self.served, self.stream, self.day, totals, record, scratch
        )
        self.day = day
        return History(totals, record[:, :, :regions])
