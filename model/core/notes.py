"""A result's notes. Code that treats one specially finds it by its code, so that its wording is free to change."""

from collections.abc import Iterable, Mapping
from typing import Literal

from typing_extensions import TypedDict

Level = Literal["warning", "info"]
Wordings = Mapping[str, Iterable[str | None]]
UNCODED = "other"
# Codes that mean the same in every model.
HINDSIGHT = "hindsight"  # what really followed
RANGES = "ranges"  # what the ranges cover, and what they leave out


class Note(TypedDict):
    """A `warning` is a reason not to act on the result as it stands. `info` says how the result came about."""

    code: str
    level: Level
    text: str


def warning(code: str, text: str) -> Note:
    return {"code": code, "level": "warning", "text": text}


def info(code: str, text: str) -> Note:
    return {"code": code, "level": "info", "text": text}


def coded(*, warnings: Wordings, info: Wordings) -> list[Note]:
    """Notes from their texts by code, in order, warnings first. A text that is None or empty gives no note."""
    levels: dict[Level, Wordings] = {"warning": warnings, "info": info}
    return [
        {"code": code, "level": level, "text": text}
        for level, wordings in levels.items()
        for code, found in wordings.items()
        for text in found
        if text
    ]


def texts(notes: Iterable[Note], level: Level | None = None) -> list[str]:
    """The words of all the notes, or of those at one level."""
    return [note["text"] for note in notes if level in (None, note["level"])]
