"""Labels that are versions or estimates of one quantity, and not parts of it."""

from itertools import combinations

import numpy as np

from model.core.errors import InputError
from model.core.result import FloatArray
from model.data.parse import vocabulary as words
from model.data.tables.labels import Dimension
from model.data.tables.records import Records
from model.data.totals.ambiguity import ADD_ALL
from model.data.totals.subsets import by_day
from model.data.types import condition, quoted

MOST_VERSIONS = 8
FEWEST_DAYS = 5


def refuse_versions(records: Records, chosen: list[str]) -> None:
    """Asks which to use, unless the user listed the labels of one of the `chosen` columns."""
    for column in records.key:
        if len(column.labels) < 2 or column.role != "category" or words.matching(column.name, chosen):
            continue
        if all(words.ONE_SEX.equals(label) or words.UNKNOWN.within(label) for label in column.labels):
            continue
        if found := _by_name(column) or _by_numbers(records, column):
            pair, reason = found
            sizes = np.bincount(column.codes, records.sizes())
            one, other = (column.labels[code] for code in sorted(pair, key=lambda code: -sizes[code]))
            raise InputError(
                f"Column {quoted([column.name])} may hold versions of the same count: {quoted([one])} and "
                f"{quoted([other])} {reason}. Choose one, as in {condition('where', column.name, one)}. Only if they "
                f"count different people, add every row with {ADD_ALL}.",
                field="where",
            )


def _by_name(column: Dimension) -> tuple[tuple[int, int], str] | None:
    named = [code for code, label in enumerate(column.labels[:50]) if words.ESTIMATE.within(label)]
    if words.METHOD.within(column.name) or words.VERSION.make_up(column.name) or 2 * len(named) >= len(column.labels):
        first, second, *_ = dict.fromkeys([*named, 0, 1])
        return (first, second), "are named like two estimates"
    return None


def _by_numbers(records: Records, column: Dimension) -> tuple[tuple[int, int], str] | None:
    if len(column.labels) > 10 * MOST_VERSIONS:
        return None
    sums = by_day(records, column.codes)
    sizes = np.abs(sums).sum(axis=1)
    largest = [code for code in np.argsort(-sizes)[:MOST_VERSIONS].tolist() if sizes[code] >= 0.01 * sizes.sum()]
    alike = {}
    for one, other in combinations(largest, 2):
        shared = (sums[one] != 0) & (sums[other] != 0)
        if shared.sum() >= 3 and (reason := _likeness(sums[one, shared], sums[other, shared], len(sizes) <= 3)):
            alike[one, other] = reason
    # Among many parts, some two are alike by chance.
    involved = {code for pair in alike for code in pair}
    return next(iter(alike.items())) if alike and len(involved) > 0.6 * len(largest) else None


def _likeness(one: FloatArray, other: FloatArray, are_few: bool) -> str | None:
    """Two parts of like size also share their waves, so this is ground to ask, and never to choose."""
    equal = one == other
    if equal.mean() >= 0.5 and len(np.unique(one[equal & (one >= 10)])) >= 3:
        return "are equal on most days"
    ratio = other.sum() / one.sum() if one.sum() > 0 else 0
    if len(one) < FEWEST_DAYS or one.mean() < 5 or not (0.75 if are_few else 0.9) <= ratio <= 1.34:
        return None
    for days in (1, 7)[: 1 + (len(one) >= 28)]:  # By date of report and by date of event agree only over weeks.
        first, second = (np.convolve(each, np.ones(days), "valid") for each in (one, other / ratio))
        apart = np.abs(first - second).mean()
        if apart <= 0.4 * np.abs(first - first.mean()).mean() and apart <= 0.2 * first.mean():
            return "stay close to each other"
    return None
