"""5,000 jobs through a real Redis behind 1 ms of delay, with 12 workers, then the same while Redis is killed."""

import statistics
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from benchmarks.timing import Row, print_rows
from lockdownlab.jobs.service import JobService
from lockdownlab.jobs.types import QueueFullError
from lockdownlab.storage.types import StorageError
from tests.lockdownlab.relay import running_relay
from tests.lockdownlab.sites import Site, running_redis
from tests.lockdownlab.toy import Toy
from tests.servers import wait_until

JOBS, WORKERS, SUBMITTERS, DELAY = 5000, 12, 4, 0.001
RESTARTS, AWAY_SECONDS = 3, 2
DURABLE = ("--appendonly", "yes")


def _submit(jobs: JobService, toy: Toy, number: int, waits: list[float]) -> str:
    """Tries again when told to, as a client would. Only the accepted try is timed."""
    for _ in range(600):
        start = time.perf_counter()
        try:
            job = jobs.submit(toy.task(answer=number), f"client{number}")
        except (QueueFullError, StorageError):
            time.sleep(0.1)
        else:
            waits.append(time.perf_counter() - start)
            return job.id
    raise RuntimeError(f"Job {number} was refused for a minute.")


def _slowest_twentieth(folder: Path, total: int, delay: float, restarts: int) -> float:
    folder.mkdir()
    toy, waits, pause = Toy(folder / "toy").release(), list[float](), threading.Event().wait
    with ExitStack() as stack:
        redis = stack.enter_context(running_redis(folder, *DURABLE))
        url = stack.enter_context(running_relay(redis.port, delay)).url if delay else redis.url
        site = Site(folder, {"LOCKDOWNLAB_BROKER_URL": url})
        jobs = site.jobs()
        with site.workers(workers=WORKERS), ThreadPoolExecutor(SUBMITTERS) as pool:
            start = time.perf_counter()
            accepted = pool.map(lambda number: _submit(jobs, toy, number, waits), range(total))
            for share in range(1, restarts + 1):
                wait_until(lambda share=share: len(waits) >= share * total / (restarts + 1), 600)
                redis.process.kill()
                pause(AWAY_SECONDS)
                redis = stack.enter_context(running_redis(folder, *DURABLE, port=redis.port))
            ids = list(accepted)
            wait_until(lambda: len(set(toy.ends())) == total and not jobs.queue.waiting(), 120, "the jobs to end")
            seconds = time.perf_counter() - start
            pause(1)
            direct = Site(folder, {"LOCKDOWNLAB_BROKER_URL": redis.url}).jobs()
            lost = sum(getattr(direct.status(job_id), "status", None) != "done" for job_id in ids)
    twice = sum(times > 1 for times in Counter(toy.ends()).values())
    print(f"{total:,} jobs, {delay * 1000:g} ms, {restarts} restarts: {seconds:.0f} s, {lost} lost, {twice} run twice.")
    if lost or twice:
        raise RuntimeError("The queue lost jobs, or ran some to the end twice.")
    return statistics.quantiles(waits, n=20)[-1]


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        baseline = _slowest_twentieth(folder / "near", JOBS // 5, 0, 0)
        return [
            Row(
                what=f"95% of submits, {WORKERS} workers and {SUBMITTERS} submitters, 1 ms from Redis{more}",
                ours=_slowest_twentieth(folder / f"far{restarts}", JOBS, DELAY, restarts),
                baseline=baseline,
                baseline_name="No delay",
            )
            for restarts, more in ((0, ""), (RESTARTS, f", which is killed {RESTARTS} times"))
        ]


if __name__ == "__main__":
    print_rows(measure())
