"""One figure across scenarios. All are means, and differences are worked out from the figures as they are printed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from model.catalogue import load_model
from model.comparison import is_number
from model.core import words
from model.core.definition import Quantity
from model.core.result import Result

NARROW = 0.1  # the width of a range, as a share of its value
BLURRED = 0.05  # the share of a difference that rounding its two figures may take or add
TIMES_FROM = 2
MONEY_SIZES = {"million": "m", "billion": "bn", "trillion": "tn"}
NO_DIFFERENCE = "about the same"


@dataclass(frozen=True)
class Figure:
    """`key` is in the summary of the model of `results`, whose first is the baseline."""

    key: str
    results: Sequence[Result]

    @cached_property
    def quantity(self) -> Quantity:
        return load_model(self.results[0].scenario["model"]).summary[self.key]

    @property
    def heading(self) -> str:
        is_said = self.quantity.percent or self.quantity.unit in ("", "people") or self._is_money
        return self.quantity.label if is_said else f"{self.quantity.label} ({self.quantity.unit})"

    def mean(self, result: Result) -> str:
        value = result.value(self.key)
        if not is_number(value):
            return "–" if value is None else sentence(str(value))
        if self.is_doubted(result):
            return f"{sentence(words.chance(value))} in the model, but not to be relied on"
        return sentence(words.chance(value)) if self._is_chance else self._amount(self._rounded(value, self._digits))

    def with_range(self, result: Result) -> str:
        mean, spread = self.mean(result), result.interval(self.key)
        if spread is None or self.is_doubted(result):
            return mean
        digits = self._digits if _is_narrow(result.value(self.key), spread) else 2
        ends = [self._amount(self._rounded(end, digits)) for end in spread]
        return mean if set(ends) == {mean} else f"{mean} ({words.span(*ends)})"

    def is_doubted(self, result: Result) -> bool:
        return bool(result.note(self.quantity.doubted_by))

    def difference(self, result: Result) -> str:
        """Such as "1,900 fewer"."""
        before, after = self._printed(result)
        return self.gap(after - before, 3) if after != before else NO_DIFFERENCE

    def gap(self, size: float, digits: int = 2) -> str:
        """A difference in words. One between percentages is in points."""
        amount = self._amount(words.significant(abs(size), digits)).replace("%", " points")
        if amount.lstrip("$").split()[0] == "0":
            return "none"
        ways = (
            ("fewer", "more") if self.quantity.counted else ("less", "more") if self._is_money else ("lower", "higher")
        )
        return f"{'1 point' if amount == '1 points' else amount} {ways[size > 0]}"

    def relative(self, result: Result) -> str:
        """Such as "−12%" or "2.4 times". Nothing for what has no natural zero, or is a percentage already."""
        before, after = self._printed(result)
        has_size = self.quantity.unit or self.key == load_model(result.scenario["model"]).cost
        if self.quantity.percent or not has_size or before <= 0 or after == before:
            return ""
        if after >= TIMES_FROM * before:
            return f"{after / before:,.{int(after < 10 * before)}f} times"
        return ("+" if after > before else "−") + words.percent(abs(after / before - 1))

    def in_a_sentence(self, result: Result) -> str:
        """Such as "1,900 fewer deaths", or "the average restriction 3 points higher"."""
        counted, label = self.quantity.counted, self.quantity.label[0].lower() + self.quantity.label[1:]
        if (difference := self.difference(result)) == NO_DIFFERENCE:
            return f"about as many {counted}" if counted else f"{NO_DIFFERENCE} {label}"
        return f"{difference} {counted}" if counted else f"the {label}{',' * (',' in label)} {difference}"

    @property
    def _is_money(self) -> bool:
        return self.quantity.unit == "US dollars"

    @property
    def _is_chance(self) -> bool:
        """A share of the draws, which can show neither 0% nor 100%."""
        return self.key == load_model(self.results[0].scenario["model"]).overflow and bool(self.results[0].samples)

    def _printed(self, result: Result) -> tuple[float, float]:
        before, after = (self._rounded(it.value(self.key), self._digits) for it in (self.results[0], result))
        return before, after

    @cached_property
    def _digits(self) -> int:
        """Two, unless they would hide a narrow range, or blur a small exact count or a difference."""
        numbers = [(it.value(self.key), it.interval(self.key)) for it in self.results if is_number(it.value(self.key))]
        for value, spread in numbers:
            gap, rounded = value - numbers[0][0], self._rounded(value, 2) - self._rounded(numbers[0][0], 2)
            is_fine = _is_narrow(value, spread) if spread else 100 <= value < 1000
            if abs(rounded - gap) > BLURRED * abs(gap) or (is_fine and self.quantity.counted):
                return 3
        return 2

    def _rounded(self, value: float, digits: int) -> float:
        """Percentages are whole from 10% up, as on the other pages."""
        if self._is_chance:
            return round(value, 2) if 0.01 <= value <= 0.99 else round(value)
        if self.quantity.percent:
            return words.significant(round(value, 2), 3) if abs(value) >= 0.1 else words.significant(round(value, 4), 2)
        return words.significant(round(value, self._decimals), digits)

    @property
    def _decimals(self) -> int:
        """No fraction of a person or a dollar. An index, which has no unit, may be of any size."""
        return 0 if self.quantity.unit == "people" or self._is_money else 1 if self.quantity.unit else 6

    def _amount(self, value: float) -> str:
        if self.quantity.percent:
            return f"{words.about(round(100 * value, 2), 3)}%"
        text = words.about(round(value, self._decimals), 3)
        number, _, size = text.partition(" ")
        return f"${number}{MONEY_SIZES.get(size, '')}" if self._is_money else text


def _is_narrow(value: float, spread: tuple[float, float]) -> bool:
    return spread[1] - spread[0] < NARROW * value


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
