"""The HTTP API and the limits, on a small Dash app whose runs cost nothing."""

import gzip
import io
import json

import jsonschema_rs
import pytest
from dash import ALL, Dash, Input, Output, html
from flask import request

from lockdownlab.config import load_config
from lockdownlab.jobs.kinds import KINDS, Work
from lockdownlab.jobs.service import JobService
from lockdownlab.web import client_id, mount
from lockdownlab.web.limits import body_limit
from model.catalogue import MODEL_NAMES, load_model, parse_scenario
from model.core.context import STANDALONE
from model.core.result import Result
from tests.lockdownlab.toy import ERRORS

RUNS = "/api/v1/runs"
CALLBACK = "/_dash-update-component"
LONG = {"model": "mobility", "name": "long"}


def _run_by_name(payload, datasets):
    def compute(context):
        if payload["name"] in ERRORS:
            raise ERRORS[payload["name"]]
        return Result(scenario=payload, summary={"deaths": 1.5}, series={"day": list(range(500))}, notes=[]).to_dict()

    used = KINDS["run"](payload, datasets).datasets
    return Work(payload=payload, compute=compute, quick=payload["name"] != "long", datasets=used)


@pytest.fixture
def serve(tmp_path):
    def build(**settings):
        named = {f"LOCKDOWNLAB_{name.upper()}": str(value) for name, value in ({"home": tmp_path} | settings).items()}
        config = load_config(named)
        app = Dash(__name__, url_base_pathname=config.url_prefix)
        app.layout = html.Div([html.Div(id="in"), html.Div(id="out"), html.Div(id="all")])
        app.clientside_callback("text => text", Output("in", "title"), Input("out", "title"))
        app.callback(Output("all", "children"), Input({"row": ALL}, "title"))(len)

        @app.callback(Output("out", "children"), Input("in", "children"))
        def echo(text):
            if text in ERRORS:
                raise ERRORS[text]
            return text

        mount(app, JobService(config, {"run": _run_by_name}, "one"), config)
        app.server.add_url_rule("/who", "who", client_id)
        app.server.post("/upload", endpoint="own_limit")(
            body_limit(3_000_000)(lambda: str(len(request.files["f"].read())))
        )
        app.server.post("/export", endpoint="export")(lambda: request.form["scenario"])
        return app.server

    return build


@pytest.fixture
def client(serve):
    return serve().test_client()


def call(value):
    inputs = [{"id": "in", "property": "children", "value": value}]
    return {"output": "out.children", "outputs": {"id": "out", "property": "children"}, "inputs": inputs}


def test_a_quick_run_answers_at_once(client):
    answer = client.post(RUNS, json={"model": "mobility", "capacity": 9000})
    assert (answer.status_code, answer.json["status"]) == (200, "done")
    assert answer.json["result"]["scenario"] == parse_scenario({"model": "mobility", "capacity": 9000}).to_dict()
    assert client.get(answer.location).json == client.delete(answer.location).json == answer.json


def test_the_id_depends_on_meaning_not_spelling(client):
    spellings = [b'{"model":"mobility"}', b'\xef\xbb\xbf{"weights": {"school": 1.5e2}, "model": "mobility", "seed": 0}']
    ids = {
        client.post(RUNS, data=text, content_type="application/x-www-form-urlencoded").json["id"] for text in spellings
    }
    assert len(ids) == 1
    assert client.post(RUNS, json={"model": "mobility", "seed": 1}).json["id"] not in ids


@pytest.mark.parametrize("cookies", [True, False])
def test_a_long_run_is_queued_and_can_be_cancelled(serve, cookies):
    client = serve().test_client(use_cookies=cookies)
    answer = client.post(RUNS, json=LONG)
    assert (answer.status_code, answer.json["status"], answer.json["progress"]["fraction"]) == (202, "queued", 0)
    assert client.post(RUNS, json=LONG).json == client.get(answer.location).json == answer.json
    assert client.delete(answer.location).json["status"] == client.get(answer.location).json["status"] == "cancelled"


def test_browsers_behind_one_address_are_different_waiters(serve):
    server = serve()
    ann, bob = server.test_client(), server.test_client()
    ann.get("/")
    run = ann.post(RUNS, json=LONG).location
    bob.post(RUNS, json=LONG)
    assert server.test_client().delete(run, environ_base={"REMOTE_ADDR": "192.0.2.1"}).json["status"] == "queued"
    assert bob.delete(run).json["status"] == "queued"
    assert ann.delete(run).json["status"] == "cancelled"


def test_neither_new_cookies_nor_a_forged_header_lift_the_limit(serve):
    server = serve(jobs_per_client=2)
    answers = [
        server.test_client().post(RUNS, json=LONG | {"seed": seed}, headers={"X-Forwarded-For": f"192.0.2.{seed}"})
        for seed in range(3)
    ]
    assert [answer.status_code for answer in answers] == [202, 202, 429]
    assert answers[2].headers["Retry-After"]


def test_behind_a_proxy_the_address_is_the_one_that_it_saw(serve):
    client = serve(proxies=1).test_client()

    def address(forwarded):
        return client.get("/who", headers={"X-Forwarded-For": forwarded}).text.partition("/")[0]

    assert address("192.0.2.9, 192.0.2.1") == address("::ffff:192.0.2.1") == "192.0.2.1"
    assert address("2001:db8::1") == address("2001:db8::2") != address("2001:db8:0:1::1")
    assert address("192.0.2.1:50001") == address("[::ffff:192.0.2.1]:50002") == "192.0.2.1"
    assert address("[2001:db8::1]:50001") == address("[2001:db8::2]") == address("2001:db8::3")


@pytest.mark.parametrize(
    ("scenario", "field"),
    [
        ({}, "model"),
        ({"model": ["mobility"]}, "model"),
        ({"model": "mobility", "wieghts": {}}, "wieghts"),
        ({"model": "mobility", "weights": {"school": -1}}, "weights.school"),
        ({"model": "mobility", "horizon_days": 10**6}, "horizon_days"),
        ({"model": "mobility", "dataset": "../jobs/cache.db"}, "dataset"),
        (LONG | {"dataset": "unknown"}, "dataset"),
    ],
)
def test_a_bad_scenario_names_its_field(client, scenario, field):
    answer = client.post(RUNS, json=scenario)
    assert (answer.status_code, answer.json["field"]) == (422, field)
    assert answer.json["error"].startswith(field)


@pytest.mark.parametrize("route", [RUNS, CALLBACK])
@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (b"", 422, "not JSON"),
        (b'{"capacity": NaN}', 422, "not JSON"),
        (b'{"\\ud800": "\xff"}', 422, "not JSON"),
        (b"[" * 33 + b"]" * 33, 422, "nested"),
        (b"[" * 100_000, 422, "not JSON"),
        (b" " * 1_100_000, 413, "1,048,576 bytes"),
    ],
    ids=range(6),
)
def test_both_routes_have_the_same_limits(client, route, body, status, words):
    answer = client.post(route, data=body, content_type="application/json")
    assert answer.status_code == status
    assert words in answer.json["error"]


@pytest.mark.parametrize("route", [RUNS, CALLBACK])
def test_compressed_and_cross_site_requests_are_refused(client, route):
    packed = gzip.compress(json.dumps(call("x")).encode())
    assert client.post(route, data=packed, headers={"Content-Encoding": "gzip"}).status_code == 415
    assert client.post(route, json=LONG, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "http://lab.example:9000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "https://blog.lab.example", "Sec-Fetch-Site": "same-site"}, 403),
        ({"Origin": "http://lab.example:8050"}, 202),
        ({"Origin": "http://public.example", "X-Forwarded-Host": "public.example"}, 202),
        ({"Origin": "https://public.example", "Sec-Fetch-Site": "same-origin"}, 202),
        ({}, 202),
    ],
)
def test_other_sites_are_refused_over_plain_http_too(client, headers, status):
    assert client.post(RUNS, json=LONG, headers=headers, base_url="http://lab.example:8050").status_code == status


@pytest.mark.parametrize(
    "body",
    [
        [],
        {},
        call(1) | {"output": "in.title"},
        call(1) | {"inputs": []},
        call(1) | {"inputs": [1]},
        call(1) | {"outputs": 1},
    ],
)
def test_a_callback_that_the_page_never_makes_is_refused(client, body):
    assert client.post(CALLBACK, json=body).status_code == 422


def test_callbacks_work(client):
    assert client.post(CALLBACK, json=call("hello")).json["response"] == {"out": {"children": "hello"}}
    rows = [{"id": {"row": row}, "property": "title"} for row in (0, "b")]
    body = {"output": "all.children", "outputs": {"id": "all", "property": "children"}, "inputs": [rows]}
    assert client.post(CALLBACK, json=body).json["response"] == {"all": {"children": 2}}


@pytest.mark.parametrize(("error", "status"), [("input", 422), ("solve", 422), ("bug", 500)])
def test_errors_show_no_traceback_or_path(client, error, status):
    for answer in client.post(RUNS, json={"model": "mobility", "name": error}), client.post(CALLBACK, json=call(error)):
        assert answer.status_code == status
        assert answer.json["error"]
        assert not any(word in answer.text for word in ("Traceback", ".py", '"result"'))


def test_a_route_can_have_its_own_limit(client):
    assert client.post("/upload", data={"f": (io.BytesIO(bytes(200)), "a.csv")}).text == "200"
    for size, status in ((2_000_000, 200), (3_000_001, 413)):
        body = b'--b\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\n' + bytes(size) + b"\r\n--b--\r\n"
        assert client.post("/upload", data=body, content_type="multipart/form-data; boundary=b").status_code == status
    assert client.post("/export", data={"scenario": "{}"}).text == "{}"


def test_unknown_routes_and_runs_are_json(client):
    for answer in client.get(f"{RUNS}/{'0' * 64}"), client.delete(f"{RUNS}/x"), client.get("/api/v2/runs"):
        assert (answer.status_code, answer.mimetype) == (404, "application/json")
    answer = client.get(RUNS)
    assert (answer.status_code, answer.headers["Allow"], answer.mimetype) == (405, "POST", "application/json")


def test_health_follows_the_storage(serve, tmp_path):
    assert serve().test_client().get("/healthz").status_code == 200
    (tmp_path / "file").touch()
    client = serve(home=tmp_path / "file").test_client()
    for answer in client.get("/healthz"), client.post(RUNS, json=LONG):
        assert answer.status_code == 503
        assert str(tmp_path) not in answer.text


def test_headers_and_compression(client):
    page = client.get("/")
    scripts = next(
        rule for rule in page.headers["Content-Security-Policy"].split("; ") if rule.startswith("script-src")
    )
    assert scripts.count("'sha256-") == 2 and "unsafe" not in scripts
    assert page.headers["Referrer-Policy"] == "no-referrer"
    answer = client.post(RUNS, json={"model": "mobility"}, headers={"Accept-Encoding": "gzip"})
    assert json.loads(gzip.decompress(answer.data))["status"] == "done"


def test_everything_moves_under_the_prefix(serve):
    client = serve(url_prefix="lab").test_client()
    assert client.post("/lab" + RUNS, json=LONG).location.startswith("/lab/api/v1/runs/")
    assert client.post("/lab" + CALLBACK, json=[]).status_code == 422
    assert client.get("/lab/api/v1/openapi.json").json["servers"] == [{"url": "/lab"}]
    assert [client.get(path).status_code for path in ("/lab/healthz", "/healthz", RUNS)] == [200, 200, 404]
    assert client.get("/").location == "/lab/"


def test_openapi_describes_what_the_api_takes_and_gives(client):
    document = client.get("/api/v1/openapi.json").json

    def fits(schema, data):
        return jsonschema_rs.is_valid(
            {"$ref": f"#/components/schemas/{schema}", "components": document["components"]}, data
        )

    for name in MODEL_NAMES:
        assert fits("Scenario", {"model": name})
        assert fits("Scenario", parse_scenario({"model": name}).to_dict())
    for bad in ({}, {"model": "mobility", "compliance": 2}, {"model": "mobility", "unknown": 1}):
        assert not fits("Scenario", bad)
        assert fits("Error", client.post(RUNS, json=bad).json)
    assert fits("Run", client.post(RUNS, json=LONG).json)
    done = client.post(RUNS, json={"model": "mobility"}).json
    real = load_model("reopening").run(parse_scenario({"model": "reopening"}), STANDALONE)  # This server fakes them.
    assert fits("Run", done | {"result": real.to_dict()})
    assert set(done["result"]) == set(document["components"]["schemas"]["Result"]["properties"])
