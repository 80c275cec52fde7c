"""How a message names settings, written and read here alone. It is plain text, because datasets store their notes.

A message may begin with its subject and a colon. Within it, a setting is `key` or `key = value` in backquotes, as a
dataset file spells it, and its flag may follow in brackets.
"""

import datetime
import json
import re
import shlex
from collections.abc import Callable, Container

LONGEST_VALUE = 300
MENTION = re.compile(
    r'`(?P<key>[\w.]+)(?: = (?:\{ "(?P<column>[^`]*?)" = "(?P<label>[^`]*?)" \}|"?(?P<value>[^`]*?)"?))?`'
    r"(?: \(--[a-z-]+(?: '[^']*'| [^ ()']+)?\))?"
)


def mention(key: str, value: str | datetime.date | None = None) -> str:
    """A remedy, spelled both for a dataset file and for the command line."""
    flag = "--" + key.replace("_", "-")
    if value is None:
        return f"`{key}` ({flag})"
    if isinstance(value, datetime.date):
        return f"`{key} = {value}` ({flag} {value})"
    value = _shown(value)
    return f"`{key} = {json.dumps(value, ensure_ascii=False)}` ({flag} {shlex.quote(value)})"


def condition(key: str, column: str, label: str) -> str:
    """As `mention`, for `where` and `exclude`."""
    column, label = _shown(column), _shown(label)
    entry = " = ".join(json.dumps(text, ensure_ascii=False) for text in (column, label))
    return f"`{key} = {{ {entry} }}` (--{key} {shlex.quote(f'{column}={label}')})"


def _shown(text: str) -> str:
    """A cell may be of any length."""
    return text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}…"


def reworded(message: str, word: Callable[[str, str | None, str | None], str | None]) -> str:
    """With each mention replaced by `word(key, value, column)`, unless that is None. Only a condition has a column."""
    return MENTION.sub(lambda it: word(it["key"], it["label"] or it["value"], it["column"]) or it[0], message)


def split_subject(message: str, subjects: Container[str | None]) -> tuple[str, str]:
    """The one of `subjects` that the message begins with, or "", and the rest."""
    subject, colon, rest = message.partition(": ")
    return (subject, rest) if colon and subject in subjects else ("", message)
