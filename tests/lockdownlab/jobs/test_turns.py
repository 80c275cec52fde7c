import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from lockdownlab.jobs import turns
from lockdownlab.jobs.turns import Turns


def enter(turn, entered):
    with turn():
        entered.set()


@pytest.mark.parametrize("first", ["for_run", "for_data"])
def test_work_on_data_waits_for_its_turn_but_a_run_does_not(first, monkeypatch):
    for name in ("SECONDS_BEHIND_DATA", "SECONDS_BEHIND_RUNS"):
        monkeypatch.setattr(turns, name, 60)
    order, data, run = Turns(), threading.Event(), threading.Event()
    with ThreadPoolExecutor(2) as pool:
        with getattr(order, first)():
            pool.submit(enter, order.for_data, data)
            pool.submit(enter, order.for_run, run)
            assert run.wait(30)
            assert not data.wait(0.1)
        assert data.wait(30)


def test_no_wait_is_endless(monkeypatch):
    for name in ("SECONDS_BEHIND_DATA", "SECONDS_BEHIND_RUNS"):
        monkeypatch.setattr(turns, name, 0.01)
    order, entered = Turns(), threading.Event()
    with order.for_data(), order.for_run():
        enter(order.for_data, entered)
    assert entered.is_set()


def test_however_long_they_have_waited_no_more_than_two_work_on_data(monkeypatch):
    monkeypatch.setattr(turns, "SECONDS_BEHIND_DATA", 0.01)
    order, entered = Turns(), threading.Event()
    with ThreadPoolExecutor(1) as pool:
        with order.for_data(), order.for_data():
            pool.submit(enter, order.for_data, entered)
            assert not entered.wait(0.2)
        assert entered.wait(30)


@pytest.mark.parametrize(("is_sliding", "rests"), [(False, []), (True, [0.75])])
def test_work_on_data_rests_only_while_sliders_move(is_sliding, rests, monkeypatch):
    clock = SimpleNamespace(now=0.0, slept=[])
    monkeypatch.setattr(turns, "time", SimpleNamespace(monotonic=lambda: clock.now, sleep=clock.slept.append))
    order = Turns()
    if is_sliding:
        enter(order.for_run, threading.Event())
    for _ in range(2):
        with order.for_data():
            clock.now += 0.25
    assert clock.slept == rests
