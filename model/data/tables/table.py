"""A grid's table: named columns with their roles, and the day of each row or column."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from model.core.errors import InputError
from model.data.cells.grid import Grid, Source, ranked
from model.data.parse import vocabulary as words
from model.data.parse.ages import parse_band, split_name
from model.data.parse.dates import MONTHS, NO_DAY, day_of, read_days, spelling, split_heading
from model.data.tables.layout import BLANK, DATED, NUMBER, TEXT, Layout, find_layout, kinds_of, spread_right
from model.data.types import IntArray, Role, Selection, quoted, setting

SAMPLE_ROWS = 400
YEAR_WEEK = re.compile(r"(20\d\d)[-_/]?[SsVv]?([0-5]\d)")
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
    grid: Grid
    sheet: str | None
    layout: Layout
    selection: Selection
    notes: list[str] = field(default_factory=list)

    @cached_property
    def top(self) -> int:
        """The grid's first row of data."""
        return (self.layout.subheader or self.layout.header) + 1

    @property
    def body(self) -> IntArray:
        return self.grid.cells[self.top :]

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
        found = []
        for index, (heading, lower) in enumerate(zip(headings, below, strict=True)):
            if parts := split_heading(heading) or (spelling(heading, numbers=True) and ("", heading)):
                sex = lower if by_sex and not words.RATE.within(lower) else ""
                measure = parts[0] if sex else f"{parts[0]} {lower}".strip()
                found.append(DatedColumn(index=index, heading=parts[1], measure=measure, sex=sex))
        # A lone "Up to 1 March 2020" or "Population on 1 January 2020" is not part of a series.
        days = Counter(measure for measure, _ in {(column.measure, column.heading) for column in found})
        return [column for column in found if days[column.measure] > 1]

    @cached_property
    def measures(self) -> list[str]:
        return list(dict.fromkeys(column.measure for column in self.dated_columns))

    @cached_property
    def _sample(self) -> IntArray:
        """(row, column) codes from all over the table, without footnotes."""
        rows = self.body[:: max(1, len(self.body) // SAMPLE_ROWS) | 1]
        full = (rows != 0).sum(axis=1) > 1
        return rows[full] if full.any() else rows

    @cached_property
    def roles(self) -> dict[str, Role]:
        roles = {name: self._role(name) for name in self.columns}
        if not self.layout.across:
            undated = "date" not in roles.values()
            for name, role in roles.items():
                if role == "number" and (undated or words.DATE.make_up(name)) and self._holds_serials(name):
                    roles[name] = "date"
            if "date" not in roles.values():
                roles |= dict.fromkeys(filter(self._holds_weeks, roles), "date")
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
        steps = np.diff(np.unique([day.dmy for day in days if day]))
        named = words.DATE.within(name) and not words.NEW.within(name) and not words.CUMULATIVE.within(name)
        return named or (len(steps) > 2 and (steps == 1).mean() > 0.75)

    def _holds_weeks(self, name: str) -> bool:
        """2020-11 is a month, unless its column says that it is a week."""
        codes = np.unique(self._sample[:, self.columns[name]]).tolist()
        texts = [self.grid.texts[code] for code in codes if code]
        return words.WEEK.within(name) and bool(texts) and all(map(YEAR_WEEK.fullmatch, texts))

    @cached_property
    def numbers(self) -> list[str]:
        """The columns that could hold the values."""
        calendar = (words.YEAR, words.MONTH, words.WEEK)
        names = [name for name, role in self.roles.items() if role == "number" and name not in self.date_parts]
        return [name for name in names if not any(each.make_up(name) for each in calendar)] or names

    @cached_property
    def date_parts(self) -> list[str]:
        """The columns of year, month and day, if there are all three."""
        parts = [next(filter(part.make_up, self.columns), "") for part in (words.YEAR, words.MONTH, words.DAY)]
        return parts if all(parts) else []

    @cached_property
    def date_choices(self) -> list[str]:
        """The columns that could date the rows. More than one means that the user must choose."""
        if self.layout.across:
            return []
        if self.selection.date:
            return [self.pick(self.selection.date, "date")]
        names = [name for name, role in self.roles.items() if role == "date"]
        if len(names) < 2:
            return names
        days = {name: len(set(self._sample[:, self.columns[name]].tolist()) - {0}) for name in names}
        names = [name for name in names if days[name] > 1] or names
        names = [name for name in names if not words.VERSION.within(name)] or names
        if len(plain := [name for name in names if words.DATE.make_up(name) and name.isalpha() and len(name) < 6]) == 1:
            return plain
        same = all((self.days_in(name, []) == self.days_in(names[0], [])).all() for name in names[1:])
        return names[:1] if same else names

    @property
    def is_dated(self) -> bool:
        return bool(self.dated_columns or self.date_choices or self.date_parts)

    @cached_property
    def days(self) -> IntArray:
        """The day of each dated column if dates run across, else of each row. NO_DAY where a row has none."""
        if self.layout.across:
            headings = list(dict.fromkeys(column.heading for column in self.dated_columns))
            place = f"row {self.grid.row_numbers[self.layout.header]}"
            days = dict(
                zip(headings, read_days(headings, self.selection.date_order, lambda _: place, self.notes), strict=True)
            )
            if wrong := [heading for heading, day in days.items() if day == NO_DAY]:
                raise InputError(f"In {place}, {quoted(wrong[:1])} is no date. Correct it, or {setting('date_order')}.")
            return np.array([days[column.heading] for column in self.dated_columns])
        if self.date_choices:
            if not self.selection.date and list(self.roles.values()).count("date") > len(self.date_choices) == 1:
                self.notes.append(f"Used the dates in {quoted(self.date_choices)}. For others, set {setting('date')}.")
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
            f"or set {setting('date')} to their column.",
            field="date",
        )

    def days_in(self, name: str, notes: list[str]) -> IntArray:
        distinct, places = ranked(self.codes(name))
        texts = [self.grid.texts[code] for code in distinct.tolist()]
        if self._holds_weeks(name):
            texts = [YEAR_WEEK.sub(r"\1-W\2", text) for text in texts]

        def locate(index: int) -> str:
            return self.locate(name, (places == index).argmax())

        return read_days(texts, self.selection.date_order, locate, notes)[places]

    def check_widths(self) -> None:
        """A cell beyond the header shows that a delimiter within a number or a name has shifted its row."""
        if self.grid.delimiter is None or self.layout.header < 0:
            return
        width = self.grid.widths[self.layout.header : self.top].max()
        short = np.flatnonzero(self.grid.widths[self.top :] < width)
        if len(short) < 0.1 * len(self.body) and (row := self._first_with_data(short)) is not None:
            self.notes.append(
                f"Row {row} has fewer cells than the header. Its last cells were read as empty: check it."
            )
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


def _table(source: Source, sheet: str | None, selection: Selection) -> Table:
    grid = source.grid(sheet)
    table = Table(grid=grid, sheet=sheet, layout=find_layout(grid, selection.header_row), selection=selection)
    if table.layout.across and not table.dated_columns:
        return replace(table, layout=Layout(header=table.layout.header, names=table.layout.names))
    return table


def dated_sheets(source: Source, selection: Selection) -> dict[str, Table]:
    tables = {}
    for sheet in source.sheets:
        try:
            table = _table(source, sheet, selection)
            if table.is_dated and (table.layout.across or "number" in table.roles.values()) and len(table.body) > 0:
                tables[sheet] = table
        except InputError:
            continue  # A cover, a chart, or a sheet without the columns that were asked for.
    return tables


def several_sheets(names: list[str]) -> InputError:
    return InputError(
        f"The workbook has several sheets. Set {setting('sheet')} to one of {quoted(names, 30)}.", field="sheet"
    )


def open_table(source: Source, selection: Selection) -> Table:
    """The sheet that is named, or the only one that fits the selection."""
    if len(source.sheets) < 2:
        table = _table(source, source.sheets[0] if source.sheets else None, selection)
    elif selection.sheet:
        table = _table(source, words.pick(selection.sheet, source.sheets, "sheet", "sheet"), selection)
    else:
        tables = list(dated_sheets(source, selection).values())
        wanted = [*selection.values, *selection.where]
        fitting = [
            each for each in tables if all(words.matching(name, [*each.columns, *each.measures]) for name in wanted)
        ]
        if len(tables := fitting or tables) != 1:
            raise several_sheets([str(table.sheet) for table in tables] or source.sheets)
        table = tables[0]
        table.notes.append(f"Read the sheet {quoted([str(table.sheet)])}.")
    if selection.sheet and len(source.sheets) == 1:
        words.pick(selection.sheet, source.sheets, "sheet", "sheet")
    if not len(table.body):
        raise InputError("The table has a header but no rows. Add the data under it.")
    table.check_widths()
    table.notes[:0] = source.notes
    return table
