from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.lockdownlab.tracking.downloads import wave

SETTLED = """() => {
    if (typeof lab === "undefined") return false; // A link has just been followed, and the scripts are still to come.
    const tab = document.querySelector('[role=tabpanel]:not([style*="display: none"]) [data-tab]');
    const busy = document.documentElement.hasAttribute("data-tab-busy") && tab?.dataset.first === "false";
    const isDrawn = (plot) => plot.querySelector(".main-svg") || plot.getBoundingClientRect().top > innerHeight;
    const drawn = [...(tab?.querySelectorAll(".plot") ?? [])].every(isDrawn);
    return lab.shown() && !busy && drawn;
}"""
VIOLATIONS = "async (exclude) => (await axe.run({ exclude }, { resultTypes: ['violations'] })).violations"


class Visit:
    """One browser on the site, with a record of what it asked for and what went wrong."""

    def __init__(self, page, root):
        self.page, self.root = page, root
        self.errors, self.requests = [], []
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", lambda request: self.requests.append(request.url))

    def go(self, path):
        self.page.goto(path if path.startswith("http") else self.root + path)
        expect(self.page.locator("main")).to_be_visible()

    @property
    def headline(self):
        return self.page.locator("#headline")

    @property
    def callbacks(self):
        return sum("_dash-update-component" in url for url in self.requests)

    def settle(self):
        """Wait until a model page shows its finished result, and give its headline."""
        self.page.wait_for_function(SETTLED)
        return self.headline.inner_text()

    def slider(self, name):
        return self.page.get_by_role("slider", name=name, exact=True)

    def box(self, name):
        return self.page.get_by_label(f"{name}, exact value", exact=True)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def type(self, name, text):
        self.box(name).fill(str(text))
        self.box(name).press("Enter")

    def choose(self, name, option):
        self.page.locator(".control.select", has_text=name).locator("input:visible").click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def pick(self, name, option):
        """As `choose`, by keyboard alone."""
        box = self.page.get_by_label(name, exact=True).and_(self.page.locator("input:visible"))
        if box.is_editable():
            box.fill("")
            box.press_sequentially(option)
        chosen = self.page.locator("[role=option][data-combobox-selected]", has_text=option)
        for _ in range(0 if box.is_editable() else 12):
            if not chosen.count():
                box.press("ArrowDown")
        expect(chosen).to_be_visible()
        box.press("Enter")

    def open_tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()
        self.page.wait_for_function(
            "name => document.querySelector('[role=tab][data-active]').innerText === name", arg=name
        )
        self.settle()

    def download(self, label, folder, *, menu=True):
        """Presses a button, in the Export menu unless told otherwise, and gives the path of the file."""
        if menu:
            self.page.get_by_text("Export", exact=True).click()
        with self.page.expect_download() as started:
            self.button(label).first.click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def track(self):
        """Tracks a made-up wave through the API, and gives its `dataset` and `secret`."""
        dataset = {"country": "PT", "pathogen": "covid-19", "deaths": {"file": "a.csv", "value": "deaths"}}
        body = {"dataset": dataset, "files": {"a.csv": wave().to_csv(index=False)}}
        run = self.page.request.post(f"{self.root}/api/v1/datasets", data=body).json()
        return {"dataset": run["result"]["dataset"], "secret": run["secret"]}

    def address_has(self, text):
        self.page.wait_for_function("text => decodeURIComponent(location.href).includes(text)", arg=text)

    def serious_findings(self, leave_out=()):
        # `Axe.run` would load axe again each time, and fetch every rule that passed.
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(Axe().axe_script)
        violations = self.page.evaluate(VIOLATIONS, list(leave_out))
        return [
            (found["id"], [node["html"][:160] for node in found["nodes"][:3]])
            for found in violations
            if found["impact"] in ("serious", "critical")
        ]

    def overflows_sideways(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")
