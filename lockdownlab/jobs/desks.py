"""A web worker has many threads, but few may work at once. One that only waits leaves its desk to another.

So a crowd that waits for searches takes nothing from a change of price, and the health checks need no desk at all.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

DESKS = 8
_this_thread = threading.local()


@contextmanager
def seated(desks: threading.Semaphore) -> Iterator[None]:
    with desks:
        _this_thread.desks = desks
        try:
            yield
        finally:
            _this_thread.desks = None


@contextmanager
def away() -> Iterator[None]:
    """For a wait, and for work that has a cap of its own. It does nothing on a thread that has no desk."""
    desks, _this_thread.desks = getattr(_this_thread, "desks", None), None
    if desks:
        desks.release()
    try:
        yield
    finally:
        if desks:
            desks.acquire()
        _this_thread.desks = desks
