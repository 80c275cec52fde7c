"""Deriving the six countries' shipped files from the published case counts, populations and contacts."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from model.core.context import Context
from model.core.errors import InputError
from model.core.result import FloatArray, with_gaps
from model.core.rounding import coarse_counts, significant
from model.core.shipped import Provenance, write_json
from model.data.inputs.contacts import BAND_YEARS, PREM_UK, merge_population, read_prem, read_un_population
from model.reopening.built_in import COUNTRIES, FITTED_UNTIL, LAST_DAY, Country
from model.reopening.calibration import Cases, calibrate, fit_both_rates, fit_rates
from model.reopening.homogeneous import Sir
from model.reopening.kernels import AGES

COUNTS = ("confirmed", "deaths", "recovered")
_CASE_NAMES = {"usa": "US"}
_UN_NAMES = {"usa": "United States of America"}
_CONTACT_NAMES = _UN_NAMES | {"uk": PREM_UK}

PROVENANCE = Provenance(
    method="The penalty curve is fitted to daily penalties, with the paper's rates. Contacts are summed over "
    "activities and normalised, or summed over the contacts' ages. Recorded series are centred 7-day means. All of "
    "these are rounded, after the fit.",
    sources=(
        *(f"countries/time_series_covid19_{count}_global.csv" for count in COUNTS),
        *(f"countries/wpp2019_pop{sex}_2020.tsv" for sex in "FM"),
        "contacts/prem2017",
    ),
    credit="JHU CSSE COVID-19 Data (CC BY 4.0); UN World Population Prospects 2019 (CC BY 3.0 IGO); "
    "Prem, Cook and Jit 2017; rates from Albi, Pareschi and Zanella 2021.",
    settings={"fitted_until": FITTED_UNTIL.isoformat()},
)


def read_jhu(data: Path, count: str, name: str) -> "pd.Series[float]":
    """A running total by date. Overseas territories are left out, unless the country has only provinces."""
    file = data / "countries" / f"time_series_covid19_{count}_global.csv"
    table = pd.read_csv(file)
    rows = table[table["Country/Region"] == name]
    if rows.empty:
        raise InputError(f"{file.name} has no country named {name!r}. Use the global time series of JHU CSSE.")
    mainland = rows[rows["Province/State"].isna()]
    totals = (rows if mainland.empty else mainland).iloc[:, 4:].sum().astype(float)
    return totals.set_axis(pd.to_datetime(totals.index, format="%m/%d/%y"))


def read_country(data: Path, country: Country) -> tuple[Cases, dict[str, "pd.Series[float]"], FloatArray]:
    """The cases from the country's first day, the whole series behind them, and the people in each age group."""
    totals = {count: read_jhu(data, count, _CASE_NAMES.get(country.key, country.name)) for count in COUNTS}
    people = read_un_population(data / "countries", _UN_NAMES.get(country.key, country.name))
    in_run = {count: np.asarray(_in_run(series, country), np.float64) for count, series in totals.items()}
    cases = Cases(start=country.start, population=float(people.sum()), **in_run)
    return cases, totals, merge_population(people, range(0, AGES * BAND_YEARS, BAND_YEARS))


def derive_fit(cases: Cases, country: Country) -> dict[str, Any]:
    """What is fitted for a country. `refit` and `paper_recipe` are only set beside the paper's rates."""
    fit = calibrate(cases, country.lockdown, FITTED_UNTIL, Sir(country.beta, country.gamma))
    lockdown = country.day(country.lockdown)
    return {
        "penalty": fit.penalty.to_dict(),
        "daily_penalty": {
            "date": [date.isoformat() for date in fit.daily_penalty],
            "value": significant(list(fit.daily_penalty.values()), 3).tolist(),
        },
        "under_reporting": round(fit.under_reporting, 6),
        "fit_error": round(fit.fit_error, 4),
        "forecast_error": fit.forecast_error and round(fit.forecast_error, 4),
        "refit": _rounded(fit_rates(cases, lockdown)),
        "paper_recipe": _rounded(fit_both_rates(cases, lockdown)),
    }


def precompute(data: Path, out: Path, context: Context) -> None:
    for index, country in enumerate(COUNTRIES.values()):
        context.report(f"Fitting {country.in_a_sentence}", index / len(COUNTRIES))
        cases, totals, people = read_country(data, country)
        shares = people / people.sum()
        matrices = read_prem(data / "contacts" / "prem2017", _CONTACT_NAMES.get(country.key, country.name))
        contacts = matrices.sum(axis=2)
        removed = totals["recovered"] + totals["deaths"]
        recorded = {
            "active": totals["confirmed"] - removed,
            "total": totals["confirmed"],
            "deaths": totals["deaths"].diff(),
        }
        shipped = {
            "population": round(cases.population, -4),
            "age_shares": significant(shares, 3).tolist(),
            "contacts": significant(contacts, 3).tolist(),
            "mixing": significant(matrices.sum(axis=0) / shares / (contacts @ shares).sum(), 2).tolist(),
            "start": {name: round(cases.population * getattr(cases, name)[0]) for name in ("active", "removed")},
            "deaths_when_fitted": int(cases.deaths[country.day(FITTED_UNTIL)]),
            **derive_fit(cases, country),
            "recorded": {name: _weekly_means(series, country) for name, series in recorded.items()},
        }
        write_json(out, f"reopening/{country.key}.json", shipped, PROVENANCE)


def _in_run(series: "pd.Series[float]", country: Country) -> "pd.Series[float]":
    return series.reindex(pd.date_range(country.start, LAST_DAY))


def _rounded(rates: Sir) -> dict[str, float]:
    return {"beta": round(rates.beta, 5), "gamma": round(rates.gamma, 5)}


def _weekly_means(series: "pd.Series[float]", country: Country) -> list[float | None]:
    """None where the week is incomplete, or where a revision makes it negative."""
    means = _in_run(series.rolling(7, center=True).mean(), country)
    return with_gaps(coarse_counts(means.where(means >= 0)))
