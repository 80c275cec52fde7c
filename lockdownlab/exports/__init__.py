"""Results and comparisons as files: CSV, Excel and the briefing."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from components.briefing import briefing
from components.report import Document
from lockdownlab import __version__
from lockdownlab.exports.briefing_tabs import with_briefing_tabs
from lockdownlab.exports.spreadsheets import to_csv, to_xlsx
from model.core.errors import InputError

WRITERS: Mapping[str, Callable[[Sequence[Document]], bytes]] = {
    "csv": to_csv,
    "xlsx": to_xlsx,
    "html": lambda documents: briefing(documents, __version__).encode(),
}


def save(documents: Sequence[Document], paths: Mapping[str, Path]) -> None:
    """Write a file of each kind in `paths`."""
    for kind, path in paths.items():
        content = WRITERS[kind](list(map(with_briefing_tabs, documents)) if kind == "html" else documents)
        try:
            path.write_bytes(content)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}. Choose a file in a folder that you can write to.") from None


def file_name(title: str, kind: str) -> str:
    """Only letters, digits and hyphens survive, so that a name can be neither a path nor a header."""
    letters = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    return "-".join(["lockdownlab", *re.findall(r"[a-z0-9]+", letters)])[:80] + f".{kind}"
