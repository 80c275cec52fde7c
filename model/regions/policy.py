"""What a scenario does to contacts."""

from dataclasses import dataclass

import numpy as np

from model.core.result import FloatArray
from model.regions.england import ContactLevels, Country
from model.regions.parameters import (
    CONTACTS,
    DETECTION,
    LOCKDOWN_COMMUTING,
    LOCKDOWN_DAY,
    SETTING_CONTACTS,
    SHIELDED,
)
from model.regions.scenario import TRIGGERED, RegionsScenario

NEVER = 10**6  # A day, or a number of days, that no run reaches.


@dataclass(frozen=True, kw_only=True)
class Policy:
    """
    Attributes:
        contacts: (regime, age, age met, region) people met in a day: in normal times, locked down, and open.
        commuting: (regime) the share of commuting that is left.
        drop_day: (region) the first step of the first lockdown.
        trigger: `regional`, `central` or None.
    """

    contacts: FloatArray
    commuting: tuple[float, float, float]
    drop_day: np.ndarray
    release_day: int
    trigger: str | None
    lock_above: float
    release_below: float
    min_days: int
    detection: float

    def social_cost(self, country: Country, days_locked: FloatArray, last_day: int) -> FloatArray:
        """(...) contacts lost up to `last_day`, from `days_locked` (..., region), the first lockdown included."""
        normal, locked, opened = np.einsum("kabr,ar->kr", self.contacts, country.population)
        days_open = np.maximum(last_day - self.drop_day, 0) - days_locked
        return np.asarray((days_locked * (normal - locked) + days_open * (normal - opened)).sum(axis=-1))

    def normal_contacts(self, country: Country) -> float:
        """In a day, for everyone together."""
        return float(np.einsum("abr,ar->", self.contacts[0], country.population))


def policy_of(scenario: RegionsScenario, levels: ContactLevels) -> Policy:
    survey = CONTACTS[:, :, None]
    normal, locked = survey * levels.before, survey * levels.locked
    if scenario.policy == "targeted":
        kept = {"home": 1.0} | scenario.open.to_dict()
        by_setting = np.array(list(SETTING_CONTACTS.values()))
        share = np.tensordot([kept[name] for name in SETTING_CONTACTS], by_setting, axes=1) / by_setting.sum(axis=0)
        opened, commuting = normal * share[:, :, None], scenario.open.work
    else:
        opened = scenario.compliance * locked + (1 - scenario.compliance) * normal
        commuting = max(LOCKDOWN_COMMUTING, 1 - scenario.compliance)
    if scenario.shielding:
        opened = np.where((SHIELDED[:, None] | SHIELDED)[:, :, None], locked, opened)
    acts = scenario.policy != "none"
    return Policy(
        contacts=np.stack([normal, locked, opened]),
        commuting=(1.0, LOCKDOWN_COMMUTING, commuting),
        drop_day=levels.drop_day if acts else np.full_like(levels.drop_day, NEVER),
        release_day=LOCKDOWN_DAY + scenario.lockdown_days if acts else NEVER,
        trigger=scenario.policy if scenario.policy in TRIGGERED else None,
        lock_above=scenario.lock_above,
        release_below=scenario.release_below,
        min_days=scenario.min_lockdown_days,
        detection=scenario.detection if acts else DETECTION,
    )


def first_lockdown(country: Country, levels: ContactLevels) -> Policy:
    """The spring of 2020 as it was, for fitting: each region locks down on its own day, and stays so."""
    survey = country.contacts[:, :, None]
    return Policy(
        contacts=np.stack([survey * levels.before, survey * levels.locked, survey * levels.locked]),
        commuting=(1.0, LOCKDOWN_COMMUTING, LOCKDOWN_COMMUTING),
        drop_day=levels.drop_day,
        release_day=NEVER,
        trigger=None,
        lock_above=0.0,
        release_below=0.0,
        min_days=0,
        detection=DETECTION,
    )
