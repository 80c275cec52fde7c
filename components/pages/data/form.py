"""A dataset file as a form: its controls, which `data_fields.js` draws, and messages in the words of those."""

import datetime
import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, get_args, get_origin

from components.elements.blocks import Notice
from model.core import words
from model.core.mentions import MENTION, reworded, split_subject
from model.data.dataset_file.keys import Key, keys_of
from model.data.dataset_file.tables import Fields, Table
from model.data.types import MEASURES
from model.mobility.datasets.file import DatasetFile
from model.outbreak.datasets.file import TrackingFile

TYPES = {int: "number", float: "number", bool: "boolean", datetime.date: "date", list[str]: "list", Table: "file"}
# A share as a file has it, and then as the form does: "1.5 (150%)", or "0.05 for 5%".
BOTH_WAYS = re.compile(r"\d[\d.e+]* (?:\((\d[\d.e+]*%)\)|for (\d[\d.]*%))")
ON_THE_FORM = "You can set that when you track the file."
BY_ROWS = {"where": "the “Rows by” lists", "exclude": "the “Rows by” lists"}


class FileForm:
    def __init__(self, file: type[Fields], described: Mapping[str, str] | None = None) -> None:
        """`described` has words for the keys that have no control of their own label on this form."""
        self._file, self._keys, self._described = file, list(keys_of(file)), described or {}
        # A message about a table may name its keys without it.
        tables = [key.kind for key in self._keys if hasattr(key.kind, "selection")]
        self._named = {key.path: key for kind in (*tables, file) for key in keys_of(kind)}

    @cached_property
    def controls(self) -> dict[str, Any]:
        """`Lab.Controls` in lab.d.ts."""
        place, series = [], dict[str, list[dict[str, Any]]]()
        for key in (key for key in self._keys if key.section is not None):
            group = key.path.partition(".")[0]
            if group not in MEASURES:
                place += [] if key.is_common else [_control(key)]
            elif not (key.is_common and key.section) and key.control.applies_to({"series": group}):
                series.setdefault(group, []).append(_control(key))
        return {"place": place, "series": series, "table": {key.path: _control(key) for key in keys_of(Table)}}

    def words(self, message: str) -> str:
        """A note or an error, with controls in place of keys and flags."""
        subject, rest = split_subject(message, {*self._named, *self._file.model_fields, "dataset", "files"})
        label = self._named[subject].label if subject in self._named else subject.capitalize().replace("_", " ")
        return f"{label}: " * bool(label) + reworded(rest, self._mention)

    def words_elsewhere(self, message: str) -> str:
        """As `words`, for a screen that does not show the form."""
        return self.words(message) + f" {ON_THE_FORM}" * bool(MENTION.search(message))

    def refusal(self, found: Mapping[str, Any]) -> Notice:
        """From an error's `problem`, `field` and `kind`. A range is given in the units of its control."""
        key, kind = self._named.get(found.get("field") or ""), found.get("kind")
        if key and kind == "missing":
            return self.still_needed([key.path])
        if key and kind == "out_of_range" and key.control.low is not None and key.control.high is not None:
            scale, unit = (100, "%") if key.control.percent else (1, "")
            low, high = (f"{scale * limit:,.12g}{unit}" for limit in (key.control.low, key.control.high))
            under = "under " * key.control.excludes_high
            return Notice(f"{key.label}: should be from {low} to {under}{high}.", "error")
        text = self.words(found["problem"])
        return Notice(BOTH_WAYS.sub(r"\1\2", text) if key and key.control.percent else text, "error")

    def still_needed(self, paths: list[str]) -> Notice:
        return Notice(f"Still needed: {words.listed([f'“{self._named[path].label}”' for path in paths])}.")

    def _mention(self, name: str, value: str | None, column: str | None) -> str | None:
        if column is None and name in self._described:
            return self._described[name]
        if not (key := self._named.get(name)):
            return None
        if column is not None:
            return f"“{key.label.replace('…', column)}” (tick {'all but ' * (name == 'exclude')}“{value or '(empty)'}”)"
        choice = _choices(key).get(value or "", "None" if value == "false" else "")
        return f"“{key.label}”" + (f" (choose “{choice}”)" if choice else "")


def _text(value: Any) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _choices(key: Key) -> dict[str, str]:
    listed = {it: str(it) for it in get_args(key.kind)} if get_origin(key.kind) is Literal else {}
    choices = key.control.choices or ({True: "Yes", False: "No"} if key.kind is bool else listed)
    return {_text(value): label for value, label in choices.items()}


def _control(key: Key) -> dict[str, Any]:
    control, choices, scale = key.control, _choices(key), 100 if key.control.percent else 1
    kind = type(get_args(key.kind)[0]) if get_origin(key.kind) is Literal else key.kind
    unit = " (%)" if control.percent else f" ({control.unit})" * bool(control.unit)
    blank = control.blank or ("Automatic" if key.default is None else "")
    if kind in (int, float) and key.default is not None:
        blank = f"{scale * key.default:.12g}"
    limits = {name: scale * it for name, it in (("min", control.low), ("max", control.high)) if it is not None}
    return {
        "key": key.path,
        "type": TYPES.get(kind, "group" if hasattr(kind, "model_fields") else "text"),
        "label": (key.label if key.section else control.label) + unit,
        "name": key.label + unit,
        "help": control.help,
        "section": key.section,
        "scale": scale,
        "choices": [("", blank)] * (key.default is None) + list(choices.items()) if choices else None,
        "initial": _text(key.default) if choices else "",
        "attributes": limits | {"placeholder": blank, "maxlength": control.max_length or ""},
    }


FIT = FileForm(DatasetFile, BY_ROWS)
TRACKING = FileForm(TrackingFile, BY_ROWS | {"value": "the series' column", "openness": "how open places are"})
