"""Rebuilding `precomputed/`, and the table of the papers' figures beside ours."""

import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from model.catalogue import MODEL_NAMES, PUBLISHED, load_model
from model.core import shipped
from model.core.context import Context
from model.core.definition import Model, PaperRow
from model.core.errors import InputError
from model.core.shipped import PAPERS

PROVENANCE = shipped.Provenance(
    method="Each model's figures as `lockdownlab reproduce --data` gives them, from the other files in this folder.",
    sources=(),
    credit="The figures under `paper` are the authors' own; the Methods page cites each paper.",
)


def choose_models(names: Sequence[str] | None) -> dict[str, Model]:
    return {name: load_model(name) for name in names or MODEL_NAMES}


def check_folders(data: Path | None, out: Path | None = None) -> None:
    if data and not data.is_dir():
        raise InputError(f"--data: {data} is not a folder. Give the folder that holds the raw data.")
    if out:
        nearest = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
        if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
            raise InputError(f"--out: {out} cannot be written to. Give another folder.")


@contextmanager
def naming_missing_data(data: Path | None) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        if not (data and error.filename and Path(error.filename).resolve().is_relative_to(data.resolve())):
            raise
        raise InputError(f"--data: {error.filename} is missing. Give the folder that holds all the raw data.") from None


def rebuild(name: str, model: Model, data: Path, out: Path, context: Context) -> None:
    """Write one model's shipped files, then its rows of `papers.json` as those files give them."""
    model.precompute(data, out, context.part(0.0, 0.9))
    with _reading_from(out):
        model.hindsight(data, out)
        rows = model.reproduce(data, context.part(0.9, 1.0))
    tables = _stored_tables(out) | {name: [asdict(row) for row in rows]}
    shipped.write_json(out, PAPERS, {name: tables[name] for name in PUBLISHED if name in tables}, PROVENANCE)


def compare(name: str, model: Model, data: Path | None, context: Context) -> list[PaperRow]:
    """Without the raw data, rows that the model cannot give come from `papers.json`, marked as precomputed."""
    rows = model.reproduce(data, context)
    if data:
        return rows
    stored = [PaperRow(**row) for row in _stored_tables(shipped.FOLDER).get(name, [])]
    merged = []
    for old in stored:
        fresh = next((row for row in rows if row.quantity == old.quantity), None)
        merged.append(fresh or replace(old, precomputed=True))
        if fresh:
            rows.remove(fresh)
    return merged + rows


def _stored_tables(folder: Path) -> dict[str, list[dict[str, Any]]]:
    return dict(json.loads((folder / PAPERS).read_bytes())) if (folder / PAPERS).exists() else {}


@contextmanager
def _reading_from(folder: Path) -> Iterator[None]:
    """Make the models read their shipped files afresh from `folder`."""

    def point_at(target: Path) -> None:
        shipped.FOLDER = target
        modules = [module for name, module in sys.modules.items() if name.startswith("model.")]
        for member in [member for module in modules for member in vars(module).values()]:
            if hasattr(type(member), "cache_clear"):  # Models cache what they derive from the files, too.
                member.cache_clear()

    installed = shipped.FOLDER
    point_at(folder)
    try:
        yield
    finally:
        point_at(installed)
