import base64
import io
import json

import jsonschema_rs
import openpyxl
import pytest

from lockdownlab import forecast, track
from lockdownlab.datasets.library import QUICK_BYTES
from model.outbreak.datasets import example
from tests.lockdownlab.datasets.test_server import Site
from tests.lockdownlab.tracking.downloads import saved, wave
from tests.stress.calls import callback_bodies

DATASETS = "/api/v1/datasets"
FIELDS = {"name": "=North", "country": "PT", "deaths": {"file": "data/counts.csv", "value": "deaths"}}


def body(table=None):
    return {"dataset": FIELDS, "files": {"counts.csv": (wave() if table is None else table).to_csv(index=False)}}


@pytest.fixture
def site(folder):
    return Site(folder / "home")


def conforms(site, schema, data):
    components = site.client.get("/api/v1/openapi.json").json["components"]
    return jsonschema_rs.is_valid({"$ref": f"#/components/schemas/{schema}", "components": components}, data)


def test_the_api_tracks_forecasts_extends_and_deletes(site, command):
    client = site.client
    sent = client.post(DATASETS, json=body())
    found, address = sent.json["result"], f"{DATASETS}/{sent.json['result']['dataset']}"
    assert sent.status_code == 200
    assert conforms(site, "TrackingRequest", body()) and conforms(site, "TrackingRun", sent.json)
    assert site.jobs.datasets.keys() == [found["dataset"]]
    assert (
        client.get(address).json
        == found
        == track(saved(wave(), name="c.csv") | {"name": "=North"}) | {"dataset": found["dataset"]}
    )
    hub = client.get(f"{address}/forecast")
    assert hub.text == command("forecast", found["dataset"])[1]
    assert hub.headers["Scorecard-Verdict"] == "few"
    assert "2021-11-27-lockdownlab-outbreak.csv" in hub.headers["Content-Disposition"]

    later = client.post(f"{address}/downloads", json=body(wave(days=91))).json["result"]
    assert later["until"] == "2021-12-04"
    assert client.get(address).json == found
    assert client.delete(address, headers={"Dataset-Secret": "0" * 32}).status_code == 403
    assert client.delete(address, headers={"Dataset-Secret": sent.json["secret"]}).status_code == 200
    assert [client.get(path).status_code for path in (address, f"{address}/forecast")] == [404, 404]
    assert len(forecast(later["dataset"]))


def test_the_api_takes_a_form_with_the_dataset_file(site):
    parts = {name: (io.BytesIO(content), name) for name, content in example.files().items()}
    sent = site.client.post(DATASETS, data={"dataset": parts[example.DATASET_FILE], "files": parts[example.DOWNLOAD]})
    assert (sent.status_code, sent.json["result"]["until"]) == (200, "2025-10-26")


def test_the_page_and_the_api_take_parquet(site):
    content = wave().to_parquet()
    uploads = {"a.parquet": site.upload(content).json["upload"]}
    found = site.ask("preview", fields={}, table={"file": "a.parquet"}, uploads=uploads)["description"]
    assert (found["format"], found["guesses"]["deaths"]["value"]) == ("parquet", "deaths")
    form = {"dataset": 'country = "PT"\n[deaths]\nfile = "a.parquet"', "files": (io.BytesIO(content), "a.parquet")}
    from_text = site.client.post(DATASETS, json=body()).json["result"]
    assert site.client.post(DATASETS, data=form).json["result"]["r"] == from_text["r"]


def test_a_large_file_is_queued(site):
    table = wave().assign(remark="x" * (QUICK_BYTES // 80))
    sent = site.client.post(DATASETS, json=body(table))
    assert sent.status_code == 202
    site.work()
    run = site.client.get(sent.location).json
    assert run["result"]["until"] == "2021-11-27"
    assert conforms(site, "Run", run)


@pytest.mark.parametrize(
    ("sent", "message"),
    [
        (body(wave(size=0)), "Every count is zero"),
        (body() | {"files": {"other.csv": "a"}}, "has not been sent"),
        (body() | {"files": {}}, "give from 1 to"),
        (body() | {"dataset": FIELDS | {"deaths": __file__}}, "has not been sent"),
        (body() | {"dataset": 3}, "dataset"),
        ([], "files: should give"),
    ],
)
def test_a_refusal_keeps_nothing(site, sent, message):
    answer = site.client.post(DATASETS, json=sent)
    assert answer.status_code == 422
    assert message in answer.json["error"]
    assert site.jobs.datasets.keys() == []


@pytest.mark.parametrize(
    ("settings", "size", "statuses"),
    [({"uploads": 0}, 0, [403, 403]), ({"uploads_per_minute": 1}, 0, [200, 429]), ({"visitor_mb": 1}, 15_000, [422])],
)
def test_the_hosts_limits_hold(folder, settings, size, statuses):
    client = Site(folder / "home", **settings).client
    assert [client.post(DATASETS, json=body(wave().assign(a="x" * size))).status_code for _ in statuses] == statuses


def test_the_page_imports_exports_and_deletes(site):
    content = site.jobs.datasets.fetch(track(saved(wave()))["dataset"])
    added = site.client.post("/_data/datasets", data=content).json
    address = f"/_data/datasets/{added['dataset']}"
    assert (added["kind"], added["dataset"][:6]) == ("tracked", "track-")
    assert site.client.get(f"{address}/file").data == content
    assert site.client.delete(address, headers={"Dataset-Secret": added["secret"]}).status_code == 200
    assert site.client.get(address).json == {}


def test_the_page_and_its_exports_carry_the_scorecards_warning(site):
    name = site.client.post(DATASETS, json=body()).json["result"]["dataset"]
    request = callback_bodies(site.client.get("/_dash-dependencies").json)["tracked-request"]({"dataset": name})
    page = json.dumps(site.client.post("/_dash-update-component", json=request).json, ensure_ascii=False)
    files = {
        kind: base64.b64decode(site.ask("export", format=kind, choice={"dataset": name})["content"])
        for kind in ("html", "csv", "xlsx")
    }
    for text in (page, files["html"].decode(), files["csv"].decode()):
        for part in ("rests on few weeks", "Deaths: the next four weeks", "R through time", "Scorecard", "past forec"):
            assert part in text
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(files["xlsx"])) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=North")} == {"s"}


def test_the_preview_says_what_is_still_needed_before_anything_is_kept(site):
    def preview(table, **fields):
        key = site.upload(table.to_csv(index=False).encode()).json["upload"]
        name = "new_zealand_2021.csv"
        return site.ask("preview", fields=fields, table={"file": name}, uploads={name: key})

    deaths = {"deaths": {"file": "new_zealand_2021.csv"}}
    guessed = preview(wave().assign(country_code="NZL"))
    assert guessed["description"]["guesses"]["deaths"]["value"] == "deaths"
    assert (guessed["country"], guessed["countries"]) == ("New Zealand", {"country_code": {"NZL": "New Zealand"}})
    tried = [preview(wave(), **deaths), preview(wave(days=9), country="NZ", **deaths)]
    named = [preview(wave(), country="NZ", **disease, **deaths) for disease in ({}, {"pathogen": "rsv"})]
    assert [state["ready"] for state in (guessed, *tried, *named)] == [0, 0, 0, 0, 1]
    assert all(key.startswith("upload-") for key in site.jobs.datasets.keys())  # noqa: SIM118


@pytest.mark.parametrize("remedy", ["import", "delete"])
def test_a_damaged_dataset_can_be_imported_again_or_deleted(site, command, folder, remedy):
    sent = site.client.post(DATASETS, json=body()).json
    dataset = sent["result"]["dataset"]
    address, stored = f"{DATASETS}/{dataset}", folder / "home" / "datasets" / dataset
    (folder / "copy.npz").write_bytes(site.jobs.datasets.fetch(dataset))
    stored.write_bytes(stored.read_bytes()[:-100])
    assert "Import or fit it again" in site.client.get(address).json["error"]
    if remedy == "import":
        assert command("datasets", "import", str(folder / "copy.npz"), "--id", dataset)[0] == 0
        assert site.client.get(address).json == sent["result"]
    else:
        assert site.client.delete(address, headers={"Dataset-Secret": sent["secret"]}).status_code == 200
        assert not stored.exists()
