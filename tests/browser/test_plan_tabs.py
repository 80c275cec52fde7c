import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_a_plan_becomes_a_roadmap_within_a_limit_and_then_ones_own(visit):
    user = visit("/plan")
    user.settle()
    user.open_tab("Roadmap")
    for label, in_address in (("Every 4 weeks", "hold_days=28"), ("In quarters", "0.75"), ("At most 5%", "risk=0.05")):
        user.button(label).click()
        user.address_has(in_address)
        expect(user.button(label)).to_have_attribute("aria-pressed", "true")
    expect(user.page.get_by_role("rowheader", name="1 September 2020")).to_be_visible()
    simple = user.settle()
    assert "simple plan" in simple
    user.page.reload()
    expect(user.headline).to_have_text(simple)

    user.type("Hospital capacity", 400)
    expect(user.headline).to_contain_text("No allowed plan")
    expect(user.page.locator("#answer > .notice.warning").first).to_contain_text("lowest risk")
    user.choose("How to plan", "My own plan")
    expect(user.headline).to_contain_text("Your plan")
    assert user.errors == []


def test_a_point_on_the_trade_off_and_a_ceiling_both_load_their_plans(visit):
    user = visit("/plan")
    before = user.settle()
    user.open_tab("Trade-off")
    point = user.page.locator(".plot:visible .scatterlayer .trace").last.locator(".point").nth(5)
    point.scroll_into_view_if_needed()
    point.hover(force=True)
    expect(user.page.locator(".hoverlayer:visible")).to_contain_text("Click to load")
    point.click(force=True)
    expect(user.headline).not_to_have_text(before)
    expect(user.box("Cost of closing schools")).not_to_have_value("150")

    user.page.get_by_role("switch", name="Ceiling on deaths").click()
    user.type("Ceiling on deaths", 1500)
    expect(user.page.get_by_text("under 1,500 deaths")).to_be_visible(timeout=30_000)
    user.button("Use this plan").click()
    expect(user.headline).to_contain_text("about 1,500 deaths")
    assert user.errors == []
