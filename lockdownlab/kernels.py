"""Getting the compiled kernels ready. NumPy and numba are imported late, because both read settings as they load."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from lockdownlab.config import Config
from lockdownlab.installation import ROOT


def use_one_blas_thread() -> None:
    """Our matrices are small, and BLAS's idle threads would spin on the cores that the kernels need."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[name] = "1"
    if "numpy" in sys.modules:
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)


def choose_kernel_folder(config: Config) -> None:
    """numba keeps kernels beside their source. On a read-only install they go in the home folder instead."""
    if os.environ.get("NUMBA_CACHE_DIR") or os.access(ROOT / "model", os.W_OK):
        return
    from lockdownlab.storage.disk import private_folder

    with suppress(OSError):  # Then they are compiled at every start.
        os.environ["NUMBA_CACHE_DIR"] = str(private_folder(config.home / "kernels"))


@contextmanager
def on_compile(react: Callable[[], None]) -> Iterator[None]:
    """Call `react` before numba compiles anything. Loading a kernel from its cache does not count."""
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, details: Any) -> None:
            react()

        def on_end(self, details: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def load_kernels(say: Callable[[str], None]) -> None:
    """Load every model's kernels into this process, so that its forks have them. Missing ones are compiled first."""
    from model.catalogue import MODEL_NAMES, load_model

    def warm_up(name: str) -> Callable[[], None]:
        return lambda: load_model(name).warm_up()

    warm_up_all([warm_up(name) for name in MODEL_NAMES], say)


def warm_up_all(warm_ups: Sequence[Callable[[], None]], say: Callable[[str], None]) -> None:
    from model.core.compute import thread_count

    cold = [warm_up for warm_up in warm_ups if not _runs_without_compiling(warm_up)]
    if not cold:
        return
    say("Compiling the models for this computer. This happens once, and can take a minute or two.")
    if len(cold) > 1 and thread_count() > 1:
        with suppress(OSError):  # It only saves time.
            _compile_in_children(cold, thread_count())
    for warm_up in cold:
        warm_up()


def _compile_in_children(warm_ups: Sequence[Callable[[], None]], at_once: int) -> None:
    """numba compiles one function at a time in a process. Children fill its cache, which the parent then reads."""
    forks = multiprocessing.get_context("fork")
    cores = forks.Semaphore(at_once)
    children = [forks.Process(target=_in_turn, args=(cores, warm_up), daemon=True) for warm_up in warm_ups]
    for child in children:
        child.start()
    for child in children:
        child.join()


def _in_turn(cores: Any, warm_up: Callable[[], None]) -> None:
    with suppress(KeyboardInterrupt), cores:
        warm_up()


class _WouldCompile(BaseException):
    """Not an Exception, so that it passes through numba and the model untouched."""


def _runs_without_compiling(warm_up: Callable[[], None]) -> bool:
    def refuse() -> None:
        raise _WouldCompile

    try:
        with on_compile(refuse):
            warm_up()
    except _WouldCompile:
        return False
    return True
