"""Quick runs that search: capped, in line, and once each. Two services on one home stand for two web workers."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from flask import Flask

from lockdownlab.config import Config
from lockdownlab.jobs import searches, service
from lockdownlab.jobs.desks import DESKS
from lockdownlab.jobs.kinds import KINDS, Work
from lockdownlab.jobs.service import JobService
from lockdownlab.jobs.types import Task
from lockdownlab.web.limits import limit_work_at_once
from model.catalogue import parse_scenario
from model.outbreak.planning import planner
from tests.servers import wait_until


class Searcher:
    """A task whose search for a `place` is shared, and lasts until `go` is set."""

    def __init__(self, home):
        self.home, self.go, self.searched = home, threading.Event(), []

    def jobs(self, **settings):
        return JobService(Config(home=self.home, **{"searches": 1} | settings), {"run": self.kind}, "one")

    def kind(self, payload, datasets):
        def compute(context):
            with context.heavy(place := payload["place"]):
                if context.recall(place) is None:
                    self.searched.append(place)
                    assert self.go.wait(60)
                    context.keep(place, b"bank")
            return payload

        return Work(payload=payload, compute=compute, quick=True)

    def in_line(self):
        return len(list(self.home.glob("searches/wait-*")))


def task(place, price=1):
    return Task(kind="run", payload={"place": place, "price": price})


@pytest.fixture
def pool():
    with ThreadPoolExecutor(40) as pool:
        yield pool


@pytest.fixture
def searcher(pool, tmp_path, monkeypatch):
    monkeypatch.setattr(service, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(searches, "PLACE_SECONDS", 60)
    searcher = Searcher(tmp_path / "home")
    yield searcher
    searcher.go.set()


def searched_already(searcher, jobs, place):
    searcher.go.set()
    jobs.submit(task(place), "ann")
    searcher.go.clear()
    searcher.searched.clear()


@pytest.mark.parametrize("cap", [1, 2])
def test_searches_are_capped_across_web_workers_and_a_change_of_price_passes_them(searcher, pool, cap):
    workers = [searcher.jobs(searches=cap) for _ in range(2)]
    searched_already(searcher, workers[0], "known")
    sent = [pool.submit(workers[place % 2].submit, task(str(place)), "ann") for place in range(6)]
    wait_until(lambda: (len(searcher.searched), searcher.in_line()) == (cap, 6 - cap))
    assert workers[1].submit(task("known", price=2), "bob").status == "done"
    assert len(searcher.searched) == cap
    searcher.go.set()
    assert [it.result().result["place"] for it in sent] == list("012345")
    assert [file.name for file in searcher.home.glob("searches/[!s]*")] == []


def test_nine_prices_of_one_place_search_once(searcher, pool):
    workers = [searcher.jobs(searches=9) for _ in range(3)]
    sent = [pool.submit(workers[price % 3].submit, task("new", price), "ann") for price in range(9)]
    wait_until(lambda: searcher.searched)
    assert workers[0].submit(task("new", 10), "bob", polls=True).status == "queued"
    searcher.go.set()
    assert [it.result().result["price"] for it in sent] == list(range(9))
    assert searcher.searched == ["new"]


def test_a_page_is_shown_its_place_keeps_it_and_is_counted_once(searcher, pool):
    jobs = searcher.jobs(runs_per_minute=1)
    first = pool.submit(jobs.submit, task("first"), "ann")
    wait_until(lambda: searcher.searched)

    def poll(name):
        return jobs.submit(task(name), name, polls=True)

    for _ in range(3):
        second, third = poll("second"), poll("third")
        assert (second.status, third.status) == ("queued", "queued")
        assert "next in line" in second.progress.stage and "number 2 in line" in third.progress.stage
    searcher.go.set()
    first.result()
    assert poll("third").status == "queued"
    assert [poll(name).status for name in ("second", "third")] == ["done", "done"]


def test_progress_grows_and_a_place_that_is_given_up_holds_nobody_back(searcher, pool):
    jobs = searcher.jobs()
    pool.submit(jobs.submit, task("first"), "ann")
    wait_until(lambda: searcher.searched)
    gone, before = (jobs.submit(task(name), name, polls=True) for name in ("gone", "last"))
    os.utime(next(searcher.home.glob(f"searches/wait-*{gone.id}")), (0, 0))
    assert jobs.submit(task("last"), "last", polls=True).progress.fraction > before.progress.fraction
    searcher.go.set()
    assert jobs.submit(task("last"), "last").status == "done"
    assert searcher.searched == ["first", "last"]


def test_a_killed_web_worker_frees_its_slot_and_its_search(searcher):
    code = (
        "import pathlib, sys, types; from tests.lockdownlab.jobs.test_searches import Searcher, task;"
        "it = Searcher(pathlib.Path(sys.argv[1])); it.searched = types.SimpleNamespace(append=print);"
        "it.jobs().submit(task('place'), 'ann')"
    )
    jobs = searcher.jobs()
    searcher.go.set()
    with subprocess.Popen([sys.executable, "-uc", code, searcher.home], stdout=subprocess.PIPE) as other:
        try:
            assert other.stdout.readline() == b"place\n"
            assert jobs.submit(task("place"), "bob", polls=True).status == "queued"
        finally:
            other.send_signal(signal.SIGKILL)
    assert jobs.submit(task("place"), "bob", polls=True).status == "done"


def test_searches_go_on_without_any_storage(searcher):
    searcher.home.touch()
    searcher.go.set()
    assert searcher.jobs().submit(task("place"), "ann", polls=True).status == "done"


def test_requests_that_wait_leave_their_desks_and_health_needs_none(searcher, pool):
    jobs, server, busy, free = searcher.jobs(), Flask(__name__), [], threading.Event()
    server.add_url_rule("/run/<place>/<price>", "run", lambda **it: jobs.submit(task(**it), "ann").status)
    server.add_url_rule("/busy", "busy", lambda: str(busy.append(1) or free.wait(60)))
    server.add_url_rule("/healthz", "health", lambda: "ok")
    limit_work_at_once(server, jobs.config)

    def ask(path):
        return pool.submit(lambda: server.test_client().get(path).text)

    searched_already(searcher, jobs, "known")
    crowd = [ask(f"/run/{place}/1") for place in range(2 * DESKS)]
    wait_until(lambda: searcher.searched and searcher.in_line() == 2 * DESKS - 1)
    crowd += [ask(f"/run/{searcher.searched[0]}/1") for _ in range(DESKS)]
    assert ask("/run/known/2").result(30) == "done"
    for _ in range(DESKS + 2):
        ask("/busy")
    wait_until(lambda: len(busy) >= DESKS)
    assert ask("/healthz").result(30) == "ok"
    assert len(busy) == DESKS
    free.set()
    searcher.go.set()
    assert {it.result() for it in crowd} == {"done"}


def test_the_outbreak_model_starts_nothing_before_its_turn_and_needs_none_for_a_price(tmp_path, monkeypatch):
    monkeypatch.setattr(service, "PATIENCE_SECONDS", 0)
    jobs, started, start_of = JobService(Config(home=tmp_path, searches=1), KINDS, "one"), [], planner.start_of
    monkeypatch.setattr(planner, "start_of", lambda *given: started.append(1) or start_of(*given))

    def status(**fields):
        scenario = parse_scenario({"model": "outbreak", "horizon_weeks": 8} | fields)
        return jobs.submit(Task.run(scenario), "ann", polls=True).status

    assert status() == "done"
    started.clear()
    with searches._locked(tmp_path / "searches" / "slot-0", wait=False):
        assert (status(dataset="FR"), started) == ("queued", [])
        assert status(compliance=0.6) == "queued"
        assert status(life_year_value=2.5) == "done"
