"""What the reader is told, and what it gives back."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from model.core.errors import InputError
from model.core.result import FloatArray

IntArray = NDArray[np.integer]
Mask = NDArray[np.bool_]
Kind = Literal["events", "level"]
Measure = Literal["deaths", "cases", "admissions", "hospital"]
Role = Literal["date", "time", "number", "place", "age", "sex", "category", "empty"]
Unit = Literal["people", "rate", "share", "percent", "index"]
Labels = str | float | Sequence[str | float]

MAX_FILE_BYTES = 50 * 2**20
CHOICES = {
    "date_order": {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    "decimal": {".": "Point", ",": "Comma"},
    "repeats": {"sum": "Add them up", "last": "Keep the last"},
    "weeks": {
        "iso": "Monday to Sunday", "mmwr": "Sunday to Saturday",
        "ending": "End on their date", "starting": "Start on their date",
    },
}  # fmt: skip
SAMPLED: tuple[Unit, ...] = ("share", "percent", "index")  # measured on a day, on a scale that is not people's
FALLING_AWAY = "the counts fall away"
MEASURES: tuple[Measure, ...] = ("deaths", "hospital", "cases", "admissions")


class NoValuesError(InputError):
    """The chosen rows and columns hold no number."""


class NothingYetError(NoValuesError):
    """All of a file is dated after `Selection.until`."""


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Which part of a file to read, and how. What is left out is judged from the file. Names ignore letter case.

    Attributes:
        value: a column, or several that are added up; their names may hold age bands, as in `deaths_0_19`.
        where: keep the rows with this label, or with any of these labels, in each column. "" is the empty label.
        exclude: leave such rows out.
        cumulative: whether the values are running totals.
        header_row: the row of column names, counted from 1.
        missing: further texts that mean "no value", such as "<5".
        repeats: what to do with several rows for the same day and labels.
        find_totals: False adds up every chosen row, even one that looks like the total of others.
        weeks: the calendar of numbered weeks, or whether a weekly table's dates end or start their weeks.
        local_weeks: the calendar of the country's weeks, for a file that does not show its own.
        since: the first day that will be used, so that what happened before it needs no warning.
        until: read the file as it stood on this day. Later rows and releases go before anything is guessed.
        pathogen: whose column to guess, where a table has several diseases'. By default COVID-19's.
        diseases: the names that each disease goes by, `pathogen` among them.
        unit: what the values are. With "unstated", any that do not look like people are refused.
        scale: multiplies them, so that a rate is judged as the people that it stands for.
    """

    sheet: str | None = None
    date: str | None = None
    value: str | Sequence[str] | None = None
    age: str | None = None
    where: Mapping[str, Labels] = field(default_factory=dict)
    exclude: Mapping[str, Labels] = field(default_factory=dict)
    cumulative: bool | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_row: int | None = None
    missing: Sequence[str] = ()
    repeats: str | None = None
    find_totals: bool = True
    weeks: str | None = None
    local_weeks: str = "iso"
    since: datetime.date | None = None
    until: datetime.date | None = None
    pathogen: str | None = None
    diseases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    unit: Unit | Literal["unstated"] | None = None
    scale: float = 1

    def __post_init__(self) -> None:
        for key, choices in CHOICES.items():
            if getattr(self, key) not in (None, *choices):
                raise InputError(f"{key} cannot be {getattr(self, key)!r}. Use one of {quoted(choices)}.", field=key)

    @property
    def values(self) -> list[str]:
        return [self.value] if isinstance(self.value, str) else list(self.value or ())

    @property
    def is_not_people(self) -> bool:
        return self.unit == "rate" or self.unit in SAMPLED

    @property
    def names(self) -> list[str]:
        """The columns and labels that it expects in the file."""
        conditions = [*self.where.items(), *self.exclude.items()]
        labels = [each for _, wanted in conditions for each in (wanted if isinstance(wanted, list) else [wanted])]
        return [str(name) for name in (*self.values, self.date, self.age, *self.where, *self.exclude, *labels) if name]


class AgeBand(NamedTuple):
    """Whole years, both ends included. `high` is None for an open-ended band."""

    low: int
    high: int | None

    @property
    def label(self) -> str:
        if self.high is None:
            return f"{self.low}+" if self.low else "all ages"
        return f"{self.low}-{self.high}" if self.high > self.low else str(self.low)


ALL_AGES = AgeBand(0, None)


@dataclass(frozen=True, kw_only=True)
class Daily:
    """Has one row for each day from `start`. `notes` tell the user what was done.

    `warnings` are those of the notes that put the numbers in doubt, and belong beside any result.
    """

    start: datetime.date
    values: FloatArray
    notes: list[str]
    warnings: list[str] = field(default_factory=list)

    @property
    def end(self) -> datetime.date:
        return self.start + datetime.timedelta(len(self.values) - 1)

    @property
    def dates(self) -> list[datetime.date]:
        return [self.start + datetime.timedelta(days) for days in range(len(self.values))]


@dataclass(frozen=True, kw_only=True)
class Series(Daily):
    """`values` is (day, band), NaN where not observed. Corrections stay negative.

    `bands` rise and never overlap, but may leave ages out. A summed series has the one band `ALL_AGES`.

    Attributes:
        spans: (day,) how many days each value covers, ending on its own day and never starting before `start`. It is
            0 where there is no value, as on the other days that a weekly count covers. A level covers one day.
        incomplete_from: the first day from which reports still seem to be coming in.
        incomplete_sign: a clause that says what shows this.
        guessed: the keys of its table that were judged from the file. A short sequel could not show them again.
        date_order: that of its dates, if they could be written in another.
        last_total: where the values were running totals, the last of those.
        by_event: whether names say that its dates are those of the events. None if it cannot have late reports.
    """

    bands: list[AgeBand]
    spans: IntArray
    incomplete_from: datetime.date | None = None
    incomplete_sign: str = FALLING_AWAY
    guessed: Mapping[str, Any] = field(default_factory=dict)
    date_order: str | None = None
    last_total: float | None = None
    by_event: bool | None = None

    def spread(self) -> "Series":
        """With each value shared evenly among the days that it covers."""
        values = self.values.copy()
        for day in np.flatnonzero(self.spans > 1).tolist():
            values[day + 1 - self.spans[day] : day + 1] = self.values[day] / self.spans[day]
        return replace(self, values=values, spans=single_days(values))


def single_days(values: FloatArray) -> IntArray:
    """The `spans` of daily `values` (day, band)."""
    return np.array(~np.isnan(values).all(axis=1), np.int64)


@dataclass(frozen=True, kw_only=True)
class Mobility(Daily):
    """`values` is (day, 3): school, work and other, 1 in normal times, with no gaps.

    `country` and `country_code` (two letters) are as a Google report gives them.
    """

    country: str | None = None
    country_code: str | None = None


@dataclass(frozen=True, kw_only=True)
class Population:
    """`people` is (band,). The bands cover every age from 0, and the last is open-ended."""

    bands: list[AgeBand]
    people: FloatArray
    notes: list[str]


@dataclass(frozen=True, kw_only=True)
class ContactMatrix:
    """`contacts` is (band of the person, band of the contact), a day. Bands are as in `Population`."""

    bands: list[AgeBand]
    contacts: FloatArray
    notes: list[str]


class PlaceColumn(NamedTuple):
    """A column's `labels` in all dated rows, and those of them that a selection has `chosen`."""

    name: str
    labels: list[str]
    chosen: list[str]


class ColumnFound(TypedDict):
    """`labels` holds the first few hundred of a label column's `distinct` labels. `cumulative` is how numbers look."""

    name: str
    role: Role
    labels: list[str]
    distinct: int
    cumulative: bool


class Guess(TypedDict):
    """Keys of `Selection`. `value` is a list where each age band has a column, and None where dates run across."""

    value: str | list[str] | None
    age: str | None
    cumulative: bool


class Description(TypedDict):
    """`layout` is "down" or "across" for dates, or "undated". `guesses` may have each of `MEASURES`.

    `sheets` are those of a workbook that hold a dated table, if any does. `mobility` is "google", "plain" or None.
    """

    file: str
    format: str
    encoding: str | None
    delimiter: str | None
    sheets: list[str]
    sheet: str | None
    header_row: int | None
    rows: int
    layout: str
    date: str | None
    first_date: str | None
    last_date: str | None
    days: int
    columns: list[ColumnFound]
    places: list[str]
    age_bands: list[str]
    mobility: str | None
    guesses: dict[str, Guess]
    notes: list[str]


def quoted(names: Iterable[str], most: int = 12) -> str:
    """Names from a file for a message, short and with control characters escaped."""
    names = list(names)
    shown = ", ".join(repr(name if len(name) <= 70 else name[:67] + "...") for name in names[:most])
    return shown + (f" and {len(names) - most:,} more" if len(names) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
