"""The one reader of users' files, for the browser and the command line. Every message starts with the file's name."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from model.core.errors import InputError
from model.core.mentions import mention
from model.data.cells.grid import Source
from model.data.counts.guesses import Profiles, column_without_figures, guess_columns, is_of_another_disease
from model.data.counts.imported import Imports, with_imported
from model.data.counts.series import model_series, published_series
from model.data.description import MOST_LABELS, describe_source
from model.data.inputs.demography import contacts_of, population_of
from model.data.inputs.mobility import Closures, raw_movement, read_movement
from model.data.parse import vocabulary as words
from model.data.parse.dates import NO_DAY
from model.data.tables.labels import Dimension, choose_rows, label_column, label_columns
from model.data.tables.opening import open_table, prepared, several_sheets, whole_table
from model.data.tables.table import Table
from model.data.types import (
    ContactMatrix,
    Description,
    Guess,
    Kind,
    Measure,
    Mobility,
    PlaceColumn,
    Population,
    Selection,
    Series,
    quoted,
)

GUESS_ALL = Selection()
SEARCHABLE_LABELS = 10_000  # of a column, in a description for a form


class File:
    """A file that is parsed once, to be read many times.

    The selections that its methods take may differ from the first in what they choose (`value`, `where`, `exclude`,
    `cumulative`, `until`), but not in how the file is laid out.
    """

    def __init__(self, content: bytes, name: str, selection: Selection = GUESS_ALL) -> None:
        self.name, self.selection = name, selection
        with _naming(name):
            self._whole = whole_table(Source(content, selection), selection)
        self._cuts: dict[tuple[datetime.date | None, str | None], Table] = {}

    def _table(self, selection: Selection) -> Table:
        return prepared(self._whole, selection, self._cuts)

    def labels(self, column: str, selection: Selection) -> list[str]:
        """Those of the chosen, dated rows, in the file's order."""
        with _naming(self.name):
            table = self._table(selection)
            if table.layout.across:
                is_dated = table.body[:, table.dated_columns[0].index :].any(axis=1)
            else:
                is_dated = table.days != NO_DAY
            rows = choose_rows(table, selection) & is_dated
            return label_column(table, table.pick(column, "by")).take(rows).labels

    def label_columns(self, selection: Selection) -> list[Dimension]:
        """With the labels of all rows."""
        with _naming(self.name):
            table = self._table(selection)
            return label_columns(table, selection.values) if table.is_dated and len(table.date_choices) < 2 else []

    def number_columns(self, selection: Selection) -> list[str]:
        with _naming(self.name):
            return self._table(selection).numbers

    def place_columns(self, selection: Selection) -> list[PlaceColumn]:
        everywhere = replace(selection, where={}, exclude={})
        with _naming(self.name):
            roles = self._table(selection).roles
        names = [name for name, role in roles.items() if role == "place" and not words.LEVEL.within(name)]
        return [PlaceColumn(name, self.labels(name, everywhere), self.labels(name, selection)) for name in names]

    def guess(self, measure: Measure, selection: Selection) -> Guess | None:
        with _naming(self.name):
            table = self._table(selection)
            if not table.is_dated:
                return None
            profiles = Profiles(table, selection)
            if guess := guess_columns(profiles, self.name, [measure]).get(measure):
                return guess
            if len(table.numbers) == 1 and is_of_another_disease(table.numbers[0], selection):
                raise InputError(
                    f"The only column of numbers, {quoted(table.numbers)}, is named for another disease. Correct "
                    f"`pathogen`, or name the column in {mention('value')}.",
                    field="value",
                )
            empty = column_without_figures(profiles, measure)
            return Guess(value=empty, age=None, cumulative=False) if empty else None

    def series(
        self, selection: Selection, *, kind: Kind, by_age: bool = False, measure: Measure | None = None
    ) -> Series:
        """With a `measure`, it warns of a column that looks like another."""
        with _naming(self.name):
            table = self._table(selection)
            return replace(model_series(table, selection, kind, by_age, measure), date_order=table.date_order)

    def with_imported(self, cases: Series, selection: Selection, wanted: Imports) -> Series:
        """If the file tells the imported ones among the `cases` that `selection` read, they are a second column."""
        with _naming(self.name):
            return with_imported(cases, self._table(selection), selection, wanted)

    def raw_mobility(self, selection: Selection, schools_closed: Closures = ()) -> Mobility:
        """No day's figures depend on a later day's. Gaps keep the last value."""
        with _naming(self.name):
            return raw_movement(self._table(selection), selection, schools_closed)


def describe(
    content: bytes, name: str, selection: Selection = GUESS_ALL, most_labels: int = MOST_LABELS
) -> Description:
    """What the file holds. Of a workbook's sheets, the first with a dated table is described unless one is chosen."""
    with _naming(name):
        return describe_source(Source(content, selection), name, selection, most_labels)


def read_series(
    content: bytes, name: str, selection: Selection = GUESS_ALL, *, kind: Kind, by_age: bool = False
) -> Series:
    """Values for a model, each with the days that it covers.

    In a daily table, a day with no row is 0 for `events` and not observed for a `level`.
    With `by_age`, a table without ages gives the one band `ALL_AGES`, and people of unknown age are left out.
    """
    return File(content, name, selection).series(selection, kind=kind, by_age=by_age)


def read_as_published(
    content: bytes, name: str, selection: Selection = GUESS_ALL, *, kind: Kind | None = None, by_age: bool = False
) -> Series:
    """As `read_series`, but running totals are differenced only on request, and their first day is kept."""
    with _naming(name):
        return published_series(_open(content, selection), selection, kind, by_age)


def read_mobility(
    content: bytes,
    name: str,
    selection: Selection = GUESS_ALL,
    *,
    normal_before: datetime.date | None = None,
    schools_closed: Closures = (),
) -> Mobility:
    """Google's figures are smoothed, and are 1 before `normal_before`. A plain table is taken as it is.

    `schools_closed`, the first and last day of each closure, is used unless the table has a column for schools.
    """
    with _naming(name):
        return read_movement(_open(content, selection), selection, normal_before, schools_closed)


def read_population(content: bytes, name: str, selection: Selection = GUESS_ALL) -> Population:
    with _naming(name):
        return population_of(_open(content, selection), selection)


def read_contacts(content: bytes, name: str, selection: Selection = GUESS_ALL) -> ContactMatrix:
    """One setting's matrix, from a file or a sheet of its own. Rows are the person's age."""
    with _naming(name):
        source = Source(content, selection)
        if len(source.sheets) > 1 and not selection.sheet:
            raise several_sheets(source.sheets)
        sheet = (
            words.pick(selection.sheet, source.sheets, "sheet", "sheet") if selection.sheet and source.sheets else None
        )
        return contacts_of(source.grid(sheet), selection, source.notes)


def _open(content: bytes, selection: Selection) -> Table:
    return open_table(Source(content, selection), selection)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        shown = "".join(sign if sign.isprintable() else "?" for sign in name[:200])
        raise error.about(shown) from None
