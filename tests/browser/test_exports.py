"""Every kind of export, from every tab of every page."""

import csv
import html
import json
import shutil
import subprocess

import openpyxl
import pytest
from playwright.sync_api import expect

from components.elements.toolbar import DOCUMENTS, EXPORTS
from components.links import write_query
from components.saved import Saved
from components.site import MODEL_PAGES
from tests.conftest import missing

pytestmark = pytest.mark.browser

# Shorter plans and fewer runs, which have the same tabs.
QUICK = {"outbreak": {"horizon_weeks": 8}, "mobility": {"horizon_days": 30}, "regions": {"paths": 8}}
CARDS = "#content .card:has(> .table-view):visible"
TITLES = "tables => tables.map((table) => table.ariaLabel.replace('Table: ', ''))"
AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,false,false,false,false,-1"  # every sheet, in UTF-8


def text_of(path):
    if path.suffix == ".xlsx":
        return "\n".join(str(cell) for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row)
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as file:
            return "\n".join(cell for row in csv.reader(file) for cell in row)
    return html.unescape(path.read_text(encoding="utf-8"))


def check_documents(user, folder):
    """Each holds the headline, and whatever chart or table is in view."""
    drawn = user.page.locator(f"{CARDS} > h2").all_inner_texts()
    tabled = user.page.locator(f"{CARDS} > .table-view").evaluate_all(TITLES)
    for kind in DOCUMENTS:
        expected = [user.headline.inner_text(), *(drawn if kind == "html" else tabled)]
        text = text_of(user.download(EXPORTS[kind], folder))
        assert [title for title in expected if title not in text] == [], kind
    expect(user.page.locator("#toolbar-message")).to_be_empty()


def check_scenario(user, folder):
    assert "version" in json.loads(user.download(EXPORTS["json"], folder).read_text(encoding="utf-8"))
    user.page.get_by_text("Export", exact=True).click()
    user.button(EXPORTS["code"]).click()
    expect(user.page.get_by_role("group", name="Python")).to_contain_text("import lockdownlab")
    user.button("Close").click()


@pytest.mark.slow
@pytest.mark.parametrize("page", MODEL_PAGES, ids=lambda page: page.model)
def test_every_tab_of_a_model_page(visit, page, tmp_path):
    user = visit(f"/{page.route}?{write_query(QUICK.get(page.model, {}))}")
    user.settle()
    for tab in page.tabs:
        user.open_tab(tab.label)
        check_documents(user, tmp_path)
        check_scenario(user, tmp_path)


@pytest.mark.slow
def test_a_comparison_of_every_model_in_both_layouts(visit, tmp_path):
    scenarios = [page.scenario.parse({"name": page.label, **QUICK.get(page.model, {})}) for page in MODEL_PAGES]
    user = visit("/compare" + Saved(scenarios=(*scenarios, scenarios[0].replace(name="Other", seed=1))).to_link())
    user.settle()
    for fold in user.page.locator(".fold > summary").all():
        fold.click()
    check_documents(user, tmp_path)
    check_scenario(user, tmp_path)
    user.choose("Charts", "Side by side")
    user.address_has('"apart"')
    check_documents(user, tmp_path)


@pytest.mark.slow
def test_every_tab_of_a_fit_and_a_tracked_dataset(visit, tmp_path):
    user = visit("/data?dataset=england-2020-08-31&v=1")
    expect(user.page.locator(".chart").first).to_be_visible()
    tabs = user.page.get_by_role("tab").all()
    assert len(tabs) >= 3
    for tab in tabs:
        tab.click()
        expect(tab).to_have_attribute("aria-selected", "true")
        user.page.wait_for_function("() => Object.values(lab.Waiter.all).every((it) => !it.unanswered && !it.ticket)")
        check_documents(user, tmp_path)

    user.go(f"/data?dataset={user.track()['dataset']}&v=1")
    expect(user.page.locator(".chart").first).to_be_visible()
    check_documents(user, tmp_path)


@pytest.mark.slow
def test_libreoffice_finds_in_a_workbook_what_was_written(visit, tmp_path):
    if not (office := shutil.which("soffice")):
        missing("LibreOffice is not on PATH: install libreoffice-calc-nogui")
    scenarios = [{"model": "outbreak", "name": name, "horizon_weeks": 8} for name in ("=1+1", "Écoles")]
    user = visit("/compare" + Saved.parse({"scenarios": scenarios}).to_link())
    user.settle()
    path = user.download(EXPORTS["xlsx"], tmp_path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", AS_CSV, "--outdir", tmp_path, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)

    for sheet in openpyxl.load_workbook(path):
        with (tmp_path / f"{path.stem}-{sheet.title}.csv").open(encoding="utf-8", newline="") as file:
            opened = list(csv.reader(file))
        for written, read in zip(sheet.values, opened, strict=True):
            for value, text in zip(written, read, strict=False):
                if isinstance(value, str):
                    assert text == value
                elif type(value) in (int, float):
                    assert float(text) == pytest.approx(value)


def test_a_failed_export_does_not_stay_in_preparation(visit):
    user = visit("/plan?horizon_days=20&v=1")
    user.settle()
    user.page.route("**/_dash-update-component*", lambda route: route.fulfill(status=500))
    user.page.get_by_text("Export", exact=True).click()
    user.button(EXPORTS["csv"]).click()
    expect(user.page.locator("#toolbar-message")).to_contain_text("The export failed")
    user.page.wait_for_timeout(500)  # Dash logs the failed request a moment later.
    user.errors.clear()
