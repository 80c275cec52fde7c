"""The early growth of cases in Germany and the USA, from the raw counts."""

from pathlib import Path
from typing import Any

import pandas as pd

from model.core import shipped
from model.core.context import Context
from model.core.rounding import coarse_counts, significant
from model.icu.analyses.estimation import SHIPPED, early_growth
from model.icu.built_in import COUNTRIES
from model.icu.options import WINDOW_DAYS

GERMANY = "germany/cumulative_cases_two_groups.csv"
WORLD = "countries/time_series_covid19_confirmed_global.csv"
# The USA's month is the paper's. Germany's ends with the nationwide ban on gatherings.
PERIODS = {"germany": ("2020-03-01", "2020-03-22"), "usa": ("2020-03-01", "2020-03-31")}
CREDITS = {
    "germany": "Cases: Robert Koch-Institut, CC BY 4.0.",
    "usa": "Cases: JHU CSSE COVID-19 Data, CC BY 4.0. The ratio of young to old cases is that of Serra et al.",
}
SLOWING = "Growth slowed during March as people kept apart, so the mean may understate the unchecked rate."


def _rounded(growth: dict[str, Any]) -> dict[str, Any]:
    fits = {key: significant(growth[key], 3).tolist() for key in ("rates", "first_new_cases")}
    return fits | {"new_cases": coarse_counts(growth["new_cases"]).tolist()}


def precompute(data: Path, out: Path, context: Context) -> None:
    days = {name: pd.date_range(*period) for name, period in PERIODS.items()}
    germany = pd.read_csv(data / GERMANY, index_col="date", parse_dates=True).loc[days["germany"]]
    world = pd.read_csv(data / WORLD, index_col="Country/Region")
    usa = world.loc[["US"], [f"{day.month}/{day.day}/{day:%y}" for day in days["usa"]]].sum()
    young, old = germany.iloc[-1] - germany.iloc[0]
    totals = {"germany": germany.sum(axis=1), "usa": usa}
    ratios = {"germany": round(young / old, 2), "usa": COUNTRIES["usa"].case_ratio}
    growth = {
        name: _rounded(early_growth(series.to_numpy(float)))
        | {"case_ratio": ratios[name], "notes": [SLOWING], "credit": CREDITS[name]}
        for name, series in totals.items()
    }
    provenance = shipped.Provenance(
        method="Least-squares fits of exponential growth to running totals in each window, the ratio of young to old "
        "new cases, and centred 7-day means of new cases, all rounded.",
        sources=(GERMANY, WORLD),
        credit=" ".join(CREDITS.values()),
        settings={"periods": PERIODS, "window_days": WINDOW_DAYS},
    )
    shipped.write_json(out, SHIPPED, growth, provenance)
