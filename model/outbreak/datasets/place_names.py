"""Which countries and states a file's labels and its name point to. Many a state's code or name is a country's too."""

import re
from collections.abc import Sequence
from pathlib import PureWindowsPath

from model.countries import us_states
from model.countries.lookup import Country, find_country, match_country
from model.countries.us_states import State, match_state
from model.data.parse import vocabulary as words
from model.data.types import Description

HOLDS_FIPS = re.compile("fips|state|location|jurisdiction", re.IGNORECASE)  # Other places are numbered too.


def holds_states(column: str, labels: Sequence[str]) -> bool:
    is_numbered = any(label.isdigit() for label in labels)
    return us_states.are_states(labels) and (not is_numbered or bool(HOLDS_FIPS.search(column)))


def countries_in(description: Description) -> dict[str, dict[str, str]]:
    """For each column that is mostly of countries, each label's country."""
    found = {}
    for column, labels in _places(description):
        if holds_states(column, labels) and not words.COUNTRY.within(column):
            continue
        named = {label: it.name for label in labels if (it := match_country(label))}
        are_codes = all(len(label) <= 2 for label in named)
        if named and len(named) >= (0.75 if are_codes else 0.5) * len(labels):
            found[column] = named
    return found


def likely_country(description: Description) -> str | None:
    """None where it could be either, as for a file of `CA` alone."""
    nation = find_country(us_states.COUNTRY)
    named = {name for column in countries_in(description).values() for name in column.values()}
    if len(named) == 1:
        return named.pop()
    for column, labels in _places(description):
        # States of other countries have such codes too, as WA and MT.
        is_telling = len(labels) > 2 or not any(match_country(it) or it.isdigit() for it in labels)
        if holds_states(column, labels) and (is_telling or nation.code in labels):
            return nation.name
    country, state = in_file_name(description["file"])
    return None if country and state else nation.name if state else country.name if country else None


def in_file_name(name: str) -> tuple[Country | None, State | None]:
    """What the longest run of its words that names a place may mean."""
    parts = re.findall(r"[^\W\d_]+", PureWindowsPath(name).stem)
    runs = (" ".join(parts[first : first + size]) for size in (3, 2, 1) for first in range(len(parts) + 1 - size))
    meanings = ((match_country(run), match_state(run)) for run in runs if len(run) > 3)
    return next(filter(any, meanings), (None, None))


def _places(description: Description) -> list[tuple[str, list[str]]]:
    return [(it["name"], it["labels"]) for it in description["columns"] if it["role"] == "place"]
