"""Differences between results, draw by draw wherever the same draws went through both."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from model.catalogue import load_model
from model.core import words
from model.core.conditional import applies
from model.core.definition import Quantity
from model.core.errors import InputError
from model.core.notes import texts
from model.core.result import RESULT_VERSION, FloatArray, Result, interval
from model.core.settings import Scenario

MOST_COMPARED = 6
UNPAIRED_POINTS = 300  # quantiles of each side; all their pairs stand for the difference of independent draws


@dataclass(frozen=True, kw_only=True)
class Difference:
    """Other minus base, draw by draw: its median, its 90% interval, and the share of draws in which it is below zero.

    `mean` is the difference of the two summaries. Only it may stand beside them: a few bad draws can give the median
    the other sign.
    """

    median: float
    low: float
    high: float
    chance_lower: float
    mean: float

    def to_dict(self) -> dict[str, float]:
        return {key: value for key, value in asdict(self).items() if key != "mean"}


@dataclass(frozen=True, kw_only=True)
class Contrast:
    """One result against the baseline. `notes` say what could not be paired or compared, and why.

    `differences` has the summary's top-level keys, and `nested` those inside its groups, such as `mean_open.school`.
    `unlike` has each figure that is left out, by its label, with the fields that give it another meaning.
    """

    differences: dict[str, Difference]
    paired: bool
    caveats: list[str]
    nested: dict[str, Difference] = field(default_factory=dict)
    unlike: dict[str, list[str]] = field(default_factory=dict)

    @property
    def notes(self) -> list[str]:
        return [*self.caveats, *([not_compared(self.unlike)] if self.unlike else [])]


@dataclass(frozen=True)
class Comparison:
    """Results side by side. The first is the baseline.

    Attributes:
        results: the `Result` of each scenario. `compare` runs them.

    Example:
        >>> comparison = lockdownlab.compare({"model": "outbreak"}, {"model": "outbreak", "policy": "fixed"})
        >>> comparison.names, comparison.contrasts[0].paired
        (['Scenario 1', 'Scenario 2'], True)
    """

    results: Sequence[Result]

    @property
    def names(self) -> list[str]:
        """Each scenario's name, made unique."""
        names: list[str] = []
        for number, result in enumerate(self.results, start=1):
            name = result.scenario["name"].strip() or f"Scenario {number}"
            while name in names:
                name += f" ({number})"
            names.append(name)
        return names

    @cached_property
    def contrasts(self) -> list[Contrast]:
        """One for each result after the baseline."""
        return [contrast(self.results[0], other) for other in self.results[1:]]

    @cached_property
    def dominated_by(self) -> list[int | None]:
        """For each result, the index of one that is no worse in harm and in restriction, and better in one."""
        return [
            next((index for index, rival in enumerate(self.results) if _dominates(rival, result)), None)
            for result in self.results
        ]

    def ranked(self, key: str) -> list[int]:
        """The positions of the baseline and of those that can be set against it on a summary key, the lowest first.

        A shorter plan or a milder virus does less harm, but is no better policy. So if any face the baseline's
        epidemic, the others are left out.
        """
        rivals = [index for index, it in enumerate(self.contrasts, start=1) if key in it.differences]
        alike = [index for index in rivals if face_same_epidemic(self.results[0], self.results[index])]
        return sorted([0, *(alike or rivals)], key=lambda index: self.results[index].summary[key]) if rivals else []

    @property
    def cheapest(self) -> int | None:
        """The position of the lowest mean cost, or None if no cost can be compared with the baseline's."""
        return next(iter(self.ranked(load_model(self.results[0].scenario["model"]).cost)), None)

    def to_dict(self) -> dict[str, Any]:
        """The JSON data that `lockdownlab compare` prints."""
        return {
            "version": RESULT_VERSION,
            "names": self.names,
            "scenarios": [result.scenario for result in self.results],
            "summaries": [result.summary for result in self.results],
            "differences": [{key: gap.to_dict() for key, gap in it.differences.items()} for it in self.contrasts],
            "mean_differences": [{key: gap.mean for key, gap in it.differences.items()} for it in self.contrasts],
            "cheapest": self.cheapest,
            "paired": [it.paired for it in self.contrasts],
            "notes": [list(it.notes) for it in self.contrasts],
            "warnings": [texts(result.coded_notes, "warning") for result in self.results],
            "dominated_by": list(self.dominated_by),
        }


def check_count(scenarios: Sequence[Scenario], fewest: int = 2) -> None:
    if not fewest <= len(scenarios) <= MOST_COMPARED:
        raise InputError(
            f"A comparison takes {fewest} to {MOST_COMPARED} scenarios, the baseline first, but has {len(scenarios)}."
        )


def contrast(base: Result, other: Result) -> Contrast:
    if base.scenario["model"] != other.scenario["model"]:
        reason = "Its model has other places, dates and measures than the baseline's, so no differences are given."
        return Contrast(differences={}, paired=False, caveats=[reason])
    paired = base.pairing == other.pairing
    differences: dict[str, Difference] = {}
    nested: dict[str, Difference] = {}
    unlike: dict[str, list[str]] = {}
    caveats = []
    if not paired:
        caveats.append(
            "It rests on other data or other random draws than the baseline, so the two cannot be paired. The "
            "differences treat them as independent."
        )
    if _period(base) != _period(other):
        caveats.append("It covers other days than the baseline, so totals are over different periods.")
    quantities = load_model(base.scenario["model"]).summary
    for key in base.summary | dict.fromkeys(quantities):
        if not (is_number(base.value(key)) and is_number(other.value(key))):
            continue
        quantity = quantities.get(key, Quantity(key))
        if names := unlike_fields(quantity, [base, other]):
            unlike[quantity.label] = names
        else:
            (nested if "." in key else differences)[key] = _difference(base, other, key, paired)
    return Contrast(differences=differences, paired=paired, caveats=caveats, nested=nested, unlike=unlike)


def not_compared(unlike: Mapping[str, Sequence[str]]) -> str:
    """One sentence for all of a `Contrast.unlike`."""
    first, *others = unlike
    fields = words.listed(list(dict.fromkeys(f"`{name}`" for names in unlike.values() for name in names)))
    if not others:
        return f"{first} is not compared, because its meaning changes with {fields}."
    more = f"{len(others)} more figure{'s' * (len(others) > 1)}"
    return f"{first} and {more} are not compared, because their meaning changes with {fields}."


def unlike_fields(quantity: Quantity, results: Sequence[Result]) -> list[str]:
    """The fields that define the quantity and are not the same in all the results."""
    return [
        name
        for name in quantity.defined_by
        if any(result.scenario[name] != results[0].scenario[name] for result in results)
    ]


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _period(result: Result) -> tuple[Any, Any]:
    return result.series[result.axis][0], result.series[result.axis][-1]


def _draws(result: Result, key: str) -> FloatArray:
    return np.array(result.samples.get(key, [result.value(key)]), dtype=np.float64)


def _difference(base: Result, other: Result, key: str, paired: bool) -> Difference:
    before, after = _draws(base, key), _draws(other, key)
    if paired and (shared := min(before.size, after.size)) > 1:
        gaps = after[:shared] - before[:shared]
    else:
        gaps = np.subtract.outer(_thinned(after), _thinned(before)).ravel()
    low, high = interval(gaps)
    return Difference(
        median=float(np.median(gaps)),
        low=low,
        high=high,
        chance_lower=float((gaps < 0).mean()),
        mean=other.value(key) - base.value(key),
    )


def _thinned(draws: FloatArray) -> FloatArray:
    if draws.size <= UNPAIRED_POINTS:
        return draws
    return np.asarray(np.quantile(draws, (np.arange(UNPAIRED_POINTS) + 0.5) / UNPAIRED_POINTS))


def face_same_epidemic(one: Result, other: Result) -> bool:
    """Whether they share data, draws, days and disease, so that a difference between them is down to policy."""
    if any(of(one) != of(other) for of in (lambda it: it.scenario["model"], lambda it: it.pairing, _period)):
        return False
    model = load_model(one.scenario["model"])
    in_use = (name for name in model.epidemic if applies(model.scenario, name, one.scenario))
    return all(one.scenario[name] == other.scenario[name] for name in in_use)


def _dominates(rival: Result, result: Result) -> bool:
    """Judged on means."""
    if not face_same_epidemic(rival, result):
        return False
    model = load_model(result.scenario["model"])
    keys = (model.harm, model.restriction)
    if any(unlike_fields(model.summary[key], [rival, result]) for key in keys):
        return False
    gaps = [rival.summary[key] - result.summary[key] for key in keys]
    return max(gaps) <= 0 and min(gaps) < 0
