"""How often real series are taken for late reports, and how often made-up delays in them are found.

`python -m tests.model.data.late_trials FOLDER [COUNTRY ...]` cuts the daily tables in a folder at every fifth day.
"""

import datetime
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from model.data.counts.late import first_incomplete
from model.data.types import ALL_AGES, Series, single_days

FEWEST = 70  # events in the last week
MEAN_DELAYS = (2, 5)  # days


def series_of(daily, weekly):
    values = np.array(daily, float)[:, None]
    spans = single_days(values)
    if weekly:
        values = values[len(values) % 7 :]
        sums = values.reshape(-1, 7).sum(axis=1)
        values, spans = np.full_like(values, np.nan), np.zeros(len(values), int)
        values[6::7, 0], spans[6::7] = sums, 7 * ~np.isnan(sums)
    return Series(start=datetime.date(2020, 1, 1), values=values, spans=spans, bands=[ALL_AGES], notes=[])


def delayed(daily, mean_delay, rng):
    """As known at the end of the last day."""
    known = stats.gamma.cdf(np.arange(len(daily))[::-1] + 0.5, 2, scale=mean_delay / 2)
    return np.where(np.isnan(daily), np.nan, rng.binomial(np.nan_to_num(daily).clip(min=0).astype(int), known))


def shares_found(files, step=5):
    """By (weekly, named as by date of event, mean delay or 0), the share of cuts that are called incomplete."""
    found, rng = defaultdict(list), np.random.default_rng(0)
    for file in files:
        table = pd.read_csv(file)
        for column in ("deaths", "cases", "admissions"):
            whole = table[column].to_numpy()
            for end in range(60, len(whole), step):
                daily = whole[max(end - 140, 0) : end]
                if not daily[-7:].sum() >= FEWEST:
                    continue
                for delay in (0, *MEAN_DELAYS):
                    known = delayed(daily, delay, rng) if delay else daily
                    for weekly in (False, True):
                        for named in (False, True):
                            day = first_incomplete(series_of(known, weekly), by_event=named)
                            found[weekly, named, delay].append(day is not None)
    return {key: (float(np.mean(hits)), len(hits)) for key, hits in sorted(found.items())}


if __name__ == "__main__":
    folder, *countries = sys.argv[1:]
    paths = [Path(folder) / f"{country}.csv" for country in countries] or sorted(Path(folder).glob("??.csv"))
    for (weekly, named, delay), (share, cuts) in shares_found(paths).items():
        kind = f"{'weekly' if weekly else 'daily'}, {'named by event' if named else 'no hint'}"
        print(f"{kind}, {f'mean delay {delay} days' if delay else 'as recorded'}: {share:.1%} of {cuts:,} cuts")
