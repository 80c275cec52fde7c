"""Who goes first in a web worker: quick work on visitors' data makes way for sliders, whose interpreter it shares."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Waits end, so that neither a stream of runs nor one slow task can starve the rest.
SECONDS_BEHIND_DATA, SECONDS_BEHIND_RUNS = 5.0, 1.0


class Turns:
    def __init__(self) -> None:
        self._data = threading.Lock()
        self._changed = threading.Condition()
        self._runs = 0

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
                self._changed.notify_all()

    @contextmanager
    def for_data(self) -> Iterator[None]:
        """One at a time, starting when no run is under way."""
        has_turn = self._data.acquire(timeout=SECONDS_BEHIND_DATA)
        try:
            with self._changed:
                self._changed.wait_for(lambda: not self._runs, SECONDS_BEHIND_RUNS)
            yield
        finally:
            if has_turn:
                self._data.release()
