"""The paper's feedback loop: refit as data arrives, and follow each plan until the next refit."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from model.core.context import Context
from model.core.errors import InputError
from model.core.result import interval
from model.mobility.datasets.dataset import Dataset, load_dataset
from model.mobility.inference import backtest
from model.mobility.results import Revision, Revisions
from model.mobility.run import run
from model.mobility.scenario import BUILT_IN, MobilityScenario

DAYS_AFTER_LOCKDOWN = (24, 39, 54, 66)  # In England: 11 April, 26 April, 11 May and 23 May.
HORIZON_DAYS = 60
SAMPLER = replace(backtest.SAMPLER, runs=1)


def is_shipped(dataset_id: str) -> bool:
    """Whether the earlier fits exist already."""
    return dataset_id in BUILT_IN and dataset_id.startswith("england")


def revisions(
    dataset_id: str, calibration: str, priorities: Sequence[Mapping[str, Any]], context: Context
) -> Revisions:
    """For each set of scenario fields in `priorities`, the plan that each refit would have made."""
    dataset = load_dataset(dataset_id, context)
    dates = [dataset.lockdown + datetime.timedelta(days) for days in DAYS_AFTER_LOCKDOWN]
    if not is_shipped(dataset_id):
        dates = [date for date in dates if backtest.allowed_dates(dataset)[0] <= date <= dataset.until]
    if len(dates) < 2:
        raise InputError(
            "The plan is revised 24, 39, 54 and 66 days after the lockdown, and this dataset does not cover two of "
            "those days. Choose a dataset that does."
        )
    by_date = []
    for date, part in zip(dates, context.split([1] * len(dates)), strict=True):
        if is_shipped(dataset_id):
            name, planning = f"england-{date}", Context()
        else:
            name, planning = "refitted", _holding(_as_on(dataset, date, calibration, part))
        shared = {"dataset": name, "calibration": calibration, "horizon_days": HORIZON_DAYS}
        by_date.append([_plan(date, MobilityScenario.parse({**each, **shared}), planning) for each in priorities])
    return {"plans": [list(plans) for plans in zip(*by_date, strict=True)]}


def _as_on(dataset: Dataset, date: datetime.date, calibration: str, context: Context) -> Dataset:
    days = (date - dataset.start).days + 1
    return replace(
        dataset,
        mobility=dataset.mobility[:days],
        recorded=dataset.recorded[:days],
        daily=None,
        posteriors={calibration: backtest.refit(dataset, date, calibration, SAMPLER, context)},
        backtests=(),
    )


def _holding(dataset: Dataset) -> Context:
    content = dataset.to_bytes()
    return Context(fetch_dataset=lambda _: content)


def _plan(date: datetime.date, scenario: MobilityScenario, context: Context) -> Revision:
    result = run(scenario, context)
    series, hospital = result.series, result.series["hospital"]
    return {
        "fitted_to": date.isoformat(),
        "date": series["date"],
        "school": series["school"],
        "work": series["work"],
        "other": series["other"],
        "hospital": {"median": hospital["median"], "low": hospital["low"], "high": hospital["high"]},
        "deaths": result.summary["deaths"],
        "deaths_range": list(interval(result.samples["deaths"])),
    }
