"""Every page and tab opens without errors, fits its width, and has no serious finding by axe."""

import pytest
from playwright.sync_api import expect

from components.saved import Saved
from components.site import MODEL_PAGES

pytestmark = pytest.mark.browser

ONE_OF_EACH = Saved(scenarios=tuple(page.scenario.parse({"name": page.label}) for page in MODEL_PAGES))
SAME_ON_EVERY_TAB = (".site-header", "#panel", "#answer", "#limits")
# Plotly draws a kind of trace that it lacks as a scatter, and says nothing.
UNKNOWN_TRACES = """() => [...document.querySelectorAll("[data-figure]")]
    .flatMap((plot) => JSON.parse(plot.dataset.figure).data.map((trace) => trace.type ?? "scatter"))
    .filter((type) => !(type in (window.traces ??= Plotly.PlotSchema.get().traces)))"""


def check(user, where, leave_out=()):
    """At desktop width in the light theme, then at phone width in the dark one."""
    for width, scheme in ((1440, "light"), (390, "dark")):
        user.page.set_viewport_size({"width": width, "height": 900})
        user.page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        expect(user.page.locator("html")).to_have_attribute("data-mantine-color-scheme", scheme)
        user.page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")
        assert user.serious_findings(leave_out) == [], f"{where} at {width} px"


@pytest.mark.slow
@pytest.mark.parametrize("page", MODEL_PAGES, ids=lambda page: page.model)
def test_a_model_page_and_its_tabs(visit, page):
    user = visit(f"/{page.route}")
    user.settle()
    user.page.get_by_text("Advanced", exact=True).click()
    for tab in page.tabs:
        user.open_tab(tab.label)
        expect(user.page.locator(f'[data-tab="{tab.key}"] .blocks > *').first).to_be_visible()
        assert user.page.evaluate(UNKNOWN_TRACES) == []
        check(user, tab.label, leave_out=() if tab is page.tabs[0] else SAME_ON_EVERY_TAB)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "last_drawn"),
    [
        ("/compare", ".offer"),
        (f"/compare{ONE_OF_EACH.to_link()}", ".table-view table"),
        ("/data", "#track-file button"),
        ("/data?dataset=england-2020-08-31&v=1", ".chart"),
        ("/methods", f"#{MODEL_PAGES[-1].model} mjx-container"),
    ],
    ids=["compare-empty", "compare", "data", "data-fit", "methods"],
)
def test_another_page(visit, path, last_drawn):
    user = visit(path)
    expect(user.page.locator(last_drawn).first).to_be_visible()
    expect(user.page.locator('[data-mml-node="merror"]')).to_have_count(0)
    check(user, path)


def test_the_accessibility_check_finds_a_planted_fault(visit):
    user = visit("/nowhere")
    user.page.evaluate("document.querySelector('main').append(document.createElement('button'))")
    assert [rule for rule, _ in user.serious_findings()] == ["button-name"]
    assert user.serious_findings(leave_out=["main"]) == []


def test_the_welcome_shows_once_and_the_theme_is_remembered(visit):
    user = visit("/compare")
    welcome = user.page.get_by_text("bring your own counts")
    expect(welcome).to_be_visible()
    user.button("Got it").click()
    user.button("Switch between light and dark").press("Enter")
    user.go("/compare")
    expect(user.page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")
    expect(welcome).to_be_hidden()
