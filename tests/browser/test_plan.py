import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

SCHOOLS = "Cost of closing schools"


def test_a_slider_changes_the_headline_in_one_request_and_the_link_survives_a_reload(visit):
    user = visit("/plan")
    before, requests = user.settle(), user.callbacks

    thumb = user.slider(SCHOOLS).bounding_box()
    user.page.mouse.move(thumb["x"] + 9, thumb["y"] + 9)
    user.page.mouse.down()
    user.page.mouse.move(thumb["x"] + 170, thumb["y"] + 9, steps=8)
    user.page.mouse.up()
    expect(user.headline).not_to_have_text(before)
    after, weight = user.settle(), user.slider(SCHOOLS).get_attribute("aria-valuenow")
    assert user.callbacks == requests + 1
    expect(user.page.get_by_text(f"counts as much as {weight} deaths")).to_be_visible()
    assert f"weights.school={weight}&" in user.page.url

    user.page.reload()
    expect(user.headline).to_have_text(after)
    expect(user.box(SCHOOLS)).to_have_value(weight)


def test_presets_pickers_and_reset_move_the_controls(visit):
    user = visit("/plan")
    user.settle()
    user.button("Schools first").click()
    expect(user.slider(SCHOOLS)).to_have_attribute("aria-valuenow", "900")
    expect(user.button("Schools first")).to_have_attribute("aria-pressed", "true")
    user.choose("Place and date", "England, 23 May 2020")
    expect(user.headline).to_contain_text("20 September")
    user.button("Reset").click()
    expect(user.slider(SCHOOLS)).to_have_attribute("aria-valuenow", "150")
    user.address_has("dataset=england-2020-05-23&weights.school=150&")

    user.choose("Shaded range", "99%")
    user.address_has('"band":99')
    user.page.reload()
    expect(user.page.get_by_text("99% range").first).to_be_visible()
    user.button("Table of People in hospital").click()
    expect(user.page.get_by_role("rowheader", name="2020-09-20")).to_be_visible()


def test_an_own_plan_is_edited_against_the_optimum(visit):
    user = visit("/plan")
    user.button("Try your own plan, starting from this one").click()
    expect(user.headline).to_contain_text("Your plan")
    expect(user.page.locator("#answer")).to_contain_text("the best plan")
    user.button("Remove step 2").click()
    expect(user.box("Step 2: From day")).to_have_value("60")
    expect(user.box("Step 4: From day")).to_have_count(0)
    user.button("Add a step").click()
    expect(user.box("Step 4: From day")).to_have_value("118")
    user.type("Step 1: Schools open", 35)
    user.address_has('{"from_day":0,"school":0.35')


def test_an_edit_outlasts_late_rows_and_a_reply_at_the_same_moment(visit):
    user = visit("/plan")
    user.button("Try your own plan, starting from this one").click()
    expect(user.headline).to_contain_text("Your plan")
    expect(user.box("Step 4: From day")).to_be_visible()
    held = []

    def hold_rows(route):
        is_first = not held and '"redrawn"' in route.request.post_data
        return held.append(route) if is_first else route.fallback()

    user.page.route(re.compile("_dash-update-component"), hold_rows)
    user.button("Add a step").click()
    user.type("Step 1: Schools open", 35)
    user.address_has('{"from_day":0,"school":0.35')
    held[0].fulfill(response=held[0].fetch())
    expect(user.box("Step 5: From day")).to_be_visible()
    expect(user.box("Step 1: Schools open")).to_have_value("35")

    user.page.evaluate("""() => {
        lab.set({ form: "scenario", path: "capacity", widget: "box" }, { value: 4321 });
        lab.forms.complete("scenario", lab.forms.values("scenario"), {});
    }""")
    user.address_has("capacity=4321&")
    user.address_has('{"from_day":0,"school":0.35')


def test_a_bad_value_is_explained_at_its_control_and_can_be_mended(visit):
    user = visit("/plan")
    before = user.settle()
    user.type("Compliance", 140)
    expect(user.page.locator(".control", has=user.box("Compliance")).get_by_role("alert")).to_contain_text("100%")
    expect(user.headline).to_have_text("There is no result for these settings.")
    user.type("Compliance", 100)
    expect(user.headline).to_have_text(before)


def test_a_late_reply_never_replaces_a_newer_one(visit):
    user = visit("/plan")
    user.settle()
    held = []
    user.page.route(re.compile("_dash-update-component"), lambda route: held.append(route), times=1)
    user.button("Lives first").click()
    expect(user.headline).to_have_css("opacity", "0.45")
    user.button("Work first").click()
    user.address_has("weights.work=900")
    newer = user.settle()
    held[0].fulfill(response=held[0].fetch())
    user.page.evaluate("new Promise(done => requestIdleCallback(done))")
    assert user.settle() == newer
    assert "weights.work=900" in user.page.url


def test_a_late_reply_never_replaces_a_newer_tab(visit):
    user = visit("/reopening")
    user.settle()
    held = []
    user.page.route(re.compile("_dash-update-component"), lambda route: held.append(route), times=1)
    user.page.get_by_role("tab", name="Spread (R)").click()
    user.page.wait_for_function("() => lab.Waiter.all.tab.unanswered")
    user.open_tab("The fit")
    held[0].fulfill(response=held[0].fetch())
    user.page.evaluate("new Promise(done => requestIdleCallback(done))")
    expect(user.page.locator(".chart:visible").first).to_be_visible()


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("/?dataset=england-2020-08-31&weights.sch", "incomplete"),
        ("/?colour=red&v=1", "colour"),
        ("/nowhere", "address"),
    ],
)
def test_a_broken_link_says_so_and_shows_no_result(visit, path, message):
    user = visit(path)
    expect(user.page.locator("main").get_by_role("alert")).to_contain_text(message)
    expect(user.page.get_by_role("slider")).to_have_count(0)
    assert user.page.url.endswith(path)


def test_on_a_phone_the_controls_are_in_a_drawer_that_the_keyboard_can_work(visit):
    user = visit("/plan", width=390)
    before = user.settle()
    expect(user.slider(SCHOOLS)).to_be_hidden()
    user.button("Change the settings").press("Enter")
    user.slider(SCHOOLS).press("End")
    expect(user.headline).not_to_have_text(before)
    user.page.keyboard.press("Escape")
    expect(user.button("Change the settings")).to_be_focused()
