"""Where the `limits` library keeps its counts, so that all web workers and hosts share them."""

import time
from pathlib import Path

import diskcache
from limits.storage import RedisStorage, Storage

from lockdownlab.config import Config
from lockdownlab.storage.disk import Database
from lockdownlab.storage.types import StorageError


def open_counters(config: Config) -> Storage:
    """Its methods raise `limits.errors.StorageError`."""
    if not config.broker_url:
        return DiskCounters(config.home / "rates")
    from lockdownlab.storage.redis_connection import connect

    return RedisStorage(config.broker_url, connection_pool=connect(config).connection_pool, wrap_exceptions=True)


class DiskCounters(Storage):
    """Without a service, the library itself can count only inside one process."""

    def __init__(self, folder: Path) -> None:
        super().__init__(wrap_exceptions=True)
        self._database = Database(folder, eviction_policy="none")

    @property
    def base_exceptions(self) -> type[Exception]:
        return StorageError

    def incr(self, key: str, expiry: int, amount: int = 1) -> int:
        def add(cache: diskcache.Cache) -> int:
            with cache.transact():
                count, until = _read(cache, key)
                cache.set(key, b"%d" % (count + amount), expire=until - time.time() if count else expiry)
            return count + amount

        return self._database.use(add)

    def get(self, key: str) -> int:
        return self._database.use(lambda cache: _read(cache, key))[0]

    def get_expiry(self, key: str) -> float:
        return self._database.use(lambda cache: _read(cache, key))[1]

    def check(self) -> bool:
        return self.get("") == 0

    def reset(self) -> int:
        return int(self._database.use(lambda cache: cache.clear()))

    def clear(self, key: str) -> None:
        self._database.use(lambda cache: cache.delete(key))


def _read(cache: diskcache.Cache, key: str) -> tuple[int, float]:
    """The count, and when it lapses."""
    value, until = cache.get(key, b"", expire_time=True)
    return (int(value), until) if value.isdigit() and until else (0, time.time())
