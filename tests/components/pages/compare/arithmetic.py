"""A reader's own sums on the words of a comparison's tables."""

import re

import pytest

SIZES = {"": 1, "m": 1e6, " million": 1e6, "bn": 1e9, " billion": 1e9, "tn": 1e12, " trillion": 1e12}
AMOUNT = re.compile(r"\$?(-?[\d,.]*\d)(m\b|bn|tn| [mb]illion| trillion|)")


def number(text):
    """The amount that the text begins with. Percentages are in points."""
    if text.startswith(("Under 1%", "Over 99%")):
        return 100 * text.startswith("Over")
    digits, size = AMOUNT.match(text).groups()
    return float(digits.replace(",", "")) * SIZES[size]


def check(before, after, difference, relative):
    """To within the rounding of the difference's three digits, and of the ratio's two."""
    before, after = number(before), number(after)
    if difference == "About the same":
        assert (before, relative) == (after, "")
        return
    sign = 1 if difference.endswith(("more", "higher")) else -1
    assert sign * number(difference) == pytest.approx(after - before, rel=0.0051)
    if relative.endswith("times"):
        assert number(relative) == pytest.approx(after / before, rel=0.051)
    elif relative:
        assert number(relative[1:]) * {"+": 1, "−": -1}[relative[0]] == pytest.approx(
            100 * (after / before - 1), rel=0.051
        )


def check_glance(rows):
    """Checks the short table, and gives the number of its differences."""
    cells = [
        (base, *cell.split("\n")) for row in rows[1:] for base, cell in zip(rows[0], row, strict=True) if "\n" in cell
    ]
    for base, value, change in cells:
        difference, _, relative = change.partition(", ")
        check(base, value, difference, relative)
    return len(cells)


def check_differences(rows):
    for _, before, after, difference, relative, *_ in rows:
        check(before, after, difference, relative.strip("–"))
    return len(rows)
