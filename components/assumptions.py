"""A scenario's settings in the words of its controls."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Any

from model.core import words
from model.core.settings import Control, Settings, control_of, is_group, rows_kind, without_none


def describe(settings: type[Settings], values: Mapping[str, Any]) -> dict[str, str]:
    """Each setting that applies, by its label."""
    described: dict[str, str] = {}
    for label, text in _described(settings, values):
        while label in described:
            label += " "
        described[label] = text
    return described


def _described(settings: type[Settings], values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    controls = (control_of(info) for name, info in settings.model_fields.items() if values.get(name) is not None)
    replaced = {name for control in controls if control for name in control.instead_of}
    for name, info in settings.model_fields.items():
        control, value = control_of(info), values.get(info.alias or name)
        # Other hidden settings, such as a preset's name, only give defaults to those that are listed.
        if (
            (info.alias or name) not in values
            or name in replaced
            or control is None
            or (control.place == "hidden" and name != "seed")
            or not control.applies_to(values)
        ):
            continue
        kind, optional = without_none(info.annotation)
        if value is not None and is_group(kind):
            if optional:
                yield control.label, "Yes"
            yield from _described(kind, {key: part for key, part in value.items() if part is not None})
        elif value and isinstance(value, list) and (row_kind := rows_kind(info.annotation)):
            for number, row in enumerate(value, start=1):
                parts = (f"{label[0].lower()}{label[1:]} {text}" for label, text in _described(row_kind, row))
                yield f"{control.label}: {number}", ", ".join(parts)
        else:
            yield (
                control.label,
                words.day(value, year=True) if value and kind is datetime.date else value_text(control, value),
            )


def value_text(control: Control, value: Any) -> str:
    if value is None and control.modes:
        return control.modes[1]
    if control.choices and (value is None or isinstance(value, bool)):
        return control.choices.get(value, "Automatic")
    if value is None or isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, list):
        return ", ".join(value_text(control, item) for item in value) or "None"
    if control.choices and value in control.choices:
        return control.choices[value]
    if isinstance(value, str):
        return value
    number = f"{100 * value:.6g}%" if control.percent else f"{value:,.10g}"
    return f"{number} {control.unit}".strip()
