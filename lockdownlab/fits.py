"""Fitting and backtesting from Python, with no server or worker."""

import datetime
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import orjson

from lockdownlab.datasets import tasks
from lockdownlab.datasets.files import read_file
from lockdownlab.datasets.library import id_of, new_secret, new_upload_key
from lockdownlab.services import local_jobs
from model.core.context import STANDALONE, Context, Report
from model.core.errors import InputError
from model.mobility.scenario import BUILT_IN, MobilityScenario

if TYPE_CHECKING:
    from model.mobility.datasets.dataset import Dataset

DatasetSource = Mapping[str, Any] | str | os.PathLike[str]


def fit(dataset: DatasetSource, *, progress: Report | None = None) -> dict[str, Any]:
    """Fit the mobility model to your own data, and keep the result.

    Args:
        dataset: the path of a dataset file, or its fields as a dict, with paths from the current folder.
        progress: called now and then with the name of the stage and the share done.

    Returns:
        What `lockdownlab fit` prints. `dataset` is the id to use in scenarios. `observed` and `fitted` have `deaths`
        and `peak_hospital`, in people. Read `warnings` before you plan on it.

    Raises:
        InputError: the message names the cause and the remedy.

    Example:
        >>> fitted = fit("demo/dataset.toml")  # takes most of a minute
        >>> fitted["dataset"].startswith("fit-")
        True
    """
    return fit_inputs(*read_inputs(dataset), progress or STANDALONE.report)


def read_inputs(source: DatasetSource) -> tuple["Dataset", int]:
    """The dataset before it is fitted, and its seed."""
    local_jobs()  # Chooses the kernels' folder before numba loads.
    from model.data.dataset_file.tables import parse_toml
    from model.mobility.datasets.building import assemble
    from model.mobility.datasets.file import DatasetFile
    from model.mobility.datasets.readings import read_all

    folder = Path() if isinstance(source, Mapping) else Path(source).parent
    file = DatasetFile.parse(dict(source) if isinstance(source, Mapping) else parse_toml(read_file(Path(source))))
    return assemble(file, read_all(file, lambda name: read_file(folder / name))), file.seed


def fit_inputs(dataset: "Dataset", seed: int, report: Report) -> dict[str, Any]:
    jobs, dataset_id = local_jobs(), id_of(new_secret())
    jobs.datasets.put(probe := new_upload_key(b""), b"")  # Find out now whether the result could be kept.
    jobs.datasets.delete(probe)
    return dict(orjson.loads(jobs.compute(jobs.prepare(tasks.fit_task(dataset_id, dataset, seed)), report)))


def backtest(
    dataset: str,
    until: datetime.date | str,
    *,
    calibration: str = "balanced",
    data: str | os.PathLike[str] | None = None,
    progress: Report | None = None,
) -> dict[str, Any]:
    """Refit a dataset to an earlier date, and score its forecast of the next 28 days.

    Args:
        dataset: the id of a built-in or fitted dataset.
        until: the last day to fit, as a date or ISO text.
        calibration: "balanced", "paper" or "drift".
        data: the folder of raw data, so that a built-in dataset is fitted to daily counts and not to 7-day means.
        progress: called now and then with the name of the stage and the share done.

    Returns:
        What `lockdownlab backtest` prints. `death_ratio` is the median forecast of deaths over those recorded, and
        `hospital_error` the mean absolute error as a share of the recorded count.

    Example:
        >>> backtest("england-2020-08-31", "2020-04-26")["death_ratio"] > 1
        True
    """
    jobs, report = local_jobs(), progress or STANDALONE.report
    chosen = MobilityScenario.parse({"dataset": dataset, "calibration": calibration})
    try:
        date = datetime.date.fromisoformat(str(until).removesuffix(" 00:00:00"))
    except ValueError:
        raise InputError(f"until: should be a date such as 2020-05-11, but is {until!r:.40}.", field="until") from None
    if data is None or dataset not in BUILT_IN:
        found = orjson.loads(jobs.answer(jobs.prepare(tasks.backtest_task(dataset, calibration, date)), report))
    else:
        found = _backtest_on_raw_data(chosen, date, Path(data), Context(report=report))
    counts = "7-day means" if data is None and dataset in BUILT_IN else "daily"
    return {"dataset": dataset, "counts": counts, **found}


def _backtest_on_raw_data(chosen: MobilityScenario, until: datetime.date, data: Path, context: Context) -> Any:
    from lockdownlab import papers
    from model.mobility import precompute
    from model.mobility.datasets.dataset import load_dataset, longest_record
    from model.mobility.inference import backtest

    papers.check_folders(data)
    name = longest_record(chosen.dataset)
    with papers.naming_missing_data(data):
        daily = precompute.read_counts(data, precompute.RECIPES[name])
    dataset = load_dataset(name, context)
    found = backtest.backtest(dataset, until, chosen.calibration, context, sampler=backtest.SAMPLER, daily=daily)
    return found.to_dict()
