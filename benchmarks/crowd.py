"""Bursts of visitors who each need a search, and the memory while others walk through 200 places and dates."""

import itertools
import random
import statistics
import tempfile
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.timing import Row, duration, print_rows
from tests.lockdownlab.sites import descendants
from tests.servers import running_server
from tests.stress.calls import get
from tests.stress.crowd import FIRST_START, STARTS, Crowd

VISITORS, CLASS = 20, 9
QUIET_PRICES, PAUSE = 40, 0.2
WALKED, WALKERS, PARTS = 200, 2, 8
MOST_HEALTH_SECONDS, MOST_SLOWDOWN = 1, 5
_serials = itertools.count()


def _timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _cpu_seconds(crowd: Crowd) -> float:
    stats = (Path(f"/proc/{pid}/stat").read_text() for pid in descendants(crowd.server.process.pid))
    return sum(int(ticks) for stat in stats for ticks in stat.rpartition(")")[2].split()[11:13]) / 100


def _price(crowd: Crowd) -> float:
    serial = next(_serials)
    return _timed(lambda: crowd.change_price(random.Random(serial), FIRST_START, serial, []))


def _on_the_page(crowd: Crowd) -> Callable[[dict[str, Any]], None]:
    return lambda fields: crowd.ask({"model": "outbreak", **fields}, next(_serials))


def _at_once(ask: Callable[[dict[str, Any]], None], asked: Iterable[dict[str, Any]], count: int = VISITORS) -> None:
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(ask, asked))


def burst(crowd: Crowd, name: str, ask: Callable[[Any], None], asked: list[Any], quiet: float) -> Row:
    over = threading.Event()

    def probe(once: Callable[[], float]) -> list[float]:
        return [once() for _ in itertools.takewhile(lambda _: not over.wait(PAUSE), range(2000))]

    with ThreadPoolExecutor(2) as pool:
        checks = pool.submit(probe, lambda: _timed(lambda: get(f"{crowd.server.url}/healthz")))
        prices = pool.submit(probe, lambda: _price(crowd))
        try:
            seconds = _timed(lambda: _at_once(ask, asked))
        finally:
            over.set()
    health, usual = max(checks.result()), statistics.median(prices.result())
    verdict = "met" if health <= MOST_HEALTH_SECONDS and usual <= MOST_SLOWDOWN * quiet else "MISSED"
    print(
        f"{name}: all answered in {duration(seconds)}; slowest `/healthz` {duration(health)}; slowest of "
        f"{len(prices.result())} changes of price {duration(max(prices.result()))}; targets {verdict}."
    )
    return Row(what=f"Median change of price during {name}", ours=usual, baseline=quiet, baseline_name="Quiet")


def one_class(crowd: Crowd, places: list[dict[str, Any]]) -> Row:
    def cpu_seconds(place: dict[str, Any], at_once: int) -> float:
        before = _cpu_seconds(crowd)
        _at_once(_on_the_page(crowd), (place | {"life_year_value": 1 + price} for price in range(CLASS)), at_once)
        return _cpu_seconds(crowd) - before

    ours, in_turn = (sum(cpu_seconds(place, count) for place in places[it::2]) for it, count in enumerate((CLASS, 1)))
    what = f"CPU time for {CLASS} prices at once, of each of {len(places) // 2} new places"
    return Row(what=what, ours=ours, baseline=in_turn, baseline_name="One after another")


def walk(crowd: Crowd, starts: list[dict[str, Any]]) -> None:
    memory = [round(crowd.megabytes())]
    for part in range(PARTS):
        _at_once(_on_the_page(crowd), starts[part::PARTS], WALKERS)
        memory.append(round(crowd.megabytes()))
    print(f"Memory at first, and after each {WALKED // PARTS} of {WALKED} places and dates: {memory} MB.")


def measure() -> list[Row]:
    starts = random.Random(0).sample([it for it in STARTS if it != FIRST_START], WALKED + 2 * VISITORS + 6)
    with tempfile.TemporaryDirectory() as folder, running_server(Path(folder) / "home") as server:
        crowd = Crowd(server)
        walk(crowd, starts[-WALKED:])
        quiet = statistics.median([_price(crowd) for _ in range(QUIET_PRICES)])
        dataset = crowd.track("Own", keep=True)
        own = [{"dataset": dataset, "seed": seed} for seed in range(VISITORS)]
        rows = [
            burst(crowd, f"{VISITORS} new dates on the page", _on_the_page(crowd), starts[:VISITORS], quiet),
            burst(crowd, f"{VISITORS} new dates over the API", crowd.script, starts[VISITORS : 2 * VISITORS], quiet),
            burst(crowd, f"{VISITORS} new plans on a tracked dataset", _on_the_page(crowd), own, quiet),
            burst(crowd, f"{VISITORS} files to track", crowd.track, [f"File {it}" for it in range(VISITORS)], quiet),
            one_class(crowd, starts[2 * VISITORS : -WALKED]),
        ]
    print(f"{len(crowd.wrong)} wrong replies, and {len(crowd.dropped)} dropped.")
    if crowd.wrong or crowd.dropped:
        raise RuntimeError(f"The server failed in a crowd: {[*crowd.wrong, *crowd.dropped][:3]}")
    return rows


if __name__ == "__main__":
    print_rows(measure())
