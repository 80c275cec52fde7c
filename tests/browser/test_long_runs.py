import pytest
from playwright.sync_api import expect

from tests.servers import running_server

pytestmark = pytest.mark.browser

# The frontier under other assumptions than the shipped ones takes a minute or more.
LONG_TAB = "/regions?tab=frontier&symptomatic=high&lockdown_days=120&v=1"


def job_of(user):
    return user.page.wait_for_function("() => lab.Waiter.all.tab.ticket?.job").json_value()


def test_a_long_run_shows_progress_survives_a_reload_and_can_be_cancelled(visit, tmp_path):
    user = visit(LONG_TAB)
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    job = job_of(user)
    user.page.reload()
    assert job_of(user) == job
    user.button("Cancel").click()
    expect(user.button("Run again")).to_be_visible()
    assert user.page.request.get(f"{user.root}/api/v1/runs/{job}").json()["status"] == "cancelled"

    table = user.download("CSV table", tmp_path).read_text()
    said = user.page.locator("#toolbar-message")
    expect(said).to_contain_text("is left out, because it was cancelled")
    assert said.inner_text() in table
    assert user.page.request.get(f"{user.root}/api/v1/runs/{job}").json()["status"] == "cancelled"


def test_a_cancelled_run_is_called_cancelled(visit):
    user = visit("/regions?paths=500&seed=26&v=1")
    user.page.wait_for_function("() => lab.Waiter.all.run.ticket")
    user.button("Cancel").click()
    expect(user.headline).to_contain_text("cancelled")


@pytest.mark.slow
def test_the_page_says_when_the_server_is_away_and_carries_on_when_it_is_back(visit, tmp_path):
    with running_server(tmp_path / "home") as server:
        user = visit("/plan", root=server.url)
        before = user.settle()
    user.button("Lives first").click()
    expect(user.page.locator("#connection")).to_contain_text("not answering")
    with running_server(tmp_path / "home", port=int(server.url.rpartition(":")[2])):
        expect(user.headline).not_to_have_text(before)
        expect(user.page.locator("#connection")).to_be_empty()
    user.errors.clear()  # the failed requests


@pytest.mark.slow
def test_the_page_works_under_a_prefix(visit, tmp_path):
    with running_server(tmp_path / "home", {"LOCKDOWNLAB_URL_PREFIX": "/lab/"}) as server:
        user = visit("/plan", root=server.url)
        user.settle()
        user.page.get_by_role("link", name="Compare", exact=True).click()
        user.page.get_by_role("link", name="Schools first against work first").click()
        expect(user.headline).to_contain_text("Against")
        assert "/lab/compare#" in user.page.url
