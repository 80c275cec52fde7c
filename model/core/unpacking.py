"""The one guard on packed files: datasets, workbooks and Parquet. A few kilobytes of any can claim gigabytes.

Each format states how large its parts are. Those sizes are admitted before anything is unpacked, and no more than they
state is ever unpacked.
"""

import copy
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from model.core.errors import InputError

ZIP_START = b"PK\x03\x04"
MOST_PARTS = 10_000
PIECE_BYTES = 2**20


@dataclass(frozen=True, kw_only=True)
class Guard:
    """One format's limit, and its words for a refusal. `too_large` may name the `{size}` and the `{limit}`, in MB."""

    most_bytes: int
    too_large: str
    damaged: str

    def admit(self, unpacked: int) -> None:
        if unpacked > self.most_bytes:
            raise InputError(self.too_large.format(size=f"{-(-unpacked >> 20):,}", limit=self.most_bytes >> 20))

    def require(self, holds: Any) -> None:
        if not holds:
            raise InputError(self.damaged)

    @contextmanager
    def decoding(self) -> Iterator[None]:
        """Around a library, which may fail on bad bytes in a dozen ways."""
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in a parser is no Exception.
            raise InputError(self.damaged) from error


class Zip:
    """The only way in which we read a ZIP. Raises InputError."""

    def __init__(self, content: bytes, guard: Guard) -> None:
        self._guard = guard
        guard.require(content.count(b"PK\x01\x02") <= MOST_PARTS)  # The index alone would take seconds.
        with guard.decoding():
            self._file = zipfile.ZipFile(io.BytesIO(content))
        self.parts = self._file.infolist()
        self.unpacked = sum(part.file_size for part in self.parts)
        guard.admit(self.unpacked)
        # zipfile unpacks the other methods whole, however little is asked for.
        guard.require(all(part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in self.parts))

    def pieces(self, part: zipfile.ZipInfo) -> Iterator[bytes]:
        """Reading to the end proves the stated size, so that another library can be trusted with the file."""
        probe, left = copy.copy(part), part.file_size
        probe.file_size += 1  # zipfile would stop at the stated size, and hide that the part goes on.
        with self._guard.decoding():
            stream = self._file.open(probe)
        with stream:
            while True:
                with self._guard.decoding():
                    piece = stream.read(PIECE_BYTES)
                left -= len(piece)
                self._guard.require(left >= 0 if piece else left == 0)
                if not piece:
                    return
                yield piece
