"""Celery, which wakes workers on any host.

A message only says "take the oldest waiting job". The job table decides who holds what, so a message that is lost or
delivered twice does no harm, and a dead worker's job returns with its lease rather than Redis's visibility timeout.
"""

import logging
import os
import signal
import socket
import time
from collections.abc import Callable
from contextlib import suppress

from celery import Celery
from celery.signals import worker_ready
from kombu.exceptions import OperationalError

from lockdownlab.config import Config
from lockdownlab.jobs.queue import Queue
from lockdownlab.storage.redis_connection import TIMEOUT_SECONDS, connect, redis_errors, split_tls
from lockdownlab.storage.types import StorageError

log = logging.getLogger(__name__)

QUEUE = "lockdownlab"
TASK = "lockdownlab.take_job"
SWEEP_SECONDS = 0.5
CALLS_PER_SWEEP = 32


class Broker:
    def __init__(self, config: Config) -> None:
        self._redis = connect(config)
        url, tls = split_tls(config)
        self._celery = Celery("lockdownlab", broker=url, set_as_current=False)
        self._celery.conf.update(
            accept_content=["json"],
            task_serializer="json",
            task_default_queue=QUEUE,
            task_ignore_result=True,
            task_publish_retry=False,
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            worker_hijack_root_logger=False,
            worker_redirect_stdouts=False,
            broker_use_ssl=tls or False,
            # An idle worker waits for Redis however long it is away, and logs each try.
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_transport_options={
                # Otherwise a call whose acknowledgement fails counts as held for ever, and no other is fetched.
                "ack_emulation": False,
                "socket_connect_timeout": TIMEOUT_SECONDS,
                "socket_timeout": TIMEOUT_SECONDS,
                "socket_keepalive": True,
                "max_retries": 0,
            },
        )

    def call_worker(self) -> None:
        try:
            self._celery.send_task(TASK)
        except OperationalError as error:  # The job is on record, so the sweeper will call again.
            log.warning("No worker could be called: %s", error)

    def listen(self, take_job: Callable[[], object]) -> None:
        """Be a Celery worker that runs its tasks in this process."""

        def task() -> None:
            take_job()

        # Signals keep the meaning that the supervisor gave them. With Celery's own, Ctrl-C would stop a worker twice.
        handlers = {number: signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)}

        @worker_ready.connect(weak=False)
        def once_listening(**details: object) -> None:
            for number, handler in handlers.items():
                signal.signal(number, handler)

        self._celery.task(task, name=TASK, shared=False)
        self._celery.Worker(
            hostname=f"{os.getpid()}@{socket.gethostname()}",
            pool="solo",
            concurrency=1,
            quiet=True,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        ).start()

    def sweep(self, queue: Queue) -> None:
        """Keep a message in Redis for each job that no worker holds."""
        while True:
            with suppress(StorageError), redis_errors():  # The queue's watcher logs it.
                for _ in range(min(queue.waiting() - self._redis.llen(QUEUE), CALLS_PER_SWEEP)):
                    self.call_worker()
            time.sleep(SWEEP_SECONDS)
