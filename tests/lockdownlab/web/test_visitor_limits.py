"""Rate limits, quotas and the cap on datasets, on both back ends."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from dash import Dash, Input, Output, html

from callbacks.waiting import follow
from lockdownlab.config import MEGABYTE
from lockdownlab.datasets.library import Library
from lockdownlab.jobs import rates
from lockdownlab.jobs.rates import TooFastError
from lockdownlab.web import client_id, mount
from lockdownlab.web.uploads import add_uploads
from model.core.errors import InputError
from tests.lockdownlab.sites import BACK_ENDS, Site, ended, running_redis
from tests.lockdownlab.web.test_http import CALLBACK, call


def web_worker(site, toy, **settings):
    jobs = site.jobs(**settings)
    app = Dash(__name__)
    app.layout = html.Div()

    @app.callback(Output("out", "children"), Input("in", "children"))
    def run(number):
        return follow(jobs, toy.release().task(quick=True, answer=number), {}, "run").result["answer"]

    mount(app, jobs, jobs.config)
    add_uploads(app.server, Library(jobs.datasets, jobs.config, client_id))
    app.server.post("/new", endpoint="new")(lambda: "")
    return app.server.test_client(use_cookies=False)


def from_address(number):
    return {"X-Forwarded-For": f"192.0.2.{number}"}


def test_nothing_is_limited_unless_the_host_asks(site, toy):
    client = web_worker(site, toy)
    assert {client.post("/_data/uploads", data=b"a").status_code for _ in range(70)} == {201}
    assert not list(site.home().glob("rates")) + list(site.home().glob("datasets/.*"))


@pytest.mark.parametrize("route", ["/_data/uploads", "/new"])
def test_web_workers_share_a_routes_count_for_each_address(site, toy, route):
    one, other = (web_worker(site, toy, uploads_per_minute=3, proxies=1) for _ in range(2))
    answers = [client.post(route, data=b"a", headers=from_address(1)) for client in (one, other) * 2]
    assert [answer.status_code == 429 for answer in answers] == [False, False, False, True]
    assert 1 <= int(answers[3].headers["Retry-After"]) <= 60
    assert one.post(route, data=b"a", headers=from_address(2)).status_code < 300


def test_a_forged_address_does_not_lift_the_limit(site, toy):
    client = web_worker(site, toy, uploads_per_minute=1)
    assert [client.post("/new", headers=from_address(number)).status_code for number in (1, 2)] == [200, 429]


def test_a_page_gets_429_for_new_work_but_still_sees_what_is_cached(site, toy):
    client = web_worker(site, toy, uploads_per_minute=2)
    assert [client.post(CALLBACK, json=call(it)).status_code for it in (1, 2, 3, 1)] == [200, 200, 429, 200]
    assert len(toy.starts()) == 2


def test_runs_and_light_requests_have_their_own_higher_limits(site, toy):
    limits = site.jobs(runs_per_minute=2, uploads_per_minute=1).rates
    limits.count_task("run", "ann/one")
    limits.count_task("run", "ann/two")
    with pytest.raises(TooFastError):
        limits.count_task("run", "ann/three")
    client = web_worker(site, toy, runs_per_minute=2, uploads_per_minute=1)
    assert [client.post(CALLBACK, json=call(1)).status_code for _ in range(9)] == [200] * 8 + [429]
    assert [client.post("/api/v1/runs", json={}).status_code for _ in range(9)] == [422] * 8 + [429]


def test_whoever_waits_as_long_as_asked_gets_in(site, monkeypatch):
    monkeypatch.setattr(rates, "WINDOW_SECONDS", 2)
    limits = site.jobs(runs_per_minute=1).rates
    with pytest.raises(TooFastError) as refusal:
        for _ in range(10):
            limits.count_task("run", "ann")
    time.sleep(refusal.value.seconds)
    limits.count_task("run", "ann")


@pytest.mark.parametrize("back_end", BACK_ENDS)
def test_quick_runs_outlast_the_store_of_counts(tmp_path, toy, back_end, caplog):
    site = Site(tmp_path)
    site.home().touch()
    if back_end == "redis":
        with running_redis(tmp_path) as stopped:
            site.settings["LOCKDOWNLAB_BROKER_URL"] = stopped.url
    assert site.jobs(uploads_per_minute=1).submit(toy.release().task(quick=True), "ann").status == "done"
    assert "could not be counted" in caplog.text


def test_a_visitor_has_a_quota_and_gets_back_what_they_remove(site, toy):
    client = web_worker(site, toy, visitor_mb=1, proxies=1)

    def upload(address):
        return client.post("/_data/uploads", data=bytes(600_000), headers=from_address(address)).json

    first = upload(1)["upload"]
    assert "1 MB" in upload(1)["error"]
    second = upload(2)["upload"]
    client.delete(f"/_data/uploads/{first}")
    assert sorted([second, upload(1)["upload"]]) == site.jobs().datasets.keys()


def test_tiny_files_use_up_a_quota_too(site):
    store = site.jobs().datasets.for_visitor("ann", site.config(visitor_mb=1))
    for number in (*range(32), 0):
        store.put(str(number), b"")
    with pytest.raises(InputError, match="each network address"):
        store.put("more", b"")


def test_a_worker_keeps_to_the_quota_of_whoever_asked(site, toy):
    jobs = site.jobs()
    accepted = [
        jobs.submit(toy.release().task(save=key, size=600_000), client)
        for key, client in (("a", "ann/one"), ("b", "ann/two"), ("c", "bob/one"))
    ]
    with site.workers(visitor_mb=1):
        assert [ended(jobs, job).status for job in accepted] == ["done", "failed", "done"]
    assert jobs.datasets.keys() == ["a", "c"]


def test_the_cap_holds_when_tasks_save_at_the_same_moment(site, toy):
    def save(number):
        try:
            return site.jobs(datasets_mb=1).submit(toy.task(quick=True, save=str(number), size=300_000), str(number))
        except InputError as error:
            assert "no room" in str(error)

    with ThreadPoolExecutor(8) as pool:
        saved = pool.map(save, range(8))
        toy.started(8)
        toy.release()
        assert len(list(filter(None, saved))) == 3
    assert site.jobs().datasets.total_size() <= MEGABYTE
