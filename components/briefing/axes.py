"""A Plotly axis on paper: its range, its ticks, and where a value falls on it."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from components.briefing.markup import Spec
from model.core import words

MOST_DECADES = 8
FAR_OUTSIDE = 5  # lengths of the axis, beyond which a runaway line is cut short


@dataclass(frozen=True)
class Axis:
    """From `low` and `high` to the pixels `start` and `end`.

    As in Plotly, those are logarithms on a logarithmic axis, and places in `categories` on an axis of names.
    """

    spec: Spec
    categories: Sequence[str] = ()
    low: float = 0
    high: float = 1
    start: float = 0
    end: float = 1

    @classmethod
    def fitted(cls, spec: Spec, values: Sequence[Any], margin: float) -> Self:
        """With the range of `spec`, or else that of the values and a `margin`, as a share of it, at each end."""
        names = [] if spec.get("type") == "date" else [value for value in values if isinstance(value, str)]
        axis = cls(spec, list(dict.fromkeys(names)))
        if "range" in spec:
            low, high = (axis.number(end) if isinstance(end, str) else end for end in spec["range"])
            return replace(axis, low=low, high=high if high != low else low + 1)
        numbers = [number for value in values if value is not None and math.isfinite(number := axis.number(value))]
        low, high = min(numbers, default=0), max(numbers, default=1)
        if axis.is_log and "tickvals" not in spec:
            top = math.floor(high) + 1
            return replace(axis, low=max(math.floor(low), top - MOST_DECADES), high=top)
        if spec.get("rangemode") == "tozero" and low >= 0:
            return replace(axis, low=0, high=high * (1 + margin) or 1)
        room = margin * (high - low) if high > low else 1 if axis.is_dated else 0.05 * abs(high) or 1
        return replace(axis, low=low - room, high=high + room)

    @property
    def is_log(self) -> bool:
        return self.spec.get("type") == "log"

    @property
    def is_dated(self) -> bool:
        return self.spec.get("type") == "date"

    @property
    def is_visible(self) -> bool:
        return bool(self.spec.get("visible", True))

    @property
    def title(self) -> str:
        return str(self.spec.get("title", {}).get("text", ""))

    def number(self, value: Any) -> float:
        if isinstance(value, str):
            return datetime.date.fromisoformat(value).toordinal() if self.is_dated else self.categories.index(value)
        if self.is_log:
            return math.log10(value) if value > 0 else -math.inf
        return float(value)

    def pixel(self, number: float) -> float:
        share = min(max((number - self.low) / (self.high - self.low), -FAR_OUTSIDE), FAR_OUTSIDE)
        return round(self.start + share * (self.end - self.start), 1)

    def __call__(self, value: Any) -> float:
        return self.pixel(self.number(value))

    def holds(self, number: float) -> bool:
        return min(self.low, self.high) - 1e-9 <= number <= max(self.low, self.high) + 1e-9

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Each tick's number and label."""
        if not self.is_visible or not self.spec.get("showticklabels", True):
            return []
        if self.categories:
            return list(enumerate(self.categories))
        if self.is_dated:
            return self._dates(most)
        if "tickvals" in self.spec:
            given = zip(map(self.number, self.spec["tickvals"]), self.spec["ticktext"], strict=True)
            return [tick for tick in given if self.holds(tick[0])]
        if self.is_log:
            return [(power, self._label(10.0**power)) for power in _multiples(self.low, self.high, 1)]
        return [(value, self._label(value)) for value in round_values(self.low, self.high, most + 1)]

    def _label(self, value: float) -> str:
        is_share = "%" in self.spec.get("tickformat", "")
        return f"{words.about(100 * value, 4)}%" if is_share else words.about(value, 4)

    def _dates(self, most: int) -> list[tuple[float, str]]:
        days = [datetime.date.fromordinal(int(day)) for day in _multiples(self.low, self.high, 1)]
        months = [day for day in days if day.day == 1]
        chosen = months if len(months) >= 3 else days
        return [
            (day.toordinal(), f"{day:%b %Y}" if chosen is months else f"{day.day} {day:%b}")
            for day in chosen[:: math.ceil(len(chosen) / most)]
        ]


def round_values(low: float, high: float, most: int) -> list[float]:
    """Round numbers from `low` to `high`, with at most `most` steps between them."""
    power = 10 ** math.floor(math.log10((high - low) / most))
    step = next(power * size for size in (1, 2, 5, 10, 20) if (high - low) / (power * size) <= most)
    return _multiples(low, high, step)


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [step * index for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
