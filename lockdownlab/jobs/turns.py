"""Who goes first in a web worker: quick work on visitors' data makes way for sliders, whose interpreter it shares."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from lockdownlab.jobs.desks import away

# Waits end, so that neither a stream of runs nor one slow task can starve the rest.
SECONDS_BEHIND_DATA, SECONDS_BEHIND_RUNS = 5.0, 1.0
SLIDING_SECONDS = 2.0  # After a run, more are likely.
REST_PER_WORK = 3


class Turns:
    def __init__(self) -> None:
        self._data, self._overtaking = threading.Lock(), threading.Lock()
        self._changed = threading.Condition()
        self._runs = 0
        self._last_run = self._rested_at = -math.inf

    @contextmanager
    def for_run(self) -> Iterator[None]:
        """Never waits."""
        with self._changed:
            self._runs += 1
        try:
            yield
        finally:
            with self._changed:
                self._runs -= 1
                self._last_run = time.monotonic()
                self._changed.notify_all()

    @contextmanager
    def for_data(self) -> Iterator[None]:
        """One at a time, starting when no run is under way. While sliders move, it takes a quarter of the time."""
        with away(), self._lane():
            if (now := time.monotonic()) < min(self._rested_at, self._last_run + SLIDING_SECONDS):
                time.sleep(min(self._rested_at - now, SECONDS_BEHIND_RUNS))
            with self._changed:
                self._changed.wait_for(lambda: not self._runs, SECONDS_BEHIND_RUNS)
            start = time.monotonic()
            yield
            self._rested_at = (now := time.monotonic()) + REST_PER_WORK * (now - start)

    @contextmanager
    def _lane(self) -> Iterator[None]:
        """Those who have waited long take a second lane, but a crowd of them gets no more than that."""
        if self._data.acquire(timeout=SECONDS_BEHIND_DATA):
            lane = self._data
        else:
            (lane := self._overtaking).acquire()
        try:
            yield
        finally:
            lane.release()
