"""Builds the shipped datasets from the raw data."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from model.core import shipped
from model.core.context import Context
from model.core.result import FloatArray
from model.core.rounding import coarse_counts, significant
from model.countries import precompute as countries
from model.countries.precompute import PREM, UN
from model.data.inputs import contacts
from model.data.inputs.google import smooth_mobility
from model.mobility.datasets.dataset import Dataset, Posterior, backtests_name, longest_record, shipped_name
from model.mobility.datasets.smoothing import running_means
from model.mobility.datasets.storage import CALIBRATION_NAMES
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.parameters import AGE_GROUPS, AGE_STARTS, DRIFT_PRIORS, PAPER_PRIORS, WIDE_PRIORS
from model.mobility.dynamics.simulator import Society
from model.mobility.inference import backtest
from model.mobility.inference.abc_smc import Sampler, calibrate
from model.mobility.scenario import SETTINGS

START = datetime.date(2020, 3, 1)
NORMAL_BEFORE = datetime.date(2020, 3, 17)
LOCKDOWN = datetime.date(2020, 3, 18)
END = datetime.date(2020, 8, 31)
SEED = 2020
FEW_A_DAY = 10
BACKTEST_DATES = [datetime.date(2020, month, day) for month, day in ((4, 26), (5, 11), (5, 23), (6, 15), (6, 30))]

BBC = "contacts/bbc/BBC_contact_matrices_polymod_breaks.xls"
ENGLISH_REGIONS = "regions/UK-COVID-data-with_ALL_age_groups.csv"


def england_contacts(data: Path) -> FloatArray:
    surveyed, modelled = contacts.read_bbc(data / BBC), contacts.read_prem(data / PREM, contacts.PREM_UK)
    filled = np.array([contacts.fill_children(*pair) for pair in zip(surveyed, modelled, strict=True)])
    merged = contacts.merge_contacts(filled, contacts.read_england_population(data / ENGLISH_REGIONS), AGE_STARTS)
    # The paper counts contacts with the over-80s among those aged 60-79 as well. Kept, so that results compare.
    merged[:, :, 3] += merged[:, :, 4]
    return merged


def france_contacts(data: Path) -> FloatArray:
    population = contacts.read_un_population(data / UN, "France")
    return contacts.merge_contacts(contacts.read_prem(data / PREM, "France"), population, AGE_STARTS)


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Where a built-in dataset comes from. Files are paths inside the data folder."""

    place: str
    until: datetime.date
    observed: str
    hospital_from: datetime.date
    population: str
    google: str
    google_country: str
    schools_close: datetime.date
    contacts: Callable[[Path], FloatArray]
    contact_sources: tuple[str, ...]
    priors: Mapping[str, tuple[float, float]]
    paper_tolerance: float
    credit: str
    notes: tuple[str, ...] = ()


_ENGLAND = Recipe(
    place="England",
    until=END,
    observed="england/observed_2020-08-31.csv",
    hospital_from=datetime.date(2020, 3, 20),
    population="england/population.csv",
    google="mobility/GB_US_national_2020-2022.csv",
    google_country="United Kingdom",
    schools_close=datetime.date(2020, 3, 22),
    contacts=england_contacts,
    contact_sources=(BBC, PREM, ENGLISH_REGIONS),
    priors=PAPER_PRIORS,
    paper_tolerance=5000,
    credit="NHS England and UK government figures, as compiled by Dutta et al. (2021); ONS and Eurostat populations; "
    "Google Community Mobility Reports; contacts from Klepac et al. (2020) and Prem, Cook and Jit (2017)",
)
# The paper's earlier fits use the figures as they stood in May, and close schools a day later.
_SPRING = replace(_ENGLAND, observed="england/observed_2020-05-23.csv", schools_close=datetime.date(2020, 3, 23))
_FRANCE = Recipe(
    place="France",
    until=END,
    observed="france/observed_spf_2020-08-31.csv",
    hospital_from=START,
    population="france/population_ined_2020.csv",
    google="mobility/2020_FR_Region_Mobility_Report.csv",
    google_country="France",
    schools_close=datetime.date(2020, 3, 17),
    contacts=france_contacts,
    contact_sources=(PREM, f"{UN}/wpp2019_popF_2020.tsv", f"{UN}/wpp2019_popM_2020.tsv"),
    priors=WIDE_PRIORS,
    paper_tolerance=0,  # The paper's rests on other data, so the sampler runs until it stalls.
    credit="Santé publique France; INED and UN World Population Prospects 2019; Google Community Mobility Reports; "
    "contacts from Prem, Cook and Jit (2017)",
    notes=(
        "France differs from the paper, whose files double the people in hospital, shift the ages of the dead and "
        "overstate the population. This fit uses the official figures.",
    ),
)
RECIPES = {
    f"{recipe.place.lower()}-{recipe.until}": recipe
    for recipe in (
        _ENGLAND,
        replace(_SPRING, until=datetime.date(2020, 4, 11), paper_tolerance=2500),
        replace(_SPRING, until=datetime.date(2020, 4, 26), paper_tolerance=2800),
        replace(_SPRING, until=datetime.date(2020, 5, 11), paper_tolerance=3600),
        replace(_SPRING, until=datetime.date(2020, 5, 23), paper_tolerance=4000),
        _FRANCE,
    )
}


def read_counts(data: Path, recipe: Recipe) -> Counts:
    days = pd.date_range(START, recipe.until)
    table = pd.read_csv(data / recipe.observed, index_col="date", parse_dates=True).reindex(days).astype(float)
    table.loc[days < pd.Timestamp(recipe.hospital_from), "in_hospital"] = np.nan
    deaths = table[[f"deaths_{group}" for group in AGE_GROUPS]]
    return Counts(deaths=deaths.to_numpy(), hospital=table["in_hospital"].to_numpy())


def read_inputs(data: Path, recipe: Recipe) -> tuple[Dataset, Counts]:
    """The dataset before it is fitted, and the daily counts to fit it to."""
    days, observed = pd.date_range(START, recipe.until), read_counts(data, recipe)
    report = pd.read_csv(data / recipe.google, index_col="date", parse_dates=True)
    mobility = smooth_mobility(
        report[report["country_region"] == recipe.google_country],
        normal_before=NORMAL_BEFORE,
        schools_closed=[(recipe.schools_close, END)],
    ).loc[pd.date_range(START, END), list(SETTINGS)]
    dataset = Dataset(
        place=recipe.place,
        start=START,
        society=Society(
            population=pd.read_csv(data / recipe.population)["population"].to_numpy(dtype=np.float64),
            contacts=recipe.contacts(data),
            lockdown_day=(LOCKDOWN - START).days,
        ),
        mobility=mobility.loc[days].to_numpy(),
        floors=mobility.min().to_numpy().round(3),
        priors={**recipe.priors, **DRIFT_PRIORS},
        recorded=observed.map(running_means),
        notes=recipe.notes,
    )
    return dataset, observed


def build(data: Path, out: Path, dataset_id: str, context: Context) -> None:
    """Fit one built-in dataset with every calibration, and write it."""
    recipe = RECIPES[dataset_id]
    dataset, observed = read_inputs(data, recipe)
    samplers = _samplers(recipe)
    posteriors: dict[str, Posterior] = {
        name: calibrate(dataset, observed, name, sampler, SEED, part)
        for (name, sampler), part in zip(samplers.items(), context.split([1] * len(samplers)), strict=True)
    }
    write_dataset(out, dataset_id, replace(dataset, posteriors=posteriors))


def write_dataset(out: Path, dataset_id: str, fitted: Dataset) -> None:
    recipe = RECIPES[dataset_id]
    provenance = shipped.Provenance(
        method="Posteriors by sequential Monte Carlo ABC on the unrounded data, pooled from independent runs. Rounded "
        "afterwards: merged contact matrices, populations, smoothed mobility, and centred 7-day means of the record.",
        sources=(recipe.observed, recipe.population, recipe.google, *recipe.contact_sources),
        credit=recipe.credit,
        seed=SEED,
        settings={name: asdict(sampler) for name, sampler in _samplers(recipe).items()},
    )
    shipped.write_bytes(out, shipped_name(dataset_id), for_shipping(fitted).to_bytes(), provenance)


def for_shipping(dataset: Dataset) -> Dataset:
    """Rounded so far that no source can be rebuilt. Exact distances would each be an equation in the daily counts."""
    society = dataset.society
    return replace(
        dataset,
        society=replace(society, population=significant(society.population, 3), contacts=society.contacts.round(4)),
        # The epidemic sums mobility over time, so each day makes up for the rounding of the day before.
        mobility=np.diff(dataset.mobility.cumsum(axis=0).round(2), axis=0, prepend=0).round(2),
        recorded=dataset.recorded.map(lambda means: np.column_stack([_coarse(series) for series in means.T])),
        posteriors={
            name: replace(it, distances=significant(it.distances, 3)) for name, it in dataset.posteriors.items()
        },
    )


def _coarse(means: FloatArray) -> FloatArray:
    """(day) from 7-day means. Whole numbers would wipe out a sparse series, which keeps one mean a week instead.

    That mean stands until the next, so no day learns of a later one than before, and backtests stay honest.
    """
    if np.nanmax(means) >= FEW_A_DAY:
        return coarse_counts(means)
    seen, weekly = np.flatnonzero(np.isfinite(means)), means.copy()
    weekly[seen] = means[seen[::7]].repeat(7)[: len(seen)].round(1)
    return weekly


def _samplers(recipe: Recipe) -> dict[str, Sampler]:
    return {name: Sampler(target=recipe.paper_tolerance if name == "paper" else 0) for name in CALIBRATION_NAMES}


def build_backtests(data: Path, out: Path, dataset_id: str, context: Context) -> None:
    """Backtest one place at each date with every calibration, on its daily counts."""
    recipe = RECIPES[dataset_id]
    dataset, observed = read_inputs(data, recipe)
    cases = [(until, name) for name in CALIBRATION_NAMES for until in BACKTEST_DATES]
    backtests = [
        asdict(backtest.backtest(dataset, until, name, part, sampler=backtest.SAMPLER, daily=observed))
        for (until, name), part in zip(cases, context.split([1] * len(cases)), strict=True)
    ]
    provenance = shipped.Provenance(
        method="28-day forecasts from fits to earlier dates, given the mobility that followed, and their errors",
        sources=(recipe.observed, recipe.population, recipe.google, *recipe.contact_sources),
        credit=recipe.credit,
        seed=backtest.SEED,
        settings=asdict(backtest.SAMPLER),
    )
    shipped.write_json(out, backtests_name(recipe.place), backtests, provenance)


def precompute(data: Path, out: Path, context: Context) -> None:
    countries.precompute(data, out)
    steps = [(build, name) for name in RECIPES]
    steps += [(build_backtests, name) for name in RECIPES if name == longest_record(name)]
    for (step, dataset_id), part in zip(steps, context.split([1] * len(steps)), strict=True):
        step(data, out, dataset_id, part)
