"""Widgets derived from a `Settings` class.

Each control is wrapped in an element whose `data-control` tells `forms.js` which value it edits, and through which
widgets. A form keeps its values in the store `{"values": form}`.
"""

import datetime
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args, get_origin

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from components.elements import palette
from components.elements.cards import attributes, button
from model.core.errors import InputError
from model.core.settings import Control, Settings, control_of, is_group, without_none

TEXTAREA_FROM = 200  # characters allowed


@dataclass(frozen=True, kw_only=True)
class _Field:
    """One setting in one form, with its current value."""

    form: str
    path: tuple[str, ...]
    kind: Any
    optional: bool
    control: Control
    value: Any
    row: str = ""  # such as "Step 2", inside a list

    def widget_id(self, widget: str) -> dict[str, str]:
        return {"form": self.form, "path": "/".join(self.path), "widget": widget}

    @property
    def scale(self) -> int:
        return 100 if self.control.percent else 1

    def scaled(self, number: Any) -> float | None:
        return round(number * self.scale, 10) if isinstance(number, int | float) else None

    @property
    def spoken_label(self) -> str:
        return f"{self.row}: {self.control.label}" if self.row else self.control.label


def form(name: str, settings: type[Settings], values: Mapping[str, Any]) -> list[Component]:
    """The controls of a class of settings, the advanced ones folded away, and the store of their values."""
    fields = list(_fields(name, settings, values))
    parts = [_control(field) for field in fields if field.control.place == "main"]
    if advanced := [_control(field) for field in fields if field.control.place == "advanced"]:
        parts.append(html.Details([html.Summary("Advanced"), *advanced], className="advanced"))
    return [*parts, dcc.Store(id={"values": name}, data=dict(values))]


def tab_with_options(key: str, options: Settings, body: list[Any], **more: str) -> Component:
    """A tab's controls above its body. The defaults tell `forms.js` which of them belong in the address."""
    controls = html.Div(form(key, type(options), options.to_dict()), className="options")
    defaults = json.dumps(type(options)().to_dict())
    return html.Div([controls, *body], **attributes(data_tab=key, data_defaults=defaults, **more))


def rows(name: str, settings: type[Settings], key: str, values: Any) -> list[Component]:
    """The rows of the top-level list `key`, drawn again when one is added or removed. Their values may be invalid."""
    field = next((field for field in _fields(name, settings, {key: values}) if field.path == (key,)), None)
    is_rows = isinstance(values, list) and all(isinstance(row, dict) for row in values)
    if field is None or not _is_list(field) or not is_rows or len(values) > (field.control.max_length or 0):
        raise InputError(f"{key!r:.40} is not a list of rows that this page has. Reload the page.")
    return _rows(field)


def _fields(
    form: str, settings: type[Settings], values: Mapping[str, Any], path: tuple[str, ...] = (), row: str = ""
) -> Iterator[_Field]:
    for name, info in settings.model_fields.items():
        control = control_of(info)
        if control and control.place != "hidden":
            key = info.alias or name
            kind, optional = without_none(info.annotation)
            yield _Field(
                form=form,
                path=(*path, key),
                kind=kind,
                optional=optional,
                control=control,
                value=values.get(key),
                row=row,
            )


def _is_list(field: _Field) -> bool:
    return get_origin(field.kind) is tuple and is_group(get_args(field.kind)[0])


def _control(field: _Field) -> Component:
    if field.optional:
        return _optional(field)
    if is_group(field.kind):
        members = _fields(field.form, field.kind, field.value or {}, field.path, field.row)
        return _wrap(field, "group", [_control(member) for member in members])
    if get_origin(field.kind) is tuple:
        return _list(field) if _is_list(field) else _chips(field)
    if field.kind is bool:
        switch = dmc.Switch(id=field.widget_id("switch"), label=field.control.label, checked=bool(field.value))
        return _wrap(field, "switch", [switch, _help(field)])
    if field.control.choices or get_args(field.kind):
        return _select(field)
    if field.kind in (int, float):
        return _number(field)
    return _date(field) if field.kind is datetime.date else _text(field)


def _wrap(field: _Field, kind: str, children: list[Any], **more: Any) -> Component:
    spec = {
        "form": field.form,
        "path": field.path,
        "kind": kind,
        "scale": field.scale,
        "resets": field.control.resets,
        "refreshes": field.control.refreshes,
        "shownWhen": field.control.shown_when,
    }
    problem = html.P(className="problem", role="alert")
    return html.Div(
        [*children, problem], className=f"control {kind}", **attributes(data_control=json.dumps(spec | more))
    )


def _help(field: _Field) -> Component | None:
    if field.row or not field.control.help:
        return None
    before, marker, after = field.control.help.partition("{value}")
    return html.P([before, html.Strong(className="live-value"), after] if marker else before, className="help")


def _optional(field: _Field) -> Component:
    """A switch, and the setting's own control while it is on."""
    control, initial = field.control, field.control.initial
    if initial is None:
        initial = field.kind().to_dict() if is_group(field.kind) else control.low
    inner = replace(
        field,
        optional=False,
        value=initial if field.value is None else field.value,
        control=replace(control, help="", shown_when=None),
    )
    switch = dmc.Switch(id=field.widget_id("enable"), label=control.label, checked=field.value is not None)
    parts = [switch, _help(field), html.Div(_control(inner), className="when-on")]
    return _wrap(field, "enable", parts, initial=initial)


def _number(field: _Field) -> Component:
    control = field.control
    low, high = control.slider or (control.low, control.high)
    step = field.scaled(control.step) or 1
    help_gives_unit = "{value}" in control.help and not field.row
    unit = "%" if control.percent else "" if help_gives_unit else control.unit
    box = dmc.NumberInput(
        id=field.widget_id("box"),
        value=field.scaled(field.value),
        step=step,
        allowDecimal=field.kind is float,
        thousandSeparator=",",
        hideControls=True,
        debounce=True,
        size="xs",
        className="box long" if (high or 0) >= 1e6 else "box",
        **attributes(aria_label=f"{field.spoken_label}, exact value"),
    )
    title = html.Span([control.label, html.Small(unit)], className="label")
    parts = [html.Div([title, box], className="label-row")]
    has_slider = low is not None and high is not None
    if has_slider:
        slider = dmc.Slider(
            id=field.widget_id("slider"),
            value=field.scaled(field.value),
            min=field.scaled(low),
            max=field.scaled(high),
            step=step,
            thumbLabel=field.spoken_label,
            color=palette.SETTINGS.get(field.path[-1]),
            size="sm",
            thumbSize=18,
        )
        parts.append(slider)
    return _wrap(field, "number", [*parts, _help(field)], widgets=["box", "slider"] if has_slider else ["box"])


def _select(field: _Field) -> Component:
    choices = dict(field.control.choices or {value: str(value).capitalize() for value in get_args(field.kind)})
    if field.value is not None:
        choices.setdefault(field.value, "Your own")
    select = dmc.Select(
        id=field.widget_id("select"),
        label=field.control.label,
        value=str(field.value),
        data=[{"value": str(value), "label": label} for value, label in choices.items()],
        allowDeselect=False,
        comboboxProps={"keepMounted": False},
    )
    return _wrap(field, "select", [select, _help(field)], numeric=not isinstance(next(iter(choices)), str))


def _chips(field: _Field) -> Component:
    choices = dict(field.control.choices or {})
    for value in field.value or ():
        choices.setdefault(value, f"{field.scaled(value):g}{'%' if field.control.percent else ''}")
    chips = [dmc.Chip(label, value=_number_text(value), size="xs") for value, label in sorted(choices.items())]
    chosen = [_number_text(value) for value in field.value or ()]
    group = dmc.ChipGroup(chips, id=field.widget_id("chips"), multiple=True, value=chosen)
    row = html.Div(group, className="chip-row", role="group", **attributes(aria_label=field.control.label))
    return _wrap(field, "chips", [html.Span(field.control.label, className="label"), row, _help(field)])


def _number_text(number: float) -> str:
    """As JavaScript writes it: 1.0 is "1"."""
    return repr(float(number)).removesuffix(".0")


def _date(field: _Field) -> Component:
    picker = dmc.DateInput(
        id=field.widget_id("date"),
        label=field.control.label,
        value=field.value,
        valueFormat="D MMM YYYY",
        debounce=400,
        ariaLabels={"nextMonth": "Next month", "previousMonth": "Previous month"},
        **attributes(aria_label=field.spoken_label),
    )
    return _wrap(field, "date", [picker, _help(field)])


def _text(field: _Field) -> Component:
    shared = {"id": field.widget_id("text"), "label": field.control.label, "value": field.value, "debounce": True}
    is_long = (field.control.max_length or 0) >= TEXTAREA_FROM
    box = dmc.Textarea(autosize=True, minRows=2, maxRows=6, **shared) if is_long else dmc.TextInput(**shared)
    return _wrap(field, "text", [box, _help(field)])


def _row_name(field: _Field) -> str:
    return field.path[-1].removesuffix("s").replace("_", " ")


def _list(field: _Field) -> Component:
    where = {"form": field.form, "list": field.path[0]}
    parts = [
        html.Span(field.control.label, className="label"),
        _help(field),
        html.Div(_rows(field), id=where | {"part": "rows"}),
        dcc.Store(id=where | {"part": "redraw"}),
        dcc.Store(id=where | {"part": "redrawn"}),
        button(f"Add a {_row_name(field)}", "add-row"),
    ]
    row_fields = _fields(field.form, get_args(field.kind)[0], {})
    first = next(row_fields).path[0]
    return _wrap(field, "list", parts, initial=field.control.initial, most=field.control.max_length, orderedBy=first)


def _rows(field: _Field) -> list[Component]:
    drawn: list[Component] = []
    for index, values in enumerate(field.value or ()):
        name = f"{_row_name(field).capitalize()} {index + 1}"
        members = _fields(field.form, get_args(field.kind)[0], values, (*field.path, str(index)), name)
        remove = button("Remove", "remove-row", look="tool", data_row=str(index), aria_label=f"Remove {name.lower()}")
        title = html.Div([html.Strong(name), remove], className="label-row")
        drawn.append(html.Div([title, *map(_control, members)], className="row"))
    return drawn
