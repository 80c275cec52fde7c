"""Fitted datasets and the uploads that they come from, in one store under one cap.

A dataset's id is a hash of a random secret. The id opens the dataset, and only the secret deletes it, so no record of
owners is needed.
"""

import hashlib
import re
import secrets
import time
from dataclasses import dataclass

from lockdownlab.config import MEGABYTE, Config
from lockdownlab.storage.datasets import Datasets
from model.errors import InputError

DATASET_ID = re.compile(r"fit-[0-9a-f]{32}")
SECRET = re.compile(r"[0-9a-f]{32,64}")
UPLOAD = re.compile(r"upload-([0-9]{1,12})-[0-9a-f]{32}")
UPLOAD_HOURS = 2
FIT_BYTES = MEGABYTE // 2

SWITCHED_OFF = "This server does not take uploads. Install Lockdown Lab yourself to fit your own data."
EXPIRED = f"Uploads are kept for {UPLOAD_HOURS} hours, and this one has gone. Choose the file again."
FULL = "This server has no room for more data. Delete a dataset that you no longer need, or ask whoever runs it."


def new_secret() -> str:
    return secrets.token_hex(16)


def id_of(secret: object) -> str:
    if not (isinstance(secret, str) and SECRET.fullmatch(secret)):
        raise InputError("Only the browser that fitted or imported a dataset can change it.")
    return "fit-" + hashlib.sha256(secret.encode()).hexdigest()[:32]


def fetch_upload(datasets: Datasets, key: str) -> bytes:
    content = datasets.get(key) if UPLOAD.fullmatch(key) else None
    if content is None:
        raise InputError(EXPIRED)
    return content


@dataclass(frozen=True)
class Library:
    """What visitors may do with the store. The command line is not bound by it."""

    datasets: Datasets
    config: Config

    def check_open(self) -> None:
        if not self.config.uploads:
            raise InputError(SWITCHED_OFF)

    def check_room(self, size: int) -> None:
        self.check_open()
        self.sweep()
        if self.datasets.total_size() + size > self.config.datasets_mb * MEGABYTE:
            raise InputError(FULL)

    def sweep(self) -> None:
        """Remove old uploads. Datasets are never removed."""
        keys = self.datasets.keys()
        for upload in filter(None, map(UPLOAD.fullmatch, keys)):
            if int(upload[1]) < time.time() - 3600 * UPLOAD_HOURS:
                self.datasets.delete(upload[0])

    def add_upload(self, content: bytes) -> str:
        return self._add(f"upload-{int(time.time())}-{new_secret()}", content)

    def remove_upload(self, key: str) -> None:
        if UPLOAD.fullmatch(key):
            self.datasets.delete(key)

    def add_dataset(self, content: bytes) -> str:
        """Gives the secret. `content` has been checked."""
        secret = new_secret()
        self._add(id_of(secret), content)
        return secret

    def _add(self, key: str, content: bytes) -> str:
        self.check_room(len(content))
        self.datasets.put(key, content)
        if self.datasets.total_size() > self.config.datasets_mb * MEGABYTE:  # Another request got in first.
            self.datasets.delete(key)
            raise InputError(FULL)
        return key
