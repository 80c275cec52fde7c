"""What each back end provides. Only bytes are stored, and every method may raise `StorageError`."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol, TypeVar

Answer = TypeVar("Answer")

# No one entry may take more than this share of the cache, or storing it could evict it.
LARGEST_SHARE = 1 / 16
# The least that an entry takes of its owner's share, which so bounds their number too.
LEAST_CHARGE = 32 * 1024


class NoRoomError(RuntimeError):
    """The server cannot take this now, though it may later. The message is for users."""


class StorageError(NoRoomError):
    """The disk is full or unwritable, or Redis does not answer."""

    def __init__(self, message: str = "") -> None:
        super().__init__(
            message
            or "The server cannot use its storage, which may be full or out of reach. "
            "Try again later, or ask whoever runs it to check."
        )


class FullError(StorageError):
    """The storage answers, or would, but has no room."""


class UnreachableError(StorageError):
    """Redis does not answer, as while it restarts."""


class Rows(Protocol):
    """The job table, inside a transaction.

    No other transaction comes between this one and the rows that it writes, or gets by name. Those that it has only
    found with `keys` may change meanwhile, so a decision that rests on their number needs `admit`.
    """

    def get(self, key: str) -> bytes | None: ...
    def put(self, key: str, value: bytes) -> None: ...
    def delete(self, key: str) -> None: ...
    def keys(self, prefix: str) -> list[str]: ...
    def count(self, prefix: str) -> int:
        """Cheaper than `keys`. It may leave out this transaction's own changes."""

    def admit(self, places: int) -> None:
        """Take one of the `places` that were free when this transaction began, unless others have taken them all."""

    def now(self) -> float:
        """Seconds, on a clock that all users of the table share."""


class Table(Protocol):
    """Small records that are never evicted."""

    def read(self, look: Callable[[Rows], Answer]) -> Answer:
        """Look without locking."""

    def change(self, edit: Callable[[Rows], Answer]) -> Answer:
        """Apply all of `edit` or none of it. It is called again, a limited number of times, if others got in first."""


class Cache(Protocol):
    """Bounded in size: the entries used longest ago make way."""

    limit: int

    def get(self, key: str) -> bytes | None: ...
    def put(self, key: str, value: bytes) -> None: ...


@dataclass(frozen=True, kw_only=True)
class Room:
    """The bytes that a shelf may hold: in all, and of `owner`'s. With no `owner`, none is recorded."""

    total: int
    owner: str = ""
    share: int = 0


Full = Literal["total", "share"]


class Shelf(Protocol):
    """Durable, and never evicted."""

    def get(self, key: str) -> bytes | None: ...
    def put(self, key: str, value: bytes) -> None: ...
    def delete(self, key: str) -> None: ...
    def keys(self) -> list[str]: ...
    def total_size(self) -> int: ...

    def put_within(self, key: str, value: bytes, room: Room) -> Full | None:
        """Measure and store in one step, or say which limit that would pass."""

    def lacks(self, size: int, room: Room) -> Full | None:
        """Which limit `size` more bytes would pass, if any."""


@dataclass(frozen=True, kw_only=True)
class Storage:
    table: Table
    cache: Cache
    shelf: Shelf


def seal(key: str, value: bytes) -> bytes:
    """`value` behind a checksum, which also ties it to its key."""
    return _checksum(key, value) + value


def unseal(key: str, sealed: bytes | None) -> bytes | None:
    """The value, or None if it is missing or damaged."""
    if sealed is None:
        return None
    checksum, value = sealed[:32], sealed[32:]
    return value if checksum == _checksum(key, value) else None


def _checksum(key: str, value: bytes) -> bytes:
    digest = hashlib.sha256(key.encode() + b"\0")
    digest.update(value)
    return digest.digest()
