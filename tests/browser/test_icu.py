import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_the_strategy_flips_where_the_page_says_and_follows_the_country(visit):
    user = visit("/icu")
    assert user.settle().startswith("Hold intensive care at capacity")
    expect(user.page.locator(".key-figure", has_text="The answer flips at")).to_contain_text("1.19")
    user.type("Weight on lives", 1.25)
    expect(user.headline).to_contain_text("Suppress the epidemic")
    expect(user.page.locator("#answer")).to_contain_text("leaves infections rising")

    user.choose("Country", "USA")
    expect(user.box("Intensive care beds")).to_have_value("26")
    user.page.get_by_role("switch", name="Voluntary caution").click()
    expect(user.slider("Strength of caution")).to_be_visible()
    expect(user.box("Time to react")).to_have_value("14.2857")


def test_with_no_safe_plan_the_page_says_so_and_draws_nothing(visit):
    user = visit("/icu")
    user.settle()
    user.page.get_by_text("Advanced", exact=True).click()
    user.type("Strictest lockdown", 20)
    expect(user.page.locator("#run-status")).to_contain_text("No lockdown was found")
    expect(user.headline).to_have_text("There is no result for these settings.")
    expect(user.page.locator("#overview .plot")).to_have_count(0)
    expect(user.button("Run again")).to_have_count(0)


def test_pasted_counts_become_the_plans_disease(visit):
    user = visit("/icu")
    user.settle()
    user.open_tab("Estimate from cases")
    user.choose("Early case counts", "My own numbers")
    numbers = user.page.get_by_label("Your numbers", exact=True)
    numbers.fill("1, 2, 3")
    numbers.blur()
    expect(user.page.locator(".control", has=numbers).get_by_role("alert")).to_contain_text("This has 3")
    numbers.fill("Cases\n" + "\n".join(f"{round(1000 * 2 ** (day / 3)):,}" for day in range(20)))
    numbers.blur()
    expect(user.page.get_by_text("Cases doubled about every 3 days")).to_be_visible()
    user.button("Use these estimates in the plan").click()
    expect(user.page.get_by_text("The plan now uses these estimates.")).to_be_visible()
    user.address_has("transmission=0.0383")
