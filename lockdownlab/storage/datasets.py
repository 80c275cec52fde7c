"""Users' datasets: bytes by key, kept apart from the result cache and never evicted."""

import re

from lockdownlab.config import MEGABYTE, Config
from lockdownlab.storage.types import Full, Room, Shelf, seal, unseal
from model.core.errors import InputError

KEY = re.compile(r"[A-Za-z0-9_-][A-Za-z0-9._-]{0,199}")
FULL = "This server has no room for more data. Delete a dataset that you no longer need, or ask whoever runs it."
OVER_QUOTA = (
    "There is no room for this in the {mb} MB that this server keeps for each network address. "
    "Remove an upload, or delete a dataset that you no longer need."
)


class Datasets:
    """A key is up to 200 letters, digits, `-`, `_` and `.`. Nothing is ever stored under any other."""

    def __init__(self, shelf: Shelf, room: Room | None = None) -> None:
        self._shelf = shelf
        self._room = room

    def for_visitor(self, visitor: str, config: Config) -> "Datasets":
        """The same store, in which `put` keeps to the server's cap and to this visitor's quota."""
        owner = visitor if config.visitor_mb else ""
        room = Room(total=config.datasets_mb * MEGABYTE, owner=owner, share=config.visitor_mb * MEGABYTE)
        return Datasets(self._shelf, room)

    def check_room(self, size: int) -> None:
        """Refuse early what `put` would refuse. This reserves nothing."""
        if self._room:
            _refuse(self._shelf.lacks(size, self._room), self._room)

    def put(self, key: str, content: bytes) -> None:
        if not KEY.fullmatch(key):
            raise ValueError(f"{key!r} cannot be a dataset's key.")
        if self._room:
            _refuse(self._shelf.put_within(key, seal(key, content), self._room), self._room)
        else:
            self._shelf.put(key, seal(key, content))

    def get(self, key: str) -> bytes | None:
        sealed = self._shelf.get(key) if KEY.fullmatch(key) else None
        content = unseal(key, sealed)
        if sealed is not None and content is None:
            raise InputError("dataset: the stored copy is damaged. Import or fit it again.", field="dataset")
        return content

    def is_sound(self, key: str) -> bool:
        """False if it is missing or damaged."""
        return bool(KEY.fullmatch(key)) and unseal(key, self._shelf.get(key)) is not None

    def fetch(self, key: str) -> bytes:
        """As `Context.fetch_dataset`."""
        content = self.get(key)
        if content is None:
            raise InputError(
                "dataset: there is no such dataset here, or it was deleted. Choose a built-in one, or fit your own.",
                field="dataset",
            )
        return content

    def delete(self, key: str) -> None:
        if KEY.fullmatch(key):
            self._shelf.delete(key)

    def keys(self) -> list[str]:
        return sorted(filter(KEY.fullmatch, self._shelf.keys()))

    def total_size(self) -> int:
        """Bytes as stored: each dataset's length and a 32-byte checksum."""
        return self._shelf.total_size()


def _refuse(full: Full | None, room: Room) -> None:
    if full:
        raise InputError(FULL if full == "total" else OVER_QUOTA.format(mb=room.share // MEGABYTE))
