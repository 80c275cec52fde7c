import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.visit import Visit
from tests.conftest import missing
from tests.servers import running_server

PATIENCE_MS = 60_000


def chromium_path():
    return os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")


@pytest.fixture(scope="session")
def chromium():
    path = chromium_path()
    if not path:
        missing("Chromium is not on PATH: install it, or set CHROMIUM to its path")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def site(chromium, tmp_path_factory):
    """The address of the real server, under gunicorn."""
    with running_server(tmp_path_factory.mktemp("home")) as server:
        yield server.url.rstrip("/")


@pytest.fixture
def visit(chromium, site):
    """Opens a path in a clean browser. Afterwards, no visit may have logged an error or asked another host."""
    visits = []

    def open_page(path="/", *, width=1440, scheme="light", root=site):
        context = chromium.new_context(viewport={"width": width, "height": 900}, color_scheme=scheme)
        context.set_default_timeout(PATIENCE_MS)
        visits.append(Visit(context.new_page(), root))
        visits[-1].go(path)
        return visits[-1]

    yield open_page
    for done in visits:
        done.page.context.close()
    for done in visits:
        assert done.errors == []
        assert [url for url in done.requests if not url.startswith((done.root, "data:", "blob:"))] == []
