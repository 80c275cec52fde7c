"""A place is carried with its people and its beds."""

import pandas as pd
import pytest

from model.core.context import Context
from model.core.notes import texts
from model.countries.us_states import STATES, are_states, match_state
from model.outbreak.datasets.preview import preview
from model.outbreak.defaults import spare_beds
from model.outbreak.forecasting.hub import location_of
from tests.lockdownlab.tracking.downloads import in_weeks, wave
from tests.model.outbreak.datasets.test_updates import as_file, tracked

WEEKS = in_weeks(wave())[["date", "admissions"]]


def of_places(column, labels):
    parts = [
        WEEKS.assign(**{column: it}, admissions=(1 + at % 3) ** 2 * WEEKS.admissions + at)
        for at, it in enumerate(labels)
    ]
    return pd.concat(parts)


def rows(column, labels, ticked=None, name="first.csv", **fields):
    table = {"file": name, "where": {column: ticked} if ticked else {}}
    content = of_places(column, labels) if column else WEEKS
    return tracked(content, (), name, **{"country": "US", "admissions": table} | fields)


def previewed(content, file="a.csv", where=None, **fields):
    fields = {"pathogen": "rsv", "admissions": {"file": file, "where": where or {}}, **fields}
    return preview(fields, {"file": file}, lambda _: as_file(content), Context())


def test_states_are_known_by_name_postal_code_and_fips():
    assert {match_state(it).name for it in ("california", "CA", "06", "6", "US-CA")} == {"California"}
    assert match_state("US") is None
    assert len({it.fips for it in STATES}) == len({it.code for it in STATES}) == 52
    assert sum(it.people for it in STATES if it.code != "PR") == pytest.approx(340e6, rel=0.005)
    assert [are_states(it) for it in (["US", "CA"], ["CA", "FR", "DE"], ["US"])] == [True, False, False]


@pytest.mark.parametrize(
    ("column", "labels", "ticked", "location"),
    [
        ("location", ["CA", "TX", "GA"], "CA", "CA"),
        ("location", ["06", "48"], "06", "06"),
        ("state", ["California"], None, "California"),
    ],
)
def test_a_state_brings_its_name_its_people_and_its_beds(column, labels, ticked, location):
    dataset = rows(column, labels, ticked)
    country = dataset.record.country
    assert (dataset.name, location_of(dataset.settings, country)) == ("California", location)
    assert country.people == pytest.approx(39.4e6)
    assert spare_beds(country) < 0.13 * spare_beds(rows("location", ["US"]).record.country)


def test_several_states_are_added_and_what_was_given_stays():
    both = rows("location", ["CA", "TX", "GA"], ["CA", "TX"])
    assert (both.name, round(both.record.country.people)) == ("California and Texas", 70_700_000)
    given = rows("location", ["CA", "TX"], "CA", name="ours.csv", population=1e6)
    assert (given.name, round(given.record.country.people)) == ("California", 1_000_000)


def test_a_file_without_places_may_name_its_state():
    assert rows(None, None, name="new_mexico-2025.csv").name == "New Mexico"
    assert rows("location", ["US"], name="new_mexico-2025.csv").name == "United States"


def test_numbered_regions_are_not_fips_codes():
    dataset = rows("hhs_region", ["4", "5", "6"], "6")
    assert dataset.record.country.people > 300e6
    assert any("are for '6'" in text for text in texts(dataset.notes, "warning"))


def test_the_whole_country_under_a_states_name_gets_a_warning():
    fields = {"country": "US", "name": "California", "population": 39e6}
    found = previewed(of_places("location", ["CA", "TX", "GA"]), **fields)
    assert any("not California's alone" in text for text in texts(found["notes"], "warning"))


def test_another_region_is_asked_for_its_people_and_then_named():
    content, where = of_places("region", ["Norte", "Centro"]), {"region": ["Norte"]}
    asked = previewed(content, where=where, country="PT")
    assert (asked["needed"], "inputs" in asked) == (["population.total"], False)
    assert previewed(content, where=where, country="PT", population=3.6e6)["name"] == "Norte"
    assert previewed(content, country="PT")["name"] == "Portugal"


@pytest.mark.parametrize(
    ("column", "labels", "name", "country"),
    [
        ("location", ["CA"], "a.csv", None),
        ("location", ["Georgia"], "a.csv", None),
        ("country", ["CA"], "a.csv", "Canada"),
        ("location", ["Canada"], "a.csv", "Canada"),
        ("location", ["TX"], "a.csv", "United States"),
        ("location", ["CA", "GA", "US"], "a.csv", "United States"),
        ("sex", ["all"], "new_mexico.csv", "United States"),
        ("sex", ["all"], "mexico.csv", "Mexico"),
        ("sex", ["all"], "georgia.csv", None),
    ],
)
def test_a_country_is_guessed_only_where_no_state_has_its_name(column, labels, name, country):
    assert previewed(of_places(column, labels), name)["country"] == country


def test_every_place_of_many_is_offered():
    labels = [f"Town {number}" for number in range(700)]
    columns = previewed(of_places("area", labels))["description"]["columns"]
    assert next(it["labels"] for it in columns if it["name"] == "area") == labels
