"""What a visitor waits for in Chromium, beside the part that is Plotly's alone."""

import shutil
import statistics
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.timing import Row, duration, median_seconds, print_rows
from components.site import PUBLISHED_PAGES
from model.regions.paths import outcomes
from model.regions.run import PREVIEW_PATHS
from model.regions.scenario import DEFAULTS
from tests.browser.visit import SETTLED, Visit
from tests.servers import running_server

MOVES = 15
PAUSE_MS = 1000  # as someone reads the result

NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))"
LOAD_WHOLE_PLOTLY = """new Promise((done) => {
    const start = performance.now(), script = document.createElement("script");
    script.src = "/_dash-component-suites/plotly/package_data/plotly.min.js";
    script.onload = () => done(performance.now() - start);
    document.head.append(script);
})"""

# Resolves in the frame after every chart in view has been redrawn for a finished result.
WATCH_MOVE = """() => {
    window.painted = new Promise((resolve) => addEventListener("keydown", () => {
        const start = performance.now();
        const plots = [...document.querySelectorAll("#overview .js-plotly-plot")];
        const inView = plots.filter((plot) => plot.getBoundingClientRect().top < innerHeight);
        if (!inView.length) return resolve(NaN);
        const drawn = inView.map((plot) => new Promise((done) => plot.once("plotly_afterplot", done)));
        const stop = () => resolve(performance.now() - start);
        Promise.all(drawn).then(() => requestAnimationFrame(() => setTimeout(stop)));
    }, { once: true, capture: true }));
}"""
# Resolves in the frame after the answer to the next Enter or arrow key, with the part of that time spent on requests.
WATCH_ANSWER = """(isTab) => {
    const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const before = JSON.stringify(lab.shown());
    const isBusy = () => isTab && document.documentElement.hasAttribute("data-tab-busy");
    const hasContent = () => !isTab || document.querySelector(`[data-tab="${lab.shown().tab}"] .main-svg`);
    const isAnswered = () => lab.shown() && JSON.stringify(lab.shown()) !== before && !isBusy() && hasContent();
    performance.clearResourceTimings();
    window.painted = new Promise((resolve) => addEventListener("keydown", async function timed(event) {
        if (!["Enter", "ArrowRight", "ArrowLeft"].includes(event.key)) return;
        removeEventListener("keydown", timed, true);
        while (!isAnswered()) await frame();
        await frame();
        const requests = performance.getEntriesByType("resource").filter(({ name }) => name.includes("_dash-update"));
        const waited = Math.max(...requests.map((it) => it.responseEnd)) - requests[0].startTime;
        resolve([performance.now() - event.timeStamp, waited]);
    }, true));
}"""
REDRAW = """async (onlyInView) => {
    const plots = [...document.querySelectorAll("#overview .js-plotly-plot")];
    const chosen = plots.filter((plot) => !onlyInView || plot.getBoundingClientRect().top < innerHeight);
    const start = performance.now();
    for (const plot of chosen) await Plotly.redraw(plot);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""


def measure() -> list[Row]:
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(Path(folder) / "home") as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])

        def fresh_visit() -> Visit:
            """With an empty cache, and once the new browser process has settled."""
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.wait_for_timeout(1500)
            return Visit(page, server.url)

        loads = [(_first_page(fresh_visit()), _whole_plotly(fresh_visit())) for _ in range(5)]
        ours, plotly = (statistics.median(times) / 1000 for times in zip(*loads, strict=True))
        first_page = Row(
            what="First page with its answer, server warm and browser cache empty",
            ours=ours,
            baseline=plotly,
            baseline_name="Loading the whole of plotly.js, and nothing else",
        )
        return [
            first_page,
            *_advice_rows(fresh_visit()),
            *(row for page in PUBLISHED_PAGES for row in _slider_rows(fresh_visit(), page.route)),
        ]


def _first_page(visit: Visit) -> float:
    """Milliseconds until the answer and the charts in view are painted."""
    with visit.page as page:
        page.goto(visit.root, wait_until="commit")
        page.wait_for_function(SETTLED)
        return float(page.evaluate(NEXT_FRAME))


def _whole_plotly(visit: Visit) -> float:
    with visit.page as page:
        page.goto(f"{visit.root}/healthz")
        return float(page.evaluate(LOAD_WHOLE_PLOTLY))


def _advice_rows(visit: Visit) -> Iterator[Row]:
    """On the first page, in a window tall enough to show the main chart too. No scenario is in the cache."""
    page = visit.page
    page.set_viewport_size({"width": 1440, "height": 1300})

    def row(what: str, change: Callable[[Any], None], values: Sequence[Any], is_tab: bool = False) -> Row:
        times = []
        for value in values:
            page.wait_for_timeout(PAUSE_MS)
            page.evaluate(WATCH_ANSWER, is_tab)
            change(value)
            times.append(page.evaluate("painted"))
        ours, server = (statistics.median(part) / 1000 for part in zip(*times, strict=True))
        name = "The wait for the server, within the same time"
        return Row(what=f"Key press to paint: {what}", ours=ours, baseline=server, baseline_name=name)

    def slide(name: str) -> Callable[[str], None]:
        return visit.slider(name).press

    def pick(name: str) -> Callable[[str], None]:
        return lambda option: visit.pick(name, option)

    def enter_date(day: str) -> None:
        page.get_by_label("Date", exact=True).fill(day)
        page.keyboard.press("Enter")

    def open_tab(name: str) -> None:
        page.get_by_role("tab", name=name).press("Enter")

    right, left = ["ArrowRight"] * 7, ["ArrowLeft"] * 7
    visit.go("/outbreak")
    visit.settle()
    yield row("the value of a year of life", slide("Value of a year of life"), right)
    yield row("the limit on risk", slide("Limit on the risk of overflow"), right)
    yield row("compliance", slide("Compliance"), left)
    yield row("beds", slide("Hospital beds"), right)
    yield row("a date", enter_date, [f"{day} Oct 2020" for day in (3, 10, 17, 24, 31)])
    yield row("a place", pick("Place"), ["France", "Italy", "Spain", "Denmark", "Ireland"])
    visit.go("/outbreak?pathogen=influenza-1957&vaccine.from_week=26&compliance=0.9&v=1")
    visit.settle()
    yield row("a new disease's price", slide("Value of a year of life"), right)
    yield row("a new country", pick("Country"), ["Brazil", "Japan", "Kenya", "Canada", "Peru"])
    pathogens = ["SARS, 2003", "Influenza, 2009", "COVID-19, Delta", "COVID-19, Omicron", "Influenza, 1918"]
    yield row("a new pathogen", pick("Disease like"), pathogens)
    for name in ("What is it worth?", "If we guessed wrong"):
        yield row(f"“{name}”", open_tab, [name], is_tab=True)
    page.close()


def _slider_rows(visit: Visit, route: str) -> list[Row]:
    """Each key press gives a scenario that is not in the cache. On `/regions` the charts are the preview's."""
    page = visit.page
    page.set_viewport_size({"width": 1440, "height": 1100})  # Tall enough for the first row of charts.
    visit.go(f"/{route}")
    visit.settle()
    slider = page.locator("#panel").get_by_role("slider").first
    moves = []
    for _ in range(MOVES):
        page.evaluate(WATCH_MOVE)
        slider.press("ArrowRight")
        moves.append(page.evaluate("painted"))
        visit.settle()
        page.wait_for_timeout(PAUSE_MS)
    redraws, in_view = ([page.evaluate(REDRAW, only) for _ in range(MOVES)] for only in (False, True))
    page.close()
    row = Row(
        what=f"Slider release to painted charts on `/{route}`",
        ours=statistics.median(moves) / 1000,
        baseline=statistics.median(redraws) / 1000,
        baseline_name="Plotly redrawing the page's charts, with no request",
    )
    return [row, _preview_limit(row, statistics.median(in_view) / 1000)] if route == "regions" else [row]


def _preview_limit(move: Row, drawing: float) -> Row:
    """What no change to the page can save. The rest is Dash, in the server and the browser."""
    rough = DEFAULTS.replace(paths=PREVIEW_PATHS + 2)  # Each of its two comparisons takes one more.
    simulating = median_seconds(lambda: outcomes([rough]), MOVES)
    return Row(
        what="The same, beside its limit",
        ours=move.ours,
        baseline=simulating + drawing,
        baseline_name=f"Simulating its {rough.paths} paths ({duration(simulating)}), then redrawing the charts in view",
    )


if __name__ == "__main__":
    print_rows(measure())
