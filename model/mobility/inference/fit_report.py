"""Everything by which to judge a fit, as JSON data."""

from dataclasses import asdict
from typing import cast

import numpy as np

from model.core.context import Context
from model.core.result import band, to_list, with_gaps
from model.mobility.datasets.dataset import Dataset, load_dataset, longest_record
from model.mobility.inference import backtest, fitting
from model.mobility.inference.goodness_of_fit import daily_record, replay
from model.mobility.results import (
    BacktestReport,
    FitReport,
    FitSummary,
    FittedParameter,
    RecordedByAge,
    SamplerRun,
    TrackRecord,
)
from model.mobility.scenario import BUILT_IN, DEFAULTS_SUIT

SCATTERED = 400


def diagnose(dataset_id: str, calibration: str, context: Context) -> FitReport:
    dataset, longest = load_dataset(dataset_id, context), load_dataset(longest_record(dataset_id), context)
    counts = replay(dataset, dataset.posterior(calibration), dataset.days)
    first, last = backtest.allowed_dates(longest)
    records = {name: backtest.track_record(dataset.backtests, name) for name in dataset.posteriors}
    return {
        **cast(FitSummary, fitting.report(dataset, calibration)),
        "lockdown": dataset.lockdown.isoformat(),
        "has_daily_counts": dataset.daily is not None,
        "size": relative_size(dataset_id, dataset),
        "recorded": record_of(dataset),
        "model": {
            "deaths": band(counts.deaths.sum(axis=1)),
            "hospital": band(counts.hospital),
            "by_age": {label: band(counts.deaths[:, index]) for index, label in enumerate(dataset.bands.labels)},
        },
        "parameters": _parameters(dataset, calibration),
        "runs": [cast(SamplerRun, asdict(run)) for run in dataset.posterior(calibration).runs],
        "backtests": [cast(BacktestReport, each.to_dict()) for each in dataset.backtests],
        "track_records": {name: cast(TrackRecord, record.to_dict()) for name, record in records.items() if record},
        "backtest_dates": [first.isoformat(), last.isoformat()] if first <= last else None,
        "longest_record": record_of(longest),
    }


def relative_size(dataset_id: str, dataset: Dataset) -> float:
    """The factor by which the default costs and capacity suit this place."""
    return 1.0 if dataset_id in BUILT_IN else float(dataset.society.population.sum()) / DEFAULTS_SUIT


def record_of(dataset: Dataset) -> RecordedByAge:
    by_age = dict(zip(dataset.bands.labels, map(with_gaps, dataset.recorded.deaths.T), strict=True))
    return cast(RecordedByAge, daily_record(dataset) | {"by_age": by_age})


def _parameters(dataset: Dataset, calibration: str) -> dict[str, FittedParameter]:
    posterior = dataset.posterior(calibration)
    shown, disagreement = slice(None, None, -(-len(posterior.samples) // SCATTERED)), posterior.disagreement
    return {
        name: {
            "prior": list(dataset.priors[name]),
            "range": to_list(np.quantile(draws, (0.05, 0.5, 0.95))),
            "run_means": to_list([draws[posterior.origins == run].mean() for run in range(len(posterior.runs))]),
            "disagreement": disagreement[name],
            "draws": [to_list(draws[shown][posterior.origins[shown] == run]) for run in range(len(posterior.runs))],
        }
        for name, draws in zip(posterior.names, posterior.samples.T, strict=True)
    }
