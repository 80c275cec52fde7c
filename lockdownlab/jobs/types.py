"""What the pages, the HTTP API and the command line know of jobs."""

from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from lockdownlab.storage.datasets import Datasets
from lockdownlab.storage.types import NoRoomError
from model.core.settings import Scenario, Settings

Status = Literal["queued", "running", "done", "failed", "cancelled"]


class QueueFullError(NoRoomError):
    """The server, or this client's share of it, has no room for another job. The message is for users."""


@dataclass(frozen=True, kw_only=True)
class Task:
    """Work to do, as JSON data. `kind` says which function takes the payload."""

    kind: str
    payload: dict[str, Any]

    @classmethod
    def run(cls, scenario: Scenario) -> "Task":
        """Gives `Result.to_dict()`."""
        return cls(kind="run", payload=scenario.to_dict())

    @classmethod
    def analysis(cls, scenario: Scenario, name: str, options: Settings) -> "Task":
        """Gives what the model's `Analysis` of that name computes."""
        return cls(
            kind="analysis", payload={"scenario": scenario.to_dict(), "name": name, "options": options.to_dict()}
        )


@dataclass(frozen=True, kw_only=True)
class Progress:
    stage: str = "Waiting for a worker"
    fraction: float = 0.0
    seconds_left: float | None = None


@dataclass(frozen=True, kw_only=True)
class Job:
    """A task's state at one moment. `error` is written for users. `result_json` is `result` as it was stored.

    `is_unsolvable` says that the task itself has no answer, so that running it again cannot help.
    """

    id: str
    status: Status
    progress: Progress = field(default_factory=Progress)
    result: dict[str, Any] | None = None
    error: str | None = None
    is_unsolvable: bool = False
    result_json: bytes | None = field(default=None, repr=False)


class Jobs(Protocol):
    """
    `client` identifies who waits for a job, so that one user's cancel does not stop it for another: see `clients.py`.
    With `parse=False` a finished job has only `result_json`. `submit`, `status` and `cancel` raise `StorageError` while
    a long job cannot be recorded or looked up; `NoRoomError` covers both that and `QueueFullError`.
    """

    datasets: Datasets

    def submit(
        self, task: Task, client: str, *, parse: bool = True, supersede: bool = False, polls: bool = False
    ) -> Job:
        """Answer from the cache, compute a quick task now, or queue a long one. Raises InputError or QueueFullError.

        A task that is not in the cache counts against the client's rate limit, and may raise TooFastError.
        With `supersede`, a long task takes the place of any other that the client's slot waits for.
        A quick task may have to wait its turn to search. For a client that `polls` it is then `queued`, with no record
        for `status` to find: submit it again within a second, or it loses its place.
        """

    def cached(self, task: Task) -> Job | None:
        """The finished job for this task, if there is one. Starts nothing."""

    def status(self, job_id: str, *, parse: bool = True) -> Job | None: ...

    def cancel(self, job_id: str, client: str, *, parse: bool = True) -> Job | None:
        """Stop waiting. The job goes on if someone else still waits for it."""

    def check(self) -> None:
        """Raise `StorageError` unless jobs can be looked up."""

    def problem(self) -> str | None:
        """Why long jobs are not being done, if so. Raises `StorageError` unless they can be recorded."""
