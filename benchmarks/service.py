"""The cache, the queue and start-up, on a real `lockdownlab serve`. `python -m benchmarks.service`."""

import itertools
import json
import tempfile
import time
from pathlib import Path
from typing import Any
from urllib.request import Request

from benchmarks.timing import Row, median_seconds, print_rows
from tests.servers import Server, open_url, running_server, wait_until

LONG = {"model": "mobility", "method": "receding", "horizon_days": 365, "window_days": 120}


def _ask(server: Server, path: str, scenario: dict[str, Any] | None = None) -> bytes:
    body = json.dumps(scenario).encode() if scenario else None
    with open_url(Request(f"{server.url}/api/v1/{path}", body)) as answer:
        return bytes(answer.read())


def _seconds_to_start(home: Path, settings: dict[str, Any]) -> float:
    start = time.perf_counter()
    with running_server(home, settings):
        return time.perf_counter() - start


def _requests(server: Server) -> list[Row]:
    capacities = itertools.count(10_001)

    def new_scenario() -> bytes:
        return _ask(server, "runs", {"model": "mobility", "capacity": next(capacities)})

    fresh = median_seconds(new_scenario, 15)
    repeat = median_seconds(lambda: _ask(server, "runs", {"model": "mobility"}), 51)
    runs = [f"runs/{json.loads(_ask(server, 'runs', LONG | {'seed': seed}))['id']}" for seed in range(12)]
    wait_until(lambda: json.loads(_ask(server, runs[1]))["status"] != "queued")
    busy = median_seconds(new_scenario, 15)
    if json.loads(_ask(server, runs[-1]))["status"] != "queued":
        raise RuntimeError("The workers ran out of long jobs during the measurement. Queue more.")
    return [
        Row(what="A repeated scenario over HTTP", ours=repeat, baseline=fresh, baseline_name="A new one"),
        Row(what="A new scenario while every worker is busy", ours=busy, baseline=fresh, baseline_name="Idle server"),
    ]


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        settings = {"NUMBA_CACHE_DIR": folder / "kernels"}
        first = _seconds_to_start(folder / "home", settings)
        later = sorted(_seconds_to_start(folder / "home", settings) for _ in range(3))[1]
        with running_server(folder / "home", settings) as server:
            rows = _requests(server)
    start = Row(what="Start until /healthz", ours=later, baseline=first, baseline_name="First start")
    return [*rows, start]


if __name__ == "__main__":
    print_rows(measure())
