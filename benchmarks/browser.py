"""What a visitor waits for in Chromium, beside the part that is Plotly's alone."""

import shutil
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.timing import Row, median_seconds, print_rows
from components.site import MODEL_PAGES
from tests.browser.visit import Visit
from tests.servers import running_server

MOVES = 15

# Resolves in the frame after every chart in view has been redrawn for a finished result.
WATCH_MOVE = """() => {
    window.painted = new Promise((resolve) => addEventListener("keydown", () => {
        const start = performance.now();
        const plots = [...document.querySelectorAll("#overview .js-plotly-plot")];
        const inView = plots.filter((plot) => plot.getBoundingClientRect().top < innerHeight);
        const drawn = inView.map((plot) => new Promise((done) => plot.once("plotly_afterplot", done)));
        const stop = () => resolve(performance.now() - start);
        Promise.all(drawn).then(() => requestAnimationFrame(() => setTimeout(stop)));
    }, { once: true, capture: true }));
}"""
REDRAW = """async () => {
    const start = performance.now();
    for (const plot of document.querySelectorAll("#overview .js-plotly-plot")) await Plotly.redraw(plot);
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

        def open_page(route: str) -> Page:
            visit = Visit(browser.new_page(viewport={"width": 1440, "height": 900}), server.url)
            visit.go(f"/{route}")
            visit.settle()
            return visit.page

        def load_plotly_alone() -> None:
            page = browser.new_page()
            page.goto(f"{server.url}/healthz")
            page.add_script_tag(url=f"{server.url}/_dash-component-suites/plotly/package_data/plotly.min.js")
            page.close()

        first_page = Row(
            what="First page with its charts, server warm, browser cache empty",
            ours=median_seconds(lambda: open_page("").close()),
            baseline=median_seconds(load_plotly_alone),
            baseline_name="an empty page that loads plotly.js",
            target="2 s",
        )
        return [first_page, *(_slider_row(open_page(page.route), page.route) for page in MODEL_PAGES)]


def _slider_row(page: Page, route: str) -> Row:
    """Each key press gives a scenario that is not in the cache."""
    slider = page.locator("#panel").get_by_role("slider").first
    moves = []
    for _ in range(MOVES):
        page.evaluate(WATCH_MOVE)
        slider.press("ArrowRight")
        moves.append(page.evaluate("painted"))
        Visit(page, "").settle()
        page.evaluate("new Promise(requestIdleCallback)")
    redraws = [page.evaluate(REDRAW) for _ in range(MOVES)]
    page.close()
    return Row(
        what=f"Slider release to painted charts on `/{route}`",
        ours=statistics.median(moves) / 1000,
        baseline=statistics.median(redraws) / 1000,
        baseline_name="Plotly redrawing the page's charts, with no request",
        target="400 ms",
    )


if __name__ == "__main__":
    print_rows(measure())
