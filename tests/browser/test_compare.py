import csv
import json
import re
from xml.etree import ElementTree

import openpyxl
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def save_as(user, name):
    user.settle()
    user.button("Add to comparison").click()
    user.page.get_by_role("dialog").get_by_label("Name").fill(name)
    user.page.keyboard.press("Enter")
    expect(user.page.locator("#toolbar-message")).to_contain_text("Saved")


def download(user, label, folder, *, menu=True):
    if menu:
        user.page.get_by_text("Export", exact=True).click()
    with user.page.expect_download() as started:
        user.button(label).first.click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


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

    scenarios = json.loads(download(reader, "Scenario file", tmp_path).read_text())["scenarios"]
    results = [reader.page.request.post(f"{reader.root}/api/v1/runs", data=it).json()["result"] for it in scenarios]
    deaths = [result["summary"]["deaths"] for result in results]
    with download(reader, "CSV table", tmp_path).open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    assert [float(row[5]) for row in rows if row[1:4] == ["summary", "deaths", "mean"]] == deaths
    daily = [float(row[5]) for row in rows if row[:4] == ["<b>x</b>", "series", "hospital", "median"]]
    assert daily == results[1]["series"]["hospital"]["median"]
    sheet = openpyxl.load_workbook(download(reader, "Excel workbook", tmp_path))["Summary"]
    assert [row[4] for row in sheet.values if row[1:4] == ("summary", "deaths", "mean")] == pytest.approx(
        deaths, rel=1e-14
    )

    assert download(reader, "PNG of In hospital", tmp_path, menu=False).read_bytes().startswith(b"\x89PNG")
    picture = ElementTree.parse(download(reader, "SVG of In hospital", tmp_path, menu=False))
    assert "<b>x</b>" in picture.getroot().itertext()

    report, headline = download(reader, "Briefing to print", tmp_path), reader.headline.inner_text()
    paper = reader.page.context.new_page()
    paper.context.set_offline(True)
    paper.goto(report.as_uri())
    expect(paper.locator(".headline")).to_have_text(headline)
    expect(paper.locator(".figures strong").first).to_have_text(f"{float(f'{deaths[0]:.2g}'):,.0f}")


@pytest.mark.slow
def test_saved_scenarios_are_managed_and_outlast_visits_and_other_peoples_links(visit, tmp_path):
    user = visit("/compare")
    user.page.get_by_role("link", name="Schools first against work first").click()
    user.button("Save these here").click()
    user.button("Duplicate Work first").click()
    user.page.get_by_label("Name of scenario 3").fill("Copy")
    user.button("Move Work first (2) up").click()  # while the new name is still being typed
    user.page.get_by_label("Baseline: Copy").check()
    expect(user.headline).to_contain_text("Against “Copy”")
    user.button("Remove Work first").click()
    user.button("Undo the removal").click()
    expect_names(user, ["Work first", "Copy", "Schools first"])
    file = download(user, "Save to a file", tmp_path, menu=False)

    user.page.get_by_role("link", name="What if fewer people comply?").click()
    expect(user.headline).to_contain_text("100% comply")
    user.go("/compare")
    expect(user.headline).to_contain_text("Against “Copy”")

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
    expect(other.headline).to_contain_text("Against “Copy”")


def test_a_model_page_exports_its_own_result_and_its_code(visit, tmp_path):
    user = visit("/?capacity=4321&v=1")
    headline = user.settle()
    assert headline in download(user, "CSV table", tmp_path).read_text()
    user.page.get_by_text("Export", exact=True).click()
    user.button("Run this in Python").click()
    expect(user.page.get_by_role("group", name="Python")).to_contain_text("'capacity': 4321.0")


def test_the_data_page_exports_its_tables(visit, tmp_path):
    user = visit("/data?tab=backtests&v=1")
    expect(user.page.locator(".chart").first).to_be_visible()
    title = user.page.locator(".chart h2").first.inner_text()
    book = openpyxl.load_workbook(download(user, "Excel workbook", tmp_path))
    assert user.headline.inner_text() in [cell for row in book["About"].values for cell in row]
    assert any(sheet["A1"].value.endswith(title) for sheet in book)
