"""Widgets derived from a `Settings` class.

Each control is wrapped in an element whose `data-control` tells `forms.js` which value it edits, and through which
widgets. A form keeps its values in the store `{"values": form}`.
"""

import datetime
import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, get_args, get_origin

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from components.elements import widgets
from components.elements.cards import attributes, button
from components.elements.form_words import row_name
from components.elements.widgets import Field, help_line, wrap
from model.core.errors import InputError
from model.core.settings import Settings, control_of, is_group, rows_kind, without_none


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
    if field is None or not field.rows_kind or not is_rows or len(values) > _most_rows(field):
        raise InputError(f"{key!r:.40} is not a list of rows that this page has. Reload the page.")
    return _rows(field)


def _fields(
    form: str, settings: type[Settings], values: Mapping[str, Any], path: tuple[str, ...] = (), row: str = ""
) -> Iterator[Field]:
    controls = {name: control_of(info) for name, info in settings.model_fields.items()}
    replacing = {other: (*path, name) for name, it in controls.items() if it for other in it.instead_of}
    for name, info in settings.model_fields.items():
        control = controls[name]
        if control and control.place != "hidden":
            key = info.alias or name
            kind, optional = without_none(info.annotation)
            # Where the default follows other fields, None only waits for it, unless it can be switched on.
            yield Field(
                form=form,
                path=(*path, key),
                kind=kind,
                optional=optional
                and (not info.default_factory or control.initial is not None)
                and not (rows_kind(info.annotation) or control.instead_of),
                replaced_by=replacing.get(name, ()),
                rows_kind=rows_kind(info.annotation),
                control=control,
                value=values.get(key),
                row=row,
            )


def _most_rows(field: Field) -> int:
    """If the list has no limit of its own, each row has another value of its first field."""
    first = next(_fields(field.form, field.rows_kind, {})).control
    return field.control.max_length or int((first.high or 0) - (first.low or 0)) + 1


def _control(field: Field) -> Component:
    if field.kind in (bool, int) and field.control.choices:
        return widgets.select(field)
    if field.optional:
        return _optional(field)
    if is_group(field.kind):
        members = _fields(field.form, field.kind, field.value or {}, field.path, field.row)
        return wrap(field, "group", [_control(member) for member in members])
    if field.control.entries:
        return _entries(field)
    if field.rows_kind:
        return _list(field) if get_origin(field.kind) is tuple else _number_or_list(field)
    if get_origin(field.kind) is tuple:
        return widgets.ticks(field) if _is_ticked(field) else widgets.chips(field)
    if field.kind is bool:
        switch = dmc.Switch(id=field.widget_id("switch"), label=field.control.label, checked=bool(field.value))
        return wrap(field, "switch", [switch, help_line(field)])
    if field.control.choices or get_args(field.kind):
        return widgets.select(field)
    if field.kind in (int, float):
        return widgets.number(field)
    return widgets.date(field) if field.kind is datetime.date else widgets.text(field)


def _is_ticked(field: Field) -> bool:
    return get_args(field.kind)[:1] == (str,)


def _optional(field: Field) -> Component:
    """A switch, and the setting's own control while it is on."""
    control, initial = field.control, field.control.initial
    if initial is None:
        initial = field.kind().to_dict() if is_group(field.kind) else control.low
    inner = replace(
        field,
        optional=False,
        value=initial if field.value is None else field.value,
        control=replace(control, help=control.help if control.modes else "", shown_when=None, heading=""),
    )
    if control.modes:
        choice = dmc.SegmentedControl(
            id=field.widget_id("mode"),
            data=[{"value": value, "label": label} for value, label in zip(("on", "off"), control.modes, strict=True)],
            value="off" if field.value is None else "on",
            fullWidth=True,
            size="xs",
            color="violet",
            **attributes(aria_label=" or ".join(control.modes)),
        )
        return wrap(
            field,
            "enable",
            [choice, html.Div(_control(inner), className="when-on mode")],
            initial=initial,
            widgets=["mode"],
        )
    switch = dmc.Switch(id=field.widget_id("enable"), label=control.label, checked=field.value is not None)
    parts = [switch, help_line(field), html.Div(_control(inner), className="when-on")]
    return wrap(field, "enable", parts, initial=initial)


def _row_name(field: Field) -> str:
    return row_name(field.control, field.path[-1])


def _entries(field: Field) -> Component:
    """A list of fixed length, with a box for each number."""
    bare = replace(field.control, help="", unit="", heading="", shown_when=None, entries=())
    paths = [(*field.path, str(index)) for index in range(len(field.control.entries))]
    entries = list(zip(field.control.entries, field.value, paths, strict=True))
    if field.rows_kind:
        body = _grids({name: list(_fields(field.form, field.rows_kind, it, path, name)) for name, it, path in entries})
    else:
        boxes = (
            replace(field, path=path, kind=float, value=it, control=replace(bare, label=name))
            for name, it, path in entries
        )
        body = [html.Div(list(map(widgets.number, boxes)), className="entries")]
    title = html.Span([field.control.label, html.Small(field.control.unit)], className="label")
    return wrap(field, "group", [title, help_line(field), *body])


def _grids(groups: Mapping[str, list[Field]]) -> list[Component]:
    """Each group's numbers in a row, under their labels, and its ticks in a column. Later groups keep a tick."""
    first = next(iter(groups.values()))
    cells: list[Component] = [html.Span(), *(html.Small(it.control.label) for it in first if not _is_ticked(it))]
    ticked = [label for it in first if _is_ticked(it) for label in (it.control.choices or {}).values()]
    columns: list[Component] = [html.Div([html.Span(), *map(html.Span, ticked)], **attributes(aria_hidden="true"))]
    for name, parts in groups.items():
        numbers = (
            widgets.number(replace(it, control=replace(it.control, low=None))) for it in parts if not _is_ticked(it)
        )
        cells += [html.Span(name), *numbers]
        short = [replace(it, control=replace(it.control, label=name.split()[-1])) for it in parts if _is_ticked(it)]
        columns += [widgets.ticks(it, accumulates=True) for it in short]
    return [html.Div(cells, className="cells"), html.Div(columns, className="tick-grid")]


def _number_or_list(field: Field) -> Component:
    """One number, or rows that each give it from some time on. Only the one that fits the value shows."""
    rows = field.value if isinstance(field.value, list) else []
    *_, varying = _fields(field.form, field.rows_kind, {})
    vary = button("Change over time", "vary", look="tool")
    single = widgets.number(field, vary, shape="number", initial=field.control.initial, varies=varying.path[0])
    return html.Div([single, _list(replace(field, value=rows), shape="list")])


def _list(field: Field, **spec: Any) -> Component:
    where = {"form": field.form, "list": field.path[0]}
    parts = [
        html.Span(field.control.label, className="label"),
        help_line(field),
        html.Div(_rows(field), id=where | {"part": "rows"}),
        dcc.Store(id=where | {"part": "redraw"}),
        dcc.Store(id=where | {"part": "redrawn"}),
        button(f"Add a {_row_name(field)}", "add-row"),
    ]
    first = next(_fields(field.form, field.rows_kind, {})).path[0]
    return wrap(field, "list", parts, initial=field.control.initial, most=_most_rows(field), orderedBy=first, **spec)


def _rows(field: Field) -> list[Component]:
    drawn: list[Component] = []
    for index, values in enumerate(field.value or ()):
        name = f"{_row_name(field).capitalize()} {index + 1}"
        members = _fields(field.form, field.rows_kind, values, (*field.path, str(index)), name)
        remove = button("Remove", "remove-row", look="tool", data_row=str(index), aria_label=f"Remove {name.lower()}")
        title = html.Div([html.Strong(name), remove], className="label-row")
        drawn.append(html.Div([title, *map(_control, members)], className="row"))
    return drawn
