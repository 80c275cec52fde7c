"""Users' datasets: bytes by key, kept apart from the result cache and never evicted."""

import re

from lockdownlab.storage.types import Shelf, seal, unseal
from model.core.errors import InputError

KEY = re.compile(r"[A-Za-z0-9_-][A-Za-z0-9._-]{0,199}")


class Datasets:
    """A key is up to 200 letters, digits, `-`, `_` and `.`. Nothing is ever stored under any other."""

    def __init__(self, shelf: Shelf) -> None:
        self._shelf = shelf

    def put(self, key: str, content: bytes) -> None:
        if not KEY.fullmatch(key):
            raise ValueError(f"{key!r} cannot be a dataset's key.")
        self._shelf.put(key, seal(key, content))

    def get(self, key: str) -> bytes | None:
        sealed = self._shelf.get(key) if KEY.fullmatch(key) else None
        content = unseal(key, sealed)
        if sealed is not None and content is None:
            raise InputError("dataset: the stored copy is damaged. Import or fit it again.", field="dataset")
        return content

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
