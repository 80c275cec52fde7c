"""Results in the OpenAPI document. Each model's schema comes from the types that mypy holds its pages to."""

import re
from typing import Any, get_args

from pydantic import BaseModel, Field, create_model
from pydantic.json_schema import CoreModeRef, CoreRef, DefsRef, GenerateJsonSchema

from model.catalogue import load_model
from model.core.notes import Note
from model.core.result import Band

OF_A_MODEL = re.compile(r"model\.(\w+)\.results\.(.+)")


class Result(BaseModel):
    version: int
    scenario: dict[str, Any] = Field(description="The scenario with its defaults filled in.")
    summary: dict[str, Any] = Field(description="Means over the draws.")
    series: dict[str, Band | list[Any]] = Field(description="`date` or `day`, and series that line up with it.")
    notes: list[str] = Field(description="Warnings and limits of this result.")
    samples: dict[str, list[float]] = Field(description="Each uncertain summary value in each equally likely draw.")
    pairing: str = Field(description="Results with the same label used the same draws in the same order.")
    details: dict[str, Any] = Field(description="What else the model's page shows.")
    coded_notes: list[Note] = Field(description="The same notes, each with a level and a code that will not change.")


def result_of(name: str) -> type[Result]:
    """`Result`, narrowed to one model."""
    model = load_model(name)
    parts = {"scenario": model.scenario} | dict(
        zip(("summary", "series", "details"), get_args(model.result), strict=False)
    )
    fields: dict[str, Any] = {
        part: (kind, Field(description=Result.model_fields[part].description)) for part, kind in parts.items()
    }
    return create_model(f"{name.title()}Result", __base__=Result, **fields)


class NamedByModel(GenerateJsonSchema):
    """Every model has a `Summary`. Here they become `IcuSummary`, `RegionsSummary` and so on."""

    def get_defs_ref(self, core_mode_ref: CoreModeRef) -> DefsRef:
        reference, mode = core_mode_ref
        if found := OF_A_MODEL.fullmatch(reference):
            reference = CoreRef(found[1].title() + found[2].removeprefix(found[1].title()))
        return super().get_defs_ref((reference, mode))
