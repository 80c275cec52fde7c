"""Shared by the benchmarks: each has `measure() -> list[Row]`, which times ours and a baseline in the same run."""

import os
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from unittest import mock


@dataclass(frozen=True, kw_only=True)
class Row:
    """One measurement, in seconds. `baseline_name` says what the baseline is, and whether it is extrapolated."""

    what: str
    ours: float
    baseline: float
    baseline_name: str


def median_seconds(work: Callable[[], object], repeats: int = 5, *, warm: bool = True) -> float:
    """Wall time. With `warm`, a first call that may compile is left out."""
    if warm:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def seconds_on_threads(threads: int, work: Callable[[], object], repeats: int) -> float:
    """Work that is too long to repeat is not warmed up either."""
    with mock.patch.dict(os.environ, LOCKDOWNLAB_THREADS=str(threads)):
        return median_seconds(work, repeats, warm=repeats > 1)


def on_one_and_two_threads(work: Callable[[], object], repeats: int = 5) -> tuple[float, float]:
    """Median seconds. The two take turns, so that a drift in the machine's speed falls on both."""
    turns = [[seconds_on_threads(threads, work, 1) for threads in (1, 2)] for _ in range(repeats)]
    one, two = map(statistics.median, zip(*turns, strict=True))
    return one, two


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most that Python and NumPy hold at once for this work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def duration(seconds: float) -> str:
    for size, unit in ((3600, "h"), (1, "s"), (1e-3, "ms")):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}" if seconds / size < 1000 else f"{seconds / size:,.0f} {unit}"
    return f"{seconds * 1e6:.3g} microseconds"


def print_rows(rows: Iterable[Row]) -> None:
    print("| What | Ours | Baseline | Baseline's time | Baseline / ours |\n" + "| --- " * 5 + "|")
    for row in rows:
        ratio = row.baseline / row.ours
        cells = (row.what, duration(row.ours), row.baseline_name, duration(row.baseline))
        print("|", " | ".join((*cells, f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}")), "|", flush=True)
