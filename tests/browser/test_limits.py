"""A page on a server that limits its visitors, reached over plain HTTP by name, as on an office network."""

import sqlite3
import time
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import chromium_path
from tests.browser.visit import Visit
from tests.servers import running_server

NAME = "lab.test"


@pytest.fixture(scope="module")
def office(chromium, tmp_path_factory):
    home = tmp_path_factory.mktemp("limited") / "home"
    options = ["--disable-gpu", "--no-proxy-server", f"--host-resolver-rules=MAP {NAME} 127.0.0.1"]
    settings = {"LOCKDOWNLAB_RUNS_PER_MINUTE": 50, "LOCKDOWNLAB_UPLOADS_PER_MINUTE": 1, "LOCKDOWNLAB_WORKERS": 0}
    with (
        running_server(home, settings) as server,
        closing(chromium.browser_type.launch(executable_path=chromium_path(), args=options)) as browser,
    ):
        visit = Visit(browser.new_page(), server.url.replace("127.0.0.1", NAME))
        visit.home = home
        yield visit


def use_up_for_a_moment(home):
    """The server's counts so far all go over their limits, and lapse soon."""
    with closing(sqlite3.connect(home / "rates" / "cache.db")) as counts, counts:
        counts.execute("UPDATE Cache SET value = ?, expire_time = ?", (b"9999", time.time() + 4))


@pytest.mark.slow
def test_a_page_pauses_kindly_and_ends_on_its_newest_settings(office):
    office.go("/reopening")
    office.settle()
    banner = office.page.locator("#connection")
    assert not office.page.evaluate("isSecureContext")
    use_up_for_a_moment(office.home)
    for value in (5, 14):
        office.page.evaluate("value => lab.forms.change('scenario', { under_reporting: value })", value)
    expect(banner).to_contain_text("short pause")
    office.address_has("under_reporting=14")
    office.settle()
    assert office.page.evaluate("lab.shown().scenario.under_reporting") == 14
    expect(banner).to_be_empty()


@pytest.mark.slow
def test_an_upload_waits_out_a_pause(office):
    office.go("/reopening")
    office.settle()
    office.errors.clear()
    upload = "fetch('/_data/uploads', { method: 'POST', body: 'date,deaths' }).then((answer) => answer.json())"
    first = office.page.evaluate(upload)
    use_up_for_a_moment(office.home)
    assert office.page.evaluate(upload)["upload"] != first["upload"]
    assert any("429" in error for error in office.errors)
