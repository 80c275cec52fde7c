"""Storage in `LOCKDOWNLAB_HOME`: diskcache for jobs and results, and plain files for datasets."""

import errno
import logging
import os
import shutil
import sqlite3
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import DBNAME, MODE_BINARY, MODE_RAW

from lockdownlab.config import MEGABYTE, Config
from lockdownlab.storage.types import LEAST_CHARGE, Answer, Full, FullError, Room, Rows, Storage, StorageError

log = logging.getLogger(__name__)

DISK_FULL = "The server's storage may be full: its disk takes no more writes. Whoever runs it must make room."


def disk_storage(config: Config) -> Storage:
    return Storage(
        table=DiskTable(config.home / "jobs"),
        cache=DiskCache(config.home / "results", config.cache_mb * MEGABYTE),
        shelf=FolderShelf(config.home / "datasets"),
    )


def private_folder(folder: Path) -> Path:
    """Make a folder inside the home folder that only this user can enter."""
    home = folder.parent
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not any(home.iterdir()):  # A home that holds other things is not ours to lock.
        with suppress(PermissionError):
            home.chmod(0o700)
    folder.mkdir(mode=0o700, exist_ok=True)
    folder.chmod(0o700)
    return folder


class BytesOnly(diskcache.Disk):
    """diskcache unpickles whatever a row asks it to, which would let a planted row run code (CVE-2025-69872)."""

    def put(self, key: Any) -> Any:
        if type(key) is not str:
            raise TypeError("Keys are text.")
        return super().put(key)

    def get(self, key: Any, raw: bool) -> str:
        return key if raw and type(key) is str else ""

    def store(self, value: Any, read: bool, key: Any = None) -> Any:
        if type(value) is not bytes:
            raise TypeError("Only bytes are stored.")
        return super().store(value, read, key)

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> bytes:
        """Anything unexpected reads as empty, which no checksum matches."""
        if (mode == MODE_RAW and type(value) is bytes) or (mode == MODE_BINARY and filename):
            return bytes(super().fetch(mode, filename, value, read))
        return b""

    def _write(self, full_path: str, *content: Any) -> int:
        try:
            return int(super()._write(full_path, *content))
        except OSError:  # Half a file would keep a full disk full.
            Path(full_path).unlink(missing_ok=True)
            raise


class Database:
    """A diskcache that opens on first use, survives forks, and starts again if its file is damaged or removed."""

    def __init__(self, folder: Path, **settings: Any) -> None:
        self._folder = folder
        self._settings = settings
        self._cache: diskcache.Cache | None = None
        self._inode: int | None = None
        self._opening = threading.Lock()
        _DATABASES.add(self)

    def use(self, work: Callable[[diskcache.Cache], Answer]) -> Answer:
        with _storage_errors():
            try:
                return work(self._open())
            except sqlite3.DatabaseError as error:
                if _sqlite_code(error) not in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                    raise
                self._discard()
                return work(self._open())

    def disconnect(self) -> None:
        """Close this thread's connection. The next use opens another."""
        if self._cache is not None:
            self._cache.close()

    def _current_inode(self) -> int | None:
        try:
            return (self._folder / DBNAME).stat().st_ino
        except FileNotFoundError:
            return None

    def _open(self) -> diskcache.Cache:
        with self._opening:
            if self._cache is None or self._inode != self._current_inode():
                self.disconnect()
                self._cache = None
                self._inode = self._current_inode()
                # Without mmap, a damaged file is an error and not a bus fault.
                self._cache = diskcache.Cache(
                    private_folder(self._folder), timeout=10, disk=BytesOnly, sqlite_mmap_size=0, **self._settings
                )
                self._inode = self._current_inode()
            return self._cache

    def _discard(self) -> None:
        with self._opening:
            if self._inode == self._current_inode():  # Otherwise another process has replaced it already.
                log.warning("The database in %s is damaged. Starting an empty one.", self._folder)
                shutil.rmtree(self._folder, ignore_errors=True)
            self.disconnect()
            self._cache = None


_DATABASES: weakref.WeakSet[Database] = weakref.WeakSet()


def _disconnect_all() -> None:
    for database in _DATABASES:
        database.disconnect()


# SQLite's locks go wrong in a child that inherits an open connection.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_disconnect_all)


def _sqlite_code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


@contextmanager
def _storage_errors() -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error, diskcache.Timeout) as error:
        # SQLite calls it an I/O error when there is no room for the index of its log.
        if getattr(error, "errno", 0) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or _sqlite_code(error) in (
            sqlite3.SQLITE_FULL,
            sqlite3.SQLITE_IOERR,
        ):
            raise FullError(DISK_FULL) from error
        raise StorageError from error


class _DiskRows:
    def __init__(self, cache: diskcache.Cache) -> None:
        self._cache = cache

    def get(self, key: str) -> bytes | None:
        value: bytes | None = self._cache.get(key)
        return value

    def put(self, key: str, value: bytes) -> None:
        self._cache.set(key, value)

    def delete(self, key: str) -> None:
        self._cache.delete(key)

    def keys(self, prefix: str) -> list[str]:
        ordered = takewhile(lambda key: key[: len(prefix)] <= prefix, self._cache.iterkeys())
        return [key for key in ordered if key.startswith(prefix)]

    def count(self, prefix: str) -> int:
        return len(self.keys(prefix))

    def admit(self, places: int) -> None:
        """Transactions on the disk take turns."""

    def now(self) -> float:
        return time.time()


class DiskTable:
    def __init__(self, folder: Path) -> None:
        # Values stay inside the database, because a transaction cannot roll a file back.
        self._database = Database(folder, eviction_policy="none", disk_min_file_size=2**30)

    def read(self, look: Callable[[Rows], Answer]) -> Answer:
        return self._database.use(lambda cache: look(_DiskRows(cache)))

    def change(self, edit: Callable[[Rows], Answer]) -> Answer:
        def transact(cache: diskcache.Cache) -> Answer:
            with cache.transact():
                return edit(_DiskRows(cache))

        return self._database.use(transact)


class DiskCache:
    def __init__(self, folder: Path, limit: int) -> None:
        self.limit = limit
        self._database = Database(folder, eviction_policy="least-recently-used", size_limit=limit)

    def get(self, key: str) -> bytes | None:
        value: bytes | None = self._database.use(lambda cache: cache.get(key))
        return value

    def put(self, key: str, value: bytes) -> None:
        def store(cache: diskcache.Cache) -> None:
            cache.set(key, value)
            if cache.volume() > self.limit:  # `set` evicts ten entries at most.
                cache.cull()

        self._database.use(store)


class FolderShelf:
    """One file for each key, so that damage to one loses no other, and a backup is a copy of the folder.

    An empty file `.OWNER@KEY` says whose share a key counts against.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def get(self, key: str) -> bytes | None:
        with _storage_errors():
            try:
                return (self._folder / key).read_bytes()
            except FileNotFoundError:
                return None

    def put(self, key: str, value: bytes) -> None:
        with _storage_errors():
            descriptor, draft = tempfile.mkstemp(prefix=".", dir=private_folder(self._folder))
            try:
                with os.fdopen(descriptor, "wb") as file:
                    file.write(value)
                    file.flush()
                    os.fsync(descriptor)
                Path(draft).replace(self._folder / key)
            finally:
                Path(draft).unlink(missing_ok=True)

    def delete(self, key: str) -> None:
        with _storage_errors():
            for path in (self._folder / key, *self._folder.glob(f".*@{key}")):
                path.unlink(missing_ok=True)

    def keys(self) -> list[str]:
        with _storage_errors():
            return [path.name for path in self._folder.glob("[!.]*")]

    def total_size(self) -> int:
        return sum(self._sizes().values())

    def put_within(self, key: str, value: bytes, room: Room) -> Full | None:
        with _storage_errors(), _locked(private_folder(self._folder)):
            full = self.lacks(len(value), room, replacing=key)
            if full is None:
                self.put(key, value)
                if room.owner:
                    (self._folder / f".{room.owner}@{key}").touch()
            return full

    def lacks(self, size: int, room: Room, replacing: str = "") -> Full | None:
        sizes = self._sizes()
        sizes.pop(replacing, None)
        if room.owner:
            with _storage_errors():
                own = [mark.name.partition("@")[2] for mark in self._folder.glob(f".{room.owner}@*")]
            if sum(max(it, LEAST_CHARGE) for it in (size, *(sizes[key] for key in own if key in sizes))) > room.share:
                return "share"
        return "total" if sum(sizes.values()) + size > room.total else None

    def _sizes(self) -> dict[str, int]:
        sizes = {}
        for key in self.keys():
            with _storage_errors(), suppress(FileNotFoundError):
                sizes[key] = (self._folder / key).stat().st_size
        return sizes


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    import fcntl  # Windows has none, but runs no server either.

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
