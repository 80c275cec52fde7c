"""The Data page in the hands of someone careless, week after week."""

import base64
import io
import json
import re
import urllib.request

import pandas as pd
import pytest
from playwright.sync_api import expect

from model.outbreak.datasets import example
from tests.browser.test_tracking import enter
from tests.browser.visit import Visit
from tests.lockdownlab.sites import running_redis
from tests.lockdownlab.tracking.downloads import in_weeks, wave
from tests.servers import ROOT, open_url, running_server

pytestmark = [pytest.mark.browser, pytest.mark.slow]

DROP = """(files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(text), (it) => it.charCodeAt(0))], name));
    }
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
STATES = pd.concat(
    in_weeks(wave(days=140, size=size, seed=size))[["date", "admissions"]].assign(location=code)
    for code, size in (("CA", 3), ("TX", 5), ("GA", 1))
)
FIRST_WEEKS = STATES[STATES.date < STATES.date.max()]
CHANGES = dict.fromkeys(("workplaces", "transit_stations", "retail_and_recreation"), -20)
MOBILITY = wave(days=140)[["date"]].assign(country_region="Ireland", **CHANGES)
COUNTS = wave(days=140)[["date", "deaths"]]
WRONG = {
    "report.pdf": (b"%PDF-1.7\n", "This is a PDF"),
    "chart.png": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "This is a picture"),
    "letter.txt": (b"Dear colleagues,\nthe figures follow soon, we hope.\nYours\n", "not a table of counts"),
    "budget.csv": (b"item,cost\nbeds,5\nmasks,7\n", "No dates were found"),
    "ours.npz": ((ROOT / "tests/stored/version_2/tracked-v1.npz").read_bytes(), "a dataset that Lockdown Lab exported"),
}


def drop(page, files):
    page.wait_for_function("document.querySelector('#track-file button')")
    contents = {name: it if isinstance(it, bytes) else it.to_csv(index=False).encode() for name, it in files.items()}
    page.evaluate(DROP, [[name, base64.b64encode(content).decode()] for name, content in contents.items()])


def verdict(page):
    return page.locator("#track-verdict")


def link(page, name):
    return page.get_by_role("link", name=name, exact=True)


def track(page):
    page.get_by_role("button", name="Track this data").click()
    expect(page.locator("#headline")).to_contain_text("Four weeks on")


def tick_california(page):
    drop(page, {"rsv.csv": FIRST_WEEKS})
    expect(verdict(page)).to_contain_text("Ready to track United States")
    page.get_by_label("Rows by location: All").click()
    page.get_by_label("CA", exact=True).check()
    expect(verdict(page)).to_contain_text(re.compile("Ready to track California, .* among 39 million"))


def test_a_wrong_file_gets_its_real_reason_and_loses_nothing(visit):
    page = visit("/data").page
    tick_california(page)
    enter(page, "Name", "Ours")
    enter(page, "People", "38000000")
    for name, (content, reason) in WRONG.items():
        drop(page, {name: content})
        expect(page.locator("#track-file-status")).to_contain_text(re.compile(f"{name}: .*{reason}.*still has rsv.csv"))
    drop(page, {"Ireland flu.csv": COUNTS})
    expect(verdict(page)).to_contain_text(re.compile("Ready to track Ireland, .* among 4.9 million"))
    drop(page, {"rsv.csv": FIRST_WEEKS})
    expect(verdict(page)).to_contain_text(re.compile("Ready to track Ours, .* among 38 million"))
    expect(page.get_by_label("Rows by location: CA")).to_be_visible()
    track(page)
    expect(page.locator("#context")).to_have_text("RSV, among 38 million people")


def test_an_upload_that_expires_in_the_middle_of_the_form_loses_nothing(visit, site):
    page = visit("/data").page
    tick_california(page)
    key = page.evaluate("lab.Waiter.all.preview.question.uploads['rsv.csv']")
    open_url(urllib.request.Request(f"{site}/_data/uploads/{key}", method="DELETE")).close()  # as the sweep does
    page.get_by_role("button", name="Track this data").click()
    expect(page.locator("#track-status")).to_contain_text(re.compile("rsv.csv: .* has gone"))
    enter(page, "Name", "Ours")
    expect(verdict(page)).to_contain_text("has gone")
    expect(page.get_by_label("Rows by location: CA")).to_be_visible()
    drop(page, {"rsv (1).csv": FIRST_WEEKS})
    expect(verdict(page)).to_contain_text(re.compile("Ready to track Ours, .* among 39 million"))
    track(page)


def test_two_tabs_each_keep_their_own_file(visit):
    first = visit("/data")
    tick_california(first.page)
    second = Visit(first.page.context.new_page(), first.root)
    second.go("/data")
    drop(second.page, {"Ireland flu.csv": COUNTS})
    expect(verdict(second.page)).to_contain_text("Ready to track Ireland")
    first.page.reload()
    expect(verdict(first.page)).to_contain_text("Ready to track California")
    for user, name in ((first, "California"), (second, "Ireland")):
        track(user.page)
        expect(user.headline).to_contain_text(name)
    expect(first.page.locator("#own-datasets li")).to_have_count(2)
    assert second.errors == []


def test_a_town_is_found_among_700_and_asked_for_its_people(visit):
    page = visit("/data").page
    weeks = in_weeks(wave())[["date", "admissions"]]
    drop(
        page,
        {
            "Spain flu.csv": pd.concat(
                weeks.assign(area=f"Town {at}", admissions=weeks.admissions + at) for at in range(700)
            )
        },
    )
    page.get_by_label("Rows by area: All").click()
    page.get_by_label("Search: Rows by area").fill("town 69")
    page.get_by_label("Town 699", exact=True).check()
    expect(verdict(page)).to_contain_text("Still needed: “People”.")
    expect(page.get_by_label("Search: Rows by area")).to_have_value("town 69")
    enter(page, "People", "0")
    expect(verdict(page)).to_contain_text("People: should be from 1,000")
    enter(page, "People", "900000")
    expect(verdict(page)).to_contain_text("Ready to track Town 699")


def test_people_0_is_refused_for_a_fit_too(visit):
    user = visit("/data?tab=own&v=1")
    user.button("Try the worked example").click()
    expect(user.page.locator("#form-verdict")).to_contain_text("Ready to fit")
    enter(user.page, "People", "0")
    expect(user.page.locator("#form-verdict")).to_contain_text("People: should be from 1,000")


def test_mobility_is_dropped_beside_the_counts_ends_and_is_renewed(visit):
    page = visit("/data").page
    drop(page, {"report.csv": MOBILITY[:84], "Ireland flu.csv": COUNTS[:84]})
    expect(page.locator("#track-file-status")).to_have_text("report.csv is used for mobility.")
    track(page)
    drop(page, {"next.csv": COUNTS[84:133]})
    expect(page.locator("#tracked-answer")).to_contain_text("Mobility ends on 27 November 2021")
    drop(page, {"last.csv": COUNTS[133:], "google.csv": MOBILITY})
    expect(page.locator("#headline")).to_contain_text("22 January 2022")
    expect(page.locator("#tracked-answer")).not_to_contain_text("Mobility ends")


def test_the_plans_settings_follow_the_dataset_and_its_weeks_are_one_row(visit):
    user = visit("/data")
    page = user.page
    user.button("Try the example").click()
    link(page, "Plan with this").click()
    user.settle()
    user.type("Hospital beds", 1500)
    user.address_has("capacity=1500")
    level = re.search(r"(?:to|at) level (\d)", user.settle())[1]
    page.go_back()
    expect(page.locator("#tracked-carried")).to_contain_text("hospital beds (1,500)")
    drop(page, {"next.csv": example.files()[example.NEXT_DOWNLOAD]})
    expect(user.headline).to_contain_text("2 November 2025")
    expect(page.locator("#tracked-carried")).to_contain_text("your plan of 26 October 2025")
    dataset = re.search(r"track-\w+", page.url)[0]
    expect(link(page, "Plan from the defaults")).to_have_attribute("href", f"/outbreak?dataset={dataset}&v=1")
    expect(page.locator("#own-datasets li")).to_have_count(1)
    expect(page.locator("#own-datasets li")).to_contain_text("1 earlier week")
    with page.expect_download() as file:
        link(page, "Download the dataset").click()
    assert file.value.suggested_filename == "lockdownlab-synthetic-example-2025-11-02.npz"

    address = link(page, "Plan with this").get_attribute("href")
    link(page, "Plan with this").click()
    headline = user.settle()
    expect(user.box("Hospital beds")).to_have_value("1,500")
    expect(page.locator("#toolbar-message")).to_contain_text("carried over")
    assert f"level_in_force={level}&weeks_at_level=" in address
    assert visit(address).settle() == headline


def test_a_result_names_its_own_disease_and_once_deleted_its_forecast_is_a_page(visit):
    user = visit("/data")
    drop(user.page, {"flu-budget.csv": COUNTS})
    expect(user.page.get_by_label("Disease", exact=True)).to_have_value("influenza")
    drop(user.page, {example.DOWNLOAD: example.files()[example.DOWNLOAD]})
    expect(verdict(user.page)).to_contain_text("Still needed: “Disease”.")
    user.button("Start again").click()
    user.button("Try the example").click()
    expect(user.page.locator("#context")).to_have_text("COVID-19, among 10.2 million people")
    address = link(user.page, "Download the forecast for a hub").get_attribute("href")
    user.button("Delete Synthetic example").click()
    user.button("Delete for good").click()
    expect(user.page.locator("#own-datasets")).to_contain_text("None yet")
    user.go(address)
    expect(user.page.locator("#tracked-answer")).to_contain_text("it was deleted. Track its file again")


def test_large_text_does_not_scroll_sideways(visit):
    user = visit("/data", width=390)
    user.page.add_style_tag(content="html { font-size: 200% !important }")
    expect(user.button("Choose a file")).to_be_visible()
    assert not user.overflows_sideways()
    tick_california(user.page)
    assert not user.overflows_sideways()
    track(user.page)
    assert not user.overflows_sideways()


def test_datasets_held_in_redis_outlive_their_server(visit, tmp_path):
    with running_redis(tmp_path) as redis:
        settings = {"LOCKDOWNLAB_BROKER_URL": redis.url}
        with running_server(tmp_path / "one", settings) as server:
            owner = visit("/data", root=server.url)
            tick_california(owner.page)
            track(owner.page)
            drop(owner.page, {"next.csv": STATES[STATES.date == STATES.date.max()]})
            expect(owner.headline).to_contain_text("California: on 22 January 2022")
            headline, path = owner.headline.inner_text(), owner.page.url.removeprefix(server.url)
            entries = json.loads(owner.page.evaluate("lab.recall('datasets')"))
            owner.page.close()
        with running_server(tmp_path / "other", settings) as server:
            guest = visit(path, root=server.url)
            expect(guest.headline).to_contain_text(headline)
            address = f"{server.url}/api/v1/datasets/{entries[-1]['dataset']}"
            assert set(pd.read_csv(io.BytesIO(open_url(f"{address}/forecast").read())).location) == {"CA"}
            secret = {"Dataset-Secret": entries[-1]["secret"]}
            open_url(urllib.request.Request(address, method="DELETE", headers=secret)).close()
            guest.page.reload()
            expect(guest.page.locator("#tracked-answer")).to_contain_text("deleted")
            guest.page.close()
