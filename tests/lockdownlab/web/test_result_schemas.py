"""The OpenAPI document's results against real ones."""

import json
from copy import deepcopy
from pathlib import Path

import jsonschema_rs
import orjson
import pytest

import tests.stored
from lockdownlab.jobs.results import encode
from lockdownlab.web.openapi import describe_api
from model.catalogue import MODEL_NAMES, load_model, parse_scenario
from model.core.context import STANDALONE

SPREAD = (Path(tests.stored.__file__).parent / "version_1" / "spread.jsonl").read_text().splitlines()


def closed(schema):
    """The published schemas allow fields to be added. With that taken away, an undeclared field fails."""
    if isinstance(schema, list):
        return [closed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    shut = {"additionalProperties": False} if schema.get("type") == "object" and "properties" in schema else {}
    return shut | {key: closed(part) for key, part in schema.items()}


@pytest.fixture(scope="module")
def faults():
    components = closed(describe_api("/")["components"])

    def find(name, data):
        checker = jsonschema_rs.validator_for({"$ref": f"#/components/schemas/{name}", "components": components})
        return [(error.instance_path, error.message[-200:]) for error in checker.iter_errors(data)]

    return find


def result_of(fields):
    scenario = parse_scenario(fields)
    return orjson.loads(encode(load_model(scenario.model).run(scenario, STANDALONE).to_dict()))


@pytest.mark.parametrize("fields", [*({"model": name} for name in MODEL_NAMES), *map(json.loads, SPREAD)], ids=str)
def test_real_results_have_exactly_the_declared_fields(faults, fields):
    result = result_of(fields)
    assert faults(f"{fields['model'].title()}Result", result) == []
    assert faults("Result", result) == []


def test_a_missing_or_mistyped_field_does_not_pass(faults):
    result = result_of({"model": "reopening"})
    missing, mistyped = deepcopy(result), deepcopy(result)
    del missing["summary"]["deaths"]
    mistyped["details"]["hindsight"]["recorded_deaths"] = "many"
    assert faults("Result", missing) and faults("Result", mistyped) and faults("IcuResult", result)


def test_schemas_are_named_after_their_model():
    assert {"MobilitySummary", "IcuSummary", "RegionsHindsight", "Band"} <= set(
        describe_api("/")["components"]["schemas"]
    )
