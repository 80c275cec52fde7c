"""The twenty parameters, their order in every array, and their uniform priors."""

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
NAMES = tuple(PAPER_PRIORS)
