"""Whatever is sent to the API or to a page's callback, the answer is a result or a message, and never a 500."""

import json

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from components.site import page_of
from lockdownlab.config import load_config
from lockdownlab.datasets.library import id_of
from lockdownlab.datasets.previews import EXAMPLE
from lockdownlab.datasets.tracking import files_task
from lockdownlab.services import open_jobs
from model.mobility.scenario import MobilityScenario
from model.outbreak.datasets.example import DOWNLOAD
from tests.stress.calls import callback_bodies

SEEDED = settings(
    derandomize=True, deadline=None, database=None, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
)
JUNK = st.recursive(
    st.none() | st.booleans() | st.integers(-9, 9) | st.floats(-1e30, 1e30) | st.text(max_size=6),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=4), inner, max_size=2),
    max_leaves=4,
)
CALLBACK = "/_dash-update-component"
SCENARIO = {"model": "mobility", "horizon_days": 14}
SAVED = {"version": 1, "scenarios": [SCENARIO], "baseline": 0, "left_out": []}
CHOICE = {"dataset": MobilityScenario().dataset, "calibration": "balanced", "tab": "parameters", "tested": None}
FILES = {role: f"synthetic-{role}.csv" for role in ("deaths", "hospital", "mobility")}
FORM = {
    "fields": {
        "name": "Ours",
        "country": "Portugal",
        "start": "2020-03-01",
        "lockdown": "2020-03-19",
        "schools_closed": [["2020-03-16", "2020-06-08"]],
        "population": {"total": 1e7},
        **{role: {"file": [name], "where": {}} for role, name in FILES.items()},
    },
    "uploads": {role: {name: EXAMPLE} for role, name in FILES.items()},
}
TRACKING = {
    "fields": {
        "country": "PT",
        "pathogen": "covid-19",
        "until": "2025-02-16",
        "cases": {"file": DOWNLOAD, "value": "new_cases", "where": {}},
    },
    "table": {"file": DOWNLOAD},
    "uploads": {DOWNLOAD: EXAMPLE},
}
TRACKED = id_of("6" * 32, "track-")
TAB = page_of("mobility").tabs[0].key
WAITING = {"ticket": {"task": "", "job": ""}, "cancel": False, "again": False, "window": "a", "serial": 1}
# Each is a waiter, a request that it might send, and the key in its state which shows that no guard stopped it.
LAST_PLAN = {"scenario": {"capacity": 1500}, "date": "2020-01-04", "next_week": {"weeks_at_level": 1}}
USUAL = {
    "run": ("run", {"scenario": SCENARIO, "options": {}}, "done"),
    "tab": ("tab", {"scenario": SCENARIO, "tab": TAB, "options": {}}, "done"),
    "compare": ("compare", {"saved": SAVED, "options": {}}, "done"),
    "file": ("file", {"text": json.dumps(SAVED), "name": "saved.json"}, "saved"),
    "export a run": ("export", {"format": "json", "scenario": SCENARIO, "tab": TAB, "options": {TAB: {}}}, "content"),
    "export a comparison": ("export", {"format": "json", "saved": SAVED, "options": {}}, "content"),
    "export a fit": ("export", {"format": "csv", "choice": CHOICE | {"tab": "fit"}, "options": {}}, "content"),
    "data": ("data", {"choice": CHOICE, "options": {"across": "beta"}}, "done"),
    "backtest": ("data", {"choice": CHOICE | {"tab": "backtests", "tested": "2020-05-12"}}, "ticket"),
    "form": ("form", FORM, "ready"),
    "fit": ("fit", FORM | {"secret": "5" * 32, "job": None}, "ticket"),
    "look": ("look", TRACKING, "description"),
    "preview": ("preview", TRACKING, "ready"),
    "track": ("track", TRACKING | {"secret": "7" * 32}, "kept"),
    "add a download": ("track", {"earlier": TRACKED, "uploads": TRACKING["uploads"], "secret": "8" * 32}, "kept"),
    "tracked": ("tracked", {"dataset": TRACKED, "last_plan": LAST_PLAN}, "done"),
    "export a tracking": ("export", {"format": "csv", "choice": {"dataset": TRACKED}}, "content"),
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """With no workers, long runs are accepted and left waiting."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LOCKDOWNLAB_HOME", str(tmp_path_factory.mktemp("home")))
        from app import create_app

        jobs = open_jobs(load_config())
        jobs.submit(files_task(TRACKED, TRACKING["fields"], TRACKING["uploads"]), "")
        return create_app(load_config()).server


@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode), ids=lambda mode: mode.value)
@pytest.mark.parametrize(
    ("path", "method", "examples"),
    [
        ("/api/v1/runs", "POST", 40),
        ("/api/v1/runs/{id}", "GET", 10),
        ("/api/v1/runs/{id}", "DELETE", 10),
        ("/api/v1/datasets", "POST", 10),
        ("/api/v1/datasets/{id}", "DELETE", 5),
    ],
)
def test_the_api_keeps_to_its_schema(server, path, method, examples, mode):
    operation = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", server)[path][method]
    checks = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]

    @settings(SEEDED, max_examples=examples)
    @given(case=operation.as_strategy(generation_mode=mode))
    def check(case):
        case.call_and_validate(checks=checks, headers={"Accept-Encoding": "identity"})  # its client cannot unpack

    check()


@pytest.fixture(scope="module")
def bodies(server):
    return callback_bodies(server.test_client().get("/_dash-dependencies").json)


def paths_in(value, path=()):
    """Where each value lies in a request, the whole request included."""
    inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [path, *(found for key, item in inner for found in paths_in(item, (*path, key)))]


def with_junk(value, path, junk):
    if not path:
        return junk
    changed = value.copy()
    changed[path[0]] = with_junk(value[path[0]], path[1:], junk)
    return changed


def test_every_waiter_has_a_usual_request(bodies):
    assert {f"{name}-request" for name, _, _ in USUAL.values()} == {it for it in bodies if it.endswith("-request")}


@pytest.mark.parametrize("case", USUAL)
def test_callbacks_answer_odd_requests_with_a_message(server, bodies, case):
    name, question, sign = USUAL[case]
    client, body, usual = server.test_client(), bodies[f"{name}-request"], question | WAITING
    assert client.post(CALLBACK, json=body(usual)).json["response"][f"{name}-state"]["data"].get(sign)

    @settings(SEEDED, max_examples=40)
    @given(path=st.sampled_from(paths_in(usual)), junk=JUNK)
    def check(path, junk):
        answer = client.post(CALLBACK, json=body(with_junk(usual, path, junk)))
        assert answer.status_code in (200, 204, 422), answer.text

    check()


def test_the_other_callbacks_answer_junk_with_a_message(server, bodies):
    client = server.test_client()

    @settings(SEEDED, max_examples=40)
    @given(store=st.sampled_from(sorted(it for it in bodies if not it.endswith("-request"))), junk=JUNK)
    def check(store, junk):
        answer = client.post(CALLBACK, json=bodies[store](junk))
        assert answer.status_code in (200, 204, 422), answer.text

    check()
