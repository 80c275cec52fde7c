"""Standard output carries results alone. Progress and warnings go to standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING

from components.elements.time_left import time_left
from lockdownlab.kernels import on_compile

if TYPE_CHECKING:
    from lockdownlab.jobs.types import Progress

QUIET_SECONDS = 1.0
LINE_EVERY_SECONDS = 5.0


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def print_json_line(content: bytes) -> None:
    """UTF-8 whatever the locale."""
    sys.stdout.buffer.write(content + b"\n")
    sys.stdout.buffer.flush()


@cache
def _mention_compiling() -> None:
    say("Compiling the model for this computer. This happens once.")


@contextmanager
def show_progress(title: str) -> Iterator[Callable[[str, float], None]]:
    """Gives a `Context.report` that draws a bar in a terminal and writes a line now and then elsewhere.

    Work that ends within a second shows nothing.
    """
    from lockdownlab.jobs.progress import Pace

    pace = Pace()
    with ExitStack() as stack:
        stack.enter_context(on_compile(_mention_compiling))
        show = stack.enter_context(_bar(title)) if sys.stderr.isatty() else _lines(title, lambda: pace.elapsed)

        def report(stage: str, fraction: float) -> None:
            if pace.elapsed >= QUIET_SECONDS:
                show(pace.progress(stage, fraction))

        yield report


def _describe(progress: "Progress") -> str:
    left = progress.seconds_left
    if left is None:
        return f"{progress.fraction:.0%}"
    return f"{progress.fraction:.0%}, {time_left(left)}"


def _lines(title: str, clock: Callable[[], float]) -> Callable[["Progress"], None]:
    last_stage, last_time = "", -LINE_EVERY_SECONDS

    def show(progress: "Progress") -> None:
        nonlocal last_stage, last_time
        if clock() - last_time >= (LINE_EVERY_SECONDS if progress.stage == last_stage else QUIET_SECONDS):
            last_stage, last_time = progress.stage, clock()
            say(f"{title}: {progress.stage}: {_describe(progress)}")

    return show


@contextmanager
def _bar(title: str) -> Iterator[Callable[["Progress"], None]]:
    from rich import console, progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.fields[state]}"),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bars:
        bar = bars.add_task(title, total=1.0, visible=False, state="")
        yield lambda now: bars.update(
            bar, description=f"{title}: {now.stage}", completed=now.fraction, state=_describe(now), visible=True
        )
