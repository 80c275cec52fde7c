"""The file reader beside pandas.read_csv, and its growth with size. `python -m benchmarks.reader`."""

import datetime
import io
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.timing import Row, median_seconds, peak_megabytes, print_rows
from model.data.reader import File, read_series
from model.data.types import Selection

DAYS = 365
AGES = [*(f"{low}-{low + 9}" for low in range(0, 80, 10)), "80+", "All ages"]
SMALL, LARGE = 10, 100  # Places. The large table is near the reader's limit on size.
PANDAS = "pandas.read_csv, which finds no totals and sums nothing"


def long_table(places: int) -> bytes:
    """Deaths by day, place, sex and age, with totals of sex and age among the rows."""
    deaths = np.random.default_rng(0).poisson(20, (DAYS, places, 2, len(AGES) - 1))
    for axis in (2, 3):
        deaths = np.concatenate([deaths, deaths.sum(axis, keepdims=True)], axis)
    dates = [str(datetime.date(2020, 3, 1) + datetime.timedelta(day)) for day in range(DAYS)]
    labels = [dates, [f"District {place}" for place in range(places)], ["Female", "Male", "Both sexes"], AGES]
    index = pd.MultiIndex.from_product(labels, names=["date", "district", "sex", "age"])
    return pd.Series(deaths.ravel(), index, name="deaths").to_csv().encode()


def _ours(content: bytes) -> object:
    return read_series(content, "deaths.csv", Selection(value="deaths", cumulative=False), kind="events", by_age=True)


def _pandas(content: bytes) -> object:
    return pd.read_csv(io.BytesIO(content))


def _each_place(content: bytes, parse_once: bool) -> None:
    file = File(content, "deaths.csv")
    for place in file.labels("district", file.selection):
        selection = Selection(value="deaths", cumulative=False, where={"district": place})
        (file if parse_once else File(content, "deaths.csv")).series(selection, kind="events")


def measure() -> list[Row]:
    small, large = tables = [long_table(places) for places in (SMALL, LARGE)]
    ours, pandas = (
        [median_seconds(partial(read, table), 3, warm=False) for table in tables] for read in (_ours, _pandas)
    )
    memory = [peak_megabytes(partial(_ours, table)) for table in tables]
    return [
        *(
            Row(
                what=f"Deaths by age from {len(table) / 2**20:.0f} MB of CSV",
                ours=mine,
                baseline=theirs,
                baseline_name=PANDAS,
            )
            for table, mine, theirs in zip(tables, ours, pandas, strict=True)
        ),
        Row(
            what=f"Each of {SMALL} places, from a file that is parsed once",
            ours=median_seconds(partial(_each_place, small, True), 3, warm=False),
            baseline=median_seconds(partial(_each_place, small, False), 3, warm=False),
            baseline_name="Parsing it for each place",
        ),
        Row(
            what=f"A file {len(large) / len(small):.1f} times as large, "
            f"in {memory[1] / memory[0]:.1f} times the memory "
            f"({memory[1]:.0f} MB)",
            ours=ours[1],
            baseline=ours[0],
            baseline_name="The smaller file",
        ),
    ]


if __name__ == "__main__":
    print_rows(measure())
