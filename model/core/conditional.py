"""A scenario in which some fields apply only while others have certain values. Until then they never block it."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, ModelWrapValidatorHandler, ValidationError, model_validator

from model.core.settings import Scenario, control_of


def applies(scenario: type[Scenario], name: str, values: Mapping[str, Any]) -> bool:
    control = control_of(scenario.model_fields[name])
    return control is None or control.applies_to(values)


class ConditionalScenario(Scenario):
    set_aside: tuple[str, ...] = Field(
        default=(),
        max_length=50,
        exclude_if=lambda names: not names,
        description="Fields that do not apply and were not valid, and so have their defaults. It is filled in for you.",
    )

    @classmethod
    def completed(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """With what the given fields imply."""
        return given

    @model_validator(mode="wrap")
    @classmethod
    def _set_aside_faults(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(given, Mapping):
            return validate(given)
        given = cls.completed(given)
        try:
            return validate(given)
        except ValidationError as error:
            faulty = {problem["loc"][0] for problem in error.errors() if problem["loc"]} & given.keys()
            optional = [name for name in cls.model_fields if name in faulty and _is_conditional(cls, name)]
        rest = {name: value for name, value in given.items() if name not in optional}
        values = vars(validate(rest))
        needed = {name: given[name] for name in optional if applies(cls, name, values)}
        return validate(rest | needed | {"set_aside": optional})

    def unused(self) -> list[str]:
        """The fields that do not apply, and were set to something other than their defaults."""
        idle = [name for name in type(self).model_fields if not applies(type(self), name, vars(self))]
        return [name for name in idle if name in self.set_aside or self.is_changed(name)]

    def is_changed(self, name: str) -> bool:
        default = type(self).model_fields[name].get_default(call_default_factory=True, validated_data=vars(self))
        return bool(getattr(self, name) != default)


def _is_conditional(scenario: type[Scenario], name: str) -> bool:
    control = control_of(scenario.model_fields[name])
    return bool(control and (control.shown_when or control.hidden_when))
