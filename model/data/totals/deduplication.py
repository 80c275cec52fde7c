"""Leaves each person counted once: a total is never added to its parts.

A total of a whole column is preferred to its parts, because it also holds those who are in no part. Subtotals give way
to their parts. What neither labels nor numbers settle is an error.
"""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np

from model.core.result import FloatArray
from model.data.cells.grid import combined, firsts, how_many, ranked
from model.data.parse import vocabulary as words
from model.data.parse.dates import iso
from model.data.tables.labels import Dimension
from model.data.tables.records import Records
from model.data.totals.age_groups import bands_of, keep_banded, without_overlaps
from model.data.totals.ambiguity import doubt, question_the_rest
from model.data.totals.breakdowns import one_breakdown
from model.data.totals.by_numbers import compare_with_rest
from model.data.totals.subsets import sums_of_others
from model.data.types import ALL_AGES, Mask, quoted

TOTAL_CODES = frozenset(["", "0", "00", "000", "0.0", "99", "999", "-1"])
TOTAL_LETTERS = frozenset(["t", "_t", "b", "p"])
MOST_ATTRIBUTES = 6


def count_once(records: Records, *, by_age: bool, events: bool, notes: list[str]) -> Records:
    """With `events`, parts stand in on days that lack their total. With `by_age`, ages keep their parts."""
    records = _without_of_which(replace(records, gaps_are_zero=events), notes)
    for _ in range(3):  # Removing one layer of totals can lay bare the next.
        before = len(records.values)
        wholes = {column.name: found for column in records.key if (found := _whole(records, column)) is not None}
        if by_age:
            records, wholes = keep_banded(records, wholes, notes)
        records = _prefer_totals(records, wholes, events, notes)
        records = without_overlaps(records, finest=by_age, notes=notes)
        for name in [column.name for column in records.key if column.role != "age"]:
            records = _without_subtotals(records, name, notes)
        records = one_breakdown(records, notes)
        if not by_age:
            records = _grand_total(records, notes)
        if len(records.values) == before or records.count == 1:
            break
    question_the_rest(records, notes)
    return records


def _without_of_which(records: Records, notes: list[str]) -> Records:
    for name in [column.name for column in records.key]:
        column = records.column(name)
        within = np.array([words.OF_WHICH.starts(label) for label in column.labels])[column.codes]
        if within.any() and not within.all():
            labels = quoted(column.take(within).labels)
            notes.append(f"Left out {labels} in column {quoted([name])}, which other rows already hold.")
            records = records.keep_series(~within)
    return records


def _spellings(records: Records, column: Dimension) -> list[list[str]]:
    """For each label, itself and what other columns call the same thing."""
    twins = [each for each in records.attributes if column.determines(each) and each.determines(column)]
    first = firsts(column.codes)
    return [
        [label, *(each.labels[each.codes[first[code]]] for each in twins)] for code, label in enumerate(column.labels)
    ]


def _whole(records: Records, column: Dimension) -> str | None:
    """The label that stands for all the others of this column."""
    if len(column.labels) < 2:
        return None
    spellings = _spellings(records, column)
    sizes = np.bincount(column.codes, records.sizes()).astype(float)
    bands = bands_of(column)
    named = np.array(
        [band == ALL_AGES or any(map(words.is_total, names)) for names, band in zip(spellings, bands, strict=True)]
    )
    if named.any():
        label = int(np.where(named, sizes, -1).argmax())
        if records.is_rate or not _is_outweighed(records, column, label):
            return column.labels[label]
    if records.is_rate:
        return "" if "" in column.labels else None

    verdicts = compare_with_rest(records, column.codes, records.apart_from(column))
    codes = TOTAL_CODES | (TOTAL_LETTERS if column.role in ("age", "sex") else set())
    hinted = np.array([label.casefold() in codes for label in column.labels])
    is_band = np.array([band is not None for band in bands])
    says_total = np.array([words.is_subtotal(label) for label in column.labels])
    lone_total = says_total & (says_total.sum() == 1)
    found = (
        (verdicts.equal & ~is_band)
        | (verdicts.near & hinted)
        | (verdicts.dominates & _lone_country(records, column, spellings))
        | (verdicts.covers & (lone_total | _stem_of_codes(spellings)) & ~is_band)
        | (verdicts.covers & _odd_age(column, is_band))
        | ((verdicts.covers | verdicts.doubtful) & _third_sex(column, sizes))
    )
    if (found & ~verdicts.covers).any():  # The total of all but a small part, which must not be lost.
        found[sums_of_others(records, column.codes)] = False
    return column.labels[int(np.where(found, sizes, -1).argmax())] if found.any() else None


def _odd_age(column: Dimension, is_band: Mask) -> Mask:
    """(label,) among age bands, one that is neither a band nor unknown."""
    odd: Mask = ~is_band & ~column.is_unknown & (is_band.sum() > 1)
    return odd


def _third_sex(column: Dimension, sizes: FloatArray) -> Mask:
    """(label,) one that is as large as the two sexes together, and is not that of the unknown."""
    found = np.zeros(len(sizes), bool)
    known = np.flatnonzero(~column.is_unknown)
    if column.role == "sex" and len(known) > 2:
        smaller, larger, top = known[np.argsort(sizes[known])[-3:]]
        is_sex = [words.ONE_SEX.equals(column.labels[label]) for label in (smaller, larger, top)]
        is_pair = all(is_sex[:2]) or 2 * sizes[smaller] > sizes[larger]
        found[top] = is_pair and not is_sex[2] and sizes[top] >= 0.98 * (sizes[smaller] + sizes[larger])
    return found


def _stem_of_codes(spellings: list[list[str]]) -> Mask:
    """(label,) a code that all the others extend, as ES_MD and ES30 do ES."""
    stems = np.zeros(len(spellings), bool)
    for codes in zip(*spellings, strict=True):
        stem = min(codes, key=len)
        longer = re.compile(rf"{re.escape(stem)}(?:[-_.]\w+|\d\w*)")
        if re.fullmatch("[A-Z]{2,3}", stem) and all(longer.fullmatch(code) for code in codes if code != stem):
            stems[codes.index(stem)] = True
    return stems


def _lone_country(records: Records, column: Dimension, spellings: list[list[str]]) -> Mask:
    """(label,) a country among places that are no countries, and so are probably its own."""
    names = [{words.words_of(name) for name in each} for each in spellings]
    nested = any(each & words.UNIONS for each in names)
    known = (words.COUNTRIES | words.UNIONS) - words.NAMESAKES - (words.WITHIN_UNIONS if nested else set())
    countries = np.array([bool(each & known) for each in names])
    # Swiss files list Liechtenstein as FL, which elsewhere is Florida.
    another = any(each & words.NAMESAKES for each in names) or (len(names) == 2 and any("fl" in each for each in names))
    headings = [column.name, *(each.name for each in records.attributes if len(each.labels) > 1)]
    all_codes = all(max(map(len, each)) <= 4 for each in spellings)
    of_countries = any(map(words.COUNTRY.within, headings)) or (all_codes and not words.PART.within(column.name))
    return countries & (countries.sum() == 1) & (not of_countries and not another)


def _is_outweighed(records: Records, column: Dimension, label: int) -> bool:
    """Whether a single part is far larger than a supposed total, such as a place that is called "National"."""
    is_total = (column.codes == label)[records.series]
    cells = combined(len(is_total), [records.apart_from(column)[records.series], records.days])
    values = np.abs(np.nan_to_num(records.values))
    shared = np.bincount(cells, is_total & ~np.isnan(records.values))[cells] > 0
    sums = np.bincount(column.codes[records.series], values * shared)
    return bool(sums.max() > 1.5 * sums[label] > 0)


def _prefer_totals(records: Records, wholes: dict[str, str], events: bool, notes: list[str]) -> Records:
    """Series are sorted by which of their labels are totals. Where two such kinds cover the same people, one goes."""
    columns = [each for each in records.key if wholes.get(each.name) in each.labels]
    kinds = np.zeros(records.count, np.int64)
    for bit, column in enumerate(columns):
        kinds |= (column.codes == column.labels.index(wholes[column.name])).astype(np.int64) << bit
    present = sorted(set(kinds.tolist()), key=lambda kind: -kind.bit_count())
    members = {kind: np.flatnonzero((kinds == kind)[records.series] & ~np.isnan(records.values)) for kind in present}
    kept = np.ones(len(records.values), bool)
    stands_in_for = np.full(len(records.values), -1)
    for wide, narrow in combinations(present, 2):
        ones, others = (members[kind][kept[members[kind]]] for kind in (wide, narrow))
        if len(ones) and len(others):
            groups = records.apart_from(*(each for bit, each in enumerate(columns) if (wide | narrow) >> bit & 1))
            both = np.r_[ones, others]
            is_wide = np.arange(len(both)) < len(ones)
            lost = _losers(records, both, groups[records.series[both]], is_wide, wide & narrow == narrow, events)
            kept[both[lost]] = False
            if wide & narrow == narrow:
                total_of = np.full(how_many(groups), -1)
                totals = records.series[ones[kept[ones]]]
                total_of[groups[totals]] = totals
                others = others[stands_in_for[others] < 0]
                stands_in_for[others] = total_of[groups[records.series[others]]]
    moved = kept & (stands_in_for >= 0)
    # Empty cells go with their series.
    kept &= (np.bincount(records.series, kept & ~moved & ~np.isnan(records.values), records.count) > 0)[records.series]
    for column in columns:
        label = column.labels.index(wholes[column.name])
        is_total = (column.codes == label)[records.series]
        if not kept.all():
            used = "was used in place of them" if (kept & is_total).any() else "was left out, and its parts were used"
            notes.append(f"Found that {records.cite(column, label)} is a total of the other labels. It {used}.")
    if not moved.any():
        return records.keep(kept)
    notes.append(f"Where a total was missing, first on {iso(records.days[moved].min())}, its parts were added up.")
    return records.merge(np.where(moved, stands_in_for, records.series), kept | moved)


def _losers(records: Records, both: np.ndarray, groups: np.ndarray, is_wide: Mask, nested: bool, events: bool) -> Mask:
    """Which of the records `both` to drop, where wide and narrow ones share a group."""

    def shared(slots: np.ndarray) -> Mask:
        return ((np.bincount(slots, is_wide) > 0) & (np.bincount(slots, ~is_wide) > 0))[slots]

    cells = combined(len(both), [groups, records.days[both]])
    same_day, values = shared(cells), records.values[both]
    wide_sum, narrow_sum = (np.abs(values[same_day & side].sum()) for side in (is_wide, ~is_wide))
    complete = 0.9 * wide_sum <= narrow_sum <= 1.02 * wide_sum and not records.is_rate
    if complete and events:
        return same_day & ~is_wide
    wide_days, narrow_days = (len(ranked(cells[shared(groups) & side])[0]) for side in (is_wide, ~is_wide))
    # A total on few of the days, such as one for the whole period, cannot stand for the others.
    fewer_days = wide_days < narrow_days * (1 if complete else 0.5)
    narrow_wins = fewer_days or (not nested and narrow_sum > wide_sum)
    return shared(groups) & (is_wide if narrow_wins else ~is_wide)


def _without_subtotals(records: Records, name: str, notes: list[str]) -> Records:
    column = records.column(name)
    if len(column.labels) < 2 or records.is_rate:
        return records
    dropped = np.isin(column.codes, sums_of_others(records, column.codes))
    groups, sizes = records.apart_from(column), records.sizes()
    is_named = np.array([words.is_subtotal(label) for label in column.labels])[column.codes]
    unproven = is_named & ~dropped & (np.bincount(groups, ~is_named)[groups] > 0)
    if sizes[unproven].sum() > 1.25 * sizes[~is_named & ~dropped].sum():
        suspect = column.codes[np.where(unproven, sizes, -1).argmax()]
        raise doubt(records, column, suspect, "is called a total, but the other rows cannot hold all of its parts")
    if (dropped := dropped | unproven).any():
        labels = quoted(column.take(dropped).labels)
        notes.append(f"Left out {labels} in column {quoted([name])}: each is a total of other rows, which were used.")
        records = records.keep_series(~dropped)

    for parent_name in [each.name for each in records.attributes[:MOST_ATTRIBUTES]]:
        column, parent = records.column(name), records.column(parent_name)
        if 1 < len(parent.labels) < len(column.labels) and column.determines(parent):
            groups = combined(records.count, [records.apart_from(column), parent.codes])
            is_total = compare_with_rest(records, column.codes, groups).equal[column.codes]
            if is_total.any():
                labels = quoted(column.take(is_total).labels)
                notes.append(f"Used {labels} in column {quoted([name])} as the totals of each {quoted([parent.name])}.")
                records = records.keep_series(is_total | (np.bincount(groups, is_total)[groups] == 0))
    return records


def _grand_total(records: Records, notes: list[str]) -> Records:
    """One series that is the total over several columns at once, with no subtotals to lead up to it."""
    if sum(len(each.labels) > 1 for each in records.key) < 2 or records.is_rate:
        return records
    verdicts = compare_with_rest(records, np.arange(records.count), np.zeros(records.count, np.int64))
    hinted = np.all(
        [np.isin(each.labels, list(TOTAL_CODES))[each.codes] for each in records.key if len(each.labels) > 1], axis=0
    )
    found = verdicts.equal | (verdicts.near & hinted)
    if not found.any():
        return records
    notes.append(
        f"The series from row {records.rows[found][0]} is the total of all others, and was used in their place."
    )
    return records.keep_series(found)
