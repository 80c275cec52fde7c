"""Reading uploads for the Data page's form. Each table is a task of its own, so a change reads only its file again."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np

from lockdownlab.datasets.library import QUICK_BYTES, fetch_upload, upload_size
from lockdownlab.jobs.kinds import Work
from lockdownlab.jobs.types import Task
from lockdownlab.storage.datasets import Datasets
from model.core.context import Context
from model.core.errors import InputError
from model.data import reader
from model.data.dataset_file import reading
from model.data.dataset_file.reading import OpenFile
from model.data.dataset_file.tables import Closures, ContactTables, Table
from model.data.types import AgeBand, ContactMatrix, Mobility, Population, Series
from model.mobility.datasets import example
from model.mobility.datasets.readings import Readings

EXAMPLE = "example"  # in place of an upload's key


def table_task(role: str, table: Any, uploads: Any, schools_closed: Any) -> Task:
    """`uploads` gives the key of each file that `table` names."""
    closures = Closures.parse({"schools_closed": schools_closed}).schools_closed if role == "mobility" else []
    if not (isinstance(uploads, dict) and all(isinstance(key, str) for key in uploads.values()) and len(uploads) <= 6):
        raise InputError("Choose up to six files.")
    _parsed(role, table)
    dates = [[str(day) for day in closure] for closure in closures]
    return Task(kind="table", payload={"role": role, "table": table, "uploads": uploads, "schools_closed": dates})


def table_work(payload: dict[str, Any], datasets: Datasets) -> Work:
    """This runs at every change and poll, so it goes by the uploads' keys, and only `compute` reads them."""
    role, uploads = payload["role"], payload["uploads"]
    size = sum(upload_size(datasets, key) for key in uploads.values() if key != EXAMPLE)

    def compute(context: Context) -> dict[str, Any]:
        contents = {
            name: example.files().get(name, b"") if key == EXAMPLE else fetch_upload(datasets, key)
            for name, key in uploads.items()
        }

        def open_file(name: str) -> bytes:
            if name not in contents:
                raise InputError("This file has not been uploaded. Choose it again.")
            return contents[name]

        table, found = _parsed(role, payload["table"]), dict[str, Any]()
        try:
            context.report("Reading the file", 0.1)
            if role != "contacts":
                found["description"] = reader.describe(
                    open_file(table.file[0]), table.file[0], table.selection, reader.SEARCHABLE_LABELS
                )
            context.report("Reading the file", 0.5)
            closures = Closures.parse({"schools_closed": payload["schools_closed"]}).schools_closed
            found["reading"] = _read(role, table, open_file, closures)
        except InputError as error:
            found |= {"problem": error.reason, "field": error.field}
        return found

    return Work(payload=payload, compute=compute, quick=size <= QUICK_BYTES)


def _parsed(role: str, table: Any) -> Any:
    return (ContactTables if role == "contacts" else Table).parse(table)


def _read(role: str, table: Any, open_file: OpenFile, closures: list[tuple[datetime.date, datetime.date]]) -> Any:
    if role == "contacts":
        return [_to_json(matrix) for matrix in reading.read_contacts(table, open_file)]
    if role == "population":
        return _to_json(reading.read_population(table, open_file))
    if role == "mobility":
        return _to_json(reading.read_mobility(table, open_file, closures, None))
    return _to_json(reading.read_counts(role, table, open_file).spread())


def _to_json(reading: Any) -> dict[str, Any]:
    def plain(key: str, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return np.where(np.isfinite(value), value.astype(object), np.array(None)).tolist()
        return [list(band) for band in value] if key == "bands" else value

    return {key: plain(key, value) for key, value in vars(reading).items()}


def _from_json(kind: Any, data: Mapping[str, Any]) -> Any:
    restore: dict[str, Any] = {
        "start": datetime.date.fromisoformat,
        "bands": lambda bands: [AgeBand(*band) for band in bands],
        "incomplete_from": lambda day: day and datetime.date.fromisoformat(day),
        "spans": lambda spans: np.array(spans, dtype=int),
        **dict.fromkeys(("values", "people", "contacts"), lambda numbers: np.array(numbers, dtype=float)),
    }
    return kind(**{key: restore[key](it) if key in restore else it for key, it in data.items()})


def readings_from(found: Mapping[str, Any]) -> Readings:
    """From each table's `reading`, by role."""
    kinds = {"deaths": Series, "hospital": Series, "mobility": Mobility, "population": Population}
    tables = {role: _from_json(kind, found[role]) for role, kind in kinds.items() if role in found}
    return Readings(**tables, contacts=tuple(_from_json(ContactMatrix, each) for each in found.get("contacts", ())))
