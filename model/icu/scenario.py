"""The settings of an intensive-care scenario."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from model.core.errors import InputError
from model.core.settings import Scenario, Settings, setting
from model.icu.built_in import COUNTRIES, Country

AGES = {"young": "under 60", "old": "60 and over"}
DELAY = "behaviour.delay_days"
BY_COUNTRY = (
    *("beds_per_100k", "horizon_days", "transmission", "recovery_rate", DELAY),
    *(f"population.{age}" for age in AGES),
    *(f"contacts.{person}_{contact}" for person in AGES for contact in AGES),
)
INFECTIOUS_PERIODS_TO_REACT = 2


def _country(earlier: dict[str, Any]) -> Country:
    return COUNTRIES[earlier.get("country", "germany")]  # Missing only if invalid, which is reported first.


def _of_country(name: str) -> Any:
    return lambda earlier: getattr(_country(earlier), name)


def _usual_delay(recovery_rate: float) -> float:
    return round(INFECTIOUS_PERIODS_TO_REACT / recovery_rate, 4)


def _weight(default: float, label: str, meaning: str, low: float, slider: tuple[float, float]) -> float:
    field: float = setting(default, label=label, help=meaning, low=low, high=100, slider=slider, step=0.05)
    return field


def _infected(default: float, age: str) -> float:
    label = f"Infected at the start, {AGES[age]}"
    field: float = setting(default, label=label, unit="people", low=0, high=2e9, slider=(0, 100 * default), step=1)
    return field


def _people(age: str) -> float:
    field: float = setting(
        ..., label=f"Population {AGES[age]}", unit="people", low=1000, high=2e9, slider=(1e6, 3e8), step=1e6
    )
    return field


def _contacts(person: str, contact: str) -> float:
    label = f"Contacts, {person} with {contact}"
    meaning = f"Someone aged {AGES[person]} meets {{value}} people aged {AGES[contact]} a day."
    field: float = setting(..., label=label, help=meaning, unit="a day", low=0.01, high=30, slider=(0.1, 15), step=0.1)
    return field


def _share(default: float, label: str, meaning: str, low: float) -> float:
    field: float = setting(
        default, label=label, help=meaning, low=low, high=1, slider=(0.0001, 0.1), step=0.0001, percent=True
    )
    return field


class Weights(Settings):
    """What a day at the worst of each harm costs. Only the ratios between the weights matter."""

    mortality: float = _weight(1, "Weight on lives", "A day of full intensive care counts {value}.", 0, (0.05, 10))
    economy: float = _weight(1, "Weight on the economy", "A day with no output at all counts {value}.", 0, (0.2, 5))
    social: float = _weight(
        1, "Weight on social life", "A day of the strictest lockdown counts {value}.", 0.01, (0.2, 5)
    )


class Behaviour(Settings):
    """People cut their own contacts, and their work with them, as intensive care fills."""

    strength: float = setting(
        0.2,
        label="Strength of caution",
        help="At their most worried, people cut contacts by {value}.",
        low=0,
        high=1,
        slider=(0, 0.9),
        step=0.01,
        percent=True,
    )
    sensitivity: float = setting(
        1,
        label="How early people worry",
        help="At 1, full wards bring three quarters of that cut. At 2, half-full wards do.",
        low=0,
        high=10,
        slider=(0.5, 3),
        step=0.1,
    )
    delay_days: float = setting(
        ...,
        label="Time to react",
        help="Habits take about {value} days to change. By default, twice the time that a case is infectious.",
        unit="days",
        low=1,
        high=365,
        slider=(2, 40),
        step=0.5,
    )


class Infected(Settings):
    young: float = _infected(134, "young")
    old: float = _infected(40, "old")


class Population(Settings):
    young: float = _people("young")
    old: float = _people("old")

    @property
    def total(self) -> float:
        return self.young + self.old


class Contacts(Settings):
    """Daily contacts in normal times: the person's age group, then the contact's."""

    young_young: float = _contacts("young", "young")
    young_old: float = _contacts("young", "old")
    old_young: float = _contacts("old", "young")
    old_old: float = _contacts("old", "old")


class IcuShare(Settings):
    young: float = _share(0.0076, "Need intensive care, under 60", "Of those infectious at any time.", 1e-6)
    old: float = _share(0.031, "Need intensive care, 60 and over", "Of those infectious at any time.", 1e-6)


class Fatality(Settings):
    young: float = _share(
        0.001, "Fatality, under 60", "Of those infected. Counts deaths, but does not steer the plan.", 0
    )
    old: float = _share(
        0.02, "Fatality, 60 and over", "Of those infected. Counts deaths, but does not steer the plan.", 0
    )


class IcuScenario(Scenario):
    """How do we protect intensive care? Finds the cheapest daily lockdown that never overfills it.

    The defaults of beds, horizon, transmission, recovery, population and contacts follow `country`.
    """

    model: Literal["icu"] = "icu"
    country: Literal["germany", "usa"] = setting(
        "germany",
        label="Country",
        help="Sets beds, people and disease as in spring 2020. Your own changes stay.",
        choices={key: country.name for key, country in COUNTRIES.items()},
        refreshes=BY_COUNTRY,
    )
    weights: Weights = setting(Weights(), label="Weights")
    beds_per_100k: float = setting(
        _of_country("beds_per_100k"),
        label="Intensive care beds",
        help="{value} beds for every 100,000 people.",
        unit="per 100,000 people",
        low=0.01,
        high=10_000,
        slider=(15, 80),
        step=1,
    )
    batching: bool = setting(
        False, label="Alternating shifts", help="People take turns to be out, so the same work spreads less disease."
    )
    # These two come before `behaviour`, whose default delay follows the recovery rate.
    transmission: float = setting(
        _of_country("transmission"),
        label="Chance of infection per contact",
        help="{value} of contacts with an infectious person pass the disease on.",
        low=0.001,
        high=0.3,
        slider=(0.032, 0.048),
        step=0.001,
        percent=True,
        place="advanced",
    )
    recovery_rate: float = setting(
        _of_country("recovery_rate"),
        label="Recovery rate",
        help="{value} of infectious people stop being so each day.",
        unit="a day",
        low=0.01,
        high=1,
        slider=(0.12, 0.21),
        step=0.005,
        percent=True,
        place="advanced",
        refreshes=(DELAY,),
    )
    behaviour: Behaviour | None = setting(
        None,
        label="Voluntary caution",
        help="People cut their own contacts as intensive care fills.",
        initial={"strength": 0.2, "sensitivity": 1},
    )
    latency: bool = setting(
        False, label="Latent period", help="People become infectious only some days after infection.", place="advanced"
    )
    latency_days: float = setting(
        4,
        label="Length of the latent period",
        help="{value} days on average.",
        unit="days",
        low=1,
        high=30,
        slider=(2, 10),
        step=0.5,
        place="advanced",
        shown_when={"latency": (True,)},
    )
    icu_share: IcuShare = setting(IcuShare(), label="Need for intensive care", place="advanced")
    fatality: Fatality = setting(Fatality(), label="Fatality", place="advanced")
    initial_infected: Infected = setting(Infected(), label="Infected at the start", place="advanced")
    population: Population = setting(_of_country("population"), label="Population", place="advanced")
    contacts: Contacts = setting(_of_country("contacts"), label="Daily contacts", place="advanced")
    horizon_days: int = setting(
        _of_country("horizon_days"),
        label="Length of the plan",
        help="The plan covers {value} days, and nothing after them counts.",
        unit="days",
        low=14,
        high=3650,
        slider=(180, 730),
        step=1,
        place="advanced",
    )
    usable_beds: float = setting(
        0.8,
        label="Beds that the plan may fill",
        help="The limit is {value} of the beds. The rest are a safety margin.",
        low=0.1,
        high=1,
        step=0.01,
        percent=True,
        place="advanced",
    )
    max_lockdown: float = setting(
        0.85,
        label="Strictest lockdown",
        help="At most {value} of activity can be stopped. At that level, people aged 60 and over infect nobody.",
        low=0.1,
        high=0.95,
        step=0.01,
        percent=True,
        place="advanced",
    )
    economic_cost: Literal["linear", "cobb_douglas", "squared", "by_age"] = setting(
        "linear",
        label="How lost output counts",
        help="Figures for lost output under different choices cannot be compared.",
        choices={
            "linear": "In proportion to lost work",
            "cobb_douglas": "First losses hurt most (Cobb–Douglas)",
            "squared": "Deep losses hurt most (squared)",
            "by_age": "By age: older people stop work first",
        },
        place="advanced",
    )
    social_cost: Literal["quadratic", "exponential"] = setting(
        "quadratic",
        label="How lost social life counts",
        help="With the exponential form, the strictest lockdown counts about three times its weight.",
        choices={"quadratic": "With the square of the lockdown", "exponential": "Exponentially"},
        place="advanced",
    )
    on_off_days: int = setting(
        60,
        label="Phases of on-off lockdowns",
        help="The on-off plan, shown for comparison, switches every {value} days.",
        unit="days",
        low=1,
        high=365,
        slider=(7, 120),
        step=1,
        place="advanced",
    )

    @field_validator("population", "contacts", mode="before")
    @classmethod
    def _complete_from_country(cls, value: Any, info: ValidationInfo) -> Any:
        return {**getattr(_country(info.data), info.field_name or ""), **value} if isinstance(value, dict) else value

    @field_validator("behaviour", mode="before")
    @classmethod
    def _complete_delay(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, dict) and value.get("delay_days") is None and "recovery_rate" in info.data:
            return value | {"delay_days": _usual_delay(info.data["recovery_rate"])}
        return value

    def _completed_parts(self) -> Mapping[str, Mapping[str, Any]]:
        country, delay = COUNTRIES[self.country], _usual_delay(self.recovery_rate)
        return {"population": country.population, "contacts": country.contacts, "behaviour": {"delay_days": delay}}

    @model_validator(mode="after")
    def _check_start(self) -> Self:
        for age, words in AGES.items():
            if getattr(self.initial_infected, age) >= getattr(self.population, age):
                raise InputError(
                    f"should be less than the population {words}, {getattr(self.population, age):,.0f}. Lower it.",
                    field=f"initial_infected.{age}",
                )
        if self.initial_infected.young + self.initial_infected.old < 0.01:
            raise InputError("nobody is infected, so there is no epidemic. Add some.", field="initial_infected.young")
        return self

    @model_validator(mode="after")
    def _refuse_concave_cost(self) -> Self:
        least_social = self.weights.economy * self.max_lockdown**2
        if self.economic_cost == "cobb_douglas" and least_social > self.weights.social * (1 + 1e-9):
            raise InputError(
                "with these weights the Cobb–Douglas cost is concave: each further step of lockdown costs less than "
                "the last, so the best plan would flicker on and off and cannot be found reliably. Raise the weight on "
                f"social life to {least_social:.6g} or more, lower that on the economy, or count output another way.",
                field="economic_cost",
            )
        return self
