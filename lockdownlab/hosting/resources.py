"""What a server asks of the system before it starts any thread."""

import ctypes
import os
from contextlib import suppress

M_ARENA_MAX = -8  # in glibc's malloc.h
OPEN_FILES = 8192


def use_one_arena() -> None:
    """glibc gives threads arenas of their own, each of which keeps what is freed, so that memory grows for hours."""
    if "MALLOC_ARENA_MAX" not in os.environ:
        with suppress(AttributeError, OSError):  # Other C libraries have no such setting.
            ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)


def allow_more_files() -> None:
    """Each thread of a web worker has its own connections to the storage, and the usual limit is 1,024."""
    import resource  # Windows has none, but runs no server either.

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < OPEN_FILES:
        resource.setrlimit(resource.RLIMIT_NOFILE, (min(hard, OPEN_FILES) if hard > 0 else OPEN_FILES, hard))
