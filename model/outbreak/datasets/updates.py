"""Adding a later download to a tracked dataset. The result is a new dataset, and the old one stays as it was."""

import difflib
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from model.core.errors import InputError
from model.core.mentions import MENTION, split_subject
from model.core.notes import Note, info
from model.data import reader
from model.data.dataset_file.tables import Table
from model.data.types import Mobility, quoted
from model.outbreak.datasets import regions, sequels
from model.outbreak.datasets.building import assemble, shifted
from model.outbreak.datasets.file import TrackingFile
from model.outbreak.datasets.readings import Files, Readings
from model.outbreak.datasets.scales import scaled, unscaled
from model.outbreak.datasets.storage import TrackedDataset
from model.outbreak.observations.record import Record
from model.outbreak.observations.targets import LABELS, TARGETS

NO_SETTINGS = "dataset: it does not say how its files were read, so none can be added. Track the new file by itself."
READ_ALIKE = "A download is read as the dataset's first file was. If this one cannot be, track it by itself."
WERE_TOTALS = "were read as running totals"  # in a note: the first format kept that guess nowhere else


class _Download(TrackingFile):
    def check(self) -> None:
        """It may bring mobility alone."""


def with_downloads(dataset: TrackedDataset, downloads: Mapping[str, bytes]) -> TrackedDataset:
    """Each download is read as the file that it follows was. Its figures replace the stored ones on the same days."""
    file = _file_of(dataset)
    renewed = _renewed_tables(file, downloads)
    file = file.model_copy(update=renewed)
    try:
        return _with_tables(dataset, file, renewed, downloads)
    except InputError as error:
        role, _, key = (error.field or "").partition(".")
        if key != "date_order" or role not in dataset.date_orders:
            raise _without_settings(error) from None
    # Only now, since a file that was saved again elsewhere may show that it has another order.
    ordered = {
        role: it.model_copy(update={"date_order": dataset.date_orders.get(role)}) for role, it in renewed.items()
    }
    try:
        return _with_tables(dataset, file, ordered, downloads)
    except InputError as error:
        raise _without_settings(error) from None


def _file_of(dataset: TrackedDataset) -> TrackingFile:
    named = {"pathogen": dataset.record.disease.name} if dataset.record.names_disease else {}
    try:
        file = TrackingFile.parse({**dataset.settings, **named, "until": None})
        file.check()
    except InputError:
        raise InputError(NO_SETTINGS, field="dataset") from None
    return file.model_copy(update={role: _as_stored(dataset, role, table) for role, table in file.series.items()})


def _as_stored(dataset: TrackedDataset, role: str, table: Table) -> Table:
    """A short download could not show again that its counts are running totals, or that its fractions are means."""
    stored, known = dataset.record.counts.get(role), dict[str, Any]()
    if stored and stored.unit.name == "people" and (np.nan_to_num(stored.values) % 1).any():
        known["unit"] = "people"
    if table.cumulative is None and any(WERE_TOTALS in it["text"] for it in dataset.notes if _subject(it) == role):
        known["cumulative"] = True
    return table.model_copy(update=known)


def _renewed_tables(file: TrackingFile, downloads: Mapping[str, bytes]) -> dict[str, Table]:
    """The tables that the downloads continue. Where there are several files, each goes by its name, digits aside."""
    tables: dict[str, Table] = {**file.series, **({"mobility": file.mobility} if file.mobility else {})}
    known = {role: _stem(table.file[-1]) for role, table in tables.items()}
    of_counts = {known[role] for role in file.series}
    renewed: dict[str, list[str]] = {}
    for name, content in downloads.items():
        close = difflib.get_close_matches(_stem(name), set(known.values()), n=1, cutoff=0.8)
        # Browsers give many a download the same name, so a name that both had says nothing.
        is_named = close and (known.get("mobility") != close[0] or close[0] not in of_counts)
        if not is_named and _is_mobility(content, name):
            renewed.setdefault("mobility", []).append(name)
            continue
        if not close and len(of_counts) > 1:
            raise InputError(
                f"{quoted([name])} could follow any of this dataset's files. Give it the name of the one that it "
                f"follows: {quoted(dict.fromkeys(table.file[-1] for table in tables.values()))}."
            )
        stem = close[0] if close else next(iter(of_counts))
        for role in (role for role in known if known[role] == stem):
            renewed.setdefault(role, []).append(name)
    return {
        role: tables.get(role, Table(file=names)).model_copy(update={"file": names}) for role, names in renewed.items()
    }


def _stem(name: str) -> str:
    stem = PureWindowsPath(name).stem.casefold()
    return re.sub(r"[\W\d_]+", "", stem) or stem


def _is_mobility(content: bytes, name: str) -> bool:
    with suppress(InputError):  # Reading it as counts says what is wrong.
        found = reader.describe(content, name)
        return bool(found["mobility"]) and not found["guesses"]
    return False


def _without_settings(error: InputError) -> InputError:
    """The reader's remedies are settings, and a download comes with none."""
    sentences = re.split(r"(?<=\.) (?=[A-Z])", str(error))
    if not any(map(MENTION.search, sentences[1:])):
        return error
    kept = [sentences[0], *(it for it in sentences[1:] if not MENTION.search(it))]
    return InputError(" ".join([*kept, READ_ALIKE]), field=error.field, kind=error.kind)


def _with_tables(
    dataset: TrackedDataset, file: TrackingFile, renewed: Mapping[str, Table], downloads: Mapping[str, bytes]
) -> TrackedDataset:
    old = unscaled(dataset.record)
    only_renewed: dict[str, Any] = {**dict(file), **dict.fromkeys([*TARGETS, "mobility"]), **renewed}
    files = Files(_Download.model_construct(**only_renewed), downloads.__getitem__)
    regions.check_same_place(dataset.places, files)
    added = files.read(country=old.country)
    _check_later(added, old)

    counts = {name: sequels.as_series(stored, old.start) for name, stored in old.counts.items()}
    units = {**added.units, **{name: stored.unit for name, stored in old.counts.items()}}
    notes, in_part = list[Note](), set[str]()
    for name, series in added.counts.items():
        if name not in counts:
            counts[name] = series
            continue
        if not sequels.replaces_all(counts[name], series):
            in_part.add(name)  # How a few rows were read says little, so the stored notes stand.
            series = replace(series, notes=series.warnings, guessed={})
        counts[name], revised = sequels.continued(name, counts[name], series, units[name], dataset.totals.get(name))
        notes += revised
    untouched = old.counts.keys() - added.counts.keys()
    for name in untouched:  # The record still ends on the day of its last report, even one that was left out.
        counts[name].spans[-1] = max(counts[name].spans[-1], 1)

    counts = {name: counts[name] for name in TARGETS if name in counts}
    mobility = _joined_mobility(old, added.mobility)
    new = assemble(file, Readings(counts=counts, units=units, mobility=mobility, empty=added.empty), old.country)
    kept = [it for it in dataset.notes if _still_holds(it, untouched, in_part, added, mobility)]
    if added.counts and new.record.until == old.until:
        notes.append(info("no_new_days", "The download has no later days than the dataset had."))
    joined = {key: getattr(unscaled(new.record), key) for key in ("start", "until", "counts", "mobility")}
    ends_incomplete = new.record.ends_incomplete or any(note["code"] == "late_reports" for note in kept)
    return replace(
        dataset,
        record=scaled(replace(old, **joined, ends_incomplete=ends_incomplete)),
        notes=list({note["text"]: note for note in (*notes, *new.notes, *kept)}.values()),
        settings=new.settings,
        date_orders={**dataset.date_orders, **new.date_orders},
        totals={name: total for name, total in dataset.totals.items() if name in untouched} | dict(new.totals),
    )


def _check_later(added: Readings, old: Record) -> None:
    last = max((series.end for series in added.counts.values()), default=old.until)
    if last < old.until:
        raise InputError(f"This download ends on {last}, and the dataset runs to {old.until}. Choose a later one.")


def _joined_mobility(old: Record, added: Mobility | None) -> Mobility | None:
    measured = np.flatnonzero(~np.isnan(old.mobility[:, 1]))
    if not len(measured):
        return added
    stored = Mobility(start=old.start, values=old.mobility[: measured[-1] + 1], notes=[])
    if added is None:
        return stored
    start, end = min(stored.start, added.start), max(stored.end, added.end)
    earlier, later = (shifted(it.values, (it.start - start).days, (end - start).days + 1) for it in (stored, added))
    return replace(added, start=start, values=np.where(np.isnan(later[:, 1:2]), earlier, later))


def _still_holds(
    note: Note, untouched: set[str], in_part: set[str], added: Readings, mobility: Mobility | None
) -> bool:
    """Whether a stored note is about something that the download has not replaced."""
    subject, code = _subject(note), note["code"]
    if code == "old_mobility":
        return mobility is None
    if subject == "mobility":
        return added.mobility is None
    is_reading = code in ("reading", "doubtful_reading")
    return code in regions.NOTE_CODES or subject in untouched or (subject in in_part and is_reading)


def _subject(note: Note) -> str | None:
    """The table that it is about."""
    roles = {label: role for role, label in LABELS.items()} | {"Mobility": "mobility"}
    return roles.get(split_subject(note["text"], roles)[0])
