"""Age bands, from the many ways in which they are written."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise

from model.data.parse.dates import split_heading
from model.data.parse.vocabulary import Words, fold, is_total
from model.data.types import ALL_AGES, AgeBand

OLDEST = 130
FILLERS = re.compile(
    r"(?<![a-z])(?:ages?d?|years?|yrs?|yo|old|ans?|anos?|anni|jahre?n?|jaar|ar|alder|lat|let|"
    r"groups?|grp|of|de|di|[ay])(?![a-z])|[歳세岁]"
)
UP_TO = re.compile(r"<=|≤|\ble\b|up to|\bbis\b|hasta|\bate\b|fino|\bdo\b|以下|(?:and|or) (?:under|less|younger)")
UNDER = re.compile(
    r"<|\b(?:lt|l|u|under|below|less|younger|moins|unter|menos|menor\w*|meno|onder|jonger|ponizej)\b|未満"
)
OVER = re.compile(r">(?!=)|\b(?:gt|over|above|older than|more than|uber|ueber|mayor\w*|powyzej)\b\D*\d")
FROM = re.compile(
    r"\+|>=|≥|-$|以上|이상|\b(?:ge|plus|over|above|older|more|up|mas|mais|piu|oltre|alter|mehr|ouder|ab|"
    r"aelter|xx|vice|wiecej|inf)\b"
)
BETWEEN = Words("to bis tot til till e t m under unter")
_AND_OVER = r"(?:and|or|und|et|y|e|en|of|og)[_ ]?(?:over|older|above|up|more|mehr|(?:ae|ä)lter|plus|m[aá]i?s|ouder)"
BAND_IN_NAME = re.compile(
    r"(?i)(?<!\d)(?:\d{1,2}(?:[-_ –]|[_ ]?(?:to|bis|tot|till?|a|à)[_ ]?)\d{1,3}(?!\d)"
    rf"|\d{{1,3}}[_ ]?(?:\+|plus|{_AND_OVER}|over\b|older\b)"
    r"|(?:(?<![a-z])(?:under|unter|onder|below|lt|over|above|ueber|über|ab|ge)[_ ]?|[<>]=? ?)"
    r"\d{1,3}(?!\d|[_ ]?(?:d|h)))"
)
LAST_NUMBER = re.compile(r"(?<!\d)(\d{1,3})\D*$")


def parse_band(label: str) -> AgeBand | None:
    """One label, such as "0 - 19 yrs", "A80+", "Y_LT5" or "[5,10)". A lone number is that one year."""
    if is_total(label):
        return ALL_AGES
    text = re.sub(r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])|_", " ", fold(re.sub(r"^[^\d<>]{12,}, ", "", label[:90])))
    text = FILLERS.sub(" ", unicodedata.normalize("NFC", text)).strip()
    numbers = [int(digits) for digits in re.findall(r"[0-9]+", text)]
    if len(numbers) == 2 and (BETWEEN.make_up(re.sub(r"\d", "", text)) or not re.search(r"[a-z/]|\d:\d\d", text)):
        low, high = numbers[0], numbers[1] - (text[0] == "[" and text[-1] in ")[") - bool(UNDER.search(text))
        low += text[0] == "(" and text[-1] == "]" and low > 0
        return AgeBand(low, None if high >= 110 else high) if low <= min(high, OLDEST) else None
    if len(numbers) != 1 or numbers[0] > OLDEST:
        return None
    age = numbers[0]
    if UP_TO.search(text):
        return AgeBand(0, age)
    if UNDER.search(text):
        return AgeBand(0, age - 1) if age else None
    if OVER.search(text) or (text[0] == "(" and "inf" in text):
        return AgeBand(age + 1, None)
    if FROM.search(text):
        return AgeBand(age, None)
    if re.fullmatch(r"\d*0 ?(s|代|대)", text):
        return AgeBand(age, age + 9)
    return AgeBand(age, age) if text.isdigit() else None


def parse_bands(labels: Sequence[str]) -> list[AgeBand | None]:
    """A column's labels, which explain each other: 9, 19, 29 are upper ends, and 0-10, 10-20 share no year."""
    bands = [parse_band(label) for label in labels]
    known = sorted({band for band in bands if band and band != ALL_AGES}, key=_span)
    meaning = _coded(known) if all(band.low == band.high for band in known) else _joined(known)
    return [meaning.get(band, band) if band else None for band in bands]


def _coded(bands: list[AgeBand]) -> dict[AgeBand, AgeBand]:
    """Lone numbers that stand for wider bands."""
    ages = [band.low for band in bands]
    if len(ages) < 3:
        return {}
    if all(age % 5 == 0 for age in ages):
        highs = [*(age - 1 for age in ages[1:]), None]
        return {band: AgeBand(band.low, high) for band, high in zip(bands, highs, strict=True)}
    ends = [age for age in ages if age % 5 == 4]
    if len(ends) < 2 or not set(ages) <= {0, *ends, ends[-1] + 1}:
        return {}
    step = min(later - earlier for earlier, later in pairwise(ends))
    meaning = {AgeBand(end, end): AgeBand(max(end - step + 1, 0), end) for end in ends}
    return meaning | {AgeBand(0, 0): ALL_AGES, AgeBand(ends[-1] + 1, ends[-1] + 1): AgeBand(ends[-1] + 1, None)}


def _joined(bands: list[AgeBand]) -> dict[AgeBand, AgeBand]:
    """Bands written with a shared end, and "over 80" or a bare "80" after "70-79"."""
    lows, highs = {band.low for band in bands}, {band.high for band in bands}
    meaning = {}
    for band in bands:
        if band.high is None:
            if band.low - 1 not in highs and band.low - 2 in highs:
                meaning[band] = AgeBand(band.low - 1, None)
        elif band.high > band.low and band.high in lows and band.high + 1 not in lows:
            meaning[band] = AgeBand(band.low, band.high - 1)
    if len(bands) > 1 and bands[-2].low != bands[-2].high == bands[-1].low - 1 and bands[-1].low == bands[-1].high:
        meaning[bands[-1]] = AgeBand(bands[-1].low, None)
    return meaning


def split_name(name: str) -> tuple[str, str] | None:
    """A column name such as "deaths_0_19_f" as its band, "0_19", and the rest, "deaths f"."""
    if split_heading(name):
        return None
    if re.search(r"\d", name) and parse_band(name) and not BAND_IN_NAME.search(name):
        return name, ""
    match = BAND_IN_NAME.search(name)
    band = re.sub(rf"(?i)(?<=\d)[_ ]?{_AND_OVER}", "+", match[0]) if match else ""
    if match and parse_band(band):
        return band, f"{name[: match.start()].strip(' _-')} {name[match.end() :].strip(' _-')}".strip()
    return None


def split_names(names: Sequence[str]) -> list[tuple[str, str] | None]:
    """As `split_name`, for names that explain each other.

    Beside `cases_18_64`, any `cases_65_…` holds the ages above, whatever its words; and a `cases_17_…` those below.
    """
    splits = [split_name(name) for name in names]
    siblings: dict[str, list[AgeBand]] = {}
    for name, split in zip(names, splits, strict=True):
        if split and (band := parse_band(split[0])):
            siblings.setdefault(stem_of(name), []).append(band)
    for at, name in enumerate(names):
        if splits[at] or not (bands := siblings.get(stem_of(name))) or not (age := _last_number(name)):
            continue
        youngest, end = min(band.low for band in bands), max(_span(band)[1] for band in bands)
        label = f"{end}+" if age in (end - 1, end) else f"0-{youngest - 1}" if age in (youngest - 1, youngest) else ""
        splits[at] = (label, stem_of(name)) if label else None
    return splits


def stem_of(name: str) -> str:
    """What comes before a column's ages."""
    band = BAND_IN_NAME.search(name) or LAST_NUMBER.search(name)
    return name[: band.start() if band else None].strip(" _-")


def _last_number(name: str) -> int | None:
    return int(match[1]) if (match := LAST_NUMBER.search(name)) else None


def _span(band: AgeBand) -> tuple[int, int]:
    return band.low, OLDEST + 2 if band.high is None else band.high + 1


def years(bands: Iterable[AgeBand]) -> set[int]:
    return {age for band in bands for age in range(*_span(band))}


def without_overlap(bands: Iterable[AgeBand], *, finest: bool) -> list[AgeBand]:
    """The bands that cover most years with none twice: as many as can be if `finest`, else as few."""
    ordered = sorted(set(bands), key=lambda band: _span(band)[::-1])
    ends = [_span(band)[1] for band in ordered]
    best: list[tuple[int, int, list[AgeBand]]] = [(0, 0, [])]
    for index, band in enumerate(ordered):
        covered, preference, chosen = best[bisect_right(ends, band.low, hi=index)]
        taken = (covered + ends[index] - band.low, preference + (1 if finest else -1), [*chosen, band])
        best.append(max(best[-1], taken, key=lambda option: option[:2]))
    return best[-1][2]
