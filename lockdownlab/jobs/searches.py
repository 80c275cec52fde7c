"""The line for searches: quick runs that reach a step, marked by `Context.heavy`, that nobody has done yet.

All web workers on a host share it, through empty files and their locks, which the system frees when a process dies:

    slot-N                      locked by a run that is searching. Their number is the cap.
    step-KEY                    locked while that step is under way, so that others wait for it and do not repeat it
    wait-TIME-AHEAD-JOB         a job's place in the line, which it keeps by touching the file
"""

import hashlib
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from lockdownlab.config import Config
from lockdownlab.jobs.desks import away
from lockdownlab.jobs.types import Progress
from lockdownlab.storage.disk import private_folder
from model.core.context import Context, Heavy

log = logging.getLogger(__name__)

PLACE_SECONDS = 1.5  # A place is kept this long for a page, which asks again after 0.3 s.
POLL_SECONDS, LONGEST_POLL_SECONDS = 0.02, 0.4
DONE = "done:"


class _NotYetDone(BaseException):
    """Not an Exception, so that no model can swallow it."""


@contextmanager
def noting_done(shared: Context, key: str) -> Iterator[None]:
    yield
    shared.keep(DONE + key, b"")


class Searches:
    def __init__(self, config: Config) -> None:
        self._config = config
        self._folder = config.home / "searches"
        self._without_files = threading.Lock()

    def is_waiting(self, job_id: str) -> bool:
        with suppress(OSError):
            return any(place.name.endswith(job_id) for place in self._places())
        return False

    def run(self, job_id: str, work: Callable[[Heavy], bytes], shared: Context, patience: float) -> bytes | Progress:
        """What `work` gives, or else its place in the line after `patience` seconds. To keep that, call again soon.

        `work` is first tried as it is. If it comes to a new step, it is stopped, and begun again when its turn comes.
        Which steps are done is kept in `shared`.
        """

        def is_done(key: str) -> bool:
            return shared.recall(DONE + key) is not None

        @contextmanager
        def only_if_done(key: str) -> Iterator[None]:
            if not is_done(key):
                raise _NotYetDone(key)
            yield

        @contextmanager
        def once(key: str) -> Iterator[None]:
            with self._holding_step(key), noting_done(shared, key):
                yield

        deadline = time.monotonic() + patience
        while True:
            try:
                result = work(only_if_done)
            except _NotYetDone as stop:
                (key,) = stop.args
            else:
                self._leave(job_id)
                return result
            with away(), ExitStack() as slot:
                waiting = self._wait(job_id, key, slot, partial(is_done, key), deadline)
                if is_done(key):  # By another run, so this one may need no turn.
                    continue
                if waiting:
                    return waiting
                self._leave(job_id)
                return work(once)

    def _wait(
        self, job_id: str, key: str, slot: ExitStack, is_done: Callable[[], bool], deadline: float
    ) -> Progress | None:
        """None once `slot` holds one. Otherwise the place in line, when the step is done or the time is up."""
        try:
            while waiting := self._take_turn(job_id, key, slot):
                ahead, progress = waiting
                if time.monotonic() > deadline or is_done():
                    return progress
                time.sleep(min(POLL_SECONDS * (1 + ahead), LONGEST_POLL_SECONDS))
        except OSError as error:  # Quick runs are to outlast the storage.
            log.warning("Web workers cannot share the line for searches: %s", error)
            slot.enter_context(self._without_files)
        return None

    def _take_turn(self, job_id: str, key: str, slot: ExitStack) -> tuple[int, Progress] | None:
        """Put a slot in `slot`, or else say how many wait ahead."""
        places = self._places()
        own = next((place for place in places if place.name.endswith(job_id)), None)
        ahead = places.index(own) if own else len(places)
        own = own or private_folder(self._folder) / f"wait-{time.time_ns()}-{ahead}-{job_id}"
        own.touch()
        if not ahead and not self._is_under_way(key):
            for number in range(self._cap()):
                with suppress(BlockingIOError):
                    slot.enter_context(_locked(self._folder / f"slot-{number}", wait=False))
                    return None
        at_first = max(int(own.name.split("-")[2]), ahead)
        stage = f"The server is busy. You are {f'number {ahead + 1}' if ahead else 'next'} in line"
        return ahead, Progress(stage=stage, fraction=(at_first - ahead) / (at_first + 1))

    def _cap(self) -> int:
        """A search uses every core that it can get, and shares its web worker's interpreter with the sliders."""
        from model.core.compute import thread_count

        return self._config.searches or max(min(thread_count() // 2, self._config.web_workers), 1)

    def _places(self) -> list[Path]:
        """In order, without those that were given up."""
        places, now = [], time.time()
        for place in sorted(self._folder.glob("wait-*")):
            with suppress(FileNotFoundError):
                if abs(now - place.stat().st_mtime) < PLACE_SECONDS:
                    places.append(place)
                else:
                    place.unlink()
        return places

    def _leave(self, job_id: str) -> None:
        with suppress(OSError):
            for place in self._folder.glob(f"wait-*-{job_id}"):
                place.unlink()

    def _step_file(self, key: str) -> Path:
        return self._folder / f"step-{hashlib.sha256(key.encode()).hexdigest()}"

    def _is_under_way(self, key: str) -> bool:
        try:
            with suppress(FileNotFoundError), _locked(self._step_file(key), wait=False, create=False):
                pass
        except BlockingIOError:
            return True
        return False

    @contextmanager
    def _holding_step(self, key: str) -> Iterator[None]:
        with ExitStack() as stack:
            with suppress(OSError):
                stack.enter_context(_locked(file := self._step_file(key), wait=True))
                stack.callback(file.unlink, missing_ok=True)
            yield


@contextmanager
def _locked(file: Path, *, wait: bool, create: bool = True) -> Iterator[None]:
    """Raises BlockingIOError if another holds it, unless told to `wait`."""
    import fcntl  # Windows has none, but runs no server either.

    descriptor = os.open(file, os.O_RDONLY | (os.O_CREAT if create else 0), 0o600)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        yield
    finally:
        os.close(descriptor)
