"""A column that was chosen for one measure, and looks like another."""

import numpy as np

from model.core.errors import InputError
from model.core.mentions import condition, mention
from model.data.counts.shapes import moves_like, never_falls, window_of
from model.data.parse import vocabulary as words
from model.data.tables.records import COUNT_ROWS, Records
from model.data.types import Measure, Selection, Series, quoted

LONG_RISE = 14  # reports without a fall, which a first wave can also give
ENDLESS_RISE = 90
NEEDED = "Choose the column of people who are in hospital on each day"


def check_level(records: Records, series: Series, selection: Selection) -> list[str]:
    """Warnings on people in hospital. What must be a running total is refused, unless `cumulative` is false."""
    name, meaning, sums = records.named, records.meaning, series.values.sum(axis=1)
    rise = never_falls(sums)
    is_named = words.CUMULATIVE.within(meaning)
    if selection.cumulative is None and rise and (is_named or rise >= ENDLESS_RISE):
        raise InputError(
            f"The values of {name} never fall, so they are a running total of all who were ever admitted. {NEEDED}. "
            f"If this is that column, set {mention('cumulative')} to false.",
            field="value",
        )
    longest = 3 * LONG_RISE if words.PRESENT.within(meaning) else 1 if words.TOTAL.within(meaning) else LONG_RISE
    if is_named or rise >= longest:
        why = "never fall" if rise else "are called cumulative"
        return [f"The values of {name} {why}, as a running total of admissions would. {NEEDED}, if this is not it."]
    is_flow = words.is_flow(meaning) or (window_of(meaning) and not words.PRESENT.within(meaning))
    if is_flow or (moves_like(sums) == "events" and not words.PRESENT.within(meaning)):
        why = "are named like" if is_flow else "jump from day to day like"
        return [
            f"The values of {name} {why} admissions, which are far fewer than the people in hospital. {NEEDED}, if "
            "this is not it. `lockdownlab track` takes admissions, as [admissions]."
        ]
    return []


def _refuse_other_outcomes(people: Records, measure: Measure, selection: Selection) -> None:
    """A list of cases may say which of them died, or were admitted."""
    for column in people.key:
        own = [label for label in column.labels if measure in words.measures_in(label)]
        others = [label for label in column.labels if label not in own]
        is_outcome = measure == "deaths" or any(map(words.RECOVERED.within, others))
        is_chosen = words.matching(column.name, [*selection.where, *selection.exclude])
        if own and others and is_outcome and column.role == "category" and not is_chosen:
            raise InputError(
                f"Column {quoted([column.name])} shows that not everyone in the list counts as {measure}: it has "
                f"{quoted(column.labels)}. Choose the rows, as in {condition('where', column.name, own[0])}.",
                field="where",
            )


def check_measure(records: Records, series: Series, measure: Measure, selection: Selection) -> list[str]:
    name, meaning = records.named, records.meaning
    if records.name == COUNT_ROWS and measure != "cases":
        _refuse_other_outcomes(records, measure, selection)
    if records.unit is None and records.is_rate and (np.nan_to_num(records.values) % 1).any():
        return [f"The values of {name} look like a rate, and a count of people is needed. Check {mention('value')}."]
    named = words.measures_in(meaning)
    if named and measure not in named and {measure, *named} != {"hospital", "admissions"}:
        return [f"Read {name} as {measure}, but its name speaks of {named[0]}. Check {mention('value')}."]
    if measure == "admissions" and not words.is_flow(meaning):
        is_daily = series.spans.max() == 1
        if words.PRESENT.within(meaning) or (is_daily and moves_like(series.values.sum(axis=1)) == "level"):
            return [f"The values of {name} look like people in hospital, not admissions. If so, use [hospital]."]
    return []
