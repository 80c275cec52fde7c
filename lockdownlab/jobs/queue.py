"""The life of a long job, the same on both back ends. Each step is one transaction on the job table.

A worker holds a job by a lease that it keeps renewing. When the lease lapses the worker gets a last call, because it
may be the table that was away. Then the job is free again, and whatever the old attempt still says is ignored.
"""

import secrets
import time
from dataclasses import dataclass, field, replace
from typing import Any

import orjson

from lockdownlab.config import Config
from lockdownlab.jobs.clients import address_of, is_same_slot, speaks_for
from lockdownlab.jobs.types import Job, Progress, QueueFullError, Status, Task
from lockdownlab.storage.types import Rows, Table, seal, unseal

# In this order in the table, so that listing active jobs reads nothing else.
ACTIVE, ENDED, TASK = "active:", "ended:", "task:"
LAST_WORK, PROBE = "when:worked", "when:probed"
ENDINGS_KEPT = 1000
WAITERS_KEPT = 200
LAST_CALL_SECONDS = 2

CRASHED = "The calculation crashed each time that it was tried. Try other settings, or ask whoever runs this server."
DAMAGED = "The server's record of this job was damaged. Run it again."


@dataclass(frozen=True, kw_only=True)
class Claim:
    """One attempt at a job. What it stores counts against the quota of `client`."""

    job_id: str
    token: str
    task: Task
    client: str


@dataclass(frozen=True, kw_only=True)
class _Record:
    submitted: float
    waiters: list[str]
    attempts: int = 0
    token: str = ""
    lease_until: float = 0.0
    last_call_until: float = 0.0
    progress: dict[str, Any] = field(default_factory=dict)


class Queue:
    def __init__(self, table: Table, config: Config) -> None:
        self._table = table
        self._config = config

    def add(self, job_id: str, task: Task, client: str, *, supersede: bool = False) -> tuple[Job, bool]:
        """Queue a job, or join those who wait for it. Also says whether it is new."""

        def edit(rows: Rows) -> tuple[Job, bool]:
            if supersede:
                _leave_others(rows, job_id, client)
            existing = _record(rows, job_id)
            if existing is None:
                self._check_room(rows, client)
                _save(rows, TASK + job_id, task)
            record = existing or _Record(submitted=rows.now(), waiters=[])
            waiters = [*(waiter for waiter in record.waiters if waiter != client), client]
            if len(waiters) > WAITERS_KEPT:  # Make room at the cost of whichever address has asked most.
                addresses = [address_of(waiter) for waiter in waiters]
                del waiters[addresses.index(max(addresses, key=addresses.count))]
            _save(rows, ACTIVE + job_id, replace(record, waiters=waiters))
            return _active_job(job_id, record, rows.now()), existing is None

        return self._table.change(edit)

    def look_up(self, job_id: str) -> Job | None:
        """Without its result, which is in the cache."""
        return self._table.read(lambda rows: _job(rows, job_id))

    def withdraw(self, job_id: str, client: str) -> None:
        def edit(rows: Rows) -> None:
            if record := _record(rows, job_id):
                if waiters := [waiter for waiter in record.waiters if not speaks_for(client, waiter)]:
                    _save(rows, ACTIVE + job_id, replace(record, waiters=waiters))
                else:
                    _end(rows, job_id, "cancelled")

        self._table.change(edit)

    def note_failure(self, job_id: str, error: str, is_unsolvable: bool = False) -> None:
        """Record that a quick task failed, so that its id can be looked up like any other."""
        self._table.change(lambda rows: _end(rows, job_id, "failed", error, is_unsolvable))

    def waiting(self) -> int:
        """How many jobs no worker holds."""
        return self._table.read(lambda rows: len(_free(rows)))

    def seconds_stalled(self) -> float:
        """How long a job has waited with no worker holding or taking any."""

        def look(rows: Rows) -> float:
            records = [record for _, record in _active(rows) if record]
            if not records:
                return 0.0
            oldest = min(record.submitted for record in records)
            last_work = max(_load(rows, LAST_WORK) or 0.0, *(record.lease_until for record in records))
            return max(rows.now() - max(oldest, last_work), 0.0)

        return self._table.read(look)

    def check_writable(self) -> None:
        self._table.change(lambda rows: _save(rows, PROBE, time.time()))

    def claim(self) -> Claim | None:
        """Take the oldest job that no worker holds."""

        def edit(rows: Rows) -> Claim | None:
            for job_id, record in _free(rows):
                if record and record.token and not record.last_call_until:
                    until = rows.now() + min(LAST_CALL_SECONDS, self._config.lease_seconds / 2)
                    _save(rows, ACTIVE + job_id, replace(record, last_call_until=until))
                elif record and record.attempts >= self._config.attempts:
                    _end(rows, job_id, "failed", CRASHED)
                elif record is None or (task := _load(rows, TASK + job_id)) is None:
                    _end(rows, job_id, "failed", DAMAGED)
                else:
                    _save(rows, LAST_WORK, rows.now())
                    record = replace(record, attempts=record.attempts + 1, token=secrets.token_hex(8))
                    self._lease(rows, job_id, record, Progress(stage="Starting"))
                    return Claim(job_id=job_id, token=record.token, task=Task(**task), client=record.waiters[0])
            return None

        return self._table.change(edit) if self.waiting() else None

    def renew(self, claim: Claim, progress: Progress) -> bool:
        """False if the job was cancelled or has passed to another worker."""

        def edit(rows: Rows) -> bool:
            if record := _held(rows, claim):
                self._lease(rows, claim.job_id, record, progress)
            return record is not None

        return self._table.change(edit)

    def finish(self, claim: Claim, error: str | None = None, is_unsolvable: bool = False) -> None:
        def edit(rows: Rows) -> None:
            if _held(rows, claim):
                _end(rows, claim.job_id, "failed" if error else "done", error, is_unsolvable)
                _save(rows, LAST_WORK, rows.now())

        self._table.change(edit)

    def hand_back(self, claim: Claim) -> None:
        """Free a job at a shutdown, which does not count as an attempt."""

        def edit(rows: Rows) -> None:
            if record := _held(rows, claim):
                freed = replace(record, attempts=record.attempts - 1, token="", lease_until=0.0)
                _save(rows, ACTIVE + claim.job_id, freed)

        self._table.change(edit)

    def _lease(self, rows: Rows, job_id: str, record: _Record, progress: Progress) -> None:
        until = rows.now() + self._config.lease_seconds
        _save(rows, ACTIVE + job_id, replace(record, lease_until=until, last_call_until=0.0, progress=vars(progress)))

    def _check_room(self, rows: Rows, client: str) -> None:
        records = [record for _, record in _active(rows) if record]
        own = sum(address_of(client) in map(address_of, record.waiters) for record in records)
        if own >= self._config.jobs_per_client:
            raise QueueFullError(
                f"Your network address has reached its limit of long calculations ({own}). "
                "Wait for one to finish, or cancel one."
            )
        if len(records) >= self._config.queue_length:
            raise QueueFullError("The server's queue of long calculations is full. Try again in a minute.")
        rows.admit(min(self._config.jobs_per_client - own, self._config.queue_length - len(records)))


def _save(rows: Rows, key: str, data: Any) -> None:
    rows.put(key, seal(key, orjson.dumps(data)))


def _load(rows: Rows, key: str) -> Any:
    content = unseal(key, rows.get(key))
    return None if content is None else orjson.loads(content)


def _record(rows: Rows, job_id: str) -> _Record | None:
    data = _load(rows, ACTIVE + job_id)
    return _Record(**data) if data else None


def _held(rows: Rows, claim: Claim) -> _Record | None:
    record = _record(rows, claim.job_id)
    return record if record and record.token == claim.token else None


def _active(rows: Rows) -> list[tuple[str, _Record | None]]:
    """Every job that has not ended, with None for a damaged record."""
    job_ids = [key.removeprefix(ACTIVE) for key in rows.keys(ACTIVE)]
    return [(job_id, _record(rows, job_id)) for job_id in job_ids]


def _free(rows: Rows) -> list[tuple[str, _Record | None]]:
    active, now = _active(rows), rows.now()
    free = [(job_id, it) for job_id, it in active if it is None or max(it.lease_until, it.last_call_until) <= now]
    return sorted(free, key=lambda job: job[1].submitted if job[1] else 0.0)


def _job(rows: Rows, job_id: str) -> Job | None:
    if record := _record(rows, job_id):
        return _active_job(job_id, record, rows.now())
    if ending := _load(rows, ENDED + job_id):
        return Job(
            id=job_id,
            status=ending["status"],
            progress=Progress(stage="Stopped"),
            error=ending["error"],
            is_unsolvable=ending.get("unsolvable", False),
        )
    return None


def _active_job(job_id: str, record: _Record, now: float) -> Job:
    if record.lease_until <= now:
        return Job(id=job_id, status="queued")
    return Job(id=job_id, status="running", progress=Progress(**record.progress))


def _leave_others(rows: Rows, kept_id: str, client: str) -> None:
    """Withdraw this slot from every other job.

    A job that nobody else waits for is forgotten, not cancelled: requests can arrive out of order, and a page that
    still wants the job then finds none, and asks again.
    """
    for job_id, record in _active(rows):
        if record is None or job_id == kept_id:
            continue
        waiters = [waiter for waiter in record.waiters if not is_same_slot(client, waiter)]
        if not waiters:
            for part in (ACTIVE, TASK, ENDED):
                rows.delete(part + job_id)
        elif waiters != record.waiters:
            _save(rows, ACTIVE + job_id, replace(record, waiters=waiters))


def _end(rows: Rows, job_id: str, status: Status, error: str | None = None, is_unsolvable: bool = False) -> None:
    rows.delete(ACTIVE + job_id)
    rows.delete(TASK + job_id)
    _save(rows, ENDED + job_id, {"status": status, "error": error, "unsolvable": is_unsolvable, "at": rows.now()})
    if rows.count(ENDED) >= ENDINGS_KEPT and len(endings := rows.keys(ENDED)) > ENDINGS_KEPT:
        endings.sort(key=lambda key: (_load(rows, key) or {}).get("at", 0.0))
        for key in endings[: -(ENDINGS_KEPT * 3 // 4 + 1)]:
            rows.delete(key)
