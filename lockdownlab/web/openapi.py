"""The OpenAPI document. The scenarios' schemas come from the same definitions that validate them."""

from typing import Any

from pydantic import BaseModel, Field
from pydantic.json_schema import models_json_schema

from lockdownlab import __version__
from lockdownlab.jobs.service import JOB_ID
from lockdownlab.jobs.types import Progress, Status
from lockdownlab.web.openapi_tracking import MODELS, tracking_paths
from lockdownlab.web.result_schemas import NamedByModel, Result, result_of
from model.catalogue import MODEL_NAMES, load_model
from model.outbreak.datasets.report import Summary

SCHEMAS = "#/components/schemas/"


class Run(BaseModel):
    id: str
    status: Status
    progress: Progress
    result: Result | Summary | None = Field(None, description="Present when the status is `done`.")
    error: str | None = Field(None, description="Present when the status is `failed`.")


class Error(BaseModel):
    error: str = Field(description="The cause and the remedy.")
    field: str | None = Field(None, description="The setting to blame, as a dotted path such as `weights.school`.")


def describe_api(url_prefix: str) -> dict[str, Any]:
    faults = {
        "500": _answer("An unexpected failure. The details are in the server's log.", Error),
        "503": _answer("The storage cannot be used.", Error),
    }
    one_run = {"404": _answer("No such run.", Error), **faults}
    run_id = {
        "name": "id",
        "in": "path",
        "required": True,
        "schema": {"type": "string", "pattern": f"^{JOB_ID.pattern}$"},
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "Lockdown Lab", "version": __version__},
        "servers": [{"url": url_prefix.rstrip("/") or "/"}],
        "paths": {
            "/api/v1/runs": {
                "post": {
                    "operationId": "submitRun",
                    "summary": "Run a scenario. Identical scenarios share one run.",
                    "requestBody": {"required": True, "content": _json("Scenario")},
                    "responses": {
                        "200": _answer("It was quick or cached, and `result` is here.", Run),
                        "202": _answer("It is queued or running. Ask for it by its id.", Run),
                        "413": _answer("The body is too large.", Error),
                        "422": _answer("The scenario is not valid, or no answer was found for it.", Error),
                        "429": _answer("The queue, or your share of it, is full, or you are past a rate limit.", Error),
                        **faults,
                    },
                }
            },
            "/api/v1/runs/{id}": {
                "parameters": [run_id],
                "get": {
                    "operationId": "getRun",
                    "summary": "A run's status and progress, then its result or error.",
                    "responses": {"200": _answer("The run.", Run), **one_run},
                },
                "delete": {
                    "operationId": "cancelRun",
                    "summary": "Stop waiting for a run. It is cancelled unless someone else waits for it.",
                    "responses": {"200": _answer("The run as it now stands.", Run), **one_run},
                },
            },
            **tracking_paths(SCHEMAS),
            "/api/v1/openapi.json": {
                "get": {
                    "operationId": "describeApi",
                    "summary": "This document.",
                    "responses": {"200": {"description": "OpenAPI 3.1."}},
                }
            },
            "/healthz": {
                "get": {
                    "operationId": "checkHealth",
                    "summary": "Whether the server can run a scenario.",
                    "responses": {"200": {"description": "It can."}, "503": faults["503"]},
                }
            },
            "/readyz": {
                "get": {
                    "operationId": "checkReadiness",
                    "summary": "Whether long runs can be recorded, and are being done.",
                    "responses": {"200": {"description": "They are."}, "503": _answer("They are not.", Error)},
                }
            },
        },
        "components": {"schemas": _schemas()},
    }


def _json(schema: str) -> dict[str, Any]:
    return {"application/json": {"schema": {"$ref": SCHEMAS + schema}}}


def _answer(description: str, body: type[BaseModel]) -> dict[str, Any]:
    return {"description": description, "content": _json(body.__name__)}


def _schemas() -> dict[str, Any]:
    scenarios = {name: load_model(name).scenario for name in MODEL_NAMES}
    results = [result_of(name) for name in MODEL_NAMES]
    kinds: list[type[BaseModel]] = [*scenarios.values(), *results, Run, Error, *MODELS]
    references, document = models_json_schema(
        [(kind, "validation") for kind in kinds], ref_template=SCHEMAS + "{model}", schema_generator=NamedByModel
    )
    schemas: dict[str, Any] = document["$defs"]
    by_model = {name: references[kind, "validation"]["$ref"] for name, kind in scenarios.items()}
    for reference in by_model.values():  # Each class has a default for `model`, but a request must choose the class.
        schema = schemas[reference.removeprefix(SCHEMAS)]
        schema["required"] = sorted({"model", *schema.get("required", ())})
    schemas["Scenario"] = {
        "oneOf": [{"$ref": reference} for reference in by_model.values()],
        "discriminator": {"propertyName": "model", "mapping": by_model},
    }
    schemas["Result"]["oneOf"] = [references[kind, "validation"] for kind in results]
    return schemas
