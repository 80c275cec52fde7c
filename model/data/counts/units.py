"""Whether numbers are people, and what a share or an index must be."""

import numpy as np

from model.core.errors import InputError
from model.core.mentions import mention
from model.core.result import FloatArray
from model.data.parse import vocabulary as words
from model.data.tables.records import Records
from model.data.totals.ambiguity import unlike

FEW_FRACTIONS = 0.2  # of the values, as where a backlog was shared among days
BY_CHANCE = 1e-4
REMEDY = (
    'For a rate, set `per`, as in 100000. Otherwise set `unit`: to "share" or "percent" for a share of visits or '
    'tests, to "index" for wastewater and the like, or to "people" for averages or estimates of people.'
)


def _has_odd_fractions(records: Records) -> bool:
    """Whether the values are fractions that neither the name nor a week's mean of people explains."""
    values = records.values[np.nan_to_num(records.values) != 0]
    if (np.abs(values - values.round()) > 1e-6).sum() <= FEW_FRACTIONS * len(values):
        return False
    name = records.meaning
    is_derived = words.MEAN.within(name) or words.ESTIMATE.within(name)
    if is_derived and (words.measures_in(name) or words.COUNT.within(name)) and values.max() > 1:
        return False
    # A moving mean begins with fewer days.
    return not _are_sevenths(records.values[records.days >= records.days.min() + 6])


def _are_sevenths(values: FloatArray) -> bool:
    """To within their rounding, and in so many different values that it is not chance."""
    values = np.unique(values[np.nan_to_num(values) > 0])
    decimals = next((it for it in range(1, 6) if np.allclose(values, values.round(it), rtol=0, atol=1e-9)), 6)
    reach, sevenths = 3.5 * 10.0**-decimals + 1e-9, 7 * values
    return bool((np.abs(sevenths - sevenths.round()) <= reach).all() and (2 * reach) ** len(values) < BY_CHANCE)


def may_be_rates(records: Records) -> bool:
    """For a sum that no model takes. There, fractions that are named as people may be estimates of them."""
    is_named = words.measures_in(records.meaning) and np.nanmax(records.values) > 1
    return not is_named and _has_odd_fractions(records)


def _refuse_people_among_shares(records: Records) -> None:
    """The fractions may all be under other labels than the people."""
    for column in (each for each in records.key if each.role == "category"):
        has_fractions = np.bincount(column.codes[records.series], np.nan_to_num(records.values) % 1) > 0
        is_whole = ~has_fractions & (np.bincount(column.codes, records.sizes()) > 0)
        if is_whole.any():
            raise unlike(column, "measures", column.labels[int(is_whole.argmax())])


def refuse_unless_people(records: Records) -> None:
    if words.RATE.within(words.NO_RATE.without(records.meaning)):
        why = "are named like a rate, a share or a concentration"
    elif _has_odd_fractions(records):
        _refuse_people_among_shares(records)
        why = f"have fractions, such as {records.values[np.nan_to_num(records.values) % 1 > 0][-1]:.6g}"
    else:
        return
    raise InputError(f"The values of {records.named} {why}, so they were not taken for people. {REMEDY}", field="unit")


def check_samples(records: Records, values: FloatArray) -> list[str]:
    """Refuses `values` that the records' unit cannot have. Gives warnings."""
    name, least, most = records.named, np.nanmin(values), np.nanmax(values)
    if least < 0:
        raise InputError(
            f"The values of {name} go down to {least:.6g}, and must rise and fall in step with infections. Choose a "
            f"column that is no change, score or logarithm, or name a code for no value in {mention('missing')}.",
            field="value",
        )
    if records.unit != "index" and most > (1 if records.unit == "share" else 100):
        remedy = 'If they are percentages, set `unit = "percent"`.'
        if most > 100:
            remedy = 'If they are a rate, set `per` in place of `unit`, and otherwise `unit = "index"`.'
        limit = "a share is at most 1" if records.unit == "share" else "a percentage is at most 100"
        raise InputError(f"The values of {name} reach {most:.6g}, and {limit}. {remedy}", field="unit")
    if words.LOGARITHM.within(records.meaning):
        return [f"The values of {name} are named like logarithms. If they are, R is far too near 1: give plain values."]
    return []
