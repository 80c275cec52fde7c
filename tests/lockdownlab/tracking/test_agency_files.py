"""Files laid out as agencies publish them give the rows, the weeks and the dates that were meant."""

import json
import shlex

import pytest

import lockdownlab
from model.core.errors import InputError
from tests.lockdownlab.tracking.test_units import CASES_FOLDER, case


def next_week(found):
    return next(iter(found["forecast"].values()))["median"][0]


def doubts(found):
    """The warnings, less that on a short scorecard."""
    return [text for text in found["warnings"] if text.startswith(("Cases:", "Admissions:"))]


def test_the_country_chooses_its_rows():
    found = lockdownlab.track(case("countries"))
    assert 30 < next_week(found) < 60
    assert any("Used only 'Portugal' in column 'country'" in note for note in found["notes"])
    with pytest.raises(InputError, match=r"'country' has no rows for Norway.*where"):
        lockdownlab.track(case("countries") | {"country": "Norway"})


def test_the_disease_chooses_its_rows():
    found, alone = (lockdownlab.track(case(name)) for name in ("pathogens", "wave"))
    assert (found["r"], found["forecast"]) == (alone["r"], alone["forecast"])
    with pytest.raises(InputError, match="'pathogen' holds different diseases"):
        lockdownlab.track(case("pathogens") | {"pathogen": None})


@pytest.mark.parametrize(("name", "sign"), [("area_late", "'area'"), ("half_reporting", "reporting' is down by")])
def test_an_incomplete_last_week_is_left_out(name, sign):
    found = lockdownlab.track(case(name))
    forecast = found["forecast"]["admissions"]["median"]
    assert found["r"]["median"] > 1
    assert 1000 < forecast[0] < forecast[1]
    assert any(sign in note and "from 24 November 2025" in note and "left out" in note for note in found["notes"])
    assert not doubts(found)


def test_a_place_that_reports_twice_a_week_neither_starts_nor_stops():
    found = lockdownlab.track(case("sparse_areas"))
    assert not doubts(found)
    assert not any("left out" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("name", "until"),
    [
        ("week_begins", "2025-12-06"),
        ("week_begins_pt", "2025-12-06"),
        ("us_weeks", "2026-03-28"),
        ("long_record", "2025-11-30"),
    ],
)
def test_the_last_day(name, until):
    assert lockdownlab.track(case(name))["until"] == until


def test_one_mistyped_year_in_a_list_is_named_and_left_out():
    found = lockdownlab.track(case("list_wrong_year"))
    assert found["until"] == "2025-11-30"
    assert 30 < next_week(found) < 50
    assert "row 202, 2027-11-23" in doubts(found)[0]


def test_a_short_buddhist_year_is_not_taken_for_the_future():
    with pytest.raises(InputError, match=r"'3/11/68' is 2068-11-03.*future.*Buddhist"):
        lockdownlab.track(case("buddhist_short"))


@pytest.mark.parametrize(
    ("name", "measure", "value"),
    [
        ("visits", "hospital", None),
        ("corrected_total", "hospital", None),
        ("late_column", "deaths", "deaths"),
        ("ages", "cases", ["cases_0_17", "cases_18_64", "cases_65_higher"]),
    ],
)
def test_guesses(command, name, measure, value):
    guesses = json.loads(command("inspect", str(CASES_FOLDER / f"guess_{name}.csv"))[1])["guesses"]
    assert guesses.get(measure, {}).get("value") == value


@pytest.mark.parametrize(
    ("arguments", "total"),
    [
        ("list_outcome.csv --value rows", 240),
        ("own_week_53.csv --value cases", 1532),
        ("buddhist.csv --value cases", 504),
    ],
)
def test_ordinary_files_are_read(command, arguments, total):
    name, *flags = shlex.split(arguments)
    code, out, err = command("inspect", str(CASES_FOLDER / name), *flags)
    assert code == 0, err
    assert sum(int(line.split(",")[1]) for line in out.splitlines()[1:]) == total


def test_a_list_of_cases_is_no_list_of_deaths():
    deaths = {"file": CASES_FOLDER / "list_outcome.csv", "value": "rows"}
    dataset = {"country": "PT", "pathogen": "ebola", "deaths": deaths}
    with pytest.raises(InputError, match="--where outcome=Death"):
        lockdownlab.track(dataset)
