"""The first page while the server's one search at a time is taken."""

import pytest
from playwright.sync_api import expect

from lockdownlab.jobs.searches import _locked
from lockdownlab.storage.disk import private_folder
from tests.servers import running_server

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_a_new_date_waits_in_line_while_prices_go_on(visit, tmp_path):
    with running_server(tmp_path / "home", {"LOCKDOWNLAB_SEARCHES": 1, "LOCKDOWNLAB_WORKERS": 0}) as server:
        with _locked(private_folder(tmp_path / "home" / "searches") / "slot-0", wait=False):
            waiting, pricing = (visit("/", width=width, root=server.url) for width in (390, 1440))
            for user, change in ((waiting, {"date": "2020-11-14"}), (pricing, {"life_year_value": 1.5})):
                user.settle()
                user.page.evaluate("change => lab.forms.change('scenario', change)", change)
            expect(waiting.page.locator("#run-status")).to_contain_text("You are next in line")
            pricing.address_has("life_year_value=1.5")
            pricing.settle()
            assert pricing.page.evaluate("lab.shown().scenario.life_year_value") == 1.5
            assert not waiting.overflows_sideways()
        waiting.settle()
        assert waiting.page.evaluate("lab.shown().scenario.date") == "2020-11-14"
        expect(waiting.page.locator("#run-status")).to_be_empty()
