"""Deriving the shipped files: the pathogens' rates in each country, and the panel's starts."""

import datetime
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from model.core import shipped
from model.core.compute import map_threads
from model.core.context import Context
from model.core.errors import InputError, SolveError
from model.countries.ages import BAND_AGES, group_means
from model.countries.lookup import find_country
from model.countries.precompute import BANDS, WORLD, read_world, to_digits, years_left
from model.outbreak.diseases.catalogue import PUBLISHED_FILE
from model.outbreak.dynamics.parameters import USUAL_IMPORTS
from model.outbreak.evidence.panel import read_panel
from model.outbreak.forecasting.scorecard import scorecard_of
from model.outbreak.forecasting.scores import MEDIAN
from model.outbreak.forecasting.tracker import track
from model.outbreak.kinds import PANEL
from model.outbreak.observations.record import Record
from model.outbreak.observations.targets import DAYS, TARGETS
from model.outbreak.observations.weeks import in_weeks, weekly_mobility
from model.outbreak.orders import effects, records
from model.outbreak.orders.catalogue import orders_at, strictest
from model.outbreak.orders.fitting import fit_effects
from model.outbreak.orders.mobility import MobilityModel
from model.outbreak.starts.built_in import FIRST_DATE, LAST_DATE, SCORES, file_of
from model.outbreak.starts.start import RANK, Gaussian, signal_of
from model.outbreak.tracking import checks
from model.outbreak.tracking.kalman_filter import MEMBERS, run_filter

PERIODS, RATES = "world/pathogens.csv", "world/pathogens_by_age.csv"
LAST_SHOWN = datetime.date(2022, 10, 15)  # Google's reports end here.


def precompute(data: Path, out: Path, context: Context) -> None:
    write_pathogens(data, out)
    context.report("Fitting the effects of orders", 0)
    write_orders(data, out)
    for done, code in enumerate(PANEL):
        context.report("Tracking the panel", done / len(PANEL))
        write_starts(data, out, code)


def write_pathogens(data: Path, out: Path) -> None:
    world, periods = read_world(data), pd.read_csv(data / PERIODS, index_col="parameter")
    by_age = pd.read_csv(data / RATES, index_col=["pathogen", "age_from"]).sort_index()
    people = {code: (it[BANDS].to_numpy(float), years_left(it)) for code, it in world.iterrows()}
    pathogens: dict[str, Any] = {}
    for name in periods.columns.drop("definition"):
        figure, rates = periods[name], by_age.loc[name].reindex(BAND_AGES.astype(int), method="ffill")
        admitted, fatal = rates["ihr"].to_numpy(), rates["ifr"].to_numpy()
        pathogens[name] = {
            "r0": round(figure["R0"], 2),
            "periods": {
                "latent_days": figure["Tlat"],
                "mild_days": round(_infectious_days(figure), 2),
                "severe_days": figure["Tsh"],
                "dying_days": figure["Thd"],
                "recovering_days": figure["Threc"],
            },
            "countries": {
                code: to_digits(
                    [group_means(admitted, ages), group_means(fatal, ages), group_means(left, ages * fatal)], 3
                ).tolist()
                for code, (ages, left) in people.items()
            },
        }
    provenance = shipped.Provenance(
        method="Each pathogen's rates, and the years of life that its deaths take, averaged over each country's "
        "population in five age groups and rounded to three digits",
        sources=(WORLD, PERIODS, RATES),
        credit="The Jameel Institute's daedalus.data (MIT)",
    )
    shipped.write_json(out, PUBLISHED_FILE, pathogens, provenance)


def _infectious_days(figure: pd.Series) -> float:
    """The periods with and without symptoms, each weighted by the infections that it causes."""
    days = np.array([figure["Tsr"], figure["Tay"]])
    return float(np.average(days, weights=days * [figure["ps"], (1 - figure["ps"]) * figure["red"]]))


def write_orders(data: Path, out: Path) -> None:
    found = records.read_orders(data)
    fits = map_threads(lambda place: fit_effects(MobilityModel(found, place)).figures, range(len(effects.PLACES)))
    given = {}
    for code in PANEL:
        extents = found.extents[list(found.codes).index(find_country(code).iso3)]
        runs = groupby(zip(found.dates, map(orders_at, extents), strict=True), key=lambda week: week[1])
        given[code] = [[str(next(run)[0]), *map(strictest, orders)] for orders, run in runs]
    stored = {
        "figures": dict(zip(effects.FIGURES, np.transpose(fits).round(3).tolist(), strict=True)),
        "given": given,
        "until": str(found.dates[-1]),
    }
    provenance = shipped.Provenance(
        method="The effects of twelve orders on mobility in 77 countries, by maximum likelihood four weeks ahead; and "
        "for the 16 built-in countries, the weeks in which those orders changed, as nationwide or regional",
        sources=(records.WEEKLY, records.COUNTRIES),
        credit="Oxford COVID-19 Government Response Tracker (CC BY 4.0); Google Community Mobility Reports; Johns "
        "Hopkins CSSE",
    )
    shipped.write_json(out, effects.FILE, stored, provenance)


def built_in_record(data: Path, code: str) -> Record:
    """In a pandemic, infections keep arriving however few are counted."""
    record = read_panel(data, code).as_of(LAST_SHOWN)
    imported = replace(record.disease, imports_per_week=USUAL_IMPORTS * DAYS * record.country.people)
    return replace(record, disease=imported, first_wave=True)


def write_starts(data: Path, out: Path, code: str) -> None:
    record = built_in_record(data, code)
    weeks, starts = in_weeks(record), starts_of(record.as_of(LAST_DATE))
    arrays = {
        "days": np.array([date.toordinal() for date in starts], dtype=np.int32),
        "first_day": np.array(weeks.end_of(0).toordinal()),
        "counts": _two_digits(weeks.recorded),
        "percent_open": (100 * weekly_mobility(record)[0]).round().astype(np.uint8),
    }
    arrays |= {f"start_{name}": np.array([it[name] for it in starts.values()]) for name in next(iter(starts.values()))}
    provenance = shipped.Provenance(
        method="For each week, the ensemble Kalman filter's mean and leading principal components, from counts up to "
        "that week alone; and for charts, weekly counts to two significant figures and weekly mobility in percent",
        sources=(f"panel/{code}.csv",),
        credit="Johns Hopkins CSSE, Our World in Data, ECDC and national agencies (counts); Google Community Mobility "
        "Reports; Oxford COVID-19 Government Response Tracker (schools)",
        seed=0,
        settings={"members": MEMBERS, "rank": RANK},
    )
    shipped.write_arrays(out, file_of(code), arrays, provenance)


def starts_of(record: Record) -> dict[datetime.date, dict[str, Any]]:
    """One pass serves for every date, since the filter only looks back."""
    tracking, starts = track(record), {}
    for week, ensemble in enumerate(run_filter(tracking.weeks)):
        if ensemble.date < FIRST_DATE:
            continue
        known = record.as_of(ensemble.date)
        try:
            checks.check_record(weeks := in_weeks(known))
            checks.followed(ensemble)
        except (InputError, SolveError):
            continue
        brief, (signal, last_counts) = (
            Gaussian.of(ensemble),
            signal_of(weeks, tracking.fitted[week - 1 : week + 1, :, MEDIAN]),
        )
        scores: Any = scorecard_of(tracking.forecasts, tracking.weeks.as_of(ensemble.date))["by_target"]["deaths"]
        starts[ensemble.date] = {
            "mean": brief.mean.round(3).astype(np.float32),
            "factor": brief.factor.round(4).astype(np.float16),
            "errors": ensemble.errors.round(3),
            "volatility": round(ensemble.volatility, 2),
            "first_wave_week": ensemble.first_wave_week,
            "signal": TARGETS.index(signal),
            "last_counts": _two_digits(np.array(last_counts)),
            "scores": np.array([scores[name] or 0 for name in SCORES], dtype=float),
        }
    return starts


def _two_digits(counts: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(counts), np.nan, to_digits(np.nan_to_num(counts).round(), 2)).astype(np.float32)
