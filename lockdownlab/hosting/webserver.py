"""gunicorn, on a socket that outlives it."""

import errno
import os
import socket
import sys
import time
from collections.abc import Callable
from typing import Any

from gunicorn.app.base import BaseApplication
from gunicorn.util import import_app

from lockdownlab.config import Config
from lockdownlab.hosting.supervisor import end_with_parent, loading_for_forks
from model.core.errors import InputError

THREADS = 128  # Started as they are needed, and mostly to wait: `jobs/desks.py` says how many work at once.
# A run gives up the interpreter at each kernel. At Python's 5 ms, getting it back from a busy thread would add up.
SWITCH_SECONDS = 0.0005
RELEASE_SECONDS = 1.5  # How long a server that was just killed may go on holding its port.


def reserve_port(host: str, port: int) -> socket.socket:
    """Bound but not yet listening, so that a taken port is reported before any compiling."""
    deadline = time.monotonic() + RELEASE_SECONDS
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    while True:
        try:
            listener.bind((host.strip("[]"), port))
            return listener
        except OSError as error:
            if error.errno != errno.EADDRINUSE or time.monotonic() > deadline:
                listener.close()
                raise InputError(
                    f"Cannot serve on {host}, port {port}: {error.strerror}. Choose another with --host or --port."
                ) from None
            time.sleep(0.1)


def address_of(listener: socket.socket, config: Config) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{f'[{host}]' if ':' in host else host}:{port}{config.url_prefix}"


class WebServer(BaseApplication):
    """Takes its settings from here alone: no file in the current folder, and no GUNICORN_CMD_ARGS."""

    def __init__(self, listener: socket.socket, config: Config, when_ready: Callable[[], None]) -> None:
        self._settings = {
            "bind": f"fd://{os.dup(listener.fileno())}",
            "workers": config.web_workers,
            "worker_class": "gthread",
            "threads": THREADS,
            "preload_app": True,
            "timeout": 60,
            "graceful_timeout": 5,
            "limit_request_line": 8190,  # Links hold whole scenarios.
            "loglevel": "warning",
            "control_socket_disable": True,
            "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
            "when_ready": lambda arbiter: when_ready(),
            "post_fork": lambda arbiter, worker: end_with_parent(arbiter.pid),
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._settings.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Any:
        sys.setswitchinterval(SWITCH_SECONDS)
        with loading_for_forks():
            return import_app("app:server")
