"""What must not be added up without asking: possible totals, different measures and rates."""

from collections import Counter

import numpy as np

from model.core.errors import InputError
from model.core.mentions import condition, mention
from model.data.parse import vocabulary as words
from model.data.tables.labels import Dimension
from model.data.tables.records import COUNT_ROWS, Records
from model.data.totals.by_numbers import compare_with_rest
from model.data.totals.subsets import near_sums
from model.data.types import counted, quoted

ADD_ALL = "`find_totals = false` (--no-find-totals)"


def question_the_rest(records: Records, notes: list[str]) -> None:
    for column in records.key:
        if len(column.labels) < 2 or records.is_rate:
            continue
        is_group = [words.GROUP_OF_COUNTRIES.make_up(label) for label in column.labels]
        if any(is_group) and any(words.words_of(label) in words.COUNTRIES for label in column.labels):
            raise doubt(records, column, is_group.index(True), "may hold countries that are also listed")
        # Johns Hopkins leaves the province empty for a country's mainland.
        if words.words_of(column.name) == "province state" or (column.role == "age" and "" not in column.labels):
            continue
        verdicts = compare_with_rest(records, column.codes, records.apart_from(column))
        sizes = np.bincount(column.codes, records.sizes())
        largest = int(np.argsort(sizes, kind="stable")[-1])
        if column.role not in ("age", "sex"):
            if verdicts.doubtful.any():
                suspect = int(np.where(verdicts.doubtful, sizes, -1).argmax())
                raise doubt(records, column, suspect, "rises and falls with the other labels, and may be their total")
            _question_subtotals(records, column)
        if not verdicts.dominates[largest] or sizes[largest] < 0.45 * sizes.sum():
            continue
        names = [words.words_of(label) for label in column.labels]
        is_namesake = names[largest] in words.NAMESAKES and len(words.COUNTRIES.intersection(names)) == 1
        if not column.labels[largest] or is_namesake:
            raise doubt(records, column, largest, "is larger than the other labels together, and may be their total")
        if (len(column.labels) > 2 or verdicts.near[largest]) and column.role not in ("age", "sex"):
            notes.append(
                f"Added {records.cite(column, largest)} as one part, though it is at least as large as the others "
                f"together. If it is their total, set {condition('where', column.name, column.labels[largest])}."
            )


def _question_subtotals(records: Records, column: Dimension) -> None:
    for label, members in near_sums(records, column.codes):
        some = records.keep_series(members[column.codes])
        own = some.column(column.name)
        if compare_with_rest(some, own.codes, some.apart_from(own)).equal.any():
            parts = quoted([each for each in own.labels if each != column.labels[label]], 5)
            raise doubt(records, column, label, f"rises and falls with {parts}, and may be their total")


def doubt(records: Records, column: Dimension, code: int, reason: str) -> InputError:
    label = column.labels[code]
    return InputError(
        f"It is unclear what to add up: {records.cite(column, code)} {reason}. Use it alone with "
        f"{condition('where', column.name, label)}, leave it out with {condition('exclude', column.name, label)}, or "
        f"add every row with {ADD_ALL}.",
        field="where",
    )


def refuse_unlike(records: Records, chosen: list[str]) -> None:
    """Deaths are not added to cases, nor one disease to another, unless the user listed both for a `chosen` column."""
    for column in [*records.key, *records.attributes]:
        if len(column.labels) < 2 or column.role != "category" or words.matching(column.name, chosen):
            continue
        if _mixes_diseases(column):
            raise unlike(column, "diseases", next(filter(None, column.labels)))
        # In a list, each row is a person of their own, whatever became of them.
        if records.name == COUNT_ROWS or not any(column is each for each in records.key):
            continue
        meanings = [
            (*words.what_is_counted(label), words.CUMULATIVE.within(label), words.RATE.within(label))
            for label in column.labels[:50]
        ]
        telling = [meaning for meaning in meanings if any(meaning)]
        # Hospitals' names have such words too, but nearly all the same ones.
        mixed = 2 * len(telling) > len(meanings) and max(Counter(telling).values()) < 0.8 * len(telling)
        if words.names_measures(column.name) or mixed:
            raise unlike(column, "measures", column.labels[0])


def _mixes_diseases(column: Dimension) -> bool:
    """The types of one disease begin alike, or are only letters and numbers."""
    labels = [label for label in column.labels[:200] if not (words.is_total(label) or words.UNKNOWN.within(label))]
    if words.names_diseases(column.name):
        beginnings = {words.words_of(label).partition(" ")[0][:3] for label in labels}
        return sum(len(each) == 3 for each in beginnings) > 1
    known = (words.COVID, words.INFLUENZA, words.OTHER_DISEASE)
    return not words.HISTORY.within(column.name) and sum(any(map(it.within, labels)) for it in known) > 1


def unlike(column: Dimension, what: str, example: str) -> InputError:
    return InputError(
        f"Column {quoted([column.name])} holds different {what}, which cannot be added: {quoted(column.labels)}. "
        f"Choose one, as in {condition('where', column.name, example)}.",
        field="where",
    )


def refuse_adding_rates(records: Records) -> None:
    if records.is_rate and (column := next((each for each in records.key if len(each.labels) > 1), None)):
        what = {"share": "is a share", "percent": "is a share", "index": "is an index", "fractions": "has fractions"}
        otherwise = f"set {mention('value')} to a count"
        if records.unit == "fractions":
            otherwise = f"if these are people set {mention('unit', 'people')}"
        raise InputError(
            f"Column {quoted([records.name])} {what.get(records.unit or '', 'is a rate')}, which cannot be added "
            f"over the {counted(len(column.labels), 'label')} of {quoted([column.name])}. Choose one, as in "
            f"{condition('where', column.name, column.labels[-1])}, or {otherwise}.",
            field="where",
        )
