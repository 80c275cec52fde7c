"""Fitted and tracked datasets and the uploads that they come from, in one store under one cap.

A dataset's id is a hash of a random secret. The id opens the dataset, and only the secret deletes it, so nobody needs
an account. An upload never changes, and its key says when it came and how much work it is to read.
"""

import hashlib
import logging
import re
import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass

from lockdownlab.config import MEGABYTE, Config
from lockdownlab.jobs.clients import visitor_of
from lockdownlab.storage.datasets import Datasets
from lockdownlab.storage.types import StorageError
from model.core.errors import InputError

log = logging.getLogger(__name__)

FITTED, TRACKED = "fit-", "track-"  # how ids begin
DATASET_ID = re.compile(rf"(?:{FITTED}|{TRACKED})[0-9a-f]{{32}}")
SECRET = re.compile(r"[0-9a-f]{32,64}")
UPLOAD = re.compile(r"upload-(?P<time>[0-9]{1,12})-(?P<size>[0-9]{1,12})-[0-9a-f]{32}")
UPLOAD_HOURS = 2
SWEEP_SECONDS = 60
QUICK_BYTES = MEGABYTE  # The most that a web worker reads itself, as `reading_effort` measures it.
FIT_BYTES = MEGABYTE // 2

SWITCHED_OFF = "This server does not take uploads. Install Lockdown Lab yourself to fit your own data."
EXPIRED = f"Uploads are kept for {UPLOAD_HOURS} hours, and this one has gone. Choose the file again."


def new_secret() -> str:
    return secrets.token_hex(16)


def id_of(secret: object, prefix: str = FITTED) -> str:
    if not (isinstance(secret, str) and SECRET.fullmatch(secret)):
        raise InputError("Only the browser that made or imported a dataset can change it.")
    return prefix + hashlib.sha256(secret.encode()).hexdigest()[:32]


def new_upload_key(content: bytes) -> str:
    from model.data.cells.effort import reading_effort

    return f"upload-{int(time.time())}-{min(reading_effort(content, QUICK_BYTES), 10**12 - 1)}-{new_secret()}"


def upload_size(datasets: Datasets, key: str) -> int:
    """The work of reading it, to compare with `QUICK_BYTES`. Reads nothing. Raises InputError if it has gone."""
    upload, stored = UPLOAD.fullmatch(key), datasets.keys()
    if upload is None or _has_expired(upload) or key not in stored:
        raise InputError(EXPIRED)
    return int(upload["size"])


def fetch_upload(datasets: Datasets, key: str) -> bytes:
    upload = UPLOAD.fullmatch(key)
    content = datasets.get(key) if upload and not _has_expired(upload) else None
    if content is None:
        raise InputError(EXPIRED)
    return content


def _has_expired(upload: re.Match[str]) -> bool:
    return int(upload["time"]) < time.time() - 3600 * UPLOAD_HOURS


@dataclass(frozen=True)
class Library:
    """What visitors may do with the store. The command line is not bound by it.

    `client` says who is asking just now. Whatever is added counts against the server's cap and that visitor's quota,
    as does whatever a submitted task puts in the store that its kind is handed.
    """

    datasets: Datasets
    config: Config
    client: Callable[[], str] = lambda: ""

    def check_open(self) -> None:
        if not self.config.uploads:
            raise InputError(SWITCHED_OFF)

    def check_room(self, size: int) -> None:
        self.check_open()
        self.sweep()
        self._of_visitor().check_room(size)

    def sweep(self) -> None:
        """Remove old uploads. Datasets are never removed."""
        keys = self.datasets.keys()
        for upload in filter(None, map(UPLOAD.fullmatch, keys)):
            if _has_expired(upload):
                self.datasets.delete(upload[0])

    def keep_sweeping(self) -> None:
        """The life of a background process, so that uploads go even if nobody comes, or uploads are switched off."""
        while True:
            try:
                self.sweep()
            except StorageError as error:
                log.warning("Old uploads could not be removed: %s", error.__cause__ or error)
            time.sleep(SWEEP_SECONDS)

    def add_upload(self, content: bytes) -> str:
        return self._add(new_upload_key(content), content)

    def remove_upload(self, key: str) -> None:
        if UPLOAD.fullmatch(key):
            self.datasets.delete(key)

    def add_dataset(self, content: bytes, prefix: str = FITTED) -> str:
        """Gives the secret. `content` has been checked."""
        secret = new_secret()
        self._add(id_of(secret, prefix), content)
        return secret

    def _add(self, key: str, content: bytes) -> str:
        self.check_open()
        self.sweep()
        self._of_visitor().put(key, content)
        return key

    def _of_visitor(self) -> Datasets:
        return self.datasets.for_visitor(visitor_of(self.client()), self.config)
