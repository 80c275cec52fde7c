"""The model's parameters, each declared once. Everything else finds one by its name."""

from collections.abc import Mapping
from dataclasses import dataclass

AGE_GROUPS = ("0_19", "20_39", "40_59", "60_79", "80_plus")
AGE_STARTS = (0, 20, 40, 60, 80)

Range = tuple[float, float]


@dataclass(frozen=True)
class Parameter:
    """
    Attributes:
        prior: uniform, and the paper's if it has this parameter.
        limits: what it can be at all.
        wide_prior: for other places than England, if it differs.
        neutral: the value in a fit that leaves it out, at which it has no effect. Give one to each new parameter,
            and stored fits open unchanged.
        is_drift: whether only the `drift` calibration fits it.
    """

    prior: Range
    limits: Range = (0, 1)
    wide_prior: Range | None = None
    neutral: float | None = None
    is_drift: bool = False


_DAYS = (1, 1000)  # One-day steps cannot follow a stay of under a day.
_FACTOR = (0, 5)

PARAMETERS: Mapping[str, Parameter] = {
    "beta": Parameter((0, 0.5), _FACTOR),  # chance of infection per contact
    "dL": Parameter((1, 10), _DAYS),  # days latent
    "dC": Parameter((1, 10), _DAYS),  # days infectious before hospital
    "dR": Parameter((1, 10), _DAYS),  # days infectious before recovering at home
    "dRC": Parameter((4, 14), _DAYS, wide_prior=(4, 40)),  # days in hospital before recovering
    "dD": Parameter((1, 10), _DAYS),  # days in hospital before dying
    "rho_1": Parameter((0, 0.3)),  # share of the infected who need hospital, by age
    "rho_2": Parameter((0, 0.5)),
    "rho_3": Parameter((0, 1)),
    "rho_4": Parameter((0, 1)),
    "rho_5": Parameter((0.5, 1)),
    "q_1": Parameter((0, 1)),  # share of those in hospital who die, by age
    "q_2": Parameter((0, 1)),
    "q_3": Parameter((0, 1)),
    "q_4": Parameter((0, 1)),
    "q_5": Parameter((0.5, 1)),
    "Nin": Parameter((0, 500), (0, 1e9), wide_prior=(0, 5000)),  # people infected on day 0
    # What lockdown leaves of the contacts outside the home: under 60, 60-79, 80+.
    "a123": Parameter((0.3, 1), _FACTOR),
    "a4": Parameter((0, 1), _FACTOR),
    "a5": Parameter((0, 1), _FACTOR),
    # How far the share who die in hospital falls after the lockdown, and over how many days.
    "c1": Parameter((0, 0.9), neutral=0, is_drift=True),
    "t1": Parameter((10, 120), _DAYS, neutral=60, is_drift=True),
    # The same for what lockdown leaves of the contacts.
    "c2": Parameter((0, 0.9), neutral=0, is_drift=True),
    "t2": Parameter((10, 200), _DAYS, neutral=60, is_drift=True),
}
# The parameter that applies to each age group.
SEVERITY = ("rho_1", "rho_2", "rho_3", "rho_4", "rho_5")
FATALITY = ("q_1", "q_2", "q_3", "q_4", "q_5")
DISTANCING = ("a123", "a123", "a123", "a4", "a5")

PAPER_PRIORS: Mapping[str, Range] = {name: it.prior for name, it in PARAMETERS.items() if not it.is_drift}
WIDE_PRIORS: Mapping[str, Range] = {name: PARAMETERS[name].wide_prior or it for name, it in PAPER_PRIORS.items()}
DRIFT_PRIORS: Mapping[str, Range] = {name: it.prior for name, it in PARAMETERS.items() if it.is_drift}
NAMES = tuple(PAPER_PRIORS)


def names_in(calibration: str) -> tuple[str, ...]:
    return tuple(PARAMETERS) if calibration == "drift" else NAMES


def limits_of(name: str) -> Range:
    return PARAMETERS[name].limits
