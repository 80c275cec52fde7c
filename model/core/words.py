"""Numbers and dates in plain words, rounded to what a model can know."""

import datetime
import math


def significant(value: float, digits: int) -> float:
    """4,237 to two digits is 4200.0."""
    return float(f"{value:.{digits}g}")


def about(value: float, digits: int = 2) -> str:
    """4,237 as "4,200", 0.0123 as "0.012" and 2,530,000 as "2.5 million"."""
    if abs(value) < 1e-9:
        return "0"
    rounded = significant(value, digits)
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if abs(rounded) >= size:
            return f"{about(rounded / size, digits)} {word}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(rounded))))
    text = f"{rounded:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def people(count: float, digits: int = 2) -> str:
    """As `about`, but never a fraction of a person."""
    return about(round(count), digits)


def percent(share: float) -> str:
    """0.426 as "43%", and small shares to two digits: "0.31%"."""
    return f"{share:.0%}" if abs(share) >= 0.1 else f"{about(100 * share)}%"


def chance(probability: float) -> str:
    """A probability estimated from a few hundred draws, which can show neither 0% nor 100%."""
    if probability < 0.01:
        return "under 1%"
    return "over 99%" if probability > 0.99 else f"{probability:.0%}"


def span(low: str, high: str) -> str:
    """A range from its ends in words. One that rounding has closed is "about 53 billion"."""
    return f"about {low}" if low == high else f"{low} to {high}"


def day(date: datetime.date | str, *, year: bool = False) -> str:
    """A date as "4 May", or "4 May 2020"."""
    date = datetime.date.fromisoformat(date) if isinstance(date, str) else date
    return f"{date.day} {date:%B}" + (f" {date.year}" if year else "")


def listed(items: list[str]) -> str:
    """["a", "b", "c"] as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
