"""The files of what followed the fits, and what results, pages and exports make of them."""

import csv
import datetime
import html
import io
import json

import pandas as pd
import pytest

from components import report
from components.elements import palette
from components.elements.blocks import Chart
from components.site import page_of
from lockdownlab.exports import WRITERS
from model import records
from model.catalogue import load_model, parse_scenario
from model.core import shipped
from model.core.context import STANDALONE
from model.core.words import significant

MODELS = ("mobility", "regions", "reopening")


def run(**fields):
    return load_model(fields["model"]).run(parse_scenario(fields), STANDALONE)


@pytest.fixture(scope="module", params=MODELS)
def result(request):
    return run(model=request.param)


def parts_named(data, name):
    for key, value in data.items():
        if key == name:
            yield value
        elif isinstance(value, dict):
            yield from parts_named(value, name)


@pytest.mark.parametrize("name", MODELS)
def test_the_shipped_file_is_what_the_data_and_the_shipped_fits_give(name, data_dir, tmp_path):
    load_model(name).hindsight(data_dir, tmp_path)
    rebuilt = json.loads((tmp_path / name / "hindsight.json").read_text())
    assert rebuilt == shipped.read_json(f"{name}/hindsight.json"), "Run `lockdownlab precompute --hindsight`."


@pytest.mark.parametrize("name", MODELS)
def test_only_rounded_means_of_the_same_weeks_are_shipped(name):
    tables = list(parts_named(shipped.read_json(f"{name}/hindsight.json"), "weekly"))
    assert tables
    for table in tables:
        assert {datetime.date.fromisoformat(date).strftime("%A") for date in table["date"]} == {"Thursday"}
        values = [value for key in table if key != "date" for value in table[key] if value is not None]
        assert values == [significant(value, 2) for value in values]


def test_weekly_means_leave_out_part_weeks_gaps_and_revisions():
    deaths = [9.0] * 2 + [1234.0] * 7 + [5.0] * 6 + [None] + [-3.0] * 7 + [9.0]
    daily = pd.DataFrame({"deaths": deaths}, index=pd.date_range("2020-09-05", periods=len(deaths)))
    assert records.weekly_means(daily) == {
        "date": ["2020-09-10", "2020-09-17", "2020-09-24"],
        "deaths": [1200, None, None],
    }


def test_the_sentence_is_a_note_and_stands_by_the_headline(result):
    found, answer = result.details["hindsight"], page_of(result.scenario["model"]).answer(result)
    assert found["sentence"] in result.notes and f"{found['recorded_deaths']:,}" in found["sentence"]
    assert answer.hindsight.text == found["sentence"]
    assert answer.hindsight.link.address.startswith("outbreak?dataset=")
    assert not any(found["sentence"] in notice.text for notice in answer.notices)


def test_the_switch_draws_the_record(result):
    tab = page_of(result.scenario["model"]).tabs[0]

    def records_drawn(happened):
        charts = [it for it in tab.render(result, tab.options(happened=happened), {}) if isinstance(it, Chart)]
        return [line.y for chart in charts for line in chart.lines if line.colour == palette.HAPPENED]

    assert records_drawn(False) == []
    assert result.details["hindsight"]["weekly"]["deaths"] in records_drawn(True)


def test_briefings_and_spreadsheets_have_it_unasked(result):
    found, documents = result.details["hindsight"], [report.of_result(result)]
    assert found["sentence"] in html.unescape(WRITERS["html"](documents).decode()).split('class="figures"')[0]
    rows = list(csv.DictReader(io.StringIO(WRITERS["csv"](documents).decode("utf-8-sig"))))
    assert found["sentence"] in [row["value"] for row in rows]
    figures = {row["name"]: row["value"] for row in rows if row["section"] == "Deaths in hindsight"}
    assert figures["Recorded"] == str(found["recorded_deaths"])
    assert any(row["name"].startswith("What happened") for row in rows)


def test_regions_counts_its_own_deaths_over_the_records_dates():
    result = run(model="regions", shielding=True, paths=4)
    found, frame = result.details["hindsight"], result.to_frame().set_index("date")
    assert found["model_deaths"] == pytest.approx(frame["deaths_mean"][found["start"] : found["end"]].sum(), rel=1e-5)
    assert found["model_deaths"] < result.summary["deaths"]


def test_italy_is_told_that_it_reopened_without_that_wave():
    result = run(model="reopening", mode="held")
    found = result.details["hindsight"]
    assert (found["recorded_deaths"], found["end"]) == (35_483, "2020-08-31")
    assert found["model_deaths"] == result.summary["deaths_held"] > 10 * found["recorded_deaths"]
    assert found["tracked"] == {"dataset": "IT", "date": "2020-05-09"}
