"""Which column holds deaths, cases, admissions or people in hospital, by its name and its numbers.

No guess is better than a wrong one.
"""

import contextlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from model.core.errors import InputError
from model.core.result import FloatArray
from model.data.cells.grid import combined, ranked
from model.data.counts.shapes import is_running_total, moves_like, never_falls, rises_only, window_of
from model.data.parse import vocabulary as words
from model.data.parse.ages import parse_bands, split_name, split_names, stem_of
from model.data.parse.dates import NO_DAY
from model.data.parse.numerals import read_numbers
from model.data.tables.labels import choose_rows, find_key, label_columns
from model.data.tables.layout import BLANK, kinds_of
from model.data.tables.records import read_records
from model.data.tables.table import Table
from model.data.types import Guess, IntArray, Measure, Selection

SAMPLE_CELLS = 400_000
MOST_CANDIDATES = 60
FEWEST_BED_DAYS = 8  # for each death
PART = 0.8  # A column below this share of another does not count the same people.


@dataclass(frozen=True, kw_only=True)
class Profile:
    """A column in outline. `sums` is (day,), over the ordered `days` on which it has a value."""

    name: str
    days: IntArray
    sums: FloatArray
    cumulative: bool

    @cached_property
    def step(self) -> int:
        return int(np.median(np.diff(self.days))) if len(self.days) > 1 else 1

    @cached_property
    def moves_like(self) -> str | None:
        return moves_like(self.sums) if self.step == 1 and not self.cumulative else None

    @cached_property
    def running(self) -> FloatArray:
        return self.sums if self.cumulative else self.sums.cumsum() * min(1, self.step / (window_of(self.name) or 1))

    def share_of(self, other: "Profile") -> float:
        """Its events as a share of the other's, over the days that both cover."""
        first, last = max(self.days[0], other.days[0]), min(self.days[-1], other.days[-1])
        own, others = (np.diff(np.interp([first, last], each.days, each.running))[0] for each in (self, other))
        return float(own / others) if others > 0 else 1.0

    def is_outlasted_by(self, other: "Profile") -> bool:
        """Whether it lacks over a quarter of the other's period, and has no later day."""
        own, others = np.ptp(self.days), np.ptp(other.days)
        return bool(others - own > max(14, others / 4) and other.days[-1] >= self.days[-1])

    def is_window_on(self, other: "Profile") -> bool:
        """Whether each value sums several of the other's reports."""
        if self.cumulative or len(self.days) < 6:
            return False
        for days in (days for days in (7, 14, 28) if days > self.step):
            inside = (self.days - days >= other.days[0]) & (self.days <= other.days[-1])
            ends, starts = (np.interp(self.days[inside] - back, other.days, other.running) for back in (0, days))
            found = self.sums[inside]
            if inside.sum() >= 4 and np.abs(ends - starts - found).sum() < 0.03 * found.sum():
                return True
        return False


class Profiles:
    """Outlines of a table's columns of numbers over the chosen rows, each made when it is first needed."""

    def __init__(self, table: Table, selection: Selection) -> None:
        self.table, self.selection = table, replace(selection, value=None)
        self._made: dict[str, Profile | None] = {}

    def of(self, name: str) -> Profile | None:
        if name not in self._made:
            self._made[name] = None
            with contextlib.suppress(InputError):  # Its message is given if the column is chosen.
                self._made[name] = self._across(name) if self.table.layout.across else self._down(name)
        return self._made[name]

    @cached_property
    def _sample(self) -> tuple[IntArray, IntArray]:
        """Rows, ordered by series and day, and their series."""
        table, is_data = self.table, self.table.days != NO_DAY
        with contextlib.suppress(InputError):
            is_data = is_data & choose_rows(table, self.selection)
        rows = np.flatnonzero(is_data)
        key, _ = find_key([each.take(rows) for each in label_columns(table, [])], table.days[rows])
        releases = [table.codes(name)[rows] for name in table.other_dates if words.VERSION.within(name)]
        series = combined(len(rows), [each.codes for each in key])
        if releases and len(ranked(combined(len(rows), [series, table.days[rows]]))[0]) < len(rows):
            series = combined(len(rows), [series, *releases])
        order = np.lexsort([table.days[rows], series])[: max(2000, SAMPLE_CELLS // max(len(table.numbers), 1))]
        return rows[order], series[order]

    def _down(self, name: str) -> Profile | None:
        table, (rows, series) = self.table, self._sample
        values, _ = read_numbers(table.grid, table.codes(name)[rows], name, table.selection, str, [])
        is_new = words.NEW.within(name) or window_of(name)
        is_named = words.CUMULATIVE.within(name) and not window_of(name)
        return _profile(name, series, table.days[rows], values, is_named or (rises_only(series, values) and not is_new))

    def _across(self, name: str) -> Profile | None:
        records = read_records(self.table, replace(self.selection, value=name or None), [])
        return _profile(name, records.series, records.days, records.values, bool(is_running_total(records)))


def _profile(name: str, series: IntArray, days: IntArray, values: FloatArray, cumulative: bool) -> Profile | None:
    seen = ~np.isnan(values)
    if not seen.any():
        return None
    series, values, (distinct, places) = series[seen], values[seen], ranked(days[seen])
    if cumulative:  # Each series keeps its last value over its gaps.
        rises = np.where(np.diff(series, prepend=-1) != 0, values, np.diff(values, prepend=0))
        sums = np.bincount(places, rises).cumsum()
    else:
        sums = np.bincount(places, values)
    return Profile(name=name, days=distinct, sums=sums.astype(float), cumulative=cumulative)


def guess_columns(profiles: Profiles, file: str, measures: Iterable[Measure]) -> dict[str, Guess]:
    table, selection = profiles.table, profiles.selection
    age = next((column for column, role in table.roles.items() if role == "age"), None)
    names = [name for name in table.measures if name] if table.layout.across else table.numbers
    counts = _of_pathogen([name for name in names if words.RATE.within(name) == selection.is_not_people], selection)
    chosen = " ".join(str(labels) for column, labels in selection.where.items() if words.names_measures(column))
    title = chosen if words.measures_in(chosen) else " ".join([file, *table.titles[:5]])
    guesses: dict[str, Guess] = {}
    for measure in measures:
        named, said = [name for name in counts if _may_hold(measure, name)], ""
        if selection.diseases:
            named = [name for name in named if words.diseases_in(name, selection.diseases)] or named
        if selection.is_not_people:  # The numbers of a rate say nothing of what it measures.
            if len(named) == 1:
                guesses[measure] = Guess(value=named[0], age=age, cumulative=False)
            continue
        if not named and measure in words.measures_in(title):
            if "" in table.measures:
                cumulative = bool((whole := profiles.of("")) and whole.cumulative)
                if measure == words.measures_in(title)[0] and (measure != "hospital" or not cumulative):
                    guesses[measure] = Guess(value=None, age=age, cumulative=cumulative)
                continue
            named, said = _unnamed(counts, measure), title
        fitting = _fitting(measure, named, said, profiles, counts)
        if measure == "hospital" and not said:
            fitting = [each for each in fitting if not _may_be_visits(each, names, title)]
        if guess := _choose(measure, fitting, age):
            guesses[measure] = guess
    return guesses


def column_without_figures(profiles: Profiles, measure: Measure) -> str | None:
    """One that is named for the measure, if all such are empty in the chosen rows: it is that which is missing."""
    table = profiles.table
    names = [name for name, role in table.roles.items() if role in ("number", "empty") and _may_hold(measure, name)]
    names = [name for name in names if not is_of_another_disease(name, profiles.selection)]
    rows = (
        choose_rows(table, profiles.selection) & (table.days != NO_DAY) if names and not table.layout.across else None
    )
    is_empty = rows is not None and all(
        (kinds_of(table.grid, table.codes(name)[rows]) == BLANK).all() for name in names
    )
    return names[0] if is_empty else None


def _unnamed(counts: list[str], measure: Measure) -> list[str]:
    """The columns that could hold what the table's title names."""
    names = [name for name in counts if not any(words.what_is_counted(name)) or name.casefold() == "entries"]
    names = [name for name in names if not words.POPULATION.within(name)]
    are_plain = not any(words.other_words(name, measure) for name in names)
    return names if len(names) == 1 or are_plain or all(split_names(names)) else []


def _fitting(measure: Measure, names: list[str], title: str, profiles: Profiles, counts: list[str]) -> list[Profile]:
    shortest = set(sorted(names, key=len)[:MOST_CANDIDATES])
    found = [each for name in names if name in shortest and (each := profiles.of(name))]
    fitting = [each for each in found if _behaves_as(measure, each, f"{each.name} {title}")]
    fitting = [each for each in fitting if not _is_of_any_cause(each, measure, profiles)]
    if measure == "hospital":
        deaths = next(filter(None, map(profiles.of, filter(words.DEATHS.within, counts))), None)
        return [each for each in fitting if not (deaths and _is_too_few_to_be_present(each, deaths))]
    if measure == "deaths" or title or len(counts) <= 3:
        return fitting
    # Wide tables count cases and patients in many ways, so a name that is not understood is no ground for a guess.
    own = profiles.selection.diseases.get(profiles.selection.pathogen or "", ())
    understood = set(words.words_of(" ".join(own)).split())
    return [
        each
        for each, ages in zip(fitting, split_names([each.name for each in fitting]), strict=True)
        if (words.other_words(each.name, measure) <= understood or words.is_flow(each.name) or ages)
        and not _runs_on(each.name, counts)
    ]


def _runs_on(name: str, counts: list[str]) -> bool:
    """Whether it is another column's name with more letters run on, as remarks on that column are named."""
    return any(
        len(other) >= 8 and name.startswith(other) and re.match("[a-z]{3}", name[len(other) :]) for other in counts
    )


def _is_of_any_cause(column: Profile, measure: Measure, profiles: Profiles) -> bool:
    """Whether it names no disease, and always holds more than one that names another. COVID-19's often go unnamed."""
    selection = profiles.selection
    if selection.pathogen in (None, "covid-19") or words.diseases_in(column.name, selection.diseases):
        return False
    names = [it for it in profiles.table.numbers if is_of_another_disease(it, selection) and _may_hold(measure, it)]
    for other in filter(None, map(profiles.of, names[:MOST_CANDIDATES])):
        _, own, others = np.intersect1d(column.days, other.days, return_indices=True)
        if len(own) and other.cumulative == column.cumulative and (column.sums[own] > other.sums[others]).all():
            return True
    return False


def running_by_others(table: Table, selection: Selection, name: str) -> bool | None:
    """Whether a column is the running total of another, or another is its running total."""
    profiles = Profiles(table, selection)
    own = profiles.of(name)
    for other in filter(None, map(profiles.of, table.numbers[:MOST_CANDIDATES])) if own else ():
        if own and other is not own and np.array_equal(own.days, other.days):
            for total, new, is_running in ((own, other, True), (other, own, False)):
                agree = (np.diff(total.sums) == new.sums[1:])[new.sums[1:] != 0]
                if agree.sum() >= max(3, 0.9 * len(agree)):
                    return is_running
    return None


def is_of_another_disease(name: str, selection: Selection) -> bool:
    """Never, unless the selection knows the diseases' names."""
    if not selection.diseases:
        return False
    named = words.diseases_in(name, selection.diseases)
    usual = {"covid-19": words.COVID, "influenza": words.INFLUENZA, "": words.OTHER_DISEASE}
    named = named or {disease for disease, known in usual.items() if known.within(name)}
    return bool(named - {selection.pathogen})


def _of_pathogen(names: list[str], selection: Selection) -> list[str]:
    """Without other diseases' columns. With none asked for, a table that lacks COVID-19 may be of influenza."""
    if selection.diseases:
        return [name for name in names if not is_of_another_disease(name, selection)]
    pathogen = selection.pathogen
    is_influenza = words.INFLUENZA.within(pathogen) if pathogen else not any(map(words.COVID.within, names))
    other = words.COVID if is_influenza else words.INFLUENZA
    return [name for name in names if not other.within(name) and not words.OTHER_DISEASE.within(name)]


def _is_too_few_to_be_present(column: Profile, deaths: Profile) -> bool:
    """Where neither its name nor its movements tell people in hospital from admissions."""
    is_open = not words.PRESENT.within(column.name) and column.moves_like is None and len(column.days) >= 28
    return is_open and deaths.running[-1] >= 50 and column.share_of(deaths) < FEWEST_BED_DAYS


def _may_be_visits(column: Profile, counts: list[str], title: str) -> bool:
    """Doctors have patients too. They are in hospital if the table speaks of severe illness, or move as if so."""
    severe = (words.DEATHS, words.INTENSIVE, words.ADMISSIONS, words.HOSPITAL, words.CURRENT)
    is_severe = any(it.within(words.PATIENTS.without(name)) for it in severe for name in (title, *counts))
    if is_severe or len(counts) == 1 or any(map(words.COVID.within, filter(words.PATIENTS.within, counts))):
        return False
    return column.step > 1 or column.moves_like == "events" or column.sums.max() < 1.25 * column.sums.min()


def _may_hold(measure: Measure, name: str) -> bool:
    is_other = measure != "deaths" and (words.INTENSIVE.within(name) or words.RECOVERED.within(name))
    is_generic = name.casefold() == "entries"
    return measure in words.measures_in(name) and not (is_other or is_generic or _is_subgroup(measure, name))


def _is_subgroup(measure: Measure, name: str) -> bool:
    if split_name(name):
        return False
    in_care = measure in ("deaths", "cases") and words.INTENSIVE.within(name)
    return in_care or words.SUBGROUP.within(name) or words.UNKNOWN.within(name)


def _behaves_as(measure: Measure, column: Profile, name: str) -> bool:
    if column.sums.sum() < 0 or np.mean(column.sums < 0) > 0.2:
        return False  # A flag, or the change in a level.
    is_present = words.PRESENT.within(name)
    if measure == "hospital":
        rise = never_falls(column.sums)
        if is_present:
            return rise < 90 and not words.CUMULATIVE.within(name)
        if (words.HOSPITALISATIONS.within(name) or column.step > 1) and column.moves_like != "level":
            return False
        return not (rise or column.cumulative or column.moves_like == "events" or window_of(name))
    if (window_of(column.name) or 0) > max(7, column.step):
        return False
    if measure == "admissions" and not words.is_flow(name):
        is_total = words.CUMULATIVE.within(name) or never_falls(column.sums) >= 90
        is_weekly = window_of(name) == 7 or (column.step == 7 and words.HOSPITALISATIONS.within(name))
        return is_total or (not is_present and (column.moves_like == "events" or is_weekly))
    if measure == "cases" and not words.NEW.within(name) and not column.cumulative:
        # Those who are infected now.
        return not words.CURRENT.within(name) and not (words.TOTAL.within(name) and column.moves_like == "level")
    return True


def _choose(measure: Measure, columns: list[Profile], age: str | None) -> Guess | None:
    if measure != "hospital":
        columns = [
            each
            for each in columns
            if window_of(each.name) or not any(each.is_window_on(other) for other in columns[:8] if other is not each)
        ]
    splits = zip(columns, split_names([each.name for each in columns]), strict=True)
    ages = {each.name: split[0] for each, split in splits if split and not words.AVERAGE.within(each.name)}
    banded = [each for each in columns if each.name in ages]
    bands = parse_bands([split[0] for name in ages if (split := split_name(name))])
    has_the_oldest = any(band and (band.high is None or band.high >= 89) for band in bands)
    whole = [each for each in columns if each.name not in ages and not re.search(r"\D\d0$", each.name)]
    # One that is named like the bands, with ages that were not understood, is neither the whole nor to be left out.
    stems = set(map(stem_of, ages))
    if any(stem_of(it.name) in stems - {it.name} and not window_of(it.name) for it in whole):
        whole, banded = [each for each in whole if stem_of(each.name) not in stems - {each.name}], []
    if len(banded) > 1 and not age and (not whole or (measure == "deaths" and has_the_oldest)):
        is_named = words.CUMULATIVE.within(banded[0].name)
        banded = [each for each in banded if words.CUMULATIVE.within(each.name) == is_named]
        cumulative = measure != "hospital" and 2 * sum(each.cumulative for each in banded) > len(banded)
        return Guess(value=[each.name for each in banded], age=None, cumulative=cumulative)
    best = _best(measure, whole) if whole else None
    return Guess(value=best.name, age=age, cumulative=measure != "hospital" and best.cumulative) if best else None


def _best(measure: Measure, columns: list[Profile]) -> Profile | None:
    plainest = min(_drawbacks(measure, each.name) for each in columns)
    rivals = [each for each in columns if _drawbacks(measure, each.name) == plainest]
    rivals = [each for each in rivals if not any(map(each.is_outlasted_by, rivals))] or rivals
    if measure == "hospital":
        best = min(rivals, key=lambda each: (not words.TOTAL.within(each.name), len(each.name)))
    else:
        # Smooth and far above another count of the same, it is those who are ill now.
        rivals = [each for each in rivals if not (_may_be_level(each) and _dwarfs(each, rivals))]
        rivals = [each for each in rivals if not any(each.share_of(other) < PART / 2 for other in rivals)] or rivals
        best = min(
            rivals,
            key=lambda each: (
                (window_of(each.name) or 0) > each.step,
                each.cumulative,
                _may_be_level(each),
                len(each.name),
            ),
        )
    own = words.other_words(best.name, measure)
    others = [each for each in columns if not _drawbacks(measure, each.name)[0]]
    others = [each for each in others if words.other_words(each.name, measure) != own]
    if not own or not others:
        return best
    # Its name narrows it in a way that is not understood, so it must be seen to hold the others.
    if measure == "hospital":
        is_whole = words.PRESENT.within(best.name) or words.TOTAL.within(best.name)
        alike = [each for each in others if _drawbacks(measure, each.name) == plainest]
        return best if is_whole and all(each.sums.mean() <= 1.05 * best.sums.mean() for each in alike) else None
    shares = [each.share_of(best) for each in others]
    is_sum = len(shares) > 1 and 0.95 < sum(shares) <= 1.001
    is_version = all(PART < share < 1 / PART for share in shares) and plainest[1] is False
    return best if is_sum or is_version or (words.TOTAL.within(best.name) and max(shares) <= 1) else None


def _may_be_level(column: Profile) -> bool:
    return column.moves_like == "level" and not words.NEW.within(column.name) and not window_of(column.name)


def _dwarfs(column: Profile, rivals: list[Profile]) -> bool:
    return any(column.share_of(other) > 3 for other in rivals if other.cumulative or words.NEW.within(other.name))


def _drawbacks(measure: Measure, name: str) -> tuple[bool, ...]:
    """Sorts a measure's columns by name, best first."""
    not_the_count = words.MEAN.within(name) or words.QUALIFIED.within(name)
    is_narrowed = bool(words.other_words(name, measure))
    has_disease = words.COVID.within(name) or words.INFLUENZA.within(name)
    if measure == "hospital":
        return not_the_count, not has_disease, not words.CURRENT.within(name), is_narrowed
    return not_the_count, not has_disease, is_narrowed, measure == "admissions" and not words.is_flow(name)
