"""Following a job from the browser: start it, poll it, and let go of it."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import orjson
from dash.development.base_component import Component

from components.elements import cards
from components.elements.blocks import Notice
from lockdownlab.jobs.clients import in_slot
from lockdownlab.jobs.types import Jobs, Task
from lockdownlab.storage.types import NoRoomError
from lockdownlab.web import client_id

CANCELLED = "The run was cancelled."


@dataclass(frozen=True, kw_only=True)
class JobState:
    """Exactly one of: a `result`, a `ticket` to come back with, or the `problem` that ended the wait."""

    result: dict[str, Any] | None = None
    ticket: dict[str, str] | None = None
    problem: str | None = None
    status: Component | None = None

    @property
    def is_cancelled(self) -> bool:
        return (self.problem or "").endswith(CANCELLED)


def follow(
    jobs: Jobs, task: Task, request: dict[str, Any], waiter: str, name: str = "", worded: Callable[[str], str] = str
) -> JobState:
    """One step of waiting for `task`. `request` is what `waiting.js` sent: maybe the last `ticket`, maybe `cancel`.

    `name` says whose task it is, where a page waits for several. `worded` puts a job's error in the page's words.
    """
    owner = f"“{name}”: " if name else ""
    fingerprint = hashlib.sha256(orjson.dumps(task)).hexdigest()
    ticket = _ticket(request)
    is_same_task = ticket.get("task") == fingerprint
    if request.get("cancel") or not is_same_task:
        let_go(jobs, request)
    if request.get("cancel"):
        return _ended(CANCELLED, waiter)
    try:
        # Submitting again would restart a job that has just failed.
        job = jobs.status(str(ticket.get("job"))) if is_same_task else None
        # The ticket of the last job may have been lost with a dropped reply, so the queue lets go of that job too.
        # A poll supersedes nothing, or a tab and its duplicate could take turns to stop each other's job for ever.
        job = job or jobs.submit(task, _slot(request, waiter), supersede=not is_same_task, polls=True)
    except NoRoomError as error:
        return _ended(str(error), waiter)
    if job.status == "done":
        return JobState(result=job.result)
    if job.status in ("queued", "running"):
        bar = cards.progress(owner + job.progress.stage, job.progress.fraction, job.progress.seconds_left, waiter)
        return JobState(ticket={"task": fingerprint, "job": job.id}, status=bar)
    problem = owner + worded(job.error or CANCELLED)
    if job.is_unsolvable:
        return JobState(problem=problem, status=cards.notice(Notice(problem, "error")))
    return _ended(problem, waiter)


def let_go(jobs: Jobs, request: dict[str, Any]) -> None:
    """Stop waiting for the job that the browser was last waiting for, if any."""
    if ticket := _ticket(request):
        with suppress(NoRoomError):
            jobs.cancel(str(ticket.get("job")), _client(request))


def _ticket(request: dict[str, Any]) -> dict[str, Any]:
    ticket = request.get("ticket")
    return ticket if isinstance(ticket, dict) else {}


def _client(request: dict[str, Any]) -> str:
    return client_id(str(request.get("window", "")))


def _slot(request: dict[str, Any], waiter: str) -> str:
    """The window is named again because browsers that keep no cookies are otherwise told apart only by address."""
    return in_slot(_client(request), f"{waiter}:{str(request.get('window', ''))[:40]}")


def _ended(problem: str, waiter: str) -> JobState:
    return JobState(problem=problem, status=cards.stopped(problem, waiter))
