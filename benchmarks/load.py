"""Twenty users on loopback for two minutes beside a frontier job, then the same while workers are killed."""

import statistics
import tempfile
import threading
from pathlib import Path

from benchmarks.timing import Row, print_rows
from tests.lockdownlab.sites import descendants
from tests.servers import running_server
from tests.stress.crowd import Crowd

USERS, PAUSE, MOVES = 20, 5, 24
SECONDS = PAUSE * MOVES


def _megabytes(crowd: Crowd) -> float:
    """Proportional set size, which counts the pages that forks share only once."""
    lines = (
        line
        for pid in descendants(crowd.server.process.pid)
        for line in Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
    )
    return sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1024


def _slowest_twentieth(crowd: Crowd) -> float:
    return statistics.quantiles(crowd.waits, n=20)[-1]


def measure() -> list[Row]:
    pause = threading.Event().wait
    with tempfile.TemporaryDirectory() as folder, running_server(Path(folder) / "home") as server:
        alone, busy, faulty = (Crowd(server, seed) for seed in range(3))
        alone.run(users=1, moves=100, pause=0)

        frontiers = [busy.start_frontier(120)]
        memory: list[float] = []

        def keep_a_frontier_running() -> None:
            for _ in range(4):
                for _ in range(SECONDS // 4):
                    pause(1)
                    if busy.status(frontiers[-1]) == "done":
                        frontiers.append(busy.start_frontier(120 + len(frontiers)))
                memory.append(_megabytes(busy))

        busy.run(USERS, MOVES, PAUSE, keep_a_frontier_running)
        print(
            f"Under load: {len(busy.waits)} replies, {len(busy.wrong)} wrong, {len(busy.dropped)} dropped; "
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
            f"With workers killed twice: {len(faulty.waits)} replies, {len(faulty.wrong)} wrong, "
            f"{len(faulty.dropped)} dropped; the accepted jobs ended as {endings}."
        )
    if busy.wrong or busy.dropped or faulty.wrong or set(endings) != {"done"}:
        raise RuntimeError(f"The server failed under load: {[*busy.wrong, *busy.dropped, *faulty.wrong][:3]}")
    return [
        Row(
            what=f"95% of quick runs, {USERS} users and a frontier job{more}",
            ours=_slowest_twentieth(crowd),
            baseline=_slowest_twentieth(alone),
            baseline_name="One user, no job",
            target=target,
        )
        for crowd, more, target in ((busy, "", "1 s"), (faulty, ", workers killed", ""))
    ]


if __name__ == "__main__":
    print_rows(measure())
