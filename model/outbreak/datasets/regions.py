"""Whose rows a dataset holds. A part of a country has its own name and people, and so its own beds."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from model.core import words
from model.core.errors import InputError
from model.core.notes import Note, info, warning
from model.countries import us_states
from model.countries.lookup import Country, match_country
from model.countries.us_states import State, match_state
from model.data.parse import vocabulary
from model.data.types import PlaceColumn, quoted
from model.outbreak.datasets.file import TrackingFile
from model.outbreak.datasets.place_names import holds_states, in_file_name
from model.outbreak.datasets.readings import Files
from model.outbreak.datasets.storage import LONGEST_NAME, TrackedDataset

NO_PEOPLE, MAY_BE_REGION = "region_without_people", "may_be_region"
NOTE_CODES = (NO_PEOPLE, MAY_BE_REGION, "state_people", "misnamed")
FILE_NAME = ""  # stands for a column of places, in a file that has none
NEARLY_WHOLE = 0.9  # of a country's people


@dataclass(frozen=True)
class Located:
    """The dataset file with its region's name, people and `location`. `places` is as in `TrackedDataset`."""

    file: TrackingFile
    notes: list[Note]
    places: dict[str, dict[str, str]]

    def onto(self, dataset: TrackedDataset) -> TrackedDataset:
        return replace(dataset, notes=[*self.notes, *dataset.notes], places=self.places)


def locate(files: Files) -> Located:
    file, columns = files.file, place_columns(files)
    places = {role: _sole_labels(own, file.series[role].file[-1]) for role, own in columns.items()}
    if not (country := match_country(file.country or "")):
        return Located(file, [], places)
    role = next((role for role, own in columns.items() if own), next(iter(columns)))
    parts = list(_parts(columns[role], file.series[role].where, country))
    if country.iso3 == us_states.COUNTRY:
        if states := _states(parts) if columns[role] else _named_state(file, file.series[role].file[-1]):
            return Located(*_in_states(file, states, parts[0].chosen if parts else []), places)
        if not parts and (state := match_state(file.name)) and file.name.casefold() == state.name.casefold():
            text = f"The dataset is named {state.name}, but its rows are not {state.name}'s alone. Check `where`."
            return Located(file, [warning("misnamed", text)], places)
    return Located(*_in_region(file, parts, country), places) if parts else Located(file, [], places)


def place_columns(files: Files) -> dict[str, list[PlaceColumn]]:
    """For each series. Those that have the same rows of one file share the work."""
    found, by_rows = {}, dict[str, list[PlaceColumn]]()
    for role, table in files.file.series.items():
        rows = repr((table.file[-1], table.sheet, table.where, table.exclude))
        if rows not in by_rows:
            by_rows[rows] = []
            with suppress(InputError):  # Reading the counts says what is wrong, if anything is.
                by_rows[rows] = files.tables[role].place_columns()
        found[role] = by_rows[rows]
    return found


def check_same_place(places: Mapping[str, Mapping[str, str]], files: Files) -> None:
    """Refuses a download whose labels, or else whose name, say that it is for somewhere else."""
    for role, columns in place_columns(files).items():
        named = _sole_labels(columns, files.file.series[role].file[-1])
        chosen = {it.name: it.chosen for it in columns} | {column: [label] for column, label in named.items()}
        for column, label in places.get(role, {}).items():
            found = {_identity(it) for it in chosen.get(column, []) if it}
            is_picked = _identity(label) in found and match_country(label) is match_country(files.file.country or "")
            if found - {_identity(label)} and not is_picked:  # The reader picks the rows of the dataset's country.
                raise InputError(
                    f"This download is for {quoted(chosen[column], 3)}, and the dataset is for {quoted([label])}. "
                    "Choose that place's download, or track this one by itself."
                )


def _identity(label: str) -> str:
    """The same for each spelling of a place that we know."""
    known = match_state(label) or match_country(label)
    return known.name if known else label.casefold().lstrip("0")


def _sole_labels(columns: Sequence[PlaceColumn], file_name: str) -> dict[str, str]:
    if columns:
        return {
            it.name: it.chosen[0] for it in columns if len(it.chosen) == 1 and 0 < len(it.chosen[0]) <= LONGEST_NAME
        }
    country, state = in_file_name(file_name)
    return {FILE_NAME: place.name} if (place := state or country) else {}


def _parts(columns: Sequence[PlaceColumn], where: Mapping[str, object], country: Country) -> Iterator[PlaceColumn]:
    """The columns by which the rows are less than the country: some of its places were chosen, or it has only one."""

    def is_part(label: str) -> bool:
        is_country = (named := match_country(label)) and named.iso3 == country.iso3
        return bool(label) and not (is_country or vocabulary.is_total(label) or vocabulary.WORLD.within(label))

    for column in (it for it in columns if it.chosen and all(map(is_part, it.chosen))):
        if len(column.labels) == 1:
            if not vocabulary.COUNTRY.within(column.name):
                yield column
        elif vocabulary.matching(column.name, where) and len(column.chosen) < sum(map(is_part, column.labels)):
            yield column


def _states(parts: Sequence[PlaceColumn]) -> list[State]:
    """None if any column narrows them further, as one of counties does."""
    if not (parts and all(holds_states(it.name, it.labels) for it in parts)):
        return []
    found = [match_state(label) for label in parts[0].chosen]
    return list(dict.fromkeys(filter(None, found))) if all(found) else []


def _named_state(file: TrackingFile, file_name: str) -> list[State]:
    state = match_state(file.name) if len(file.name) > 2 else None
    return list(filter(None, [state or in_file_name(file_name)[1]]))


def _in_states(file: TrackingFile, states: list[State], labels: list[str]) -> tuple[TrackingFile, list[Note]]:
    name = words.listed([state.name for state in states])
    named = _named(file, name, labels[0] if len(labels) == 1 else name)
    if _has_people(file):
        return named, []
    total = sum(state.people for state in states)
    text = f"The counts were taken to be those of {name}, with {words.people(total, 3)} people (US Census Bureau)."
    people = file.population.model_copy(update={"total": float(total)})
    return named.model_copy(update={"population": people}), [info("state_people", text)]


def _in_region(file: TrackingFile, parts: list[PlaceColumn], country: Country) -> tuple[TrackingFile, list[Note]]:
    """A label that we do not know may yet be the country's own name in its own language."""
    column = max(parts, key=lambda it: (len(it.labels), not vocabulary.CODE.within(it.name)))
    if _has_people(file):
        is_whole, name = (file.population.total or 0) >= NEARLY_WHOLE * country.people, words.listed(column.chosen)
        return file if is_whole else _named(file, name, name), []
    text = (
        f"The rows are for {quoted(column.chosen, 3)}. If that is only a part of {country.name}, give its own "
        f"`population`: without it, plans have all {words.people(country.people)} of its people, and their beds."
    )
    return file, [warning(NO_PEOPLE, text) if len(column.labels) > 1 else info(MAY_BE_REGION, text)]


def _has_people(file: TrackingFile) -> bool:
    return bool(file.population.total or file.population.file)


def _named(file: TrackingFile, name: str, location: str) -> TrackingFile:
    """A region that was given both a name and people goes by that name in a hub's file."""
    is_given = file.location or (file.name and _has_people(file))
    update = {
        "name": file.name or name[:LONGEST_NAME],
        "location": file.location if is_given else location[:LONGEST_NAME],
    }
    return file.model_copy(update=update)
