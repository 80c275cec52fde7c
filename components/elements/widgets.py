"""The widgets for one value, such as a number or a date, each wrapped for `forms.js`."""

import datetime
import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, get_args

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from components.elements import palette
from components.elements.cards import attributes, button
from model.core import words
from model.core.settings import Control

SEARCHABLE_FROM = 13  # choices
ROUND_FIGURES = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
TEXTAREA_FROM = 200  # characters allowed


@dataclass(frozen=True, kw_only=True)
class Field:
    """One setting in one form, with its current value."""

    form: str
    path: tuple[str, ...]
    kind: Any
    optional: bool
    control: Control
    value: Any
    row: str = ""  # such as "Step 2", inside a list
    rows_kind: Any = None  # the class of its rows, if it is a list or may be one
    replaced_by: tuple[str, ...] = ()  # the path of a field that hides this one while it has a value

    def widget_id(self, widget: str) -> dict[str, str]:
        return {"form": self.form, "path": "/".join(self.path), "widget": widget}

    @property
    def scale(self) -> int:
        return 100 if self.control.percent else 1

    def scaled(self, value: Any) -> float | None:
        return round(value * self.scale, 10) if isinstance(value, int | float) else None

    @property
    def spoken_label(self) -> str:
        return f"{self.row}: {self.control.label}" if self.row else self.control.label


def wrap(field: Field, kind: str, children: list[Any], **more: Any) -> Component:
    spec: dict[str, Any] = {
        "form": field.form,
        "path": field.path,
        "kind": kind,
        "scale": field.scale,
        "resets": field.control.resets,
        "refreshes": field.control.refreshes,
        "shownWhen": field.control.shown_when,
        "hiddenWhen": field.control.hidden_when,
    }
    if field.replaced_by or field.control.instead_of:
        spec["shownIf"] = {"path": field.replaced_by or field.path, "isSet": not field.replaced_by}
    problem = html.P(className="problem", role="alert")
    heading = [html.H3(field.control.heading)] if field.control.heading else []
    return html.Div(
        [*heading, *children, problem], className=f"control {kind}", **attributes(data_control=json.dumps(spec | more))
    )


def help_line(field: Field) -> Component | None:
    if field.row or not field.control.help:
        return None
    before, marker, after = field.control.help.partition("{value}")
    return html.P([before, html.Strong(className="live-value"), after] if marker else before, className="help")


def number(field: Field, *after: Component, **spec: Any) -> Component:
    control = field.control
    low, high = control.slider or (control.low, control.high)
    step = field.scaled(control.step) or 1
    help_gives_unit = "{value}" in control.help and not field.row
    is_said = help_gives_unit or control.label.lower().endswith(control.unit)
    unit = "%" if control.percent else "" if is_said else control.unit
    box = dmc.NumberInput(
        id=field.widget_id("box"),
        value=field.scaled(field.value),
        step=step,
        thousandSeparator=",",
        # Even a whole number's box takes a point, or 2.5 would become 25. A comma is one only where numbers are small.
        allowedDecimalSeparators=["."] if high is None or high * field.scale >= 1000 else [".", ","],
        hideControls=True,
        debounce=True,
        size="xs",
        className="box long" if (high or 0) >= 1e6 else "box",
        **attributes(aria_label=f"{field.spoken_label}, exact value"),
    )
    title = html.Span([control.label, html.Small(unit)], className="label")
    parts = [html.Div([title, box], className="label-row")]
    if low is not None and high is not None:
        track: dict[str, Any] = {
            "value": field.scaled(field.value),
            "min": field.scaled(low),
            "max": field.scaled(high),
        }
        if control.log:
            stops = spec["stops"] = _stops(low * field.scale, high * field.scale)
            scale = {"function": "stop", "options": {"stops": stops}}
            track = {"value": 0, "min": 0, "max": len(stops) - 1, "scale": scale, "label": {"function": "grouped"}}
        slider = dmc.Slider(
            id=field.widget_id("slider"),
            **track,
            step=1 if control.log else step,
            thumbLabel=field.spoken_label,
            color=palette.SETTINGS.get(field.path[-1]),
            size="sm",
            thumbSize=18,
        )
        parts.append(slider)
    return wrap(field, "number", [*parts, help_line(field), *after], widgets=["box", "slider"][: len(parts)], **spec)


def _stops(low: float, high: float) -> list[float]:
    """The values of a logarithmic slider, whose own value is a position among them."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    stops = (words.significant(figure * 10.0**power, 2) for power in powers for figure in ROUND_FIGURES)
    return [stop for stop in stops if low <= stop <= high]


def select(field: Field) -> Component:
    choices = dict(field.control.choices or {value: str(value).capitalize() for value in get_args(field.kind)})
    if field.value is not None:
        choices.setdefault(field.value, "Your own")
    if field.optional:
        choices = {None: "Automatic"} | choices
    is_json = not isinstance(next(iter(choices)), str)
    spelled: Callable[[Any], str] = json.dumps if is_json else str
    widget = dmc.Select(
        id=field.widget_id("select"),
        label=field.control.label,
        value=spelled(field.value),
        data=[{"value": spelled(value), "label": label} for value, label in choices.items()],
        allowDeselect=False,
        searchable=len(choices) >= SEARCHABLE_FROM,
        selectFirstOptionOnChange=len(choices) >= SEARCHABLE_FROM,
        nothingFoundMessage="Nothing has that name",
        comboboxProps={"keepMounted": False},
    )
    return wrap(field, "select", [widget, help_line(field)], json=is_json)


def chips(field: Field) -> Component:
    choices = dict(field.control.choices or {})
    for value in field.value or ():
        choices.setdefault(value, f"{field.scaled(value):g}{'%' if field.control.percent else ''}")
    chips = [dmc.Chip(label, value=_number_text(value), size="xs") for value, label in sorted(choices.items())]
    chosen = [_number_text(value) for value in field.value or ()]
    group = dmc.ChipGroup(chips, id=field.widget_id("chips"), multiple=True, value=chosen)
    row = html.Div(group, className="chip-row", role="group", **attributes(aria_label=field.control.label))
    return wrap(field, "chips", [html.Span(field.control.label, className="label"), row, help_line(field)])


def ticks(field: Field, **spec: Any) -> Component:
    """A box to tick for each of several names."""
    owner = field.row or field.control.label
    boxes = [
        dmc.Checkbox(value=name, label=label, size="xs", **attributes(aria_label=f"{owner}: {label}"))
        for name, label in (field.control.choices or {}).items()
    ]
    group = dmc.CheckboxGroup(boxes, id=field.widget_id("checks"), value=list(field.value or ()))
    return wrap(field, "checks", [html.Span(field.control.label, className="label"), group, help_line(field)], **spec)


def _number_text(value: float) -> str:
    """As JavaScript writes it: 1.0 is "1"."""
    return repr(float(value)).removesuffix(".0")


def date(field: Field) -> Component:
    """Plain text, which `dates.js` reads: Mantine's own box reads 05/11 as May, and 31 February as March."""
    text = field.value or ""
    with suppress(TypeError, ValueError):
        day = datetime.date.fromisoformat(text)
        text = f"{day.day} {day:%b %Y}"
    box = dmc.TextInput(
        id=field.widget_id("date"),
        label=field.control.label,
        value=text,
        placeholder="Such as 5 Nov 2020",
        debounce=True,
        rightSection=button("", "calendar", look="tool calendar", aria_label=f"Calendar for {field.spoken_label}"),
        rightSectionPointerEvents="all",
        **attributes(aria_label=field.spoken_label),
    )
    return wrap(field, "date", [box, help_line(field)])


def text(field: Field) -> Component:
    shared = {"id": field.widget_id("text"), "label": field.control.label, "value": field.value, "debounce": True}
    is_long = (field.control.max_length or 0) >= TEXTAREA_FROM
    box = dmc.Textarea(autosize=True, minRows=2, maxRows=6, **shared) if is_long else dmc.TextInput(**shared)
    return wrap(field, "text", [box, help_line(field)])
