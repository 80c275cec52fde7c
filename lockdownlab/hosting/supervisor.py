"""Keeps child processes running until SIGTERM or Ctrl-C. They are forks, so they start with the kernels loaded."""

import gc
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

log = logging.getLogger(__name__)

TICK_SECONDS = 0.2
STOP_SECONDS = 8


def supervise(children: Mapping[str, Callable[[], None]], *, vital: Collection[str] = ()) -> bool:
    """Start each child again when it ends. False if a `vital` one gave up by itself, which stops the rest too."""
    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # Respect nohup.
            signal.signal(number, lambda received, frame: signals.append(received))
    running = {name: _start(name, work) for name, work in children.items()}
    try:
        while not signals:
            if wait([child.sentinel for child in running.values()], timeout=TICK_SECONDS):
                time.sleep(TICK_SECONDS)  # A child that dies at once must not spin a core.
            for name, child in running.items():
                if child.exitcode is None or signals:
                    continue
                if name in vital and child.exitcode >= 0:
                    return child.exitcode == 0
                if child.exitcode:
                    log.warning("The %s ended with status %s. Starting another.", name, child.exitcode)
                running[name] = _start(name, children[name])
        return True
    finally:
        _stop(running.values())


@contextmanager
def loading_for_forks() -> Iterator[None]:
    """What is loaded here stays for good. Not collecting it saves a fifth of the start, and lets forks share it."""
    thresholds = gc.get_threshold()
    gc.set_threshold(500_000)
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(*thresholds)


def end_with_parent(parent: int) -> None:
    """After `kill -9` of the server, nothing may linger to hold its port or its jobs."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(TICK_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _start(name: str, work: Callable[[], None]) -> BaseProcess:
    parent = os.getpid()

    def live() -> None:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        # The terminal signals every process, but stopping them in order is the supervisor's job.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        end_with_parent(parent)
        work()

    child = multiprocessing.get_context("fork").Process(target=live, name=name)
    child.start()
    return child


def _stop(children: Collection[BaseProcess]) -> None:
    for child in children:
        child.terminate()
    deadline = time.monotonic() + STOP_SECONDS
    for child in children:
        child.join(max(deadline - time.monotonic(), 0))
        child.kill()
        child.join()
