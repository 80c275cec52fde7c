"""What a visitor waits for in Chromium, beside the part that is Plotly's alone."""

import shutil
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.timing import Row, print_rows
from components.site import MODEL_PAGES
from tests.browser.visit import Visit
from tests.servers import running_server

MOVES = 15
PAUSE_MS = 1000  # as someone reads the result

# Plotly's script is added right after the first answer is painted.
WATCH_LOAD = """window.marks = {};
new MutationObserver(() => {
    const script = document.querySelector('script[src*="plotly"]');
    if (!script || marks.answer) return;
    marks.answer = performance.now();
    document.addEventListener("load", (event) => event.target === script && (marks.plotly = performance.now()), true);
}).observe(document, { childList: true, subtree: true });"""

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

        loads = [_first_page(fresh_visit()) for _ in range(5)]
        answer, charts, plotly = (statistics.median(times) / 1000 for times in zip(*loads, strict=True))
        rows = [
            Row(
                what=f"First page, server warm and browser cache empty: {part}",
                ours=seconds,
                baseline=plotly,
                baseline_name="Starting plotly.js, within the same visit",
                target="2 s",
            )
            for part, seconds in (("the answer and key figures", answer), ("the charts too", charts))
        ]
        return rows + [_slider_row(fresh_visit(), page.route) for page in MODEL_PAGES]


def _first_page(visit: Visit) -> tuple[float, float, float]:
    """Milliseconds until the answer is painted, until the charts are, and that Plotly takes to start."""
    visit.page.add_init_script(WATCH_LOAD)
    visit.go("/")
    visit.settle()
    times: list[float] = visit.page.evaluate("[marks.answer, performance.now(), marks.plotly - marks.answer]")
    visit.page.close()
    return times[0], times[1], times[2]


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
