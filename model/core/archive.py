"""How datasets are stored: an `.npz` of plain arrays, one of which is a JSON header with a version.

People exchange these files, so nothing in one is trusted. Only three things call a file damaged: a library that cannot
decode it, a header that fails its model, and `require`. Any other exception is a bug of ours, and passes through.
"""

import io
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, ConfigDict, ValidationError

from model.core.errors import InputError
from model.core.unpacking import Guard, Zip

MOST_BYTES = 8 * 2**20  # packed or unpacked
FIRST_KIND = "mobility"  # Its files were released with no `kind`, and still have none.
DAMAGED = "dataset: it is damaged, or is no fitted dataset. Export it, or fit it, again."
GUARD = Guard(most_bytes=MOST_BYTES, too_large=DAMAGED, damaged=DAMAGED)


class DamagedError(InputError):
    def __init__(self, message: str = DAMAGED) -> None:
        super().__init__(message, field="dataset")


def require(holds: Any) -> None:
    """Refuse the file that is being read unless this holds."""
    if not holds:
        raise DamagedError


class Checked(BaseModel):
    """The base of a header's model, and of its parts."""

    model_config = ConfigDict(allow_inf_nan=False, str_max_length=4000)


Model = TypeVar("Model", bound=Checked)


@dataclass(frozen=True, eq=False)
class Archive:
    """What a file holds, as yet unchecked. Read it through these methods, in migrations too."""

    header: Mapping[str, Any]
    arrays: Mapping[str, NDArray[Any]]

    @property
    def kind(self) -> str:
        kind = self.header.get("kind", FIRST_KIND)
        require(isinstance(kind, str))
        return str(kind)

    def header_as(self, model: type[Model]) -> Model:
        try:
            return model.model_validate(self.header)
        except ValidationError:
            raise DamagedError from None

    def array(
        self, name: str, shape: tuple[int | range, ...], low: ArrayLike, high: ArrayLike, *, gaps: bool = False
    ) -> NDArray[np.float64]:
        """Numbers from `low` to `high`, or NaN if there may be `gaps`. An axis has one length, or any in a range."""
        require(name in self.arrays)
        stored = self.arrays[name]
        require(stored.dtype.kind in "fiu" and stored.ndim == len(shape))
        for length, allowed in zip(stored.shape, shape, strict=True):
            require(length in allowed if isinstance(allowed, range) else length == allowed)
        values = stored.astype(np.float64)
        require((((values >= np.asarray(low)) & (values <= np.asarray(high))) | (np.isnan(values) & gaps)).all())
        return values


@dataclass(frozen=True, kw_only=True)
class Format:
    """One kind of dataset. The first of `migrations` turns version 1 into version 2, and so on to the current one."""

    kind: str
    migrations: tuple[Callable[[Archive], Archive], ...] = ()

    @property
    def version(self) -> int:
        return len(self.migrations) + 1

    def pack(self, header: Mapping[str, Any], arrays: Mapping[str, Any]) -> bytes:
        """The same header and arrays always give the same bytes."""
        kind = {} if self.kind == FIRST_KIND else {"kind": self.kind}
        text = json.dumps({"version": self.version, **kind, **header}, allow_nan=False)
        buffer = io.BytesIO()
        np.savez_compressed(buffer, allow_pickle=False, header=np.frombuffer(text.encode(), dtype=np.uint8), **arrays)
        return buffer.getvalue()

    def unpack(self, content: bytes) -> Archive:
        """The file in the current version's form, or an `InputError`."""
        archive = read(content)
        if archive.kind != self.kind:
            raise InputError(
                f"dataset: it was made for another model, not for {self.kind}. Choose a dataset made for this one.",
                field="dataset",
            )
        version = archive.header.get("version", 0)
        require(type(version) is int and version >= 1)
        if version > self.version:
            raise InputError("dataset: a later release of Lockdown Lab made it. Upgrade to open it.", field="dataset")
        for migrate in self.migrations[version - 1 :]:
            archive = migrate(archive)
        return archive


def read(content: bytes) -> Archive:
    """A file of any kind and version, as it was stored."""
    require(len(content) <= MOST_BYTES)
    try:
        zipped = Zip(content, GUARD)
        files = {part.filename.removesuffix(".npy"): io.BytesIO(b"".join(zipped.pieces(part))) for part in zipped.parts}
    except InputError:
        raise DamagedError from None
    # A damaged length in the zip's directory turns the entries after it into a comment.
    require(not any(part.comment for part in zipped.parts))
    arrays = {name: _decoded(np.lib.format.read_array, file, allow_pickle=False) for name, file in files.items()}
    require("header" in arrays)
    header = _decoded(json.loads, arrays.pop("header").tobytes())
    require(isinstance(header, dict))
    return Archive(header, arrays)


def _decoded(decode: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """One call to a library, which may fail on bad bytes in a dozen ways. None of our code runs inside it."""
    try:
        return decode(*arguments, **options)
    except Exception:
        raise DamagedError from None
