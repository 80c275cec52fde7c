import csv
import json
import re
from xml.etree import ElementTree

import openpyxl
import pytest
from playwright.sync_api import expect

from components.saved import Saved
from tests.components.pages.compare.arithmetic import check_differences, check_glance, number
from tests.servers import ROOT

pytestmark = pytest.mark.browser

PLAN = {"model": "mobility", "horizon_days": 20}
TABLES = """(selector) => [...document.querySelectorAll(selector)]
    .map((table) => [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent)))"""


def save_as(user, name):
    user.settle()
    user.button("Add to comparison").click()
    user.page.get_by_role("dialog").get_by_label("Name").fill(name)
    user.page.keyboard.press("Enter")
    expect(user.page.locator("#toolbar-message")).to_contain_text("Saved")


def expect_baseline(user, name):
    expect(user.page.locator("#compare-answer tbody th").first).to_contain_text(name)


def expect_names(user, names):
    boxes = user.page.locator('#scenario-list input[type="text"]')
    expect(boxes).to_have_count(len(names))
    for index, name in enumerate(names):
        expect(boxes.nth(index)).to_have_value(name)


def test_two_scenarios_are_compared_shared_and_exported_with_the_numbers_of_the_api(visit, tmp_path):
    author = visit("/plan")
    save_as(author, "=1+1")
    author.button("Lives first").click()
    expect(author.button("Lives first")).to_have_attribute("aria-pressed", "true")
    save_as(author, "<b>x</b>")
    author.page.locator("#toolbar-message").get_by_role("link").click()
    expect(author.headline).to_contain_text(re.compile(r"Against “=1\+1”, “<b>x</b>” gives [\d,]+ fewer deaths"))
    author.address_has("scenarios=")

    reader = visit(author.page.url)
    expect(reader.headline).to_have_text(author.headline.inner_text())
    expect(reader.page.get_by_text("came from a link")).to_be_visible()
    expect(reader.page.locator(".js-plotly-plot").first).to_be_visible()
    expect(reader.page.locator("main b")).to_have_count(0)

    scenarios = json.loads(reader.download("Scenario file", tmp_path).read_text())["scenarios"]
    results = [reader.page.request.post(f"{reader.root}/api/v1/runs", data=it).json()["result"] for it in scenarios]
    deaths = [result["summary"]["deaths"] for result in results]
    with reader.download("CSV table", tmp_path).open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    assert [float(row[5]) for row in rows if row[1:4] == ["summary", "deaths", "mean"]] == deaths
    daily = [float(row[5]) for row in rows if row[:4] == ["<b>x</b>", "series", "hospital", "median"]]
    assert daily == results[1]["series"]["hospital"]["median"]
    sheet = openpyxl.load_workbook(reader.download("Excel workbook", tmp_path))["Summary"]
    assert [row[4] for row in sheet.values if row[1:4] == ("summary", "deaths", "mean")] == pytest.approx(
        deaths, rel=1e-14
    )

    assert reader.download("PNG of In hospital", tmp_path, menu=False).read_bytes().startswith(b"\x89PNG")
    picture = ElementTree.parse(reader.download("SVG of In hospital", tmp_path, menu=False))
    assert "<b>x</b>" in picture.getroot().itertext()

    report, headline = reader.download("Briefing to print", tmp_path), reader.headline.inner_text()
    paper = reader.page.context.new_page()
    paper.context.set_offline(True)
    paper.goto(report.as_uri())
    expect(paper.locator(".headline")).to_have_text(headline)
    assert number(paper.locator("td").nth(1).inner_text()) == pytest.approx(deaths[0], rel=0.05)


@pytest.mark.slow
def test_saved_scenarios_are_managed_and_outlast_visits_and_other_peoples_links(visit, tmp_path):
    user = visit("/compare")
    user.page.get_by_role("link", name="Schools first against work first").click()
    user.button("Save these here").click()
    user.button("Duplicate Work first").click()
    user.page.get_by_label("Name of scenario 3").fill("Copy")
    user.button("Move Work first (2) up").click()  # while the new name is still being typed
    user.page.get_by_label("Baseline: Copy").check()
    expect_baseline(user, "Copy")
    user.button("Remove Work first").click()
    user.button("Undo the removal").click()
    expect_names(user, ["Work first", "Copy", "Schools first"])
    file = user.download("Save to a file", tmp_path, menu=False)

    user.page.get_by_role("link", name="What if fewer people comply?").click()
    expect_baseline(user, "100% comply")
    user.go("/compare")
    expect_baseline(user, "Copy")

    user.page.get_by_role("link", name="Edit Copy").click()
    user.type("Hospital capacity", 400)
    user.address_has("capacity=400&")
    user.button("Add to comparison").click()
    user.button("Replace “Copy”").click()
    user.go("/compare")
    expect(user.page.get_by_role("row", name="Hospital capacity")).to_contain_text("400 beds")
    user.choose("Charts", "Side by side")
    user.address_has('"apart"')
    user.page.reload()
    expect(user.page.locator("#comparison .chart h2").first).to_have_text("Copy")

    other = visit("/compare", width=390)
    for chosen, message in ((__file__, re.compile("line 1")), (file, "")):
        with other.page.expect_file_chooser() as chooser:
            other.button("Load from a file").click()
        chooser.value.set_files(chosen)
        expect(other.page.locator("#toolbar-message")).to_have_text(message)
    expect_names(other, ["Work first", "Copy", "Schools first"])
    expect_baseline(other, "Copy")


def keep(user, scenarios):
    """Puts scenarios in the browser's storage as the released formats had them, with no ids."""
    text = json.dumps({"version": 1, "scenarios": scenarios, "baseline": 0, "left_out": []})
    user.page.evaluate("text => localStorage.setItem('lockdownlab.comparison', text)", text)
    user.go("/compare")
    user.settle()


def kept(user):
    return user.page.evaluate("lab.saved.load()")


def test_replace_changes_the_scenario_that_was_edited_and_back_shows_the_saved_list(visit):
    user = visit("/nowhere")
    keep(user, [PLAN | {"name": "Twin", "capacity": capacity} for capacity in (700, 800)])
    user.page.get_by_role("link", name="Edit Twin").nth(1).click()
    user.settle()
    user.page.reload()
    user.settle()
    user.box("Hospital capacity").fill("400")
    user.button("Add to comparison").click()
    user.button("Replace “Twin”").click()
    assert [it["capacity"] for it in kept(user)["scenarios"]] == [700, 400]
    assert "saved=" not in user.page.url

    user.page.go_back()
    expect(user.page.get_by_role("row", name="Hospital capacity")).to_contain_text("400 beds")
    expect(user.page.get_by_text("came from a link")).to_have_count(0)


def test_a_name_of_spaces_is_refused_and_a_seventh_scenario_is_said_to_be_left_out(visit):
    user = visit("/nowhere")
    keep(user, [PLAN | {"name": name} for name in "ABCDEF"])
    user.go("/plan?horizon_days=20&v=1")
    user.settle()
    user.button("Add to comparison").click()
    name = user.page.get_by_role("dialog").get_by_label("Name")
    name.fill("   ")
    name.press("Enter")
    assert len(kept(user)["scenarios"]) == 6
    name.fill(" G ")
    name.press("Enter")
    expect(user.page.locator("#toolbar-message")).to_contain_text("left out: six are compared already")
    assert (kept(user)["scenarios"][6]["name"], kept(user)["left_out"]) == ("G", [6])


def test_a_comparison_that_the_first_release_kept_opens_whole(visit):
    stored = (ROOT / "tests/stored/version_1/comparison.json").read_text(encoding="utf-8")
    user = visit("/nowhere")
    user.page.evaluate("text => localStorage.setItem('lockdownlab.comparison', text)", stored)
    user.go("/compare")
    user.address_has("scenarios=")
    before, now = json.loads(stored), kept(user)
    assert (now["baseline"], now["left_out"], len(set(now["ids"]))) == (before["baseline"], before["left_out"], 5)
    assert all(old.items() <= new.items() for old, new in zip(before["scenarios"], now["scenarios"], strict=True))


def test_six_scenarios_have_their_answer_in_view_and_every_difference_follows_from_its_figures(visit):
    changes = [{}, {"max_overflow_risk": 0.5}, {"compliance": 0.95}, {"compliance": 0.9}, {"policy": "fixed"}]
    scenarios = [{"model": "outbreak", "name": f"S{n}", **it} for n, it in enumerate([*changes, {"capacity": 4e4}])]
    user = visit("/compare" + Saved.parse({"scenarios": scenarios}).to_link())
    assert re.search("cheapest|cost about the same", user.settle())
    page = user.page
    expect(page.locator("#compare-answer table")).to_be_in_viewport(ratio=1)
    expect(page.locator(".advice .card")).to_have_count(6)
    assert page.evaluate("document.documentElement.scrollHeight") < 3500

    page.get_by_text("Every figure and difference").click()
    glance, *others = page.evaluate(TABLES, "#compare-answer table, .fold[open] table")
    assert check_glance(glance[1:]) == 15
    assert sum(check_differences(rows[1:]) for rows in others if "Difference" in rows[0]) > 50


def test_a_comparison_on_a_dataset_that_is_then_deleted_says_so_and_loses_nothing(visit):
    user = visit("/nowhere")
    tracked = user.track()
    short = {"model": "outbreak", "policy": "none", "horizon_weeks": 4}
    keep(
        user, [short | {"name": "UK"}, short | {"name": "Ours", "dataset": tracked["dataset"]}, PLAN | {"name": "Plan"}]
    )
    expect(user.page.locator("#compare-answer")).to_contain_text("uses your own data")
    before = kept(user)

    address = f"{user.root}/api/v1/datasets/{tracked['dataset']}"
    assert user.page.request.delete(address, headers={"Dataset-Secret": tracked["secret"]}).ok
    user.page.get_by_text("Export", exact=True).click()
    user.button("CSV table").click()
    expect(user.page.locator("#toolbar-message")).to_contain_text("was deleted")
    user.page.reload()
    expect(user.page.locator("#compare-status")).to_contain_text(re.compile("^“Ours”: Place: .*deleted.* untick it"))
    expect(user.page.locator("#compare-answer table")).to_have_count(0)
    assert kept(user) == before

    user.page.get_by_label("Compare Ours").uncheck()
    expect(user.page.locator(".advice h2")).to_have_text(["UK", "Plan"])


def test_a_model_page_exports_its_own_result_and_its_code(visit, tmp_path):
    user = visit("/?capacity=4321&v=1")
    headline = user.settle()
    assert headline in user.download("CSV table", tmp_path).read_text()
    user.page.get_by_text("Export", exact=True).click()
    user.button("Run this in Python").click()
    expect(user.page.get_by_role("group", name="Python")).to_contain_text("'capacity': 4321.0")


def test_the_data_page_exports_its_tables(visit, tmp_path):
    user = visit("/data?tab=backtests&v=1")
    expect(user.page.locator(".chart").first).to_be_visible()
    title = user.page.locator(".chart h2").first.inner_text()
    book = openpyxl.load_workbook(user.download("Excel workbook", tmp_path))
    assert user.headline.inner_text() in [cell for row in book["About"].values for cell in row]
    assert any(sheet["A1"].value.endswith(title) for sheet in book)
