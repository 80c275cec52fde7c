import json
from dataclasses import replace

import numpy as np

from model.core.notes import info, texts, warning
from model.core.result import Result, band

NOTES = [warning("thin_data", "Little is known."), info("floor", "Schools stay <b>open</b>.")]


def weekly(**changes):
    draws = np.arange(30.0).reshape(3, 10)
    parts = {
        "scenario": {"model": "toy", "name": "<script>alert(1)</script>"},
        "summary": {"deaths": 4237.2, "open": {"work": 0.5}, "strategy": "a & b"},
        "series": {"date": ["2020-09-26", "2020-10-03", "2020-10-10"], "deaths": band(draws), "seen": [None] * 3},
        "samples": {"deaths": list(np.linspace(4000, 4400, 101))},
        "notes": texts(NOTES),
        "coded_notes": NOTES,
    }
    return Result(**parts | changes)


def test_a_cached_result_knows_each_notes_code_and_level():
    cached = Result.from_dict(json.loads(json.dumps(weekly().to_dict())))
    assert cached == weekly()
    assert [type(note) for note in cached.notes] == [str, str]
    assert cached.note("thin_data") == "Little is known." and cached.note("absent") is None
    assert texts(cached.coded_notes, "warning") == ["Little is known."]


def test_notes_without_codes_are_kept():
    stored = weekly().to_dict()
    del stored["coded_notes"]
    assert texts(Result.from_dict(stored).coded_notes) == texts(NOTES)
    edited = replace(weekly(), notes=["Mine.", "Little is known."])
    assert [note["level"] for note in edited.coded_notes] == ["info", "warning"]


def test_a_result_made_through_its_typed_alias_has_the_same_json():
    parts = {key: value for key, value in weekly().to_dict().items() if key != "version"}
    assert Result[dict, dict, dict](**parts).to_dict() == weekly().to_dict()


def test_weekly_series_become_one_row_a_week():
    frame = weekly().to_frame()
    assert frame.attrs["step_days"] == 7 and frame["date"].diff().dt.days.tolist()[1:] == [7, 7]
    assert frame["deaths_mean"].tolist() == [4.5, 14.5, 24.5]
    assert frame["seen"].dtype == float and frame["seen"].isna().all()
    assert weekly(series={"day": [0, 1], "load": [0.1, 0.2]}).to_frame().attrs["step_days"] == 1


def test_the_repr_is_one_short_line():
    assert repr(weekly(scenario={"model": "toy", "name": ""})) == (
        "<Result toy, 2020-09-26 to 2020-10-10, weekly: deaths=4,240; open.work=0.5; strategy=a & b; notes=2>"
    )
    assert repr(Result(scenario={}, summary={}, series={}, notes=[])) == "<Result : notes=0>"


def test_a_notebook_gets_figures_ranges_and_notes_with_users_text_escaped():
    page = weekly()._repr_html_()
    assert "<td>deaths</td><td>4,240</td><td>4,020 to 4,380</td>" in page
    assert "<b>Warning.</b> Little is known." in page
    assert "<script>" not in page and "&lt;script&gt;" in page and "&lt;b&gt;open" in page
