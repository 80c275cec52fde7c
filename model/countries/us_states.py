"""The US states, the District of Columbia and Puerto Rico, by name, postal code or FIPS code.

Their people are the US Census Bureau's estimates, as the CDC's FluSight hub lists them, to three significant figures.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from model.countries.lookup import match_country, plain

COUNTRY = "USA"
NEARLY_ALL = 0.85  # Lists of states often add a city or the smaller territories.


class State(NamedTuple):
    name: str
    code: str
    fips: str
    people: int


STATES = (
    State("Alabama", "AL", "01", 5_160_000),
    State("Alaska", "AK", "02", 740_000),
    State("Arizona", "AZ", "04", 7_580_000),
    State("Arkansas", "AR", "05", 3_090_000),
    State("California", "CA", "06", 39_400_000),
    State("Colorado", "CO", "08", 5_960_000),
    State("Connecticut", "CT", "09", 3_680_000),
    State("Delaware", "DE", "10", 1_050_000),
    State("District of Columbia", "DC", "11", 702_000),
    State("Florida", "FL", "12", 23_400_000),
    State("Georgia", "GA", "13", 11_200_000),
    State("Hawaii", "HI", "15", 1_450_000),
    State("Idaho", "ID", "16", 2_000_000),
    State("Illinois", "IL", "17", 12_700_000),
    State("Indiana", "IN", "18", 6_920_000),
    State("Iowa", "IA", "19", 3_240_000),
    State("Kansas", "KS", "20", 2_970_000),
    State("Kentucky", "KY", "21", 4_590_000),
    State("Louisiana", "LA", "22", 4_600_000),
    State("Maine", "ME", "23", 1_410_000),
    State("Maryland", "MD", "24", 6_260_000),
    State("Massachusetts", "MA", "25", 7_140_000),
    State("Michigan", "MI", "26", 10_100_000),
    State("Minnesota", "MN", "27", 5_790_000),
    State("Mississippi", "MS", "28", 2_940_000),
    State("Missouri", "MO", "29", 6_250_000),
    State("Montana", "MT", "30", 1_140_000),
    State("Nebraska", "NE", "31", 2_010_000),
    State("Nevada", "NV", "32", 3_270_000),
    State("New Hampshire", "NH", "33", 1_410_000),
    State("New Jersey", "NJ", "34", 9_500_000),
    State("New Mexico", "NM", "35", 2_130_000),
    State("New York", "NY", "36", 19_900_000),
    State("North Carolina", "NC", "37", 11_000_000),
    State("North Dakota", "ND", "38", 797_000),
    State("Ohio", "OH", "39", 11_900_000),
    State("Oklahoma", "OK", "40", 4_100_000),
    State("Oregon", "OR", "41", 4_270_000),
    State("Pennsylvania", "PA", "42", 13_100_000),
    State("Rhode Island", "RI", "44", 1_110_000),
    State("South Carolina", "SC", "45", 5_480_000),
    State("South Dakota", "SD", "46", 925_000),
    State("Tennessee", "TN", "47", 7_230_000),
    State("Texas", "TX", "48", 31_300_000),
    State("Utah", "UT", "49", 3_500_000),
    State("Vermont", "VT", "50", 648_000),
    State("Virginia", "VA", "51", 8_810_000),
    State("Washington", "WA", "53", 7_960_000),
    State("West Virginia", "WV", "54", 1_770_000),
    State("Wisconsin", "WI", "55", 5_960_000),
    State("Wyoming", "WY", "56", 588_000),
    State("Puerto Rico", "PR", "72", 3_200_000),
)


def match_state(label: str) -> State | None:
    """Case and punctuation do not matter, nor the first zero of a FIPS code, which spreadsheets drop."""
    return _by_spelling().get(plain(label))


def are_states(labels: Sequence[str]) -> bool:
    """Whether a column's labels are those of states, with or without the nation's. One label may be a country's too."""
    parts = [label for label in labels if label and not ((it := match_country(label)) and it.iso3 == COUNTRY)]
    return bool(parts) and sum(match_state(label) is not None for label in parts) >= NEARLY_ALL * len(parts)


@cache
def _by_spelling() -> dict[str, State]:
    return {
        plain(spelling): state
        for state in STATES
        for spelling in (state.name, state.code, f"US-{state.code}", state.fips, state.fips.lstrip("0"))
    }
