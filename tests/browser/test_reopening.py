import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_the_papers_stages_follow_the_country_and_edited_ones_stay(visit):
    user = visit("/reopening")
    user.settle()
    user.choose("Country", "United Kingdom")
    expect(user.headline).to_contain_text("From 13 May, the model's reported cases in the United Kingdom")
    user.settle()
    user.type("Stage 1: Schools reopened", 40)
    user.address_has('"school":0.4')
    user.choose("Country", "Spain")
    expect(user.headline).to_contain_text("From 13 May, the model's reported cases in Spain")
    expect(user.box("Stage 1: Schools reopened")).to_have_value("40")
    user.button("Two steps").click()
    expect(user.box("Stage 2: Workplaces reopened")).to_have_value("70")
    expect(user.headline).to_contain_text("From 11 May")
    expect(user.headline).to_contain_text("220 times the first wave) if policy is held fixed")


def test_stages_are_sorted_and_a_clash_is_named(visit):
    user = visit("/reopening")
    user.settle()
    user.button("Add a stage").click()
    second = user.page.get_by_label("Stage 2: From", exact=True)
    expect(second).to_have_value("1 Jun 2020")
    second.fill("4 May 2020")
    expect(user.page.locator("#panel")).to_contain_text("Stages 1 and 2 both start on 4 May 2020")
    second.fill("20 Apr 2020")
    expect(user.headline).to_contain_text("From 20 April")
    second.blur()
    expect(user.page.get_by_label("Stage 1: From", exact=True)).to_have_value("20 Apr 2020")
    expect(second).to_have_value("4 May 2020")


def test_the_sweeps_furthest_level_can_be_tried(visit):
    user = visit("/reopening?country=germany&v=1")
    user.settle()
    user.open_tab("How far can we go?")
    furthest = user.page.get_by_role("button", name="Try ").first
    level = furthest.inner_text().removeprefix("Try ").removesuffix("%")
    furthest.click()
    expect(user.box("Stage 1: Schools reopened")).to_have_value(level)
    expect(user.headline).to_contain_text("below the first wave) if restrictions tighten again")


def test_an_own_tolerance_starts_from_the_countrys_curve(visit):
    user = visit("/reopening?country=germany&v=1")
    before = user.settle()
    user.page.get_by_text("Advanced", exact=True).click()
    user.page.get_by_role("switch", name="My own tolerance of cases").click()
    expect(user.box("Long-run trend (b)")).to_have_value("-0.04")
    assert user.settle() == before
    user.type("Long-run trend (b)", -0.01)
    expect(user.page.locator("#answer")).to_contain_text("your own tolerance")
