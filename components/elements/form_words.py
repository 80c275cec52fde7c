"""A model's messages in the words of its page: labels for keys, and percentages where the controls show them."""

import datetime
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from model.core.errors import InputError
from model.core.mentions import reworded
from model.core.settings import Control, Settings, control_of, is_group, rows_kind, without_none

PATH = re.compile(r"([a-z][\w.]*): (.*)", re.DOTALL)
BARE_KEY = re.compile(r"(?<![`\w.])[a-z]+(?:_[a-z0-9]+)+(?![`\w])")
SWITCHES = {"true": "on", "false": "off", "null": "off"}


@dataclass(frozen=True)
class _Named:
    label: str
    control: Control
    kind: Any


@dataclass(frozen=True)
class FormWords:
    """
    Attributes:
        forms: the classes of settings whose controls are on the screen.
        elsewhere: words for a mention of a key that none of them has. These belong to a dataset.
    """

    forms: Sequence[type[Settings]]
    elsewhere: Callable[[str], str] = str

    def message(self, text: str) -> str:
        """A note or an error, which may begin with the path of its field."""
        start = PATH.fullmatch(text)
        if start and (named := self._at(start[1])):
            return f"{named.label}: {self._mentions(start[2], start[1])}"
        return self._mentions(text)

    def refusal(self, error: InputError, *values: Any) -> tuple[str, str]:
        """The whole message, and the reason alone for beside the control. `values` are those of each form."""
        path = error.field or ""
        if not (named := self._at(path)):
            return self.message(str(error)), self._mentions(error.reason)
        typed = next((value for form in values if (value := _value_at(form, path)) is not None), None)
        reason = _mistyped(named, error, typed) or self._mentions(error.reason, path)
        return f"{named.label}: {reason}", reason

    def _at(self, path: str) -> _Named | None:
        return next(filter(None, (_find(form, path.split(".")) for form in self.forms)), None)

    def _mentions(self, text: str, subject: str = "") -> str:
        def known(key: str) -> _Named | None:
            """A message about a list may name the keys of its rows."""
            return self._at(key) or self._at(f"{subject}.{key}")

        def word(key: str, value: str | None, column: str | None) -> str | None:
            if not (named := known(key)):
                label = self.elsewhere(f"`{key}`")
                plain = f"“{key.replace('_', ' ').capitalize()}”"
                return f"{plain if label.startswith('`') else label} on the Data page"
            choices = {str(it).lower(): label for it, label in (named.control.choices or {}).items()}
            if value in choices:
                return f"“{named.label}” to “{choices[value]}”"
            return f"“{named.label}”" + (f" to {SWITCHES.get(value, value)}" if value else "")

        return reworded(BARE_KEY.sub(lambda it: f"`{it[0]}`" if known(it[0]) else it[0], text), word)


def row_name(control: Control, key: str) -> str:
    """What one row of the list `key` is called."""
    return control.row or key.removesuffix("s").replace("_", " ")


def _find(settings: Any, path: Sequence[str]) -> _Named | None:
    """The control at a path through groups and lists, labelled with its row as the form labels it."""
    found, row, key = None, "", ""
    for part in path:
        if found and part.isdecimal():
            entries, index = found.control.entries, int(part)
            row = entries[index] if index < len(entries) else f"{row_name(found.control, key).capitalize()} {index + 1}"
            found = _Named(row, found.control, float)
            continue
        info = dict(_fields(settings)).get(key := part)
        if info is None or (control := control_of(info)) is None:
            return None
        kind = without_none(info.annotation)[0]
        found = _Named(f"{row}: {control.label}" if row else control.label, control, kind)
        settings = rows_kind(info.annotation) or kind
    return found


def _fields(settings: Any) -> Iterator[tuple[str, Any]]:
    if is_group(settings):
        yield from ((info.alias or name, info) for name, info in settings.model_fields.items())


def _value_at(values: Any, path: str) -> Any:
    with suppress(LookupError, TypeError, ValueError):
        for part in path.split("."):
            values = values[part if isinstance(values, Mapping) else int(part)]
        return values
    return None


def _mistyped(named: _Named, error: InputError, value: Any) -> str | None:
    """What is wrong with one typed value, if that is all."""
    if named.kind is datetime.date and isinstance(value, str):
        try:
            datetime.date.fromisoformat(value)
        except ValueError:
            return f"there is no date “{value:.40}”. Type the day first, as in 5 Nov 2020 or 05/11/2020."
    if not isinstance(value, int | float):
        return None
    control = named.control

    def shown(number: float) -> str:
        return f"{100 * number:,.10g}%" if control.percent else f"{number:,.10g}"

    if named.kind is int and value % 1:
        return f"should be a whole number, but is {shown(value)}."
    if error.kind != "out_of_range":
        return None
    low = None if control.low is None else shown(control.low)
    high = None if control.high is None else "under " * control.excludes_high + shown(control.high)
    allowed = f"from {low} to {high}" if low and high else f"{low} or more" if low else f"up to {high}"
    return f"should be {allowed}, but is {shown(value)}."
