"""The models by name. Each is imported on first use, because loading numba takes a while."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from model.core.definition import Model
from model.core.errors import InputError
from model.core.result import Result
from model.core.settings import Scenario, control_of

PUBLISHED = ("mobility", "regions", "icu", "reopening")  # Each reproduces a paper.
MODEL_NAMES = (*PUBLISHED, "outbreak")


def load_model(name: Any) -> Model[Scenario, Result]:
    if name not in MODEL_NAMES:
        given = "is missing" if name is None else f"is {name!r:.60}"
        raise InputError(f"model: should be one of {', '.join(MODEL_NAMES)}, but {given}.", field="model")
    model: Model[Scenario, Result] = import_module(f"model.{name}.definition").MODEL
    return model


def parse_scenario(fields: Any) -> Scenario:
    """The scenario that JSON-like data describes, with its defaults filled in."""
    if isinstance(fields, Scenario):
        return fields
    if not isinstance(fields, Mapping):
        raise InputError('A scenario is a JSON object, such as {"model": "mobility"}.')
    return load_model(fields.get("model")).scenario.parse(dict(fields))


def fitted_datasets(scenario: Scenario) -> tuple[str, ...]:
    """A scenario's `dataset` is a user's unless it is among the field's choices."""
    field = type(scenario).model_fields.get("dataset")
    control = control_of(field) if field else None
    if control is None:
        return ()
    key = vars(scenario)["dataset"]
    return () if key is None or key in (control.choices or ()) else (key,)
