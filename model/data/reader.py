"""The one reader of users' files, for the browser and the command line. Every message starts with the file's name."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager

from model.core.errors import InputError
from model.data.cells.grid import Source
from model.data.description import describe_source
from model.data.inputs.demography import contacts_of, population_of
from model.data.inputs.mobility import Closures, read_movement
from model.data.inputs.series import model_series, published_series
from model.data.parse import vocabulary as words
from model.data.tables.table import Table, open_table, several_sheets
from model.data.types import ContactMatrix, Description, Kind, Mobility, Population, Selection, Series

GUESS_ALL = Selection()


def describe(content: bytes, name: str, selection: Selection = GUESS_ALL) -> Description:
    """What the file holds. Of a workbook's sheets, the first with a dated table is described unless one is chosen."""
    with _naming(name):
        return describe_source(Source(content, selection), name, selection)


def read_series(
    content: bytes, name: str, selection: Selection = GUESS_ALL, *, kind: Kind, by_age: bool = False
) -> Series:
    """Daily values for a model. A day with no row is 0 for `events` and not observed for a `level`.

    With `by_age`, a table without ages gives the one band `ALL_AGES`, and people of unknown age are left out.
    """
    with _naming(name):
        return model_series(_open(content, selection), selection, kind, by_age)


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
        raise InputError(f"{shown}: {error}", field=error.field) from None
