"""A worker process: it claims one job at a time, and computes it while a second thread keeps the lease."""

import logging
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from lockdownlab.jobs.progress import Pace
from lockdownlab.jobs.queue import Claim
from lockdownlab.jobs.service import JobService, explain
from lockdownlab.jobs.types import Progress
from lockdownlab.storage.types import StorageError, UnreachableError
from model.core.errors import InputError, SolveError

log = logging.getLogger(__name__)

NICENESS = 10  # Quick runs, which happen in the web workers, take the cores first.
POLL_SECONDS = 0.1
BEAT_SECONDS = 0.25
GRACE_SECONDS = 0.4
OUTAGE_SECONDS = 60  # How long finished work waits for Redis to come back.
CHANGED = "The server was updated, or the dataset changed, while this job waited. Run it again."


class _Stopped(BaseException):
    """Not an Exception, so that no model can swallow it."""


def worker_processes(jobs: JobService) -> dict[str, Callable[[], None]]:
    """What each of this host's job processes does, by name."""
    processes: dict[str, Callable[[], None]] = {
        f"job worker {number}": partial(_work, jobs) for number in range(1, jobs.config.workers + 1)
    }
    if jobs.broker and processes:
        processes["job sweeper"] = partial(jobs.broker.sweep, jobs.queue)
    return processes


def _work(jobs: JobService) -> None:
    os.nice(NICENESS)
    if jobs.broker:
        jobs.broker.listen(partial(_take_job, jobs))
    else:
        while True:
            if not _take_job(jobs):
                time.sleep(POLL_SECONDS)


def _take_job(jobs: JobService) -> bool:
    """Do the oldest waiting job, and say whether there was one."""
    try:
        claim = jobs.queue.claim()
        if claim:
            _Attempt(jobs, claim).run()
    except StorageError as error:  # The lease will lapse, and the job be tried again.
        log.warning("The job table cannot be used: %s", error.__cause__)
        time.sleep(1)
        return False
    return claim is not None


class _Attempt:
    def __init__(self, jobs: JobService, claim: Claim) -> None:
        self._jobs = jobs
        self._claim = claim
        self._pace = Pace()
        self._progress = Progress(stage="Starting")
        self._stopping = False
        self._shutting_down = False
        self._over = threading.Event()

    def run(self) -> None:
        config = self._jobs.config
        previous = signal.signal(signal.SIGTERM, self._shut_down)
        # Ends the process even if the work holds the GIL, so that the lease keeper cannot.
        signal.alarm(config.job_seconds + config.lease_seconds)
        keeper = threading.Thread(target=self._keep_lease, daemon=True)
        keeper.start()
        try:
            with suppress(_Stopped):
                self._outlasting_an_outage(partial(self._jobs.queue.finish, self._claim, *self._compute()))
        finally:
            self._over.set()
            keeper.join()
            signal.alarm(0)
            signal.signal(signal.SIGTERM, previous)
            if self._shutting_down:
                os._exit(0)

    def _compute(self) -> tuple[str | None, bool]:
        """Store the result, or say why there is none and whether the task itself is to blame."""
        jobs = self._jobs
        try:
            prepared = jobs.prepare(self._claim.task, self._claim.client)
            if prepared.id != self._claim.job_id:
                raise InputError(CHANGED)
            if jobs.results.get(prepared.id) is None:
                result = jobs.compute(prepared, self._report)
                self._outlasting_an_outage(partial(jobs.results.put, prepared.id, result, prepared.digests))
        except UnreachableError:  # No fault of the job's, which is tried again once its lease lapses.
            raise
        except Exception as error:
            return explain(error), isinstance(error, SolveError)
        return None, False

    def _outlasting_an_outage(self, store: Callable[[], None]) -> None:
        deadline = time.monotonic() + OUTAGE_SECONDS
        while True:
            try:
                return store()
            except UnreachableError:
                if self._shutting_down or time.monotonic() > deadline:
                    raise
            time.sleep(BEAT_SECONDS)

    def _report(self, stage: str, fraction: float) -> None:
        if self._stopping:
            raise _Stopped
        self._progress = self._pace.progress(stage, fraction)

    def _shut_down(self, *signal_details: object) -> None:
        self._shutting_down = True

    def _keep_lease(self) -> None:
        while not self._over.wait(BEAT_SECONDS):
            with suppress(StorageError):
                if not self._may_go_on():
                    self._stopping = True
                    if not self._over.wait(GRACE_SECONDS):
                        os._exit(0)  # The work has not looked up. The supervisor starts another worker.

    def _may_go_on(self) -> bool:
        queue, limit = self._jobs.queue, self._jobs.config.job_seconds
        if self._shutting_down:
            queue.hand_back(self._claim)
            return False
        if self._pace.elapsed > limit:
            queue.finish(
                self._claim,
                f"The calculation passed this server's limit of {limit} seconds. "
                "Choose a smaller problem, or run it with `lockdownlab run`, which has no limit.",
            )
            return False
        return queue.renew(self._claim, self._progress)
