"""The twenty parameters and drift's four, their order in every array, and their uniform priors."""

from collections.abc import Mapping

AGE_GROUPS = ("0_19", "20_39", "40_59", "60_79", "80_plus")
AGE_STARTS = (0, 20, 40, 60, 80)

PAPER_PRIORS: Mapping[str, tuple[float, float]] = {
    "beta": (0, 0.5),  # chance of infection per contact
    "dL": (1, 10),  # days latent
    "dC": (1, 10),  # days infectious before hospital
    "dR": (1, 10),  # days infectious before recovering at home
    "dRC": (4, 14),  # days in hospital before recovering
    "dD": (1, 10),  # days in hospital before dying
    "rho_1": (0, 0.3),  # share of the infected who need hospital, by age
    "rho_2": (0, 0.5),
    "rho_3": (0, 1),
    "rho_4": (0, 1),
    "rho_5": (0.5, 1),
    "q_1": (0, 1),  # share of those in hospital who die, by age
    "q_2": (0, 1),
    "q_3": (0, 1),
    "q_4": (0, 1),
    "q_5": (0.5, 1),
    "Nin": (0, 500),  # people infected on day 0
    "a123": (0.3, 1),  # what lockdown leaves of the contacts outside the home: under 60, 60-79, 80+
    "a4": (0, 1),
    "a5": (0, 1),
}
# Hospital stays were longer outside England, and other epidemics started larger.
WIDE_PRIORS: Mapping[str, tuple[float, float]] = {**PAPER_PRIORS, "dRC": (4, 40), "Nin": (0, 5000)}
DRIFT_PRIORS: Mapping[str, tuple[float, float]] = {
    "c1": (0, 0.9),  # how far the share who die in hospital falls after the lockdown
    "t1": (10, 120),  # and over how many days
    "c2": (0, 0.9),  # the same for what lockdown leaves of the contacts
    "t2": (10, 200),
}
NAMES = tuple(PAPER_PRIORS)
DURATIONS = ("dL", "dC", "dR", "dRC", "dD", "t1", "t2")


def names_in(calibration: str) -> tuple[str, ...]:
    return (*NAMES, *DRIFT_PRIORS) if calibration == "drift" else NAMES


def limits_of(name: str) -> tuple[float, float]:
    """What a parameter can be at all. One-day steps cannot follow a stay of under a day."""
    return (1, 1000) if name in DURATIONS else (0, {"Nin": 1e9, "beta": 5, "a123": 5, "a4": 5, "a5": 5}.get(name, 1))
