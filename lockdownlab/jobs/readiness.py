"""Whether long jobs are being taken and done: for `/readyz`, and for the log."""

import logging
import time

from lockdownlab.config import Config
from lockdownlab.jobs.queue import Queue
from lockdownlab.storage.types import StorageError

log = logging.getLogger(__name__)

LEASES_UNTIL_STUCK = 3


def queue_problem(queue: Queue, config: Config) -> str | None:
    """What keeps the queue from moving, if anything. Raises StorageError if no job could be recorded."""
    queue.check_writable()
    if (seconds := queue.seconds_stalled()) > LEASES_UNTIL_STUCK * config.lease_seconds:
        return f"Jobs have waited {seconds:.0f} s, and no worker is working. Check that the workers run."
    return None


def keep_watching(queue: Queue, config: Config) -> None:
    """The life of a background process, so that a fault is logged even if nobody asks."""
    was_down = False
    while True:
        time.sleep(config.lease_seconds)
        try:
            problem = queue_problem(queue, config)
        except StorageError as error:
            problem = f"Its storage cannot be used: {error.__cause__ or error}"
        if problem:
            log.error("The job queue is not moving. %s", problem)
        elif was_down:
            log.warning("The job queue is moving again.")
        was_down = problem is not None
