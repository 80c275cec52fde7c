"""Whatever is sent to the API or to a page's callback, the answer is a result or a message, and never a 500."""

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

from components.site import MODEL_PAGES
from lockdownlab.config import load_config
from tests.stress.calls import callback_bodies

SEEDED = settings(
    derandomize=True, deadline=None, database=None, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
)
JUNK = st.recursive(
    st.none() | st.booleans() | st.integers(-9, 9) | st.floats(-1e30, 1e30) | st.text(max_size=6),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=4), inner, max_size=2),
    max_leaves=4,
)
SCENARIO = {"model": "mobility", "horizon_days": 14}
USUAL = {
    "scenario": SCENARIO,
    "saved": {"scenarios": [SCENARIO], "baseline": 0, "left_out": []},
    "options": {},
    "tab": MODEL_PAGES[0].tabs[0].key,
    "format": "json",
    "ticket": None,
    "cancel": False,
    "window": "a",
    "text": "{}",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """With no workers, long runs are accepted and left waiting."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LOCKDOWNLAB_HOME", str(tmp_path_factory.mktemp("home")))
        from app import create_app

        return create_app(load_config()).server


@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode), ids=lambda mode: mode.value)
@pytest.mark.parametrize(
    ("path", "method", "examples"),
    [("/api/v1/runs", "POST", 40), ("/api/v1/runs/{id}", "GET", 10), ("/api/v1/runs/{id}", "DELETE", 10)],
)
def test_the_api_keeps_to_its_schema(server, path, method, examples, mode):
    operation = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", server)[path][method]
    checks = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]

    @settings(SEEDED, max_examples=examples)
    @given(case=operation.as_strategy(generation_mode=mode))
    def check(case):
        case.call_and_validate(checks=checks, headers={"Accept-Encoding": "identity"})  # its client cannot unpack

    check()


def test_callbacks_answer_odd_requests_with_a_message(server):
    client = server.test_client()
    bodies = callback_bodies(client.get("/_dash-dependencies").json)
    assert client.post("/_dash-update-component", json=bodies["run-request"](USUAL)).status_code == 200

    @settings(SEEDED, max_examples=400)
    @given(store=st.sampled_from(sorted(bodies)), key=st.sampled_from([None, *USUAL]), junk=JUNK)
    def check(store, key, junk):
        answer = client.post("/_dash-update-component", json=bodies[store](USUAL | {key: junk} if key else junk))
        assert answer.status_code in (200, 204, 422), answer.text

    check()
