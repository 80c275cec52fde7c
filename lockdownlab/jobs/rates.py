"""How often one network address may ask. All limits are off unless the host sets them.

Each kind of task and each route has a count of its own. One that is not named as a run or as light gets the low limit
of uploads, so a new one is limited from the start.
"""

import logging
import math
import time
from functools import cached_property
from typing import TYPE_CHECKING

from lockdownlab.config import Config
from lockdownlab.jobs.clients import visitor_of
from lockdownlab.jobs.kinds import KINDS

if TYPE_CHECKING:
    from limits.strategies import RateLimiter

log = logging.getLogger(__name__)

WINDOW_SECONDS = 60
LIGHT_REQUESTS_PER_RUN = 4  # Polls and cached results cost little, and a page sends many.


class TooFastError(RuntimeError):
    """Neither an `InputError` nor a `NoRoomError`, so that it passes through callbacks and reaches the page as 429."""

    def __init__(self, seconds: int) -> None:
        super().__init__(f"Your network address has sent a great deal in the last minute. Try again in {seconds} s.")
        self.seconds = seconds


class Rates:
    """Each method counts one more, and raises `TooFastError` if that is over the limit."""

    def __init__(self, config: Config) -> None:
        self._config = config

    def count_task(self, kind: str, client: str) -> None:
        limit = self._config.runs_per_minute if kind in KINDS else self._config.uploads_per_minute
        self._count(f"task {kind}", limit, client)

    def count_request(self, route: str, client: str, *, light: bool) -> None:
        limit = LIGHT_REQUESTS_PER_RUN * self._config.runs_per_minute if light else self._config.uploads_per_minute
        self._count(f"route {route}", limit, client)

    @cached_property
    def _limiter(self) -> "RateLimiter":
        from limits.strategies import FixedWindowRateLimiter

        from lockdownlab.storage.counters import open_counters

        return FixedWindowRateLimiter(open_counters(self._config))

    def _count(self, what: str, limit: int, client: str) -> None:
        if not limit:
            return
        from limits import RateLimitItemPerSecond, errors

        counted = RateLimitItemPerSecond(limit, WINDOW_SECONDS, namespace="lockdownlab"), what, visitor_of(client)
        try:
            if not self._limiter.hit(*counted):
                wait = self._limiter.get_window_stats(*counted).reset_time - time.time()
                raise TooFastError(max(math.ceil(wait), 1))
        except errors.StorageError as error:  # Quick runs are to outlast the storage.
            log.warning("A request could not be counted: %s", error.storage_error.__cause__ or error.storage_error)
