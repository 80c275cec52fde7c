"""Colours that stay apart under colour blindness (after Okabe and Ito), on light and dark backgrounds."""

SETTINGS = {"school": "#D98E04", "work": "#2684C6", "other": "#009E73", "home": "#CC79A7"}
RESULT = "#7B61D9"
ALTERNATIVE = "#C2659B"
BASELINE = "#858E9C"
RECORDED = "#6B7483"
HAPPENED = "#0B9BA8"  # the record of what followed a fit
LIMIT = "#D55E00"
LEVELS = ("#F3DFA2", "#F2B173", "#E5736B", "#B8447F", "#8036AD")  # alert levels, each darker than the last
AGES = ("#5FB8AE", "#56A0DE", "#7B61D9", "#C2559B", "#D55E00")  # young to old
SCENARIOS = ("#7B61D9", "#D55E00", "#858E9C", "#2BA3B8", "#C2559B", "#A39700")

# For charts outside the page. On the page, the style sheet gives text and grid the theme's colours.
INK = "#46505F"
GRID = "#E4E7EC"


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[start : start + 2], 16) for start in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"
