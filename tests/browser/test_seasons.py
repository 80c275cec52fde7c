import re
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.test_tracking import DROP
from tests.model.outbreak.test_seasons import winters

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def planned(user, name, column):
    weeks = pd.date_range("2023-07-02", periods=124, freq="7D")
    expect(user.button("Choose a file")).to_be_visible()
    user.page.evaluate(DROP, [name, pd.DataFrame({"week_ending": weeks, column: winters(124)}).to_csv(index=False)])
    expect(user.page.locator("#track-verdict")).to_contain_text("Ready to track")
    user.button("Track this data").click()
    user.page.get_by_role("link", name="Plan with this").click()


def briefing_of(user):
    user.page.get_by_text("Export", exact=True).first.click()
    with user.page.expect_download() as download:
        user.button("Briefing to print").click()
    return Path(download.value.path()).read_text()


def test_a_winter_of_influenza_is_ordinary_until_it_is_overruled(visit):
    user = visit("/data")
    planned(user, "Portugal flu.csv", "admissions")
    expect(user.headline).to_contain_text("An ordinary season. No restrictions are called for. Expect a peak")
    assert user.serious_findings() == []
    assert "An ordinary season" in briefing_of(user)
    user.choose("Kind of season", "A new threat")
    expect(user.headline).to_contain_text(re.compile(r"(at|to) level \d"))
    user.choose("Kind of season", "Automatic")
    expect(user.headline).to_contain_text("An ordinary season")


def test_cases_alone_ask_for_a_severity(visit):
    user = visit("/data")
    planned(user, "Portugal flu.csv", "cases")
    expect(user.headline).to_have_text("There is no result for these settings.")
    switch = user.page.get_by_role("switch", name="Deaths per case")
    expect(user.page.get_by_text("Deaths per case", exact=True).first).to_be_visible()
    switch.click()
    expect(user.headline).to_contain_text(re.compile(r"(at|to) level \d"))


def test_dengue_gets_levels_only_on_request(visit):
    user = visit("/data")
    planned(user, "Brazil dengue.csv", "cases")
    expect(user.headline).to_contain_text("No closures are advised for this disease.")
    assert "never tested" in briefing_of(user)
    user.button("Assume that closures work").first.click()
    expect(user.headline).to_contain_text(re.compile(r"(at|to) level \d"))


def test_someone_who_comes_from_a_new_disease_is_asked_about_the_first_wave(visit):
    user = visit("/outbreak?dataset=null&uncertain=false&v=1")
    user.page.get_by_role("link", name="Track your own counts").click()
    expect(user.button("Choose a file")).to_be_visible()
    user.page.evaluate(DROP, ["cases.csv", "date,cases\n2026-01-04,1\n2026-01-11,4\n2026-01-18,9\n"])
    expect(user.page.get_by_label("First wave", exact=True)).to_be_visible()
