"""Datasets on their way in and out. The model is imported on first use, because loading numba takes a while."""

import io
import zipfile
from typing import Any

import numpy as np

from model.core.errors import InputError


def checked(content: bytes) -> bytes:
    """An exported dataset as it is to be stored, or an `InputError` if no plan could be made on it."""
    from model.mobility.datasets.dataset import Dataset
    from model.mobility.inference.goodness_of_fit import replay

    dataset = Dataset.from_bytes(content)
    with np.errstate(all="ignore"):
        runs = all(
            (np.abs(replay(dataset, it, dataset.days).to_table()) < 1e12).all() for it in dataset.posteriors.values()
        )
    if not (runs and "balanced" in dataset.posteriors and np.isfinite(dataset.recorded.deaths).any()):
        raise InputError("dataset: this file holds no usable fit. Export it, or fit it, again.", field="dataset")
    return dataset.to_bytes()


def describe(dataset_id: str, content: bytes) -> dict[str, Any]:
    from model.mobility.datasets.dataset import Dataset

    dataset = Dataset.from_bytes(content)
    return {"dataset": dataset_id, "name": dataset.place, "until": dataset.until.isoformat(), "bytes": len(content)}


def template() -> bytes:
    """The worked example's files, zipped."""
    from model.mobility.datasets import example

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in example.files().items():
            archive.writestr(name, content)
    return buffer.getvalue()
