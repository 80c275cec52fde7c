"""Settings defined once: widgets, validation, links and the OpenAPI schema all come from `setting`."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails, to_jsonable_python

from model.core.errors import InputError, Kind

SCENARIO_VERSION = 1
KINDS: dict[str, Kind] = {
    "missing": "missing", "extra_forbidden": "unknown_key",
    "greater_than_equal": "out_of_range", "less_than_equal": "out_of_range", "less_than": "out_of_range",
}  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Control:
    """How a setting is presented. `setting` documents each part."""

    label: str
    help: str
    meaning: str
    blank: str
    unit: str
    low: float | None
    high: float | None
    excludes_high: bool
    step: float | None
    slider: tuple[float, float] | None
    log: bool
    percent: bool
    choices: Mapping[Any, str] | None
    place: Literal["main", "advanced", "hidden"]
    shown_when: Mapping[str, tuple[Any, ...]] | None
    hidden_when: Mapping[str, tuple[Any, ...]] | None
    resets: tuple[str, ...]
    refreshes: tuple[str, ...]
    initial: Any
    heading: str
    modes: tuple[str, str] | None
    entries: tuple[str, ...]
    row: str
    instead_of: tuple[str, ...]
    max_length: int | None

    def applies_to(self, values: Mapping[str, Any]) -> bool:
        is_hidden = any(values.get(name) in listed for name, listed in (self.hidden_when or {}).items())
        return not is_hidden and all(values.get(name) in listed for name, listed in (self.shown_when or {}).items())


def setting(
    default: Any,
    *,
    label: str,
    help: str = "",
    meaning: str = "",
    blank: str = "",
    unit: str = "",
    low: float | None = None,
    high: float | None = None,
    excludes_high: bool = False,
    step: float | None = None,
    slider: tuple[float, float] | None = None,
    log: bool = False,
    percent: bool = False,
    choices: Mapping[Any, str] | None = None,
    place: Literal["main", "advanced", "hidden"] = "main",
    shown_when: Mapping[str, tuple[Any, ...]] | None = None,
    hidden_when: Mapping[str, tuple[Any, ...]] | None = None,
    resets: tuple[str, ...] = (),
    refreshes: tuple[str, ...] = (),
    initial: Any = None,
    heading: str = "",
    modes: tuple[str, str] | None = None,
    entries: tuple[str, ...] = (),
    row: str = "",
    instead_of: tuple[str, ...] = (),
    max_length: int | None = None,
    alias: str | None = None,
) -> Any:
    """Declare a field of a `Settings` class, or a key of a dataset file.

    Args:
        default: a value, `...` if required, or a function of the fields declared before this one.
        help: one line in plain words. `{value}` in it follows the control.
        meaning: what the field holds, for the manual and the schema, where `help` would not do.
        blank: on the Data page, what an empty control shows.
        low, high: the valid range. `slider` narrows what the slider covers; the box beside it takes the rest.
        log: the slider moves through round numbers on a logarithmic scale.
        percent: the value is a fraction, and people see it as a percentage.
        choices: labels for the values of a `Literal`, a string, or the members of a tuple of numbers.
        shown_when: the control shows only while each named top-level field has one of these values.
        hidden_when: it does not show while any of them has.
        resets: top-level fields that return to their defaults when this control changes.
        refreshes: as `resets`, but a field that the user has edited is left alone. These are keys of
            `dependent_defaults`, so "group.part" names one part of a group.
        initial: the JSON value that an optional field takes when it is switched on, or a list's first row.
        heading: starts a section of the advanced controls.
        modes: for an optional field, the names of having a value and having none, offered in place of a switch.
        entries: the label of each entry of a list whose length is fixed.
        row: what one row of a list is called, if not the field's name in the singular.
        instead_of: fields of the same row that this one replaces while it has a value. Without one it does not show.
    """
    control = Control(
        label=label, help=help, unit=unit, low=low, high=high, step=step, slider=slider, percent=percent,
        choices=choices, place=place, shown_when=shown_when, resets=resets, refreshes=refreshes, initial=initial,
        max_length=max_length, log=log, hidden_when=hidden_when, heading=heading, modes=modes, entries=entries, row=row,
        meaning=meaning, blank=blank, excludes_high=excludes_high, instead_of=instead_of,
    )  # fmt: skip
    source: dict[str, Any] = {"default_factory": default} if callable(default) else {"default": default}
    field = Field(
        **source,
        title=label,
        description=meaning or help.replace("{value}", "this many" if not percent else "this share") or None,
        ge=low,
        le=None if excludes_high else high,
        lt=high if excludes_high else None,
        max_length=max_length,
        alias=alias,
        json_schema_extra={"x-unit": unit} if unit else None,
    )
    field.metadata.append(control)
    return field


def control_of(field: FieldInfo) -> Control | None:
    return next((item for item in field.metadata if isinstance(item, Control)), None)


def control_at(settings: type["Settings"], path: list[str]) -> Control | None:
    """The control of a field that may lie in groups and lists."""
    return None if path[-1].isdigit() else control_of(_fields_at(settings, path[:-1])[path[-1]])


def is_group(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Settings)


def rows_kind(annotation: Any) -> Any:
    """The class of the rows, if the field is a list of groups or may be one."""
    lists = (kind for kind in (annotation, *get_args(annotation)) if get_origin(kind) is tuple)
    return next((get_args(kind)[0] for kind in lists if is_group(get_args(kind)[0])), None)


def without_none(annotation: Any) -> tuple[Any, bool]:
    """The type inside `X | None`, and whether None was allowed."""
    if get_origin(annotation) in (Union, UnionType) and NoneType in get_args(annotation):
        return next(arg for arg in get_args(annotation) if arg is not NoneType), True
    return annotation, False


class Settings(BaseModel):
    """A frozen group of settings. A check across fields raises `InputError` with the field to blame."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_default=True,
        serialize_by_alias=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_lookalikes(cls, value: Any, info: ValidationInfo) -> Any:
        """Pydantic would read `true` as 1, `"no"` as false and 0 as a date in 1970."""
        kind, _ = without_none(cls.model_fields[info.field_name or ""].annotation)
        if value is None:
            return value
        if (kind in (int, float) or info.field_name == "version") and isinstance(value, bool | str):
            raise ValueError("should be a number, without quotes")
        if kind is bool and not isinstance(value, bool):
            raise ValueError("should be true or false")
        if kind is datetime.date and isinstance(value, int | float):
            raise ValueError("should be a date such as 2020-05-04")
        return value

    @classmethod
    def parse(cls, fields: Any) -> Self:
        """Validate JSON-like data, or raise an `InputError` that names the field."""
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            raise explained(error.errors()[0], _explain, cls) from None

    def to_dict(self) -> dict[str, Any]:
        """Every field as JSON data, which `parse` reads back."""
        return self.model_dump(mode="json")

    def _completed_parts(self) -> Mapping[str, Mapping[str, Any]]:
        """By group, what a validator would fill in from other fields for each part that was left out."""
        return {}

    def dependent_defaults(self) -> dict[str, Any]:
        """As JSON data, the defaults that depend on other fields, given the values that those have here.

        The parts of a group come under dotted keys.
        """
        whole = {
            info.alias or name: to_jsonable_python(
                info.get_default(call_default_factory=True, validated_data=vars(self)), by_alias=True
            )
            for name, info in type(self).model_fields.items()
            if info.default_factory
        }
        groups = self._completed_parts().items()
        return whole | {f"{group}.{part}": value for group, parts in groups for part, value in parts.items()}

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some top-level fields changed. A value still at a dependent default follows them."""
        kept = self.to_dict()
        for key, default in self.dependent_defaults().items():
            group, _, name = key.rpartition(".")
            holder = kept.get(group) if group else kept
            if holder and holder[name] == default:
                del holder[name]
        return self.parse(kept | changes)


class Scenario(Settings):
    """What every model's scenario starts with. Each model narrows `model` to its own name.

    It is frozen, and has the model's fields as attributes. `load_scenario` makes one.

    Example:
        >>> scenario = lockdownlab.load_scenario({"model": "outbreak"})
        >>> scenario.replace(compliance=0.8).to_dict()["compliance"]
        0.8
    """

    version: Literal[1] = Field(default=1, description="Version of the scenario format.")
    model: str
    name: str = setting("", label="Name", help="Shown in comparisons and exports.", place="hidden", max_length=120)
    seed: int = setting(
        0, label="Random seed", help="The same seed gives the same result.", low=0, high=2**32 - 1, place="hidden"
    )


def explained(problem: ErrorDetails, explain: Callable[[ErrorDetails, Any], InputError], root: type) -> InputError:
    """A check's own error, put at its place, or else pydantic's in the words of `explain`."""
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        field = ".".join(map(str, [*problem["loc"], cause.field] if cause.field else problem["loc"]))
        return InputError(f"{field}: {cause}" if field else str(cause), field=field or None, kind=cause.kind)
    error = explain(problem, root)
    error.kind = KINDS.get(problem["type"], "invalid")
    return error


def _explain(problem: ErrorDetails, settings: type[Settings]) -> InputError:
    path = [str(part) for part in problem["loc"]]
    field = ".".join(path)[:80]
    if problem["type"] == "extra_forbidden":
        known = ", ".join(_fields_at(settings, path[:-1]))
        return InputError(f"{field}: there is no such setting. Remove it, or use one of: {known}.", field=field)
    if problem["type"] == "missing":
        return InputError(f"{field}: this setting is needed. Add it.", field=field)
    if path == ["version"]:
        return InputError(
            f"version: this release reads version {SCENARIO_VERSION}. Set that, or upgrade Lockdown Lab.", field=field
        )
    if problem["type"] in ("greater_than_equal", "less_than_equal") and (limits := _limits(settings, path)):
        return InputError(f"{field}: should be {limits}, but is {problem['input']!r:.60}.", field=field)
    if problem["type"] == "too_long":
        most = problem["ctx"]["max_length"]
        return InputError(f"{field}: should have at most {most} entries. Remove some.", field=field)
    if problem["type"] == "model_type":
        rule = "should be a group of named settings"
    elif problem["type"] == "tuple_type":
        rule = "should be a list"
    else:
        rule = problem["msg"].removeprefix("Value error, ").removeprefix("Input ")
    return InputError(f"{field or 'settings'}: {rule}, but is {problem['input']!r:.60}.", field=field or None)


def _limits(settings: type[Settings], path: list[str]) -> str | None:
    """A setting's range in words, with the percentages that its control shows."""
    control = control_at(settings, path)
    if control is None or control.low is None or control.high is None:
        return None
    shown = f" ({100 * control.low:g}% to {100 * control.high:g}%)" if control.percent else ""
    return f"from {control.low:,.10g} to {control.high:,.10g}{shown}"


def _fields_at(settings: type[Settings], path: list[str]) -> dict[str, FieldInfo]:
    """The fields of the group at `path`, by the names that users write."""
    kind: Any = settings
    for part in path:
        kind = get_args(kind)[0] if part.isdigit() else without_none(_fields_at(kind, [])[part].annotation)[0]
    return {field.alias or name: field for name, field in kind.model_fields.items()}
