"""The one implementation of `Jobs`, over either back end."""

import hashlib
import logging
import math
import re
import threading
from collections.abc import Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

import orjson

from lockdownlab.config import Config
from lockdownlab.jobs.clients import visitor_of
from lockdownlab.jobs.desks import away
from lockdownlab.jobs.kinds import KINDS, Kind, Work
from lockdownlab.jobs.queue import Queue
from lockdownlab.jobs.rates import Rates
from lockdownlab.jobs.readiness import queue_problem
from lockdownlab.jobs.results import Results, dataset_digests, encode
from lockdownlab.jobs.searches import Searches, noting_done
from lockdownlab.jobs.turns import Turns
from lockdownlab.jobs.types import Job, Progress, Task
from lockdownlab.storage import open_storage
from lockdownlab.storage.datasets import Datasets
from lockdownlab.storage.types import FullError, StorageError
from model.core.context import STANDALONE, Context, Heavy, Report
from model.core.errors import InputError, SolveError

if TYPE_CHECKING:
    from lockdownlab.jobs.broker import Broker

log = logging.getLogger(__name__)

JOB_ID = re.compile(r"[0-9a-f]{64}")
UNEXPECTED = "The calculation stopped on an error of ours, which is in the server's log. Try other settings."
GONE = "The result is no longer stored. Run it again."
PATIENCE_SECONDS = 1.0  # How long a page waits for its turn to search before it is shown the line.
STALLED_SECONDS = 1.0


@dataclass(frozen=True, kw_only=True)
class Prepared:
    """A checked task in canonical form, with its id and the hash of each dataset that it uses."""

    id: str
    task: Task
    work: Work
    digests: dict[str, str]


class JobService:
    """`version` names the code and the shipped data: results from any other version are never served."""

    def __init__(self, config: Config, kinds: Mapping[str, Kind], version: str) -> None:
        storage = open_storage(config)
        self.config = config
        self.datasets = Datasets(storage.shelf)
        self.results = Results(storage.cache, self.datasets, version)
        self.queue = Queue(storage.table, config)
        self.rates = Rates(config)
        self.broker: Broker | None = None
        if config.broker_url:
            from lockdownlab.jobs import broker

            self.broker = broker.Broker(config)
        self._kinds = kinds
        self._turns = Turns()
        self._searches = Searches(config)
        self._version = version
        self._under_way: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._under_way_lock = threading.Lock()

    def submit(
        self, task: Task, client: str, *, parse: bool = True, supersede: bool = False, polls: bool = False
    ) -> Job:
        prepared = self.prepare(task, client)
        if (result := self.results.get(prepared.id)) is not None:
            return _done(prepared.id, result, parse)
        if not (polls and self._searches.is_waiting(prepared.id)):
            self.rates.count_task(task.kind, client)
        if prepared.work.quick:
            return self._answer_now(prepared, parse, PATIENCE_SECONDS if polls else math.inf)
        job, is_new = self.queue.add(prepared.id, prepared.task, client, supersede=supersede)
        if is_new and self.broker:
            self.broker.call_worker()
        return job

    def cached(self, task: Task) -> Job | None:
        job_id = self.prepare(task).id
        result = self.results.get(job_id)
        return None if result is None else _done(job_id, result, parse=True)

    def status(self, job_id: str, *, parse: bool = True) -> Job | None:
        if not JOB_ID.fullmatch(job_id):
            return None
        if (result := self.results.get(job_id)) is not None:
            return _done(job_id, result, parse)
        job = self.queue.look_up(job_id)
        if job and job.status == "queued" and self.queue.seconds_stalled() > STALLED_SECONDS:
            self.queue.check_writable()  # Or no worker can take it, and it would wait with no word of why.
        if job is None or job.status != "done":
            return job
        result = self.results.get(job_id)  # It may have finished since the first look.
        return _failed(job_id, GONE) if result is None else _done(job_id, result, parse)

    def cancel(self, job_id: str, client: str, *, parse: bool = True) -> Job | None:
        if JOB_ID.fullmatch(job_id):
            self.queue.withdraw(job_id, client)
        return self.status(job_id, parse=parse)

    def check(self) -> None:
        with suppress(FullError):  # Quick runs still answer, and a restart would make no room.
            self.queue.look_up("")

    def problem(self) -> str | None:
        return queue_problem(self.queue, self.config)

    def prepare(self, task: Task, client: str | None = None) -> Prepared:
        """Raises InputError for a bad task. Work for a `client` can store no more than a visitor may."""
        if task.kind not in self._kinds:
            raise InputError(f"There is no kind of task called {task.kind!r:.60}.")
        store = self.datasets if client is None else self.datasets.for_visitor(visitor_of(client), self.config)
        work = self._kinds[task.kind](task.payload, store)
        digests = dataset_digests(self.datasets, work.datasets)
        identity = orjson.dumps([self._version, task.kind, work.payload, digests], option=orjson.OPT_SORT_KEYS)
        canonical = Task(kind=task.kind, payload=work.payload)
        return Prepared(id=hashlib.sha256(identity).hexdigest(), task=canonical, work=work, digests=digests)

    def compute(self, prepared: Prepared, report: Report = STANDALONE.report) -> bytes:
        """The result's JSON, worked out in this thread without the cache."""
        return encode(prepared.work.compute(Context(report=report, fetch_dataset=self.datasets.fetch)))

    def answer(self, prepared: Prepared, report: Report = STANDALONE.report, heavy: Heavy = nullcontext) -> bytes:
        """The result's JSON, from the cache or else worked out in this thread, however long that takes."""
        with self._under_way_lock:
            same_task = self._under_way.setdefault(prepared.id, threading.Lock())
        if not same_task.acquire(blocking=False):
            with away():
                same_task.acquire()
        try:
            result = self.results.get(prepared.id)
            if result is None:
                result = encode(prepared.work.compute(replace(self._sharing(prepared), report=report, heavy=heavy)))
                try:
                    self.results.put(prepared.id, result, prepared.digests)
                except StorageError as error:
                    log.warning("A result could not be cached: %s", error.__cause__ or error)
            return result
        finally:
            same_task.release()

    def warm(self, task: Task) -> None:
        """Fill this process's own caches, and note the task's steps as done. Its result is not kept."""
        prepared = self.prepare(task)
        shared = self._sharing(prepared)
        prepared.work.compute(replace(shared, recall=STANDALONE.recall, heavy=partial(noting_done, shared)))

    def _sharing(self, prepared: Prepared) -> Context:
        """Parts of the work are cached as results are, but under keys that no job has."""

        def keep(key: str, content: bytes) -> None:
            with suppress(StorageError):
                self.results.put(f"part:{key}", content, prepared.digests)

        return Context(fetch_dataset=self.datasets.fetch, recall=lambda key: self.results.get(f"part:{key}"), keep=keep)

    def _in_turn(self, prepared: Prepared, patience: float) -> bytes | Progress:
        def work(heavy: Heavy) -> bytes:
            with self._turns.for_run() if prepared.task.kind in KINDS else self._turns.for_data():
                return self.answer(prepared, heavy=heavy)

        return self._searches.run(prepared.id, work, self._sharing(prepared), patience)

    def _answer_now(self, prepared: Prepared, parse: bool, patience: float) -> Job:
        try:
            outcome = self._in_turn(prepared, patience)
            if isinstance(outcome, Progress):
                return Job(id=prepared.id, status="queued", progress=outcome)
            return _done(prepared.id, outcome, parse)
        except (InputError, StorageError):
            raise
        except Exception as error:
            message, is_unsolvable = explain(error), isinstance(error, SolveError)
        with suppress(StorageError):
            self.queue.note_failure(prepared.id, message, is_unsolvable)
        return replace(_failed(prepared.id, message), is_unsolvable=is_unsolvable)


def explain(error: Exception) -> str:
    """What to tell the user. Errors that were not written for users go to the log."""
    if isinstance(error, InputError | SolveError | StorageError):
        return str(error)
    log.error("A calculation failed.", exc_info=error)
    return UNEXPECTED


def _done(job_id: str, result: bytes, parse: bool) -> Job:
    return Job(
        id=job_id,
        status="done",
        progress=Progress(stage="Done", fraction=1.0, seconds_left=0.0),
        result=orjson.loads(result) if parse else None,
        result_json=result,
    )


def _failed(job_id: str, error: str) -> Job:
    return Job(id=job_id, status="failed", progress=Progress(stage="Stopped"), error=error)
