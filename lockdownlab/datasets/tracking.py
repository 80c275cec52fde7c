"""The kinds of task behind tracking. The model is imported on first use, because loading numba takes a while."""

import base64
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from lockdownlab.datasets.library import QUICK_BYTES, fetch_upload, upload_size
from lockdownlab.jobs.kinds import Kind, Work
from lockdownlab.jobs.types import Task
from lockdownlab.storage.datasets import Datasets
from model.core.context import Context
from model.core.errors import InputError
from model.outbreak.datasets import example

if TYPE_CHECKING:
    from model.outbreak.datasets.report import Report
    from model.outbreak.datasets.storage import TrackedDataset

EXAMPLE = "example"  # in place of an upload's key
MOST_FILES = 12
TRACKED_BYTES = 2**15  # about what a tracked dataset takes


def preview_task(fields: Any, table: Any, uploads: Any) -> Task:
    """`table` is the file to describe. `uploads` gives the key of each file that it and `fields` name."""
    return Task(kind="tracking_preview", payload={"fields": fields, "table": table, "uploads": _checked(uploads)})


def files_task(dataset_id: str, fields: Any, uploads: Any) -> Task:
    return Task(kind="track", payload={"dataset": dataset_id, "fields": fields, "uploads": _checked(uploads)})


def previewed_task(dataset_id: str, inputs: str) -> Task:
    """`inputs` is what a preview gave, so that no file is read twice."""
    return Task(kind="track", payload={"dataset": dataset_id, "inputs": inputs})


def update_task(dataset_id: str, earlier_id: str, uploads: Any) -> Task:
    return Task(kind="track", payload={"dataset": dataset_id, "earlier": earlier_id, "uploads": _checked(uploads)})


def report_task(dataset_id: str) -> Task:
    return Task(kind="tracking_report", payload={"dataset": dataset_id})


def _checked(uploads: Any) -> dict[str, str]:
    is_sound = isinstance(uploads, dict) and all(isinstance(key, str) for key in uploads.values())
    if not (is_sound and 1 <= len(uploads) <= MOST_FILES):
        raise InputError(f"files: give from 1 to {MOST_FILES} files.", field="files")
    return dict(uploads)


def report_on(dataset_id: str, dataset: "TrackedDataset", context: Context) -> "Report":
    from model.outbreak.datasets.report import report
    from model.outbreak.forecasting.tracker import track

    return report(dataset_id, dataset, track(dataset.record, context, seed=dataset.seed))


def in_brief(report: Mapping[str, Any]) -> dict[str, Any]:
    from model.outbreak.datasets.report import Summary

    return {key: report[key] for key in Summary.__annotations__}


def keep(dataset_id: str, dataset: "TrackedDataset", store: Datasets, context: Context) -> "Report":
    """Only what can be tracked is stored."""
    found = report_on(dataset_id, dataset, context)
    context.report("Saving the dataset", 1)  # The last chance to be cancelled.
    store.put(dataset_id, dataset.to_bytes())
    return found


class _Uploads(dict[str, bytes]):
    def __missing__(self, name: str) -> bytes:
        """A dataset file that is sent with its data may still name the folders that they were in."""
        alone = name.replace("\\", "/").rpartition("/")[2]
        if alone not in self:
            raise InputError(f"The file {name!r:.80} has not been sent. Send it too, or correct `file`.")
        return self[alone]


def _fetch(uploads: Mapping[str, str], datasets: Datasets) -> _Uploads:
    return _Uploads(
        (name, example.files().get(name, b"") if key == EXAMPLE else fetch_upload(datasets, key))
        for name, key in uploads.items()
    )


def _is_quick(uploads: Mapping[str, str], datasets: Datasets) -> bool:
    size = 0
    for name, key in uploads.items():
        try:
            size += 0 if key == EXAMPLE else upload_size(datasets, key)
        except InputError as error:
            raise error.about(name[:200]) from None
    return size <= QUICK_BYTES


def _preview(payload: dict[str, Any], datasets: Datasets) -> Work:
    from model.outbreak.datasets.preview import preview

    def compute(context: Context) -> Mapping[str, Any]:
        return preview(payload["fields"], payload["table"], _fetch(payload["uploads"], datasets).__getitem__, context)

    return Work(payload=payload, compute=compute, quick=_is_quick(payload["uploads"], datasets))


def _track(payload: dict[str, Any], datasets: Datasets) -> Work:
    from model.outbreak.datasets.building import read_dataset
    from model.outbreak.datasets.file import TrackingFile
    from model.outbreak.datasets.storage import TrackedDataset
    from model.outbreak.datasets.updates import with_downloads

    uploads, earlier = payload.get("uploads", {}), payload.get("earlier")

    def read(context: Context) -> TrackedDataset:
        if "inputs" in payload:
            return TrackedDataset.from_bytes(base64.b64decode(payload["inputs"]))
        context.report("Reading the files", 0)
        if earlier:
            return with_downloads(TrackedDataset.from_bytes(datasets.fetch(earlier)), _fetch(uploads, datasets))
        return read_dataset(TrackingFile.parse(payload["fields"]), _fetch(uploads, datasets).__getitem__)

    def compute(context: Context) -> Mapping[str, Any]:
        return in_brief(keep(payload["dataset"], read(context), datasets, context))

    return Work(payload=payload, compute=compute, quick=_is_quick(uploads, datasets))


def _report(payload: dict[str, Any], datasets: Datasets) -> Work:
    from model.outbreak.datasets.storage import TrackedDataset

    dataset_id = payload["dataset"]

    def compute(context: Context) -> Mapping[str, Any]:
        return report_on(dataset_id, TrackedDataset.from_bytes(context.fetch_dataset(dataset_id)), context)

    return Work(payload=payload, compute=compute, quick=True, datasets=(dataset_id,))


TRACKING_KINDS: Mapping[str, Kind] = {"tracking_preview": _preview, "track": _track, "tracking_report": _report}
