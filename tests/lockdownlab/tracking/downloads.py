"""Made-up downloads."""

import numpy as np
import pandas as pd

SERIES = ("deaths", "cases", "admissions", "hospital")


def wave(days=84, size=1.0, seed=0, first="2021-09-05"):
    """A slow wave in daily counts, from a Sunday."""
    rng, day = np.random.default_rng(seed), np.arange(days)

    def counts(scale, lag):
        return rng.poisson(size * scale * np.exp(np.sin((day - lag) / 35)))

    return pd.DataFrame(
        {
            "date": pd.date_range(first, periods=days).strftime("%Y-%m-%d"),
            "deaths": counts(12, 18),
            "cases": counts(900, 5),
            "admissions": counts(70, 9),
            "hospital": counts(600, 16),
        }
    )


def in_weeks(table):
    """Sums, dated by their Saturdays."""
    weeks = table.groupby(np.arange(len(table)) // 7)
    return weeks.agg({"date": "last", "deaths": "sum", "cases": "sum", "admissions": "sum"})


def saved(table, series=("deaths",), name="counts.csv", **fields):
    """Writes the table to the current folder, and gives its dataset."""
    table.to_csv(name, index=False)
    return {"country": "PT", **{each: {"file": name, "value": each} for each in series}, **fields}


def medians(forecast, target="deaths"):
    return forecast.query("target == @target and output_type_id == 0.5")["value"].to_numpy()
