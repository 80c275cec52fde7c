"""Reading and writing `precomputed/`, and its manifest of how each file was made."""

import hashlib
import io
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

FOLDER = Path(__file__).resolve().parents[2] / "precomputed"
MANIFEST = "manifest.json"
PAPERS = "papers.json"


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """How a shipped file was made. `sources` are paths inside the data folder."""

    method: str
    sources: tuple[str, ...]
    credit: str
    seed: int | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)


@cache
def read_json(name: str) -> Any:
    """A shipped JSON file, shared between callers: do not change it."""
    return json.loads((FOLDER / name).read_bytes())


@cache
def read_arrays(name: str) -> Mapping[str, NDArray[Any]]:
    """A shipped `.npz` file, shared between callers: do not change it."""
    with np.load(FOLDER / name, allow_pickle=False) as arrays:
        return dict(arrays)


def write_json(out: Path, name: str, data: Any, provenance: Provenance) -> None:
    write_bytes(out, name, json.dumps(data, allow_nan=False, separators=(",", ":")).encode() + b"\n", provenance)


def write_arrays(out: Path, name: str, arrays: Mapping[str, NDArray[Any]], provenance: Provenance) -> None:
    buffer = io.BytesIO()
    np.savez_compressed(buffer, allow_pickle=False, **arrays)
    write_bytes(out, name, buffer.getvalue(), provenance)


def write_bytes(out: Path, name: str, content: bytes, provenance: Provenance) -> None:
    """Write `out/name`, and enter it in the manifest."""
    (out / name).parent.mkdir(parents=True, exist_ok=True)
    (out / name).write_bytes(content)
    manifest = out / MANIFEST
    entries = json.loads(manifest.read_bytes()) if manifest.exists() else {}
    entries[name] = asdict(provenance) | {"sha256": hashlib.sha256(content).hexdigest()}
    manifest.write_text(json.dumps(entries, indent=1, sort_keys=True) + "\n")
