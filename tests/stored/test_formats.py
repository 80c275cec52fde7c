"""What users stored with a release opens whole. The fixtures are never edited: a new format gets a new folder."""

import json
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from components.links import query_of, read_query
from components.saved import Saved
from components.site import MODEL_PAGES, route_of
from lockdownlab.scenario_files import parse_saved, read_scenarios
from model.core.errors import InputError

FOLDER = Path(__file__).parent / "version_1"
STORED = json.loads((FOLDER / "comparison.json").read_text(encoding="utf-8"))["scenarios"]


def assert_whole(scenarios, positions):
    """Later releases may add fields, but keep every stored one."""
    for scenario, position in zip(scenarios, positions, strict=True):
        assert {key: scenario.to_dict()[key] for key in STORED[position]} == STORED[position]


def fields_of(link):
    address = urlsplit(link)
    return read_query(query_of(address.query, address.fragment))


def page_at(link):
    address = urlsplit(link)
    route = route_of(address.path, query_of(address.query, address.fragment))
    return next(page for page in MODEL_PAGES if page.route == route)


def test_scenario_files():
    assert_whole(read_scenarios(FOLDER / "scenarios.jsonl"), range(5))


def test_scenario_links():
    links = (FOLDER / "scenario_links.txt").read_text().split()
    assert_whole([page_at(link).scenario.parse(fields_of(link)) for link in links], range(5))


@pytest.mark.parametrize(
    ("query", "route"), [("", "outbreak"), ("utm_source=mail", "outbreak"), ("v=1", "plan"), ("capacity=9", "plan")]
)
def test_the_root_is_the_first_page_unless_it_holds_settings(query, route):
    assert route_of("/", query) == route


def test_outbreak_scenarios_and_links():
    folder = FOLDER.with_name("version_2")
    stored = [json.loads(line) for line in (folder / "scenarios.jsonl").read_text(encoding="utf-8").splitlines()]
    linked = [
        page_at(link).scenario.parse(fields_of(link)) for link in (folder / "scenario_links.txt").read_text().split()
    ]
    for scenarios in (read_scenarios(folder / "scenarios.jsonl"), linked):
        assert [
            {key: it.to_dict()[key] for key in fields} for it, fields in zip(scenarios, stored, strict=True)
        ] == stored


def test_a_comparison_file_which_is_also_what_the_browser_keeps():
    saved = parse_saved((FOLDER / "comparison.json").read_bytes(), "comparison.json")
    assert_whole(saved.scenarios, range(5))
    assert_whole(saved.compared, [2, 0, 3, 4])


def test_a_comparison_link():
    saved = Saved.parse(fields_of((FOLDER / "comparison_link.txt").read_text().strip()))
    assert_whole(saved.scenarios, [0, 2, 3, 4])
    assert_whole(saved.compared, [2, 0, 3, 4])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "Upgrade"),
        ({"baseline": 5}, "0 to 4"),
        ({"ids": list("aabcd")}, "different short word"),
        ({"scenarios": [{"model": "icu", "bed": 1}]}, "Scenario 1: bed"),
    ],
)
def test_a_comparison_that_cannot_be_opened_says_why(change, message):
    with pytest.raises(InputError, match=message):
        parse_saved(json.dumps({"scenarios": STORED} | change).encode(), "file")
