"""Compiled kernels, and the threads that run them."""

import hashlib
import os
import re
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from model.core.errors import InputError
from model.core.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Kernels that use `lanes` then check every row and index. The others are compiled once, for both modes.
CHECK_BOUNDS = os.environ.get("LOCKDOWNLAB_CHECK_BOUNDS") == "1"


def kernel(*, fastmath: bool = False, inline: bool = False) -> Callable[[Function], Function]:
    """Compile a function to run without the GIL.

    `parallel=True` is never used, because its thread pools survive neither forks nor concurrent callers.
    `fastmath` allows reordering but keeps NaN and infinity, by which overflow is detected.
    """
    options: dict[str, Any] = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"contract", "reassoc", "arcp", "nsz"} if fastmath else False,
        "inline": "always" if inline else "never",
    }

    def compile_lazily(function: Function) -> Function:
        sources = _sources(Path(function.__code__.co_filename))
        checked = CHECK_BOUNDS and Path(__file__).with_name("lanes.py") in sources
        # numba names a cache entry after the function, and watches only its own file. With these in the name, an entry
        # from other sources, or from the other mode, is never opened.
        digest = hashlib.sha256(b"".join(sources.values())).hexdigest()[:12]
        function.__qualname__ += f"_{digest}_checked" if checked else f"_{digest}"
        compiled: Any = numba.njit(boundscheck=checked, **options)(function)
        with suppress(RuntimeError):  # No cache folder is writable: compile on every start rather than fail.
            compiled._cache = KernelCache(function)
        return cast(Function, compiled)

    return compile_lazily


@cache
def _sources(file: Path) -> dict[Path, bytes]:
    """A kernel's file and our modules that it imports, whose code and constants get compiled into it.

    Where one of those has kernels too, its own imports are followed.
    """
    sources = {file: file.read_bytes()}
    for name in re.findall(rb"^from model\.([\w.]+) import", sources[file], re.MULTILINE):
        path = Path(__file__).parents[1].joinpath(*name.decode().split(".")).with_suffix(".py")
        source = path.read_bytes()
        sources |= _sources(path) if b"\n@kernel" in source else {path: source}
    return sources


def thread_count() -> int:
    """LOCKDOWNLAB_THREADS, or the cores that this process may use."""
    chosen = os.environ.get("LOCKDOWNLAB_THREADS")
    if not chosen:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not chosen.isdecimal() or int(chosen) < 1:
        raise InputError(f"LOCKDOWNLAB_THREADS is {chosen!r}. Set it to a whole number from 1 up, or unset it.")
    return int(chosen)


def map_threads(
    function: Callable[[Item], Answer], items: Iterable[Item], on_done: Callable[[float], None] | None = None
) -> list[Answer]:
    """Apply `function` to each item on several threads, keeping the order.

    Split work by the problem, never by `thread_count`, so that results do not depend on it. `on_done` gets the share
    done, on the calling thread; if it raises, items not yet started are dropped.
    """
    work = list(items)
    threads = min(thread_count(), len(work))
    # A pool for each call: a shared one would not survive a fork, and would queue quick runs behind long ones.
    pool = ThreadPoolExecutor(max(threads, 1))
    answers: list[Answer] = []
    try:
        for answer in (pool.map if threads > 1 else map)(function, work):
            answers.append(answer)
            if on_done:
                on_done(len(answers) / len(work))
    finally:
        pool.shutdown(cancel_futures=True)
    return answers
