"""Twenty users on loopback for two minutes, beside uploads and a frontier job, and then while workers are killed."""

import random
import statistics
import tempfile
import threading
import time
from pathlib import Path

from benchmarks.timing import Row, print_rows
from tests.servers import running_server
from tests.stress.crowd import FIRST_START, Crowd

USERS, PAUSE, MOVES = 20, 5, 24
SECONDS = PAUSE * MOVES
SECONDS_BETWEEN_UPLOADS = 5


def _slowest_twentieth(waits: list[float]) -> float:
    return statistics.quantiles(waits, n=20)[-1]


def measure() -> list[Row]:
    pause = threading.Event().wait
    with tempfile.TemporaryDirectory() as folder, running_server(Path(folder) / "home") as server:
        alone, busy, faulty = (Crowd(server, seed) for seed in range(3))
        chance = random.Random(0)
        for serial in range(50):
            alone.move(chance, serial)
            alone.change_price(chance, FIRST_START, serial, alone.prices if serial > 5 else alone.arrivals)

        frontiers = [busy.start_frontier(120)]
        memory: list[float] = []

        def track_and_keep_a_frontier_running() -> None:
            start = time.monotonic()
            for quarter in range(1, 5):
                while time.monotonic() < start + quarter * SECONDS / 4:
                    busy.track(f"Upload {len(busy.tracked)}")
                    pause(SECONDS_BETWEEN_UPLOADS - busy.tracked[-1])
                    if busy.status(frontiers[-1]) == "done":
                        frontiers.append(busy.start_frontier(120 + len(frontiers)))
                memory.append(busy.megabytes())

        busy.run(USERS, MOVES, PAUSE, track_and_keep_a_frontier_running)
        print(
            f"Under load: {len(busy.waits + busy.prices + busy.arrivals)} replies, {len(busy.tracked)} files tracked, "
            f"{len(busy.wrong)} wrong, {len(busy.dropped)} dropped; "
            f"frontiers {[busy.status(job) for job in frontiers]}; memory by quarter {[round(it) for it in memory]} MB."
        )
        busy.ending(frontiers[-1], 900)

        jobs = [faulty.start_frontier(111), *(faulty.start_long_run(seed=seed) for seed in range(3))]

        def kill_twice() -> None:
            for _ in range(2):
                pause(SECONDS / 4)
                faulty.kill_workers()

        faulty.run(USERS, MOVES, PAUSE, kill_twice)
        endings = [faulty.ending(job, 900) for job in jobs]
        print(
            f"With workers killed twice: {len(faulty.waits + faulty.prices + faulty.arrivals)} replies, "
            f"{len(faulty.wrong)} wrong, {len(faulty.dropped)} dropped; the accepted jobs ended as {endings}."
        )
    faults = [*busy.wrong, *busy.dropped, *faulty.wrong]
    if faults or set(endings) != {"done"}:
        raise RuntimeError(f"The server failed under load: {faults[:3]}")
    load = f"{USERS} users, tracking uploads and a frontier job"
    return [
        Row(
            what=f"95% of {what}",
            ours=_slowest_twentieth(waits),
            baseline=_slowest_twentieth(baseline),
            baseline_name="One user, no job",
        )
        for what, waits, baseline in (
            (f"price changes on the first page, with {load}", busy.prices, alone.prices),
            (f"other quick runs, with {load}", busy.waits, alone.waits),
            (f"other quick runs, with {USERS} users while workers are killed", faulty.waits, alone.waits),
        )
    ]


if __name__ == "__main__":
    print_rows(measure())
