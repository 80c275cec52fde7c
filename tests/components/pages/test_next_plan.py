import pytest

from components.links import read_query
from components.pages.data.tracking.next_plan import address, carried, sentence
from model.outbreak.scenario import OutbreakScenario

GIVEN = {"capacity": 1500, "max_overflow_risk": 0.05, "weights": {"school": 2}}
SCENARIO = OutbreakScenario.parse({"dataset": "track-a", "date": "2025-10-26", "name": "Old", **GIVEN}).to_dict()
LAST = {"scenario": SCENARIO, "date": "2025-10-26", "next_week": {"level_in_force": 3, "weeks_at_level": 2}}


def test_the_link_holds_the_last_settings_but_not_the_date():
    kept = carried(LAST | {"next_week": None}, "2025-11-02")
    fields = read_query(address("track-b", kept.fields).partition("?")[2])
    assert OutbreakScenario.parse(fields) == OutbreakScenario.parse({"dataset": "track-b", **GIVEN})
    assert "26 October 2025: hospital beds (1,500), limit on the risk of overflow (5%)" in sentence(kept)


@pytest.mark.parametrize(
    ("until", "weeks"),
    [("2025-10-26", None), ("2025-10-28", None), ("2025-11-01", 2), ("2025-11-02", 2), ("2025-11-16", 4)],
)
def test_next_weeks_fields_apply_once_the_dataset_has_moved_on(until, weeks):
    fields = carried(LAST, until).fields
    assert (fields.get("level_in_force"), fields.get("weeks_at_level")) == (weeks and 3, weeks)
    assert fields["capacity"] == 1500


@pytest.mark.parametrize("last", [None, 5, {"scenario": 1, "date": "2025-10-26"}, LAST | {"date": "soon"}])
def test_without_a_usable_plan_nothing_is_carried_or_said(last):
    kept = carried(last, "2025-11-02")
    assert (kept.fields, sentence(kept)) == ({}, "")
