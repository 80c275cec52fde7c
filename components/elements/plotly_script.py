"""The part of the installed plotly.js that our charts need. All of it takes a browser five times as long to start."""

import hashlib
import re
from functools import cache
from importlib.resources import files

TRACES = ("scatter", "bar", "heatmap", "contour")

_ENTRY = re.compile(r"var [\w$]+=[\w$]+\(\([\w$,]+\)=>\{[^{}]{0,80}\.register\(\[((?:[\w$]+\(\),?)+)\]\)")
_ENTRY_WITHIN = 20_000  # characters of the file's end


def trimmed(source: str) -> str:
    """`source` without the kinds of trace that come after ours, or whole if it is not laid out as expected.

    The bundle defines each module after all that it needs, and ends with an entry that registers them in that order.
    Cutting from any registered module to the entry therefore leaves a bundle that works.
    """
    entry = _ENTRY.search(source, max(len(source) - _ENTRY_WITHIN, 0))
    needed = [source.find(f'moduleType:"trace",name:"{trace}"') for trace in TRACES]
    if entry is None or min(needed) < 0:
        return source
    calls = entry[1].split(",")
    for count, call in enumerate(calls, 1):
        module = re.search(rf"var {re.escape(call.removesuffix('()'))}=[\w$]+\(\([\w$,]+\)=>\{{[^{{}}]*\}}\);", source)
        if module is None:
            break
        if module.start() > max(needed):
            opening = source[entry.start() : entry.start(1)]
            return source[: module.end()] + opening + ",".join(calls[:count]) + source[entry.end(1) :]
    return source


@cache
def script() -> bytes:
    return trimmed((files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")).encode()


@cache
def file_name() -> str:
    """It changes with the content, so browsers may keep the file for good."""
    return f"plotly.{hashlib.sha256(script()).hexdigest()[:12]}.js"
