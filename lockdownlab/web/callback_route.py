"""Dash trusts the body of a callback request. This gives it the API's checks first."""

from typing import TYPE_CHECKING, Any

from flask import request
from pydantic import BaseModel, ConfigDict, ValidationError

from lockdownlab.web.limits import CALLBACK_ROUTE, json_body
from model.core.errors import InputError

if TYPE_CHECKING:
    from dash import Dash

# What the pages send in a store, and as the parts of the address.
KINDS: dict[str, Any] = {"data": dict, "pathname": str | None, "search": str | None, "hash": str | None}


class _Property(BaseModel):
    model_config = ConfigDict(strict=True)
    id: str | dict[str, str | int | float | bool]
    property: str
    value: Any = None

    def holds_its_kind(self) -> bool:
        return isinstance(self.value, KINDS.get(self.property, object))


class _Call(BaseModel):
    """A pattern-matching argument is a list of properties."""

    model_config = ConfigDict(strict=True)
    output: str
    outputs: _Property | list[_Property | list[_Property]] = []
    inputs: list[_Property | list[_Property]] = []
    state: list[_Property | list[_Property]] = []
    changedPropIds: list[str] = []
    streamDownlink: None = None
    streamCancel: None = None


def check_callbacks(dash_app: "Dash") -> None:
    route = f"{dash_app.config.routes_pathname_prefix}{CALLBACK_ROUTE}"

    @dash_app.server.before_request
    def check() -> None:
        if request.endpoint == route and request.method == "POST" and not _fits(json_body(), dash_app.callback_map):
            raise InputError("body: this is not a request that the page makes. Reload the page.")


def _fits(body: Any, callbacks: dict[str, Any]) -> bool:
    try:
        call = _Call.model_validate(body)
    except ValidationError:
        return False
    callback = callbacks.get(call.output, {})
    if "callback" not in callback:
        return False
    if not all(it.holds_its_kind() for it in (*call.inputs, *call.state) if isinstance(it, _Property)):
        return False
    outputs = callback["output"]
    if isinstance(outputs, list) and outputs and call.outputs and len(body["outputs"]) != len(outputs):
        return False
    return (len(call.inputs), len(call.state)) == (len(callback["inputs"]), len(callback["state"]))
