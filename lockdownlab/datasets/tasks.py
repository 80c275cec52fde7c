"""The kinds of task behind the Data page. The model is imported on first use, because loading numba takes a while."""

import base64
import datetime
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from lockdownlab.jobs.kinds import Kind, Work
from lockdownlab.jobs.types import Task
from lockdownlab.storage.datasets import Datasets
from model.core.context import Context
from model.mobility.scenario import BUILT_IN

if TYPE_CHECKING:
    from model.mobility.datasets.dataset import Dataset


def fit_task(dataset_id: str, dataset: "Dataset", seed: int) -> Task:
    """The task carries its inputs, so it needs no upload and no shared disk however long it waits."""
    inputs = base64.b64encode(dataset.to_bytes()).decode()
    return Task(kind="fit", payload={"dataset": dataset_id, "inputs": inputs, "seed": seed})


def diagnosis_task(dataset_id: str, calibration: str) -> Task:
    return Task(kind="diagnosis", payload={"dataset": dataset_id, "calibration": calibration})


def backtest_task(dataset_id: str, calibration: str, until: datetime.date) -> Task:
    return Task(kind="backtest", payload={"dataset": dataset_id, "calibration": calibration, "until": str(until)})


def updating_task(dataset_id: str, calibration: str, priorities: Sequence[Mapping[str, Any]]) -> Task:
    return Task(kind="updating", payload={"dataset": dataset_id, "calibration": calibration, "priorities": priorities})


def _used(payload: dict[str, Any]) -> tuple[str, ...]:
    return () if payload["dataset"] in BUILT_IN else (payload["dataset"],)


def _fit(payload: dict[str, Any], datasets: Datasets) -> Work:
    from model.mobility.datasets.dataset import Dataset
    from model.mobility.inference import fitting

    def compute(context: Context) -> dict[str, Any]:
        fitted = fitting.fit(Dataset.from_bytes(base64.b64decode(payload["inputs"])), payload["seed"], context)
        report = fitting.report(fitted)
        context.report("Saving the dataset", 1)  # The last chance to be cancelled.
        datasets.put(payload["dataset"], fitted.to_bytes())
        return {"dataset": payload["dataset"], **report}

    return Work(payload=payload, compute=compute, quick=False)


def _diagnosis(payload: dict[str, Any], datasets: Datasets) -> Work:
    from model.mobility.inference.fit_report import diagnose

    def compute(context: Context) -> Mapping[str, Any]:
        return diagnose(payload["dataset"], payload["calibration"], context)

    return Work(payload=payload, compute=compute, quick=True, datasets=_used(payload))


def _backtest(payload: dict[str, Any], datasets: Datasets) -> Work:
    from model.mobility.datasets.dataset import load_dataset, longest_record
    from model.mobility.inference import backtest

    until = datetime.date.fromisoformat(payload["until"])
    payload = payload | {"dataset": longest_record(payload["dataset"])}
    dataset = load_dataset(payload["dataset"], Context(fetch_dataset=datasets.fetch))
    backtest.check_date(dataset, until)

    def compute(context: Context) -> dict[str, Any]:
        return backtest.backtest(dataset, until, payload["calibration"], context, sampler=backtest.SAMPLER).to_dict()

    return Work(payload=payload, compute=compute, quick=False, datasets=_used(payload))


def _updating(payload: dict[str, Any], datasets: Datasets) -> Work:
    from model.mobility.analyses.updating import is_shipped, revisions
    from model.mobility.datasets.dataset import longest_record

    payload = payload | {"dataset": longest_record(payload["dataset"])}

    def compute(context: Context) -> Mapping[str, Any]:
        return revisions(payload["dataset"], payload["calibration"], payload["priorities"], context)

    return Work(payload=payload, compute=compute, quick=is_shipped(payload["dataset"]), datasets=_used(payload))


def _table(payload: dict[str, Any], datasets: Datasets) -> Work:
    from lockdownlab.datasets.previews import table_work

    return table_work(payload, datasets)


DATA_KINDS: Mapping[str, Kind] = {
    "table": _table,
    "fit": _fit,
    "diagnosis": _diagnosis,
    "backtest": _backtest,
    "updating": _updating,
}
