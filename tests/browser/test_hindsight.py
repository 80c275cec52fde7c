import pytest
from playwright.sync_api import expect

from components.site import page_of

pytestmark = [pytest.mark.browser, pytest.mark.slow]


@pytest.mark.parametrize("model", ["mobility", "regions", "reopening"])
def test_what_happened_is_drawn_on_request_and_kept_in_the_link(visit, model):
    user = visit(f"/{page_of(model).route}")
    user.settle()
    expect(user.page.locator("#hindsight")).to_contain_text("In hindsight")
    assert user.page.locator("#hindsight a").get_attribute("href").startswith("/outbreak?dataset=")
    expect(user.page.locator(".legend", has_text="What happened")).to_have_count(0)

    user.page.get_by_role("switch", name="What happened?").click()
    user.address_has("happened")
    again = visit(user.page.url)
    again.settle()
    expect(again.page.locator(".legend", has_text="What happened").first).to_be_visible()
    assert again.serious_findings() == []
