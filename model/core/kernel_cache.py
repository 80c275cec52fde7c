"""numba's cache of machine code, made to outlast a power cut and a full disk. It builds on numba's internals."""

import hashlib
import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

log = logging.getLogger(__name__)

CHECKSUM_BYTES = 32


class KernelCache(FunctionCache):
    """What is damaged is compiled again, and what cannot be saved runs all the same.

    Raises RuntimeError if no folder is writable.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(self._cache_path, self._impl.filename_base, self._impl.locator.get_source_stamp())

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError as error:
            _warn_once(error.strerror)
            with suppress(OSError):  # It is saved first, and may now name an older file of other code.
                Path(self._cache_file._index_path).unlink()


class _Files(IndexDataCacheFile):
    """Each ends in a checksum, since damaged machine code would be loaded and run."""

    def _dump(self, obj: Any) -> bytes:
        content: bytes = super()._dump(obj)
        return content + hashlib.sha256(content).digest()

    def _load_data(self, name: str) -> Any:
        content = Path(self._data_path(name)).read_bytes()
        is_sound = hashlib.sha256(content[:-CHECKSUM_BYTES]).digest() == content[-CHECKSUM_BYTES:]
        return pickle.loads(content) if is_sound else None

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # Unpickling bad bytes can raise anything.
            return {}


@cache
def _warn_once(reason: str | None) -> None:
    log.warning("The compiled models could not be saved (%s), so the next start will compile them again.", reason)
