"""The settings of a regions scenario."""

from typing import Literal, Self

from pydantic import model_validator

from model.core.errors import InputError
from model.core.settings import Scenario, Settings, setting
from model.regions.parameters import DETECTION, FIRST_LOCKDOWN_DAYS

POLICIES = {
    "regional": "Local lockdowns",
    "central": "National lockdowns",
    "distancing": "Distancing only",
    "targeted": "Limits on schools, work and other places",
    "none": "No action at all",
}
TRIGGERED = ("regional", "central")
DISTANCED = (*TRIGGERED, "distancing")
ACTIVE = (*DISTANCED, "targeted")
STUDIED_COMPLIANCE = 0.8  # The paper goes no higher.


def _opening(default: float, label: str, places: str, low: float) -> float:
    field: float = setting(
        default,
        label=label,
        help=f"People keep {{value}} of their contacts {places}.",
        low=low,
        high=1,
        step=0.01,
        percent=True,
        shown_when={"policy": ("targeted",)},
    )
    return field


def _threshold(default: float, label: str, meaning: str, low: float) -> float:
    field: float = setting(
        default,
        label=label,
        help=meaning,
        unit="daily cases per 100,000",
        low=low,
        high=1000,
        slider=(0.1, 20),
        step=0.1,
        shown_when={"policy": TRIGGERED},
    )
    return field


class Openings(Settings):
    """The share of normal contacts that is kept in each setting. Contacts at home are never cut."""

    school: float = _opening(0.5, "Schools open", "at school", 0)
    work: float = _opening(0.5, "Workplaces open", "at work", 0.2)
    other: float = _opening(0.3, "Other places open", "in shops, leisure and transport", 0.2)


class RegionsScenario(Scenario):
    """Local or national lockdowns? Follows England's 133 regions through the first lockdown and a policy after it."""

    model: Literal["regions"] = "regions"
    policy: Literal["regional", "central", "distancing", "targeted", "none"] = setting(
        "regional",
        label="After the first lockdown",
        help="Local lockdowns follow each region's own cases, national ones England's.",
        choices=POLICIES,
    )
    lock_above: float = _threshold(4.0, "Lock down at", "Lock down at {value} reported cases a day per 100,000.", 0.01)
    release_below: float = _threshold(1.6, "Reopen below", "Reopen under {value} reported cases a day per 100,000.", 0)
    min_lockdown_days: int = setting(
        7,
        label="Shortest lockdown",
        help="A new lockdown lasts at least {value} days.",
        unit="days",
        low=0,
        high=365,
        slider=(1, 60),
        step=1,
        shown_when={"policy": TRIGGERED},
    )
    compliance: float = setting(
        0.5,
        label="Compliance",
        help="Outside lockdowns, people keep up {value} of the lockdown's cut in contacts.",
        low=0,
        high=1,
        slider=(0, STUDIED_COMPLIANCE),
        step=0.01,
        percent=True,
        shown_when={"policy": DISTANCED},
    )
    open: Openings = setting(Openings(), label="Open", shown_when={"policy": ("targeted",)})
    detection: float = setting(
        DETECTION,
        label="Testing",
        help="After the first lockdown, tests find {value} of cases with symptoms.",
        low=0.001,
        high=1,
        slider=(0.01, 0.6),
        step=0.005,
        percent=True,
        shown_when={"policy": ACTIVE},
    )
    shielding: bool = setting(
        False,
        label="Shield people aged 60 and over",
        help="Their contacts stay as in lockdown throughout.",
        shown_when={"policy": ACTIVE},
    )
    lockdown_days: int = setting(
        FIRST_LOCKDOWN_DAYS,
        label="First lockdown",
        help="It lasts {value} days from 23 March 2020, and the policy starts then.",
        unit="days",
        low=FIRST_LOCKDOWN_DAYS,
        high=335,
        step=1,
        place="advanced",
        shown_when={"policy": ACTIVE},
    )
    symptomatic: Literal["low", "high"] = setting(
        "low",
        label="Share of infections with symptoms",
        help="This was not known in 2020. Each share has its own fit to the recorded cases.",
        choices={"low": "Low: about a quarter", "high": "High: about half"},
        place="advanced",
    )
    paths: int = setting(
        50,
        label="Simulated epidemics",
        help="The figures average {value} runs that differ by chance.",
        unit="runs",
        low=1,
        high=1000,
        slider=(10, 500),
        step=10,
        place="advanced",
    )

    @model_validator(mode="after")
    def _check_thresholds(self) -> Self:
        if self.release_below > self.lock_above:
            raise InputError(
                f"reopening below {self.release_below:g} is above the lockdown threshold of {self.lock_above:g}. "
                f"Lower it to {self.lock_above:g} or less, or raise the lockdown threshold.",
                field="release_below",
            )
        return self


DEFAULTS = RegionsScenario.parse({})
