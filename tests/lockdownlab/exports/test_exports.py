import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

import lockdownlab
from components.site import MODEL_PAGES, page_of
from components.snippets import python_code, shell_command
from lockdownlab.cell_text import sheet_title
from lockdownlab.cli import main
from lockdownlab.exports import file_name
from model.catalogue import load_model
from tests.servers import ROOT

NAMES = ["=1+1", "<b>x</b>", '@SUM(A1)\x07 it\'s "$(date)" [a]:/*?']
PLANS = [
    {"model": "mobility", "horizon_days": 20, "name": name, "compliance": 1 - n / 10} for n, name in enumerate(NAMES)
]


def command(*args):
    with pytest.raises(SystemExit) as stopped:
        main([str(arg) for arg in args])
    return stopped.value.code


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / f"{number}.json" for number in range(len(PLANS))]
    for path, plan in zip(paths, PLANS, strict=True):
        path.write_text(json.dumps(plan))
    return paths


@pytest.mark.parametrize("page", MODEL_PAGES, ids=lambda page: page.model)
def test_every_model_exports_its_numbers(page, tmp_path):
    scenario = page.scenario.parse({})
    result = lockdownlab.run(load_model(page.model).preview(scenario) or scenario)
    for kind in ("csv", "xlsx", "html"):
        lockdownlab.export(result, tmp_path / f"out.{kind}")
    rows = read_csv(tmp_path / "out.csv")
    means = {row["name"]: row["value"] for row in rows if (row["section"], row["statistic"]) == ("summary", "mean")}
    numbers = {key: value for key, value in result.summary.items() if isinstance(value, float)}
    assert {key: float(means[key]) for key in numbers} == numbers
    assert sum(row["section"] == "series" for row in rows) >= result.to_frame().size - 2 * len(result.to_frame())

    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book["Series Scenario 1"].max_row == len(result.series[result.axis]) + 1
    assert book["Series Scenario 1"]["B2"].is_date == (result.axis == "date")

    report = (tmp_path / "out.html").read_text()
    charts = re.findall(r"<svg viewBox.*</svg>", report)
    assert len([ElementTree.fromstring(chart) for chart in charts]) >= 3
    assert not re.search(r"<script|<link|src=|href=|url\(", report)
    assert all(f">{tab.label}</h2>" in report for tab in page.tabs if tab.in_briefing)
    assert "Click" not in report


def test_the_rule_can_be_applied_from_a_spreadsheet_and_unused_settings_are_marked(tmp_path):
    result = lockdownlab.run({"model": "outbreak", "horizon_weeks": 8})
    ladder = page_of("outbreak").answer(result).table
    for kind in ("csv", "xlsx"):
        lockdownlab.export(result, tmp_path / f"out.{kind}")
    rows, book = read_csv(tmp_path / "out.csv"), openpyxl.load_workbook(tmp_path / "out.xlsx")

    of_ladder = [(row["name"], row["at"], row["value"]) for row in rows if row["section"] == ladder.title]
    assert [at for name, at, _ in of_ladder if name == "Now"] == [ladder.rows[ladder.current][0]]
    assert of_ladder[-1] == ("note", "", ladder.caption)
    sheet = list(book[sheet_title(ladder.title)].values)
    assert [row[0] for row in sheet[2:] if row[-1] == "Now"] == [ladder.rows[ladder.current][0]]
    assert sheet[-1][0] == ladder.caption

    advice = {row["name"]: row["value"] for row in rows if row["section"] == "advice"}
    assert json.loads(advice["rule.people"]) == result.details["rule"]["people"]
    assert float(advice["signal.last_week"]) == result.details["signal"]["last_week"]
    assert "rule.look_ahead_weeks" in [row[2] for row in book["Advice"].values]

    unused = {row["name"] for row in rows if row["statistic"] == "not used"}
    assert {"thresholds", "pathogen"} <= unused
    assert not {"dataset", "compliance", "weights.school"} & unused
    heading, *settings = book["Scenario"].values
    assert heading == ("scenario", "section", "name", "value", "unit", "note")
    assert {row[2] for row in settings if row[-1] == "not used"} == unused


@pytest.mark.parametrize("verb", ["run", "compare"])
def test_names_stay_text_in_every_export(verb, files, tmp_path):
    out = {kind: tmp_path / f"out.{kind}" for kind in ("csv", "xlsx", "html")}
    assert command(verb, *files, "--csv", out["csv"], "--xlsx", out["xlsx"], "--report", out["html"]) == 0

    cells = {cell for row in read_csv(out["csv"]) for cell in row.values()}
    assert {"'=1+1", "<b>x</b>"} <= cells
    assert [cell for cell in cells if cell.startswith(("=", "@", "+"))] == []

    sheet_cells = [cell for sheet in openpyxl.load_workbook(out["xlsx"]) for row in sheet.iter_rows() for cell in row]
    assert "=1+1" in {cell.value for cell in sheet_cells}
    assert "f" not in {cell.data_type for cell in sheet_cells}

    report = out["html"].read_text()
    assert "&lt;b&gt;x&lt;/b&gt;" in report
    assert "<b>" not in report


def test_compare_prints_other_minus_base_and_exports_the_same(files, tmp_path, capsys):
    assert command("compare", *files[:2], "--csv", tmp_path / "out.csv") == 0
    (differences,) = json.loads(capsys.readouterr().out)["differences"]
    assert 0 < differences["deaths"]["low"] < differences["deaths"]["median"] < differences["deaths"]["high"]
    rows = [row for row in read_csv(tmp_path / "out.csv") if (row["section"], row["name"]) == ("difference", "deaths")]
    assert {row["statistic"]: float(row["value"]) for row in rows} == differences["deaths"]
    means = [row for row in read_csv(tmp_path / "out.csv") if (row["name"], row["statistic"]) == ("deaths", "mean")]
    base, other, gap = (float(row["value"]) for row in means if row["section"] != "series")
    assert gap == other - base


def test_a_bad_output_is_refused_before_anything_is_run_or_overwritten(files, tmp_path, capsys):
    for target, message in ((tmp_path / "no" / "out.csv", "folder that exists"), (files[0], "also an input")):
        assert command("run", files[0], "--csv", target) == 2
        printed = capsys.readouterr()
        assert (printed.out, message in printed.err) == ("", True)
    assert json.loads(files[0].read_text()) == PLANS[0]


def test_the_snippets_reproduce_the_result():
    expected = lockdownlab.compare(*PLANS).to_dict()
    for count, name in ((1, "result"), (3, "comparison")):
        variables = {}
        exec(python_code(expected["scenarios"][:count]), variables)
        made = variables[name].to_dict()
        assert (made.get("summaries") or [made["summary"]]) == expected["summaries"][:count]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = shell_command(expected["scenarios"])
    done = subprocess.run(
        ["sh", "-c", script], env=os.environ | {"PATH": path}, cwd=ROOT, capture_output=True, check=True
    )
    assert json.loads(done.stdout) == expected


def test_a_file_name_is_neither_a_path_nor_a_header():
    assert file_name('../Écoles\r\nSet-Cookie: "x"', "csv") == "lockdownlab-ecoles-set-cookie-x.csv"
