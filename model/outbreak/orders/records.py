"""The weekly orders, deaths and mobility of 77 countries."""

import datetime
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.core.result import FloatArray
from model.outbreak.orders.catalogue import ORDERS, REGIONAL

WEEKLY, COUNTRIES = "orders/orders.csv", "orders/countries.csv"


@dataclass(frozen=True, kw_only=True, eq=False)
class OrderRecords:
    """
    Attributes:
        codes, latitudes: (country), with three-letter codes.
        dates: each week's last day.
        extents: (country, week, order) the share of the week in force, halved where it was regional.
        levels: (country, week, work and home) Oxford's levels for workplaces and for staying at home.
        deaths: (country, week) per million.
        mobility: (country, week, work and other) its logarithm, or NaN.
    """

    codes: NDArray[np.str_]
    latitudes: FloatArray
    dates: list[datetime.date]
    extents: FloatArray
    levels: FloatArray
    deaths: FloatArray
    mobility: FloatArray

    def of(self, chosen: NDArray[np.bool_]) -> "OrderRecords":
        """Only the countries that are `chosen`."""
        return replace(self, **{name: it[chosen] for name, it in vars(self).items() if name != "dates"})

    def until(self, date: datetime.date) -> "OrderRecords":
        weeks = sum(it <= date for it in self.dates)
        weekly = {name: getattr(self, name)[:, :weeks] for name in ("extents", "levels", "deaths", "mobility")}
        return replace(self, dates=self.dates[:weeks], **weekly)


def read_orders(data: Path) -> OrderRecords:
    table = pd.read_csv(data / WEEKLY).pivot(index="iso3", columns="week_end")
    countries = pd.read_csv(data / COUNTRIES, index_col="iso3").loc[table.index]

    def weekly(column: str) -> FloatArray:
        return np.asarray(table[column], dtype=float)

    def extent(indicator: str, step: int) -> FloatArray:
        level, nationwide = np.nan_to_num(weekly(indicator)), np.nan_to_num(weekly(f"{indicator}_national"))
        return np.asarray((level - step + 1).clip(0, 1) * (REGIONAL + (1 - REGIONAL) * nationwide))

    return OrderRecords(
        codes=table.index.to_numpy(str),
        latitudes=countries["latitude"].to_numpy(float),
        dates=[datetime.date.fromisoformat(it) for it in pd.DataFrame(table["work"]).columns],
        extents=np.stack([extent(it.indicator, it.step) for it in ORDERS.values()], axis=-1),
        levels=np.stack([weekly("c2"), weekly("c6")], axis=-1),
        deaths=1e6 * np.nan_to_num(weekly("deaths")).clip(min=0) / countries[["population"]].to_numpy(),
        mobility=np.log(np.stack([weekly("work"), weekly("other")], axis=-1)),
    )
