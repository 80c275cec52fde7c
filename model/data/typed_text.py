"""Files that people type, such as dataset and scenario files, as any editor may have saved them."""

import re

from model.core.errors import InputError
from model.data.cells.decoding import LATIN_PAGES, decode

# Outside quotation marks, where TOML and JSON allow neither: spaces that word processors and web pages put in.
_STRING_OR_ODD_SPACE = re.compile(r""""(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|([\xa0\u2000-\u200b\u202f\ufeff])""")


def typed_text(content: bytes, what: str) -> str:
    """With plain line ends and spaces, and without DOS's end-of-file mark. `what` names the file in a message.

    Beside Unicode, only Europe's code pages are read: a few words cannot tell the others apart.
    """
    guesses: list[str] = []
    text, encoding = decode(content, None, (), guesses)
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00")
    if "\x00" in text or (guesses and encoding not in dict(LATIN_PAGES)):
        raise InputError(f"{what} is not in UTF-8. Save it with that encoding.")
    return text if text.isascii() else _STRING_OR_ODD_SPACE.sub(lambda found: " " if found[1] else found[0], text)


def curly_quotes_remedy(text: str) -> str | None:
    """For a text that could not be parsed."""
    found = re.search(r"(?m)(?:^|[=:,{\[]) *[“”„‘’]", text)  # noqa: RUF001
    if not found:
        return None
    line = text.count("\n", 0, found.end()) + 1
    return f'Line {line} has curly quotation marks, as word processors write them. Replace them with ".'
