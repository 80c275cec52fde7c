"""What was recorded after the models were fitted, read from the raw data. Only totals and weekly means are shipped."""

import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from model.core.words import significant

ENGLAND = "england/ukgov_nation_2021-10-28.csv"
ENGLAND_CREDIT = "England: the UK government's coronavirus dashboard."
PANEL_CREDIT = "Countries' deaths: JHU CSSE (CC BY 4.0)."
DIGITS = 2


def panel_file(country: str) -> str:
    return f"panel/{country}.csv"


def read_country(data: Path, country: str) -> pd.DataFrame:
    """By date: daily `deaths`, people in `hospital`, and Google's measures. `country` is a two-letter code."""
    return pd.read_csv(data / panel_file(country), index_col="date", parse_dates=True)


def read_england(data: Path) -> pd.DataFrame:
    """By date: daily `deaths` in all settings, by death certificate, daily `cases`, and people in `hospital`."""
    table = pd.read_csv(data / ENGLAND, index_col="date", parse_dates=True).sort_index()
    total = table["cumDailyNsoDeathsByDeathDate"].dropna()
    deaths = total - total.shift(fill_value=0)
    return pd.DataFrame(
        {"deaths": deaths, "cases": table["newCasesBySpecimenDate"], "hospital": table["hospitalCases"]}
    )


def between(table: pd.DataFrame, start: datetime.date, end: datetime.date) -> pd.DataFrame:
    return table.reindex(pd.date_range(start, end))


def weekly_means(daily: pd.DataFrame) -> dict[str, Any]:
    """Each column's mean in each whole week, rounded, with the week's Thursday as its `date`.

    Every week runs from Monday to Sunday: means over weeks that were a day apart would give that day's count away.
    A week with a gap, or that a revision makes negative, has None.
    """
    weeks = daily.resample("W-SUN")
    means = weeks.mean().where(weeks.count() == 7)[weeks.size() == 7]
    thursdays = pd.DatetimeIndex(means.index) - pd.Timedelta(days=3)
    return {"date": [str(day.date()) for day in thursdays]} | {
        str(name): [significant(mean, DIGITS) if np.isfinite(mean) and mean >= 0 else None for mean in means[name]]
        for name in means
    }
