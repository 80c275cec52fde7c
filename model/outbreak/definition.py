"""The outbreak model as the rest of the product sees it."""

import datetime
from pathlib import Path

import numpy as np

from model.core.context import Context
from model.core.definition import Analysis, Model, Quantity
from model.core.lanes import WIDTH
from model.countries.lookup import find_country
from model.outbreak.analyses import worth
from model.outbreak.analyses.regret import regret
from model.outbreak.diseases.catalogue import disease_in
from model.outbreak.forecasting.tracker import track
from model.outbreak.observations.record import Counts, Record
from model.outbreak.results import OutbreakResult
from model.outbreak.run import run
from model.outbreak.scenario import OutbreakScenario

QUICK_WEEKS, QUICK_R0 = 60, 8
PRICES = ("life_year_value", "weights", "gdp_per_head", "life_expectancy", "horizon_weeks")
NEW_DISEASE = ("country", "pathogen", "r0", "severity", "infected_per_100k", "season", "immunity_days")


def _is_quick(scenario: OutbreakScenario) -> bool:
    return scenario.horizon_weeks <= QUICK_WEEKS and (scenario.dataset is not None or scenario.r0 <= QUICK_R0)


def _warm_up() -> None:
    first, counts = datetime.date(2021, 1, 1), {"deaths": Counts(np.tile([9.0, 11.0], 14))}
    country, last = find_country("GB"), first + datetime.timedelta(27)
    record = Record(country=country, disease=disease_in(country, "covid-19"), start=first, until=last, counts=counts)
    track(record, size=16 * WIDTH)
    run(OutbreakScenario.parse({"dataset": None, "uncertain": False, "horizon_weeks": 1}))


def _precompute(data: Path, out: Path, context: Context) -> None:
    from model.outbreak.precompute import precompute  # Its readers are slow to import, and runs do not need them.

    precompute(data, out, context)


def _dollars(label: str, defined_by: tuple[str, ...]) -> Quantity:
    return Quantity(label, "US dollars", defined_by=defined_by)


MODEL = Model(
    scenario=OutbreakScenario,
    result=OutbreakResult,
    run=run,
    is_quick=_is_quick,
    analyses={
        "worth": Analysis(compute=worth.worth, is_quick=_is_quick, essentials=worth.essentials),
        "regret": Analysis(compute=regret, is_quick=lambda scenario: False),
    },
    summary={
        "deaths": Quantity("Deaths", "people", counted="deaths"),
        "overflow_risk": Quantity("Chance of overfilling hospitals", percent=True),
        "output_lost_share_of_gdp": Quantity("Output lost, as a share of GDP", percent=True),
        "school_weeks_closed": Quantity("Weeks of school closed", "weeks", counted="weeks of school closed"),
        "peak_hospital": Quantity("Peak in hospital", "people", counted="people in hospital at the peak"),
        "restriction": Quantity("Average restriction", percent=True),
        "level_now": Quantity("Alert level now"),
        "cost": _dollars("Total cost", PRICES),
        "cost_share_of_gdp": Quantity("Total cost, as a share of GDP", percent=True, defined_by=PRICES),
        "cost_lives": _dollars("Cost of lives lost", ("life_year_value", "gdp_per_head", "life_expectancy")),
        "cost_output": _dollars("Cost of output lost", ("weights", "gdp_per_head")),
        "cost_schooling": _dollars("Cost of schooling lost", ("weights", "gdp_per_head")),
        "output_lost": _dollars("Output lost", ()),
        "life_years_lost": Quantity("Years of life lost", "years", counted="years of life lost"),
        "infected": Quantity("Infections, as a share of the population", percent=True),
        "susceptible": Quantity("Still susceptible at the end", percent=True),
    },
    series={
        "hospital": Quantity("In hospital", "people", line=("Beds", "beds")),
        "deaths": Quantity("Deaths", "people a week"),
        "level": Quantity("Alert level"),
        "r": Quantity("Effective reproduction number", line=("", 1)),
        "admissions": Quantity("Admissions to hospital", "people a week"),
        "school": Quantity("Schools open", percent=True),
        "work": Quantity("Workplaces open", percent=True),
        "other": Quantity("Other places open", percent=True),
        "beds": Quantity("Hospital beds", "beds"),
    },
    harm="deaths",
    restriction="restriction",
    advice=("rule", "steps", "signal", "in_force", "tied_levels"),
    epidemic=(
        "dataset",
        "date",
        "vaccine",
        "precautions",
        "disease",
        "settled",
        "first_wave",
        "own_care",
        *NEW_DISEASE,
    ),
    warm_up=_warm_up,
    precompute=_precompute,
)
