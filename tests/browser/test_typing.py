"""What is typed means what it says, or is refused in the form's own words."""

import pytest
from playwright.sync_api import expect

from components.site import page_of

pytestmark = pytest.mark.browser

PLAN = "/plan?horizon_days=20&v=1"


def retype(box, text):
    box.fill("")
    box.press_sequentially(text)


def test_dates_are_read_day_first_and_one_that_does_not_exist_is_refused(visit):
    user = visit("/outbreak?policy=none&horizon_weeks=4&v=1")
    user.settle()
    box = user.page.get_by_label("Date", exact=True)
    for typed, meant, shown in (
        ("05/11/2020", "2020-11-05", "5 Nov 2020"),
        ("25/11/2020", "2020-11-25", "25 Nov 2020"),
    ):
        retype(box, typed)
        box.press("Enter")
        user.address_has(f"date={meant}")
        expect(box).to_have_value(shown)
    retype(box, "31 Feb 2021")
    box.press("Enter")
    expect(user.page.locator("#run-status")).to_contain_text("Date: there is no date “31 Feb 2021”")
    expect(box).to_have_value("31 Feb 2021")

    user.button("Calendar for Date").click()
    user.page.locator('[type="date"]').fill("2020-10-03", force=True)
    user.address_has("date=2020-10-03")


def test_no_point_or_comma_changes_a_number_in_silence(visit):
    user = visit(f'{PLAN}&method=manual&steps=[{{"from_day":0,"school":1,"work":1,"other":1}}]')
    user.settle()
    for name, typed, meant in (("Hospital capacity", "40,000", "capacity=40000&"), ("Compliance", "92,5", "=0.925&")):
        retype(user.box(name), typed)
        user.box(name).press("Enter")
        user.address_has(meant)
    day = user.page.locator("#panel .row input:visible").first
    retype(day, "2.5")
    day.press("Enter")
    expect(user.page.locator("#panel .row")).to_contain_text("Should be a whole number, but is 2.5.")
    retype(day, "2")
    user.type("Step 1: Schools open", 150)
    expect(user.page.locator("#run-status")).to_have_text(
        "Step 1: Schools open: should be from 0% to 100%, but is 150%."
    )


def test_a_link_copied_straight_after_typing_holds_what_was_typed(visit):
    user = visit(PLAN)
    user.settle()
    user.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    for capacity in (4321, 5432):
        retype(user.box("Hospital capacity"), str(capacity))
        user.button("Copy link").click()
        expect(user.page.locator("#toolbar-message")).to_have_text("Link copied.")
        assert f"capacity={capacity}&" in user.page.evaluate("navigator.clipboard.readText()")
    retype(user.box("Compliance"), "150")
    user.button("Copy link").click()
    expect(user.page.locator("#toolbar-message")).to_contain_text("no link")


def test_the_keyboard_keeps_its_place_when_a_button_is_drawn_anew(visit):
    user = visit("/outbreak?horizon_weeks=8&v=1")
    user.settle()
    rules = user.page.locator('.chart:has([data-table*="own_alert"]):visible')
    for tab in page_of("outbreak").tabs:
        if not rules.count():
            user.open_tab(tab.label)
    rules.first.locator('[data-action="table"]').click()
    pressed = rules.first.locator(".table-view button[data-change]").last.element_handle()
    pressed.press("Enter")
    user.page.wait_for_function("button => !button.isConnected", arg=pressed)
    expect(user.page.locator("main :focus")).to_have_count(1, timeout=5000)
