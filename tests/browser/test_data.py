import re

import pytest
from playwright.sync_api import expect

from model.mobility.datasets import example

pytestmark = [pytest.mark.browser, pytest.mark.slow]

NAME = "<b>Ours</b> & co"
FIT_MS = 240_000


def link(visitor, name):
    return visitor.page.get_by_role("link", name=name, exact=True)


def test_the_page_opens_on_a_finished_fit_and_its_address_holds_the_choice(visit):
    visitor = visit("/data")
    link(visitor, "See how it fits England and France").click()
    expect(visitor.headline).to_contain_text("For England, the model follows the record")
    held = []
    visitor.page.route(re.compile("_dash-update-component"), lambda route: held.append(route), times=1)
    visitor.choose("Fit", "With drift")
    expect(visitor.page.locator("#data-answer")).to_have_css("opacity", "0.45")
    visitor.page.get_by_role("tab", name="Backtests").click()
    visitor.address_has("calibration=drift&tab=backtests")
    held[0].fulfill(response=held[0].fetch())  # Too late to replace the newer reply.
    again = visit(visitor.page.url, width=390)
    expect(again.page.get_by_role("heading", name="Which fit forecasts best?")).to_be_visible()
    expect(again.headline).to_have_text(visitor.headline.inner_text())
    expect(visitor.page.get_by_role("heading", name="Which fit forecasts best?")).to_be_visible()
    assert again.serious_findings() == []
    assert not again.overflows_sideways()


def test_files_are_uploaded_fitted_planned_on_shared_and_deleted(visit):
    owner = visit("/data")
    page = owner.page
    link(owner, "Fit my own data").click()
    page.get_by_label("Name", exact=True).fill(NAME)
    page.get_by_label("Country", exact=True).select_option("Portugal")
    for label, date in (("Lockdown began", "03-19"), ("Last day to fit", "04-18"), ("Schools closed from", "03-16")):
        page.get_by_label(label, exact=True).fill(f"2020-{date}")
    for role in ("deaths", "hospital", "mobility"):
        name = f"synthetic-{role}.csv"
        file = {"name": name, "mimeType": "text/csv", "buffer": example.files()[name]}
        page.locator(f"[data-role={role}] input[type=file]").set_input_files(file)
        expect(page.locator(f"[data-role={role}] .chart")).to_be_visible()
    expect(page.locator("[data-role=deaths]")).to_contain_text("2,807 deaths")
    expect(owner.button("Fit this data")).to_be_enabled()
    assert owner.serious_findings() == []

    owner.button("Fit this data").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.reload()
    link(owner, "Plan with this fit").click(timeout=FIT_MS)
    expect(page.locator("main")).to_contain_text(f"“{NAME}”. Sharing its link shares that dataset.")
    headline = owner.settle()

    guest = visit(page.url)
    assert guest.settle() == headline
    picker = guest.page.locator(".control.select", has_text="Place and date").locator("input:visible")
    expect(picker).to_have_value(f"{NAME}, 18 April 2020")
    guest.go("/data?tab=own&v=1")
    expect(guest.page.locator("#own-datasets")).to_contain_text("None yet")

    shared = page.url
    owner.go("/data?tab=own&v=1")
    owner.button(f"Delete {NAME}").click()
    owner.button("Delete for good").click()
    expect(page.locator("#own-datasets")).to_contain_text("None yet")
    guest.go(shared)
    expect(guest.page.locator("#run-status")).to_contain_text("deleted")


def test_a_file_of_many_countries_follows_the_chosen_country_until_rows_are_picked(visit):
    page = visit("/data?tab=own&v=1").page
    country, card = page.get_by_label("Country", exact=True), page.locator("[data-role=deaths]")
    daily = {"Portugal": 1, "Spain": 7, "Italy": 20}
    rows = [f"2020-03-{day:02},{name},{count}" for day in range(1, 31) for name, count in daily.items()]
    content = "\n".join(["date,country,deaths", *rows]).encode()
    country.select_option("Portugal")
    card.locator("input[type=file]").set_input_files({"name": "all.csv", "mimeType": "text/csv", "buffer": content})
    expect(card).to_contain_text(re.compile(r"(?<!\d)30 deaths"))
    country.select_option("Spain")
    expect(card).to_contain_text("210 deaths")
    page.reload()
    country.select_option("Italy")
    expect(card).to_contain_text("600 deaths")

    card.get_by_label("Rows by country: Italy").click()
    card.get_by_label("Spain", exact=True).check()
    expect(card).to_contain_text("810 deaths")
    country.select_option("Portugal")
    expect(page.locator("html")).not_to_have_attribute("data-form-busy", "")
    expect(card).to_contain_text("810 deaths")
