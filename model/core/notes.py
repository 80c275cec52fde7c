"""A result's notes. Code that treats one specially finds it by its code, so that its wording is free to change."""

from collections.abc import Iterable
from typing import Literal

from typing_extensions import TypedDict

Level = Literal["warning", "info"]
UNCODED = "other"


class Note(TypedDict):
    """A `warning` is a reason not to act on the result as it stands. `info` says how the result came about."""

    code: str
    level: Level
    text: str


def warning(code: str, text: str) -> Note:
    return {"code": code, "level": "warning", "text": text}


def info(code: str, text: str) -> Note:
    return {"code": code, "level": "info", "text": text}


def texts(notes: Iterable[Note], level: Level | None = None) -> list[str]:
    """The words of all the notes, or of those at one level."""
    return [note["text"] for note in notes if level in (None, note["level"])]
