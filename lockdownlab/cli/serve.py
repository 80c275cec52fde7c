"""`serve`, `worker` and `compile`."""

import signal
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from lockdownlab.cli.console import say
from lockdownlab.config import Config, load_config
from lockdownlab.hosting.resources import allow_more_files, use_one_arena
from lockdownlab.hosting.supervisor import loading_for_forks, supervise
from lockdownlab.installation import refuse_hidden
from lockdownlab.kernels import load_kernels
from lockdownlab.storage.types import FullError
from model.core.errors import InputError

if TYPE_CHECKING:
    from socket import socket

    from lockdownlab.jobs.service import JobService

WEB_SERVER = "web server"
Workers = Annotated[
    int | None, typer.Option(min=0, max=256, help="How many long jobs run at once.  [default: LOCKDOWNLAB_WORKERS]")
]


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on. 0.0.0.0 lets other computers in.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8050,
    workers: Workers = None,
) -> None:
    """Serve the dashboard and the HTTP API, with job workers."""
    from lockdownlab.hosting.webserver import WebServer, address_of, reserve_port

    try:
        refuse_hidden("app", "callbacks", "components")
    except ImportError as error:
        raise InputError(str(error)) from None
    config = _config(workers)
    with reserve_port(host, port) as listener:
        ready = f"Lockdown Lab is ready at {address_of(listener, config)} (Ctrl-C stops it)"
        children = {name: _without(listener, work) for name, work in _prepare_workers(config).items()}
        children[WEB_SERVER] = lambda: WebServer(listener, config, when_ready=lambda: say(ready)).run()
        if not supervise(children, vital=[WEB_SERVER]):
            raise typer.Exit(1)


def worker(workers: Workers = None) -> None:
    """Run job workers alone, for a server with the same storage."""
    config = _config(workers)
    if not config.workers:
        raise InputError("There would be no workers. Set --workers or LOCKDOWNLAB_WORKERS to 1 or more.")
    children = _prepare_workers(config)
    say(f"Waiting for jobs, {config.workers} at a time (Ctrl-C stops it)")
    supervise(children)


def compile() -> None:
    """Compile the models ahead of their first use."""
    load_kernels(say)


def _config(workers: int | None) -> Config:
    config = load_config()
    return config if workers is None else replace(config, workers=workers)


def _prepare_workers(config: Config) -> dict[str, Callable[[], None]]:
    # Until the supervisor takes over. A container's first process would otherwise ignore the signal.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(0))
    use_one_arena()
    allow_more_files()
    with loading_for_forks():
        from lockdownlab.datasets.library import Library
        from lockdownlab.jobs.readiness import keep_watching
        from lockdownlab.jobs.worker import worker_processes
        from lockdownlab.services import open_jobs

        jobs = open_jobs(config)
        jobs.check()
        _mention_full_storage(jobs)
        load_kernels(say)
        _search_first_page(jobs)
    return worker_processes(jobs) | {
        "upload sweeper": Library(jobs.datasets, config).keep_sweeping,
        "queue watcher": lambda: keep_watching(jobs.queue, config),
    }


def _mention_full_storage(jobs: "JobService") -> None:
    try:
        jobs.queue.check_writable()
    except FullError as error:
        say(f"Warning: {error} Until then, only quick runs on built-in datasets are answered.")


def _search_first_page(jobs: "JobService") -> None:
    """Before any fork, so that every process has the first page's rules from its first request, and need not queue."""
    from lockdownlab.jobs.types import Task
    from model.catalogue import parse_scenario
    from model.outbreak.scenario import OPENING

    jobs.warm(Task.run(parse_scenario({"model": "outbreak", **OPENING})))


def _without(listener: "socket", work: Callable[[], None]) -> Callable[[], None]:
    def work_off_the_port() -> None:
        listener.close()
        work()

    return work_off_the_port
