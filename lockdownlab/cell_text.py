"""Users' text, made safe for a cell of a CSV file or a workbook."""

import re
from typing import Any

LONGEST_CELL = 32_767  # in UTF-16 units, as are all of Excel's limits
LONGEST_TITLE = 28  # 31, less room for the number that tells equal titles apart

_SIGNS = r"=+\-@\uff1d\uff0b\uff0d\uff20"  # Some spreadsheets take the full-width ones too.
# Where a cell could begin: separators, and the quotation marks and blanks that a spreadsheet skips after them.
_GAP = r'[;,|"\s\x00-\x1f\ufeff]'
_CELL_START = re.compile(rf"(^{_GAP}*|{_GAP}+)([{_SIGNS}]?)")
_SIGN_OR_NUMBER = re.compile(r"(?:.|[+-]\d[\d.,]{0,30}%?\)?)(?: |\Z)")
_FORMULA = re.compile(rf"\s*[{_SIGNS}]|[\t\r]")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_safe(value: Any) -> Any:
    """`value`, such that no part of it runs as a formula. Anything but text is given back as it is.

    A spreadsheet that splits on semicolons, tabs, bars or spaces ignores the quotation marks of a file written with
    commas. So a sign gets an apostrophe wherever a cell could begin, and not only at the start.
    """
    if not isinstance(value, str):
        return value
    text = _CELL_START.sub(_with_apostrophe, _SURROGATE.sub("\ufffd", value))
    return f"'{text}" if text.startswith(("\t", "\r")) else text


def _with_apostrophe(match: re.Match[str]) -> str:
    gap, sign = match.groups()
    is_in_a_sentence = match.start() > 0 and not gap.strip(' "')
    if not sign or (is_in_a_sentence and _SIGN_OR_NUMBER.match(match.string, match.start(2))):
        return match[0]
    return f"{gap}'{sign}"


def looks_like_formula(text: str) -> bool:
    return bool(_FORMULA.match(text))


def workbook_text(text: str) -> str:
    return _cut(_NOT_XML.sub("\ufffd", text), LONGEST_CELL)


def sheet_title(text: str) -> str:
    title = _cut(" ".join(re.findall(r"\w+", text)), LONGEST_TITLE).strip() or "Table"
    return f"{title} table" if title.lower() == "history" else title  # Excel keeps that name for itself.


def _cut(text: str, units: int) -> str:
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", errors="ignore")
