"""The result cache. It never gives a result that is damaged, from other code, or from a dataset that has gone."""

import hashlib
import math
from collections.abc import Iterable, Mapping
from typing import Any

import orjson

from lockdownlab.storage.datasets import Datasets
from lockdownlab.storage.types import LARGEST_SHARE, Cache, StorageError, seal, unseal
from model.core.errors import OVERFLOWED, InputError, SolveError


def encode(result: Mapping[str, Any]) -> bytes:
    if not _is_finite(result):  # orjson would write NaN as null, and a failed solve would pass for an answer.
        raise SolveError(OVERFLOWED)
    return orjson.dumps(result, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS)


def _is_finite(data: Any) -> bool:
    if isinstance(data, dict):
        return all(map(_is_finite, data.values()))
    if isinstance(data, list | tuple):
        try:
            return all(map(math.isfinite, data))
        except TypeError:
            return all(map(_is_finite, data))
    return not isinstance(data, float) or math.isfinite(data)


def dataset_digests(datasets: Datasets, keys: Iterable[str]) -> dict[str, str]:
    """Raises InputError if one is missing."""
    return {key: hashlib.sha256(datasets.fetch(key)).hexdigest() for key in keys}


class Results:
    """An entry is a line that names the datasets behind the result, then the result's JSON."""

    def __init__(self, cache: Cache, datasets: Datasets, version: str) -> None:
        self._cache = cache
        self._datasets = datasets
        self._version = version

    def get(self, job_id: str) -> bytes | None:
        key = f"{self._version}:{job_id}"
        try:
            entry = unseal(key, self._cache.get(key))
            if entry is None:
                return None
            header, _, result = entry.partition(b"\n")
            used = orjson.loads(header)
            return result if dataset_digests(self._datasets, used) == used else None
        except (InputError, StorageError):
            return None

    def put(self, job_id: str, result: bytes, digests: Mapping[str, str]) -> None:
        if len(result) > self._cache.limit * LARGEST_SHARE:
            raise StorageError("The result is too large for this server's cache. Raise LOCKDOWNLAB_CACHE_MB.")
        key = f"{self._version}:{job_id}"
        self._cache.put(key, seal(key, orjson.dumps(digests) + b"\n" + result))
