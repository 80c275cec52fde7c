"""From Google's Community Mobility Reports to multipliers of contacts, by the recipe of Dutta et al."""

import datetime
from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.signal import savgol_filter

from model.core.errors import InputError
from model.core.result import FloatArray

SUFFIX = "_percent_change_from_baseline"
WORK_WINDOW_DAYS = 13
OTHER_WINDOW_DAYS = 11
OTHER_SHARES = {"parks": 0.1, "retail_and_recreation": 0.3, "transit_stations": 0.3, "grocery_and_pharmacy": 0.3}
CLOSED_SCHOOLS = 0.1  # An assumption: Google does not measure schools.
LONGEST_BRIDGE = 14  # days, within one category
LONGEST_HOLD = 7  # days, at its start or end


def smooth_mobility(
    report: pd.DataFrame,
    *,
    normal_before: datetime.date,
    schools_closed: Iterable[tuple[datetime.date, datetime.date]] = (),
) -> pd.DataFrame:
    """Daily `school`, `work` and `other`, 1 in normal times, indexed by date.

    Args:
        report: one place's rows, indexed by date, with Google's column names. Gaps are bridged by straight lines.
        normal_before: every multiplier is exactly 1 before this date.
        schools_closed: the first and last day of each closure.
    """
    if report.index.has_duplicates:
        raise InputError("The mobility table has several rows for one date. Keep the rows of one place only.")
    daily = report.sort_index().asfreq("D")
    if len(daily) < WORK_WINDOW_DAYS:
        raise InputError(f"The mobility table covers {len(daily)} days. Give at least {WORK_WINDOW_DAYS}.")
    mobility = pd.DataFrame(
        {
            "school": 1.0,
            "work": _smooth(daily, "workplaces", WORK_WINDOW_DAYS),
            "other": sum(share * _smooth(daily, name, OTHER_WINDOW_DAYS) for name, share in OTHER_SHARES.items()),
        },
        index=daily.index,
    )
    mobility.loc[mobility.index < pd.Timestamp(normal_before)] = 1.0
    return with_schools(mobility, schools_closed)


def with_lost_categories_replaced(daily: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """Google leaves a category out where its data is thin. Those that remain then stand for `other`.

    `daily` has a row for each day, and a column for each category that has values, named without `SUFFIX`.
    """
    if set(OTHER_SHARES) <= set(daily) and not np.isnan(daily.to_numpy()).any():
        return daily
    others = daily.reindex(columns=list(OTHER_SHARES))
    # Parks follow the weather, and cannot stand for the rest.
    needed = {"workplaces": daily["workplaces"], "shops or transit": others.drop(columns="parks").mean(axis=1)}
    for name, values in needed.items():
        values = values.reindex(daily.index)
        seen = values.dropna().index
        if not len(seen):
            raise InputError(f"The report has no figures for {name} on these days. Use a wider area, which has them.")
        kept = daily[~_is_lost(values) | ((daily.index >= seen[0]) & (daily.index <= seen[-1]))]
        if len(kept) < len(daily):
            warnings.append(f"Google has {name} only from {seen[0].date()} to {seen[-1].date()}, so only that is used.")
        daily = kept
    others = others.loc[daily.index]
    lost = others.apply(_is_lost)
    shares = ~lost * pd.Series(OTHER_SHARES)
    stand_in = (others.interpolate(limit_direction="both") * shares).sum(axis=1) / shares.sum(axis=1)
    lost &= (shares.drop(columns="parks").sum(axis=1) > 0).to_numpy()[:, None]
    for name in [name for name in OTHER_SHARES if lost[name].any()]:
        warnings.append(
            f"Google has no figures for {name.replace('_', ' ')} on {int(lost[name].sum()):,} days, first "
            f"{daily.index[lost[name]][0].date()}. On those, `other` comes from the categories that remain."
        )
    return daily.assign(**{name: others[name].mask(lost[name], stand_in) for name in OTHER_SHARES})


def _is_lost(values: pd.Series) -> pd.Series:
    """The days in gaps that are too long to bridge."""
    lost = np.zeros(len(values), bool)
    edges = np.flatnonzero(np.diff(np.r_[False, np.isnan(values.to_numpy()), False]))
    for start, end in edges.reshape(-1, 2).tolist():
        is_at_end = start == 0 or end == len(values)
        lost[start:end] = end - start > min(LONGEST_HOLD if is_at_end else LONGEST_BRIDGE, len(values) - 1)
    return pd.Series(lost, values.index)


def with_schools(mobility: pd.DataFrame, closed: Iterable[tuple[datetime.date, datetime.date]]) -> pd.DataFrame:
    """`school` is 1, except from the first to the last day of each closure."""
    mobility = mobility.assign(school=1.0)
    for first, last in closed:
        mobility.loc[pd.Timestamp(first) : pd.Timestamp(last), "school"] = CLOSED_SCHOOLS
    return mobility


def _smooth(daily: pd.DataFrame, measure: str, window_days: int) -> FloatArray:
    column = measure + SUFFIX
    if column not in daily or daily[column].isna().all():
        raise InputError(f"The mobility table has no values for {column}. Use a report, or a place, that has them.")
    change = daily[column].astype(float).interpolate(limit_direction="both").to_numpy()
    smoothed: FloatArray = np.maximum(savgol_filter(1 + change / 100, window_days, polyorder=1), 0)
    return smoothed
