"""Scenarios as links, such as `?dataset=england-2020-08-31&weights.school=150&v=1`.

The version comes last, so that a link which was cut short is recognised instead of being filled with defaults.
"""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

from model.core.errors import InputError
from model.core.settings import Scenario, Settings

LINK_VERSION = "1"
LONGEST_QUERY = 2000  # Servers refuse long addresses, but never see what follows a "#".
LONGEST_LINK = 400_000
TRACKING = re.compile(r"utm_\w+|fbclid|gclid|mc_[ce]id")  # added by mail and social sites


def to_link(scenario: Scenario) -> str:
    """The part of the address after the page's path."""
    fields = {key: value for key, value in scenario.to_dict().items() if key not in ("version", "model")}
    if not scenario.name:
        del fields["name"]
    query = write_query(fields)
    return ("?" if len(query) <= LONGEST_QUERY else "#") + query


def write_query(fields: Mapping[str, Any]) -> str:
    pairs = [(key, _encode(value)) for key, value in flatten(fields)]
    return urlencode([*pairs, ("v", LINK_VERSION)], quote_via=quote, safe=":,")


def query_of(search: str | None, fragment: str | None) -> str:
    """Whichever part of an address holds settings. A fragment without "=" only points at a place on the page."""
    return fragment.removeprefix("#") if fragment and "=" in fragment else (search or "").removeprefix("?")


def holds_settings(query: str) -> bool:
    return any(part and not TRACKING.fullmatch(part.partition("=")[0]) for part in query.split("&"))


def read_query(query: str) -> dict[str, Any]:
    """The nested fields in a link, not yet validated. An empty link has none."""
    if len(query) > LONGEST_LINK:
        raise InputError("The link is too long. Ask for the scenario as a file instead.")
    try:
        pairs = parse_qsl(query, keep_blank_values=True, errors="strict")
    except ValueError:
        raise InputError("The link holds characters that cannot be read. Copy it again from its source.") from None
    pairs = [(key, text) for key, text in pairs if not TRACKING.fullmatch(key)]
    if not pairs:
        return {}
    versions = [text for key, text in pairs if key == "v"]
    if not any(versions):
        raise InputError(f"The link is incomplete: it should end in v={LINK_VERSION}. Copy the whole of it again.")
    if versions != [LINK_VERSION]:
        raise InputError(
            f"The link has version {', '.join(versions)!r:.20}, and this release reads version {LINK_VERSION}. "
            "Copy it again, or upgrade Lockdown Lab."
        )
    fields: dict[str, Any] = {}
    for key, text in pairs:
        if key != "v":
            _insert(fields, key, _decode(text))
    return fields


def options_by_tab(tabs: Mapping[str, type[Settings]], changed: Any) -> dict[str, Settings]:
    """A link's `options` holds, by tab, those that are not at their defaults."""
    changed = {} if changed is None else changed
    if not isinstance(changed, dict) or not changed.keys() <= tabs.keys():
        raise InputError("options: these are not options of this page's tabs. Remove that part of the link.")
    return {key: settings.parse(changed.get(key, {})) for key, settings in tabs.items()}


def flatten(fields: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested fields under dotted keys."""
    for key, value in fields.items():
        if isinstance(value, dict) and value:
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _insert(fields: dict[str, Any], key: str, value: Any) -> None:
    *groups, name = key.split(".", 4)
    group: Any = fields
    for part in groups:
        group = group.setdefault(part, {}) if isinstance(group, dict) else None
    if not isinstance(group, dict) or name in group:
        raise InputError(f"The link sets {key!r:.60} twice. Remove one of them.")
    group[name] = value


def _encode(value: Any) -> str:
    """JSON, but with no quotes around text unless it would then read as something else."""
    if isinstance(value, str) and _decode(value) == value:
        return value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def _decode(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
