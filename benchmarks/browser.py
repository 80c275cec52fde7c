"""What a visitor waits for in Chromium, beside the part that is Plotly's alone."""

import shutil
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.timing import Row, print_rows
from components.site import MODEL_PAGES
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

        def fresh_visit() -> Visit:
            """With an empty cache, and once the new browser process has settled."""
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.wait_for_timeout(1500)
            return Visit(page, server.url)

        loads = [(_first_page(fresh_visit()), _whole_plotly(fresh_visit())) for _ in range(5)]
        ours, plotly = (statistics.median(times) / 1000 for times in zip(*loads, strict=True))
        first_page = Row(
            what="First page with its charts, server warm and browser cache empty",
            ours=ours,
            baseline=plotly,
            baseline_name="Loading the whole of plotly.js, and nothing else",
            target="2 s",
        )
        return [first_page, *(_slider_row(fresh_visit(), page.route) for page in MODEL_PAGES)]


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


def _slider_row(visit: Visit, route: str) -> Row:
    """Each key press gives a scenario that is not in the cache. On `/regions` the charts are the preview's."""
    page = visit.page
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
    redraws = [page.evaluate(REDRAW) for _ in range(MOVES)]
    page.close()
    return Row(
        what=f"Slider release to painted charts on `/{route}`",
        ours=statistics.median(moves) / 1000,
        baseline=statistics.median(redraws) / 1000,
        baseline_name="Plotly redrawing the page's charts, with no request",
        target="300 ms" if route == "regions" else "400 ms",
    )


if __name__ == "__main__":
    print_rows(measure())
