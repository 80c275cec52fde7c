"""Progress and cancelling for searches, which are memoised and run on other threads, and so take no `Context`."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import ContextVar
from dataclasses import dataclass, field
from threading import Event
from typing import Any

from model.core.compute import map_threads
from model.core.context import Context
from model.icu.problem import Problem

REPORT_EVERY_SECONDS = 0.2
# Iterations on the daily grid in one search, roughly, without and with a latent period. They only pace the bar.
USUAL_SWEEPS, USUAL_SWEEPS_WITH_LATENCY = 27, 70


class _Abandoned(Exception):
    """Nobody waits for this search any more."""


@dataclass
class _Watch:
    sweeps: list[float] = field(default_factory=list)
    abandoned: Event = field(default_factory=Event)


_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


def note_work(sweeps: float) -> None:
    """Count iterations on the daily grid. Raises if the run has been cancelled."""
    if watch := _watch.get():
        if watch.abandoned.is_set():
            raise _Abandoned
        watch.sweeps.append(sweeps)


def search_all(searches: Sequence[Callable[[], Any]], problem: Problem, stage: str, context: Context) -> list[Any]:
    """Each search's answer. Meanwhile this thread reports, and if a report raises, the searches stop."""
    watch, usual = _Watch(), len(searches) * (USUAL_SWEEPS_WITH_LATENCY if problem.onset else USUAL_SWEEPS)

    def watched(search: Callable[[], Any]) -> Any:
        _watch.set(watch)
        return search()

    with ThreadPoolExecutor(1) as pool:
        answers = pool.submit(map_threads, watched, searches)
        try:
            while not answers.done():
                # How long a search takes is not known beforehand, so the share slows as it nears the end.
                context.report(stage, math.tanh(sum(watch.sweeps) / usual))
                wait([answers], REPORT_EVERY_SECONDS)
        finally:
            watch.abandoned.set()
    context.report(stage, 1.0)
    return answers.result()
