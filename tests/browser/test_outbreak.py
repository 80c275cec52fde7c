"""Journeys through the first page."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from lockdownlab.scenario_files import read_scenarios

pytestmark = pytest.mark.browser

STORED = Path(__file__).parents[1] / "stored"


def shown(user):
    user.settle()
    return user.page.evaluate("lab.shown().scenario")


def add_to_comparison(user):
    user.button("Add to comparison").click()
    user.button("Add").click()


def test_a_first_visit(visit):
    user = visit("/")
    first = user.settle()
    assert first.startswith("Move from level ")
    user.address_has("/outbreak?")
    expect(user.page.locator("#answer .ladder tbody tr")).to_have_count(5)
    expect(user.page.locator("#answer")).to_contain_text("past four-week forecasts")
    user.slider("Value of a year of life").press("End")
    user.address_has("life_year_value=50&")
    assert user.settle() != first
    user.page.get_by_role("switch", name="What happened?").click()
    expect(user.page.locator("#overview")).to_contain_text("followed other policies")


@pytest.mark.slow
def test_released_links_open_their_scenarios(visit):
    user = visit("/nowhere")
    for version, count in (("version_1", 2), ("version_2", 2)):
        links = (STORED / version / "scenario_links.txt").read_text().split()[:count]
        for link, scenario in zip(links, read_scenarios(STORED / version / "scenarios.jsonl"), strict=False):
            # The second of each as the long form, which no server sees.
            user.go("/nowhere")
            user.go(link.replace("?", "#", 1) if link is links[1] else link)
            assert shown(user) == scenario.to_dict()
            user.address_has({"mobility": "/plan?", "outbreak": "/outbreak?"}[scenario.model])


@pytest.mark.slow
def test_a_new_place_or_mode_leaves_the_old_ones_figures_behind(visit):
    user = visit("/outbreak?capacity=123&gdp_per_head=777&horizon_weeks=4&date=2020-10-03&v=1")
    user.settle()
    user.pick("Place", "Ireland")
    user.address_has("dataset=IE")
    now = shown(user)
    assert (now["date"], now["horizon_weeks"]) == ("2020-10-03", 26)
    assert now["capacity"] != 123 and now["gdp_per_head"] != 777
    expect(user.box("Hospital beds")).to_have_value(f"{now['capacity']:,}")

    user.page.get_by_role("radio", name="A recorded outbreak").press("ArrowRight")
    user.address_has("dataset=null")
    assert shown(user)["horizon_weeks"] == 52
    expect(user.page.get_by_label("Date", exact=True)).to_be_hidden()
    expect(user.page.get_by_role("switch", name="What happened?")).to_be_hidden()
    expect(user.page.get_by_role("link", name="Track your own counts")).to_be_visible()


@pytest.mark.slow
def test_beds_over_time_and_a_rule_of_ones_own(visit):
    user = visit("/outbreak?horizon_weeks=8&v=1")
    beds = shown(user)["capacity"]
    user.button("Change over time").click()
    user.type("Period 2: Beds", 40000)
    user.address_has("40000")
    assert shown(user)["capacity"] == [{"from_week": 0, "beds": beds}, {"from_week": 4, "beds": 40000}]
    for period in (2, 1):
        user.button(f"Remove period {period}").click()
    user.address_has(f"capacity={beds}&")
    user.settle()

    user.open_tab("In detail")
    chart = user.page.locator(".chart", has_text="Deaths against the cost of closing")
    chart.scroll_into_view_if_needed()
    chart.locator(".point").first.click(force=True)
    expect(user.headline).to_contain_text("By your rule")
    user.page.get_by_text("Advanced", exact=True).click()
    user.type("Level 2 from", 900_000)
    expect(user.page.locator("#panel .problem", has_text="They must rise")).to_be_visible()
    user.button("Reset").click()
    user.address_has("policy=alert")


@pytest.mark.slow
def test_the_ladder_is_edited_by_ticking_orders_and_a_released_one_by_its_shares(visit):
    user = visit("/outbreak?horizon_weeks=4&v=1")
    user.settle()
    user.page.get_by_text("Advanced", exact=True).click()
    expect(user.box("Level 3: Workplaces open")).to_be_hidden()
    user.page.get_by_label("Level 3: Transport closed").check()
    expect(user.page.locator("#answer .ladder tbody tr").nth(2)).to_contain_text("transport closed")
    expect(user.page.get_by_label("Level 5: Transport cut")).to_be_checked()
    user.choose("Level in force", "Level 5")
    expect(user.page.locator("#answer .ladder tbody tr").nth(2)).to_contain_text("Too soon")
    user.settle()
    assert user.serious_findings([".mantine-SegmentedControl-root"]) == []  # Scrolled away, its fill is not seen.
    user.pick("Place", "Ireland")
    expect(user.page.get_by_label("Level in force", exact=True).first).to_have_value("Automatic")

    user.go("/outbreak?horizon_weeks=4&levels=[[1,1,1],[1,0.8,0.75],[1,0.6,0.5],[1,0.35,0.25],[0.1,0.35,0.2]]&v=1")
    user.settle()
    user.page.get_by_text("Advanced", exact=True).click()
    expect(user.page.get_by_label("Level 3: Transport closed")).to_be_hidden()
    user.type("Level 3: Workplaces open", 95)
    expect(user.page.locator("#panel .problem", has_text="Level 3 does not tighten")).to_be_visible()
    user.type("Level 3: Workplaces open", 55)
    expect(user.page.locator("#answer .ladder")).to_contain_text("55%")
    user.button("Use named orders in place of these shares").click()
    expect(user.page.get_by_label("Level 3: Gatherings of 10", exact=True)).to_be_checked()


@pytest.mark.slow
def test_from_a_new_disease_to_its_analyses_and_a_comparison(visit):
    user = visit("/outbreak?pathogen=influenza-1957&horizon_weeks=10&v=1")
    user.settle()
    add_to_comparison(user)
    user.pick("Country", "Kenya")
    expect(user.page.locator("#context")).to_have_text("A disease like the 1957 influenza in Kenya")
    for tab, title in (("What is it worth?", "What each would save"), ("If we guessed wrong", "Against each disease")):
        user.open_tab(tab)
        expect(user.page.get_by_role("heading", name=title)).to_be_visible()
        assert user.serious_findings() == []
    user.pick("Country", "United Kingdom")
    user.address_has("country=GB")
    user.button("Use the rule of least regret").click()
    user.address_has("own_alert")
    user.settle()
    add_to_comparison(user)
    user.page.get_by_role("navigation").get_by_role("link", name="Compare").click()
    expect(user.headline).to_contain_text("deaths")


@pytest.mark.slow
def test_from_tracked_counts_to_a_briefing_on_a_phone(visit):
    user = visit("/data", width=390, scheme="dark")
    user.button("Try the example").click()
    user.page.get_by_role("link", name="Plan with this").click()
    expect(user.page.locator("#context")).to_contain_text("Synthetic example")
    assert shown(user)["capacity"] is None
    assert not user.overflows_sideways()
    user.button("Change the settings").click()
    expect(user.page.get_by_label("Date", exact=True)).to_have_value("26 Oct 2025")
    expect(user.box("Hospital beds")).not_to_have_value("")
    user.type("Hospital beds", 4321)
    user.address_has("capacity=4321")
    user.button("Done").click()
    headline = user.settle()
    user.page.get_by_text("Export", exact=True).click()
    with user.page.expect_download() as download:
        user.button("Briefing to print").click()
    assert headline in Path(download.value.path()).read_text()


@pytest.mark.slow
def test_the_published_models_are_one_entry_of_the_menu(visit):
    user = visit("/compare", width=390)
    user.page.locator(".site-header summary").press("Enter")
    assert not user.overflows_sideways()
    assert user.serious_findings() == []
    user.page.get_by_role("link", name="Intensive care").first.press("Enter")
    expect(user.page).to_have_title("Intensive care · Lockdown Lab")
