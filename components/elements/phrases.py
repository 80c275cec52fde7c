"""The wording of key figures, which is the same on every page."""

from collections.abc import Callable, Sequence

from model.core import words

Format = Callable[[float], str]


def roughly(count: float) -> str:
    """4,237 as "about 4,200"."""
    return f"about {words.people(count)}" if count >= 0.5 else "almost no"


def between(interval: Sequence[float] | None, say: Format = words.people) -> str:
    return f"90% range: {words.span(*map(say, interval))}" if interval else ""


def against(
    value: float, baseline: float, name: str, say: Format = words.people, ways: tuple[str, str] = ("fewer", "more")
) -> str:
    """A difference from a named baseline, such as "1,900 fewer than opening everything"."""
    gap = say(abs(value - baseline))
    if gap == say(0) or abs(value - baseline) < 0.005 * abs(baseline):
        return f"The same as {name}"
    return f"{gap} {ways[value > baseline]} than {name}"


def points(share: float) -> str:
    """A difference between percentages."""
    count = round(100 * share)
    return f"{count} point" if count == 1 else f"{count} points"


def relative(extra: float, name: str = "") -> str:
    """A cost that exceeds another by the share `extra`: "12% more than the best plan", or just "12% more"."""
    if abs(extra) < 0.001:
        size, link = "about the same", "as"
    elif extra >= 1:
        size, link = f"{words.about(1 + extra)} times as much", "as"
    else:
        size, link = f"{words.percent(abs(extra))} {'more' if extra > 0 else 'less'}", "than"
    return f"{size} {link} {name}" if name else size
