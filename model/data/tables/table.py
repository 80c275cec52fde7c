"""A grid's table: named columns with their roles, and the day of each row or column."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from model.core.errors import InputError
from model.core.mentions import mention
from model.data.cells.grid import Grid, combined, firsts, ranked
from model.data.parse import vocabulary as words
from model.data.parse.ages import parse_band, split_name
from model.data.parse.dates import MONTHS, NO_DAY, day_of, is_time, order_of, read_days, spelling, split_heading
from model.data.parse.weeks import CALENDARS, YearWeek, any_week, bare_week, marked_week, no_such_week, read_weeks
from model.data.tables.date_choice import dates_of_weeks, is_plain, standing_for_all
from model.data.tables.layout import BLANK, DATED, NUMBER, TEXT, Layout, kinds_of, spread_right, week_run
from model.data.tables.week_columns import holds_weeks, week_of, year_and_week
from model.data.types import IntArray, Role, Selection, quoted

if TYPE_CHECKING:
    from model.data.tables.labels import Dimension

SAMPLE_ROWS = 400
ISO_NOTATION = re.compile(r"\d{4}-W\d\d")
LABEL_ROLES = ("place", "age", "sex", "category")


@dataclass(frozen=True, kw_only=True)
class DatedColumn:
    """Where dates run across. `measure` is what the heading says besides its date, and `sex` is from the row below."""

    index: int
    heading: str
    measure: str
    sex: str


@dataclass(kw_only=True)
class Table:
    """The first `notes_on_file` of the `notes` hold whichever column dates the rows."""

    grid: Grid
    sheet: str | None
    layout: Layout
    selection: Selection
    notes: list[str] = field(default_factory=list)
    notes_on_file: int = 0
    labels_read: dict[str, "Dimension"] = field(default_factory=dict, init=False)

    @cached_property
    def top(self) -> int:
        """The grid's first row of data."""
        return (self.layout.subheader or self.layout.header) + 1

    @property
    def body(self) -> IntArray:
        return self.grid.cells[self.top :]

    @property
    def titles(self) -> list[str]:
        """The sheet's name, and the rows above the header."""
        above = range(min(self.layout.header, 20))
        return [self.sheet or "", *(" ".join(self.grid.row(row)[:5]) for row in above)]

    @cached_property
    def columns(self) -> dict[str, int]:
        """Unnamed empty ones are left out. Where dates run across: those before them, and labels after them."""
        names = self.layout.names
        used = np.count_nonzero(self.grid.cells[max(self.layout.header, 0) :], axis=0) > 0
        if self.dated_columns:
            first, end = self.dated_columns[0].index, self.dated_columns[-1].index + 1
            after = kinds_of(self.grid, self._sample[:, end:])
            used[first:end] = False
            used[end:] &= (after == TEXT).sum(axis=0) > (after == NUMBER).sum(axis=0)
        return {name: index for index, name in enumerate(names) if used[index] and name}

    def codes(self, name: str) -> IntArray:
        return self.body[:, self.columns[name]]

    def pick(self, name: str, key: str) -> str:
        return words.pick(name, self.columns, "column", key)

    def locate(self, name: str, row: int | np.integer) -> str:
        return f"column {quoted([name])}, row {self.grid.row_numbers[self.top + row]}"

    @cached_property
    def dated_columns(self) -> list[DatedColumn]:
        if not self.layout.across:
            return []
        headings, below = self.layout.names, [""] * len(self.layout.names)
        if self.layout.subheader:
            below = self.grid.row(self.layout.subheader)
            headings = [
                spread if lower else own
                for own, spread, lower in zip(headings, spread_right(headings), below, strict=True)
            ]
        by_sex = all(words.SEXES.make_up(text) for text in set(below) if text and not words.RATE.within(text))
        found, weeks = [], set(week_run(headings))
        for index, (heading, lower) in enumerate(zip(headings, below, strict=True)):
            if parts := split_heading(heading) or (
                (index in weeks or spelling(heading, numbers=True)) and ("", heading)
            ):
                sex = lower if by_sex and not words.RATE.within(lower) else ""
                measure = parts[0] if sex else f"{parts[0]} {lower}".strip()
                found.append(DatedColumn(index=index, heading=parts[1], measure=measure, sex=sex))
        # A lone "Up to 1 March 2020" or "Population on 1 January 2020" is not part of a series.
        days = Counter(measure for measure, _ in {(column.measure, column.heading) for column in found})
        return [column for column in found if days[column.measure] > 1]

    @cached_property
    def has_week_headings(self) -> bool:
        return any(any_week(column.heading) for column in self.dated_columns[:1])

    @cached_property
    def measures(self) -> list[str]:
        return list(dict.fromkeys(column.measure for column in self.dated_columns))

    @cached_property
    def _sample(self) -> IntArray:
        """(row, column) codes from all over the table, without footnotes."""
        rows = self.body[:: max(1, len(self.body) // SAMPLE_ROWS) | 1]
        full = (rows != 0).sum(axis=1) > 1
        return rows[full] if full.any() else rows

    def _sampled(self, name: str) -> list[str]:
        return [self.grid.texts[code] for code in self._sample[:, self.columns[name]].tolist()]

    @cached_property
    def _plain_roles(self) -> dict[str, Role]:
        """What each column is, taken alone."""
        return {name: self._role(name) for name in self.columns}

    @cached_property
    def _day_columns(self) -> list[str]:
        roles = self._plain_roles
        undated = all(words.VERSION.within(name) for name, role in roles.items() if role == "date")
        numbers = [name for name, role in roles.items() if role == "number" and not self.layout.across]
        serials = [name for name in numbers if undated or words.DATE.make_up(name) or words.VERSION.make_up(name)]
        return [
            name for name, role in roles.items() if role == "date" or (name in serials and self._holds_serials(name))
        ]

    @cached_property
    def week_columns(self) -> dict[str, str | None]:
        """Those that number weeks, each with its column of years if it needs one."""
        if self.layout.across:
            return {}
        is_needed = not self.date_parts and all(map(words.VERSION.within, self._day_columns))
        names = [name for name in self.columns if is_needed or name in self._day_columns or words.WEEK.within(name)]
        is_told = self.selection.weeks in CALENDARS
        found = [
            name for name in names if holds_weeks(name, self._distinct(name), is_needed=is_needed, is_told=is_told)
        ]
        if self.date_parts:
            return dict.fromkeys(name for name in found if name in self._day_columns)
        if found or not (is_needed or any(map(words.WEEK.within, names))):
            return dict.fromkeys(found)
        sampled = {name: self._sampled(name) for name in list(self.columns)[:60]}
        pair = year_and_week(sampled, is_needed=is_needed, chosen=self.selection.date)
        return {pair[1]: pair[0]} if pair else {}

    def _distinct(self, name: str) -> list[str]:
        return [self.grid.texts[code] for code in ranked(self.codes(name))[0][:SAMPLE_ROWS].tolist()]

    @cached_property
    def date_order(self) -> str | None:
        name = next(iter(self.date_choices), "")
        return order_of(self._distinct(name), self.days) if name in self.columns else None

    @cached_property
    def date_columns(self) -> list[str]:
        return [name for name in self.columns if name in self._day_columns or name in self.week_columns]

    @property
    def other_dates(self) -> list[str]:
        """Columns of dates that do not date the rows."""
        return [] if self.layout.across else [name for name in self.date_columns if name not in self.date_choices]

    @cached_property
    def roles(self) -> dict[str, Role]:
        roles: dict[str, Role] = {
            name: "date" if name in self.date_columns else role for name, role in self._plain_roles.items()
        }
        ages = [name for name, role in roles.items() if role == "age"]
        roles |= dict.fromkeys(ages, "category")
        if self.selection.age:
            roles[self.pick(self.selection.age, "age")] = "age"
        elif ages:
            roles[max(ages, key=self._count_bands)] = "age"
        return roles

    def _count_bands(self, name: str) -> tuple[bool, int]:
        codes = np.unique(self._sample[:, self.columns[name]]).tolist()
        bands = {band for code in codes if (band := parse_band(self.grid.texts[code]))}
        return any(band.low != band.high for band in bands), len(bands)

    def _role(self, name: str) -> Role:
        codes = self._sample[:, self.columns[name]]
        kinds = kinds_of(self.grid, codes)
        if (kinds == BLANK).all():
            codes = ranked(self.codes(name))[0][:SAMPLE_ROWS]
            kinds = kinds_of(self.grid, codes)
        _, texts, numbers, dates = np.bincount(kinds, minlength=DATED + 1)
        if not texts + numbers + dates:
            return "empty"
        if dates and dates >= texts and 4 * dates >= numbers:
            return "date"
        labels = [self.grid.texts[code] for code in np.unique(codes[kinds != BLANK]).tolist()]
        if 2 * sum(map(is_time, labels[:50])) > len(labels[:50]) and not words.AGE.within(name):
            return "time"
        counts = any(words.what_is_counted(name)) or words.RATE.within(name) or words.POPULATION.within(name)
        if numbers > texts or (numbers and counts):
            measured = counts or split_name(name) or words.COUNT.within(name) or words.AVERAGE.within(name)
            whole = all(
                re.fullmatch(r"-?\d+(\.0+)?", self.grid.texts[code]) for code in codes[kinds == NUMBER].tolist()
            )
            return (whole and not measured and _role_by_name(name)) or "number"
        banded = sum(bool(re.search(r"\d", label) and not label.isdigit() and parse_band(label)) for label in labels)
        if 2 * banded > len(labels) > 1:
            return "age"
        return _role_by_name(name) or ("sex" if all(map(words.SEXES.make_up, labels)) else "category")

    def _holds_serials(self, name: str) -> bool:
        codes = np.unique(self._sample[:, self.columns[name]])
        days = [spelling(self.grid.texts[code], numbers=True) for code in codes[kinds_of(self.grid, codes) == NUMBER]]
        if not days or sum(map(bool, days)) < 0.9 * len(days):
            return False
        orders = [np.diff(np.unique(order)) for order in zip(*filter(None, days), strict=True)]
        named = words.DATE.within(name) and not words.NEW.within(name) and not words.CUMULATIVE.within(name)
        named |= words.VERSION.make_up(name)
        return named or any(len(steps) > 2 and max((steps == 1).mean(), (steps == 7).mean()) > 0.75 for steps in orders)

    @cached_property
    def numbers(self) -> list[str]:
        """The columns that could hold the values."""
        calendar = (words.YEAR, words.MONTH, words.WEEK)
        names = [name for name, role in self.roles.items() if role == "number" and name not in self.date_parts]
        names = [name for name in names if name not in self.week_columns.values()]
        return [name for name in names if not any(each.make_up(name) for each in calendar)] or names

    @cached_property
    def date_parts(self) -> list[str]:
        """The columns of year, month and day, if there are all three."""
        parts = [next(filter(part.make_up, self.columns), "") for part in (words.YEAR, words.MONTH, words.DAY)]
        return parts if all(parts) and self._plain_roles[parts[-1]] != "date" else []

    @cached_property
    def date_choices(self) -> list[str]:
        """The columns that could date the rows. More than one means that the user must choose."""
        if self.layout.across:
            return []
        if self.selection.date:
            return [self.pick(self.selection.date, "date")]
        names = self.date_columns
        if all(map(words.VERSION.within, names)) and not self.date_parts:
            # 2020-05 may be a month or a week. Reading it asks, where a date of release would silently stand in.
            unclear = [name for name in self.columns if words.DATE.make_up(name) and name not in names]
            if unclear := [name for name in unclear if bare_week(max(self._sampled(name), default=""))]:
                return unclear[:1]
        if len(names) < 2:
            return names
        days = {name: len(set(self._sample[:, self.columns[name]].tolist()) - {0}) for name in names}
        names = [name for name in names if days[name] > 1] or names
        names = [name for name in names if not words.VERSION.within(name)] or names
        plain = list(filter(is_plain, names))
        if len(plain) == 1 and plain[0] not in self.week_columns:
            return plain
        days_of = {name: self.days_in(name, []) for name in names}
        if len(plain) == 1:
            return [dates_of_weeks(days_of, plain[0], self.week_columns) or plain[0]]
        return [best] if (best := standing_for_all(days_of, self.week_columns)) else names

    @cached_property
    def local_calendar(self) -> str:
        """That of the country's weeks. A table of many countries keeps the international one for them all."""
        of_many = any(len(set(self._sampled(name)) - {""}) > 1 for name in self.columns if words.COUNTRY.within(name))
        return "iso" if of_many else self.selection.local_weeks

    @property
    def is_dated(self) -> bool:
        return bool(self.dated_columns or self.date_choices or self.date_parts)

    @cached_property
    def days(self) -> IntArray:
        """The day of each dated column if dates run across, else of each row. NO_DAY where a row has none."""
        if self.layout.across:
            headings = list(dict.fromkeys(column.heading for column in self.dated_columns))
            place = f"row {self.grid.row_numbers[self.layout.header]}"
            weeks = [any_week(heading) for heading in headings]
            days = dict(zip(headings, self._read(headings, weeks, "", lambda _: place, self.notes), strict=True))
            if wrong := [heading for heading, day in days.items() if day == NO_DAY]:
                week = any_week(wrong[0])
                remedy = no_such_week(week) if week else f"Correct it, or {mention('date_order')}"
                raise InputError(f"In {place}, {quoted(wrong[:1])} is no date. {remedy}.")
            return np.array([days[column.heading] for column in self.dated_columns])
        if self.date_choices:
            if not self.selection.date and self.other_dates and len(self.date_choices) == 1:
                self.notes.append(f"Used the dates in {quoted(self.date_choices)}. For others, set {mention('date')}.")
            return self.days_in(self.date_choices[0], self.notes)
        if self.date_parts:
            triples, places = np.unique(
                self.body[:, [self.columns[name] for name in self.date_parts]], axis=0, return_inverse=True
            )
            texts = [[self.grid.texts[code] for code in triple] for triple in triples.tolist()]
            texts = [[year, str(MONTHS.get(words.fold(month), month)), day] for year, month, day in texts]
            whole = [all(re.fullmatch(r"[0-9]{1,4}", text) for text in triple) for triple in texts]
            return np.array(
                [day_of(*map(int, triple)) if ok else NO_DAY for triple, ok in zip(texts, whole, strict=True)]
            )[places.ravel()]
        raise InputError(
            f"No dates were found in {quoted(self.columns)}. Write them with day, month and year, as in 2020-03-31, "
            f"or as weeks with their year, as in 2020-W14, or set {mention('date')} to their column. Dates of a "
            "lunar calendar, such as the Hijri, must be converted first.",
            field="date",
        )

    def days_in(self, name: str, notes: list[str]) -> IntArray:
        codes = self.codes(name)
        if year := self.week_columns.get(name):
            places = combined(len(codes), [self._years(year), codes])
        else:
            places = ranked(codes)[1]
        rows = firsts(places)
        texts = [self.grid.texts[code] for code in codes[rows].tolist()]
        weeks = self.weeks_at(name, rows)
        return self._read(texts, weeks, name, lambda index: self.locate(name, rows[index]), notes)[places]

    def weeks_at(self, name: str, rows: IntArray) -> list[YearWeek | None]:
        texts = [self.grid.texts[code] for code in self.codes(name)[rows].tolist()]
        if year := self.week_columns.get(name):
            years = [self.grid.texts[code] for code in self._years(year)[rows].tolist()]
            return list(map(week_of, years, texts))
        if name in self.week_columns or (name == self.selection.date and self.selection.weeks in ("iso", "mmwr")):
            return list(map(any_week, texts))
        return [marked_week(words.fold(text)) if re.search("[A-Za-z]", text) else None for text in texts]

    def _years(self, name: str) -> IntArray:
        """A year may be written on its first week alone."""
        codes = self.codes(name)
        return codes[np.maximum.accumulate(np.where(codes == 0, 0, np.arange(len(codes))))]

    def _read(
        self, texts: list[str], weeks: list[YearWeek | None], name: str, locate: Callable[[int], str], notes: list[str]
    ) -> IntArray:
        others = ["" if week else text for text, week in zip(texts, weeks, strict=True)]
        try:
            days = read_days(others, self.selection.date_order, locate, notes)
        except InputError as error:
            # A few dates of release cannot show their order, but the table's other dates can.
            more = [text for each in self._day_columns if each != name for text in self._distinct(each)]
            try:
                days = read_days([*others, *more], self.selection.date_order, lambda _: "the table", [])[: len(others)]
            except InputError:
                raise error from None
        if not any(weeks):
            return days
        local = "iso" if any(map(ISO_NOTATION.fullmatch, texts)) else self.local_calendar
        return days + read_weeks(weeks, name, self.selection.weeks, local, notes)

    def check_widths(self) -> None:
        """A cell beyond the header shows that a delimiter within a number or a name has shifted its row."""
        if self.grid.delimiter is None or self.layout.header < 0:
            return
        width = self.grid.widths[self.layout.header : self.top].max()
        short = np.flatnonzero(self.grid.widths[self.top :] < width)
        if len(short) < 0.1 * len(self.body) and (row := self._first_with_data(short)) is not None:
            note = f"Row {row} has fewer cells than the header. Its last cells were read as empty: check it."
            self.notes += [note] * (note not in self.notes)
        beyond = np.flatnonzero(self.body[:, width:].any(axis=1))
        if (row := self._first_with_data(beyond)) is not None:
            raise InputError(
                f"Row {row} has more cells than the header's {width}. Put quotation marks around cells that hold a "
                f"{self.grid.delimiter!r}, or name every column."
            )

    def _first_with_data(self, rows: IntArray) -> int | None:
        """Its number in the file. Footnotes are of any width, but hold no dates and numbers."""
        data = rows[(kinds_of(self.grid, self.body[rows]) > TEXT).sum(axis=1) > 1]
        return int(self.grid.row_numbers[self.top + data[0]]) if len(data) else None


def _role_by_name(name: str) -> Role | None:
    roles: dict[Role, words.Words] = {"age": words.AGE, "sex": words.SEX, "place": words.PLACE, "category": words.CODE}
    return next((role for role, known in roles.items() if known.within(name)), None)
