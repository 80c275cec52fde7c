"""Deriving the shipped files from the authors' data."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from model.core.context import Context
from model.core.result import FloatArray, with_gaps
from model.core.rounding import coarse_counts, significant
from model.core.shipped import Provenance, write_arrays, write_json
from model.regions import calibration, sources
from model.regions.analyses import frontier
from model.regions.analyses.aggregate_models import MODELS
from model.regions.england import CALIBRATION_FILE, ENGLAND_FILE, RECORDED_FILE, REGIONS_FILE, ContactLevels, Country
from model.regions.hexagons import lay_out
from model.regions.parameters import (
    DETECTION,
    FIRST_DAY,
    INFECTION_CHANCE,
    SEED_DAY,
    SYMPTOMATIC_SHARES,
    dates_of,
)
from model.regions.paths import Setup
from model.regions.scenario import DEFAULTS, RegionsScenario
from model.regions.sources import Records

CREDIT = (
    "Cont, Kotlicki and Xu (github.com/RenyuanXu/COVID-19), who compiled the cases, took deaths from the UK government "
    "dashboard, populations from Eurostat and commuting from the ONS 2011 Census."
)
MAP_CREDIT = (
    "Office for National Statistics, under the Open Government Licence v3.0. Contains Ordnance Survey data, Crown "
    "copyright and database right."
)
FIT_SOURCES = (sources.CASES, sources.COMMUTING, sources.DEATHS)
NEGLIGIBLE_MIXING = 1e-4
SEED_STEP, WEEKLY_STEP = 3, 5  # cases


def precompute(data: Path, out: Path, context: Context) -> None:
    records = sources.read_records(data)
    write_places(data, out, records)
    fits: dict[str, Any] = {
        "reporting": asdict(calibration.estimate_reporting(records.cases.sum(axis=1), records.deaths))
    }
    for index, share in enumerate(SYMPTOMATIC_SHARES):
        context.report("Fitting the regions", 0.03 * index)
        fits[share] = calibrate(records, share)
    method = "Lagged correlation, indirect inference, and least squares on the logarithms of weekly cases."
    settings = {"infection_chance": INFECTION_CHANCE, "detection": DETECTION, "last_day": calibration.LAST_FITTED_DAY}
    write_json(
        out, CALIBRATION_FILE, fits, Provenance(method=method, sources=FIT_SOURCES, credit=CREDIT, settings=settings)
    )
    write_frontier(out, records, fits, context.part(0.06, 1))


def write_places(data: Path, out: Path, records: Records) -> None:
    ids = list(records.names)
    cells = lay_out(sources.read_outlines(data, ids), [key[:3] for key in ids])
    regions = [{"id": key, "name": records.names[key], "cell": cell} for key, cell in zip(ids, cells, strict=True)]
    method = "One hexagon a region, assigned so that the boundaries' centroids move least."
    write_json(out, REGIONS_FILE, regions, Provenance(method=method, sources=(sources.BOUNDARIES,), credit=MAP_CREDIT))
    method = (
        "Populations and the mixing matrix (commuters weighted by population) to two figures, without negligible "
        "flows, and starting counts in steps of three."
    )
    provenance = Provenance(method=method, sources=FIT_SOURCES[:2], credit=CREDIT)
    write_arrays(out, ENGLAND_FILE, for_shipping(records), provenance)
    method = "Rounded 7-day means of new cases and deaths: centred for England, and week by week for the regions."
    provenance = Provenance(method=method, sources=(sources.CASES, sources.DEATHS), credit=CREDIT)
    write_json(out, RECORDED_FILE, _recorded(records), provenance)


def for_shipping(records: Records) -> dict[str, FloatArray]:
    """The arguments of `Country.of`, rounded so far that the sources cannot be rebuilt."""
    own = np.diag(records.mixing)
    away = np.where(records.mixing < NEGLIGIBLE_MIXING, 0, records.mixing - np.diag(own))
    # The flows that are kept take up those dropped, so that each region stays as open to the others as it was.
    away = significant(away * ((1 - own) / away.sum(axis=1))[:, None], 2)
    return {
        "population": significant(records.population, 2),
        "mixing": away + np.diag(1 - away.sum(axis=1)),
        "early_cases": 1 + SEED_STEP * np.round((records.cases[SEED_DAY] - 1) / SEED_STEP),  # From 1: none is unseeded.
    }


def calibrate(records: Records, symptomatic: str) -> dict[str, Any]:
    country, cases = records.country(symptomatic), records.cases.sum(axis=1)
    estimates = {
        "main": calibration.estimate_infection_chance(country, cases),
        "earlier_start": calibration.estimate_infection_chance(country, cases, from_day=FIRST_DAY + 1),
        "head_start": calibration.estimate_infection_chance(country, cases, head_start=cases[FIRST_DAY]),
    }
    fits = {"regions": calibration.fit_levels(country, calibration.weekly_cases(records.cases))}
    for model, simplify in MODELS.items():
        fits[model] = calibration.fit_levels(simplify(country), calibration.weekly_cases(cases[:, None]))
    return {"infection_chance": {name: asdict(estimate) for name, estimate in estimates.items()}} | {
        model: {name: values.round(5).tolist() for name, values in vars(fit.levels).items()}
        | {"loss": round(fit.loss, 3), "sweeps": fit.sweeps}
        for model, fit in fits.items()
    }


def _recorded(records: Records) -> dict[str, Any]:
    days = np.arange(FIRST_DAY, len(records.cases) - 3)

    def centred(totals: FloatArray) -> list[float | None]:
        means = [(totals[day + 3] - totals[day - 4]) / 7 if day + 3 < len(totals) else np.nan for day in days]
        return with_gaps(coarse_counts(means))

    weeks = coarse_counts(WEEKLY_STEP * np.round(np.diff(records.cases[SEED_DAY::7], axis=0).T / WEEKLY_STEP))
    return {
        "england": {
            "date": dates_of(days),
            "cases": centred(records.cases.sum(axis=1)),
            "deaths": centred(records.deaths),
        },
        "weekly_cases": (weeks / 7).round(1).tolist(),
    }


def write_frontier(out: Path, records: Records, fits: dict[str, Any], context: Context) -> None:
    inputs = for_shipping(records)

    def set_up(scenario: RegionsScenario) -> Setup:
        """On the inputs and the fit as they were just written, which need not be those that are installed."""
        share = scenario.symptomatic
        return Setup.on(
            scenario, Country.of(**inputs, symptomatic=share), ContactLevels.from_dict(fits[share]["regions"])
        )

    grid, seed = list(frontier.default_policies()), DEFAULTS.seed
    *by_share, distancing = context.split([0.43, 0.43, 0.14])
    scores = {
        "policies": {
            share: frontier.score(RegionsScenario.parse({"symptomatic": share}), grid, part, set_up)
            for share, part in zip(SYMPTOMATIC_SHARES, by_share, strict=True)
        },
        "distancing": frontier.score_distancing(seed, distancing, set_up),
    }
    method = "Deaths and social cost of each policy on each of the same stochastic paths."
    provenance = Provenance(
        method=method, sources=FIT_SOURCES[:2], credit=CREDIT, seed=seed, settings={"paths": frontier.PATHS}
    )
    write_json(out, frontier.FRONTIER_FILE, scores, provenance)
