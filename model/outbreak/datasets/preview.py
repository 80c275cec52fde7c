"""What a file holds and how it would be read, for its owner to confirm before anything is kept."""

import base64
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from typing_extensions import TypedDict

from model.core.context import Context
from model.core.errors import InputError, Kind
from model.core.notes import Note
from model.data import reader
from model.data.dataset_file.reading import OpenFile
from model.data.dataset_file.tables import Table
from model.data.types import Description, Series
from model.outbreak.datasets import disease_names, place_names, regions
from model.outbreak.datasets.building import assemble, count_notes
from model.outbreak.datasets.file import TrackingFile
from model.outbreak.datasets.people import people_of
from model.outbreak.datasets.readings import Files
from model.outbreak.datasets.report import SeriesUnit, described
from model.outbreak.diseases.catalogue import CATALOGUE
from model.outbreak.observations.units import Unit
from model.outbreak.observations.weeks import in_weeks
from model.outbreak.tracking import checks


class Reports(TypedDict):
    """One series as it was read. Each value is on the last day that it covers."""

    dates: list[str]
    values: list[float]
    unit: SeriesUnit
    is_weekly: bool
    incomplete_from: str | None


class Preview(TypedDict, total=False):
    """As far as the reading got, and the `problem` that stopped it, with its `field` and `kind`.

    Attributes:
        countries: for each column that names countries, each label's country.
        country: the one that the file's labels or its name point to, if any.
        suggested: keys of the dataset file that the file's name, columns and labels point to.
        guessed_for: the disease whose columns the description guesses, if one is chosen.
        needed: the keys that the page needs and does not yet have.
        inputs: the stored form in base 64, once the dataset could be tracked.
    """

    description: Description
    countries: dict[str, dict[str, str]]
    country: str | None
    suggested: dict[str, str]
    guessed_for: str | None
    needed: list[str]
    series: dict[str, Reports]
    notes: list[Note]
    problem: str
    field: str | None
    kind: Kind
    inputs: str
    name: str
    start: str
    until: str
    people: float


def preview(fields: Any, table: Any, open_file: OpenFile, context: Context) -> Preview:
    found: Preview = {}
    try:
        chosen = Table.parse(table)
        context.report("Reading the file", 0.1)
        pathogen, selection = fields.get("pathogen") if isinstance(fields, dict) else None, chosen.selection
        if isinstance(pathogen, str) and pathogen in CATALOGUE:
            found["guessed_for"], selection = pathogen, replace(selection, **disease_names.to_guess_columns(pathogen))
        found["description"] = reader.describe(
            open_file(chosen.file[0]), chosen.file[0], selection, reader.SEARCHABLE_LABELS
        )
        found["countries"] = place_names.countries_in(found["description"])
        found["country"] = place_names.likely_country(found["description"])
        likely = disease_names.of_file(found["description"])
        found["suggested"] = {"pathogen": likely} if likely else {}
        context.report("Reading the file", 0.4)
        _read(TrackingFile.parse(fields), open_file, found)
    except InputError as error:
        found["problem"], found["field"], found["kind"] = str(error), error.field, error.kind
    return found


def _read(file: TrackingFile, open_file: OpenFile, found: Preview) -> None:
    if not file.series:
        return
    files = Files(file, open_file)
    located, country = regions.locate(files), None
    file = located.file
    with suppress(InputError):  # It is raised below, once there is something to show beside it.
        country = people_of(file, files.population, files.contacts)
    readings = files.read(file.until, country=country)
    found["series"] = {name: _reports(series, readings.units[name]) for name, series in readings.counts.items()}
    found["notes"] = list(count_notes(file, readings))
    found["needed"] = [key for key in ("country", "pathogen") if not getattr(file, key)]
    if any(note["code"] == regions.NO_PEOPLE for note in located.notes):
        found["needed"].append("population.total")
        found["notes"] += located.notes
    if found["needed"]:
        return
    dataset = located.onto(assemble(file, readings, country or people_of(file, files.population, files.contacts)))
    record, found["notes"] = dataset.record, list(dataset.notes)
    checks.check_record(in_weeks(record))
    found["start"], found["until"], found["people"] = str(record.start), str(record.until), record.country.people
    found["name"], found["inputs"] = dataset.name, base64.b64encode(dataset.to_bytes()).decode()


def _reports(series: Series, unit: Unit) -> Reports:
    days, dates = np.flatnonzero(np.isfinite(series.values[:, 0])), series.dates
    return {
        "dates": [dates[day].isoformat() for day in days],
        "values": (series.values[days, 0] / unit.scale).round(12).tolist(),
        "unit": described(unit),
        "is_weekly": bool(len(days) and np.median(series.spans[days]) > 1),
        "incomplete_from": series.incomplete_from.isoformat() if series.incomplete_from else None,
    }
