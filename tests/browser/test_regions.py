import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.slow]

FIND_POINT = """([plot, text]) => {
    const trace = plot.data.find((it) => it.customdata?.some((change) => change.includes(text)));
    const index = trace.customdata.findIndex((change) => change.includes(text));
    const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
    return [box.x + xaxis._offset + xaxis.l2p(trace.x[index]), box.y + yaxis._offset + yaxis.l2p(trace.y[index])];
}"""


def click_point(user, title, text):
    """Click the point of a chart whose action mentions `text`."""
    card = user.page.locator(".chart:visible", has_text=title)
    card.scroll_into_view_if_needed()
    x, y = user.page.evaluate(FIND_POINT, [card.locator(".js-plotly-plot").element_handle(), text])
    user.page.mouse.move(x, y)
    expect(card.locator(".hovertext")).to_be_visible()
    user.page.mouse.click(x, y)


def test_a_preview_comes_first_and_crossed_thresholds_are_explained(visit):
    user = visit("/regions")
    assert user.settle().startswith("With local lockdowns")
    user.page.evaluate("""() => {
        const headline = document.getElementById("headline");
        window.seen = [];
        new MutationObserver(() => seen.push(headline.textContent))
            .observe(headline, { subtree: true, characterData: true, childList: true });
    }""")
    user.type("Compliance", 37)
    user.address_has("compliance=0.37")
    final = user.settle()
    seen = user.page.evaluate("seen")
    assert seen[0].startswith("Preview")
    assert not final.startswith("Preview")

    user.type("Reopen below", 9)
    control = user.page.locator(".control", has=user.box("Reopen below"))
    expect(control.get_by_role("alert")).to_contain_text("above the lockdown threshold")


def test_the_map_shows_a_clicked_region_and_a_chosen_week(visit):
    user = visit("/regions")
    user.settle()
    user.open_tab("Map")
    click_point(user, "Deaths in each region", "UKI32")
    expect(user.page.get_by_role("heading", name="Westminster: cases and fit")).to_be_visible()
    user.choose("Colour the map by", "Lockdowns, week by week")
    user.slider("Week").press("Home")
    expect(user.page.get_by_role("heading", name="Lockdowns, week of 16 March 2020")).to_be_visible()


def test_a_point_on_the_frontier_loads_its_policy(visit):
    user = visit("/regions")
    user.settle()
    user.open_tab("Best trade-offs")
    click_point(user, "for 360 policies", '"shielding":false,"open":{"school":0,"work":1,"other":1}')
    user.address_has("policy=targeted")
    expect(user.box("Schools open")).to_have_value("0")
    expect(user.headline).to_contain_text("With these limits")
