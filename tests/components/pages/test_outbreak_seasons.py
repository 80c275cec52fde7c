"""What the first page says of an ordinary season, and of a disease that closures were never tested on."""

import pytest

from components.pages.outbreak import PAGE
from components.pages.outbreak.charts import Display
from model.core.errors import InputError
from tests.model.outbreak.conftest import plan_from
from tests.model.outbreak.test_seasons import record_of, winters


def test_an_ordinary_season_has_its_peak_and_its_alarm_in_place_of_a_ladder():
    result = plan_from(record_of(winters(124)))
    answer = PAGE.answer(result)
    assert answer.headline.startswith("An ordinary season. No restrictions are called for. Expect a peak of about")
    assert answer.table is None
    small_print = " ".join(answer.small_print)
    assert "the alarm sounds if they head above 1,200" in small_print
    assert "set “Kind of season” to “A new threat”" in small_print
    first = PAGE.tabs[0].render(result, Display(), {})[0]
    assert (first.title, [guide.label for guide in first.levels]) == ("Admissions to hospital", ["Usual peak"])


def test_an_ordinary_season_with_too_few_beds_is_not_called_harmless():
    answer = PAGE.answer(plan_from(record_of(winters(124)), capacity=100))
    assert "No restrictions" not in answer.headline
    assert answer.table


def test_ebola_gets_no_ladder_but_a_way_to_insist():
    result = plan_from(record_of(winters(30), "ebola", "cases"))
    answer = PAGE.answer(result)
    assert answer.headline.endswith("No closures are advised for this disease.")
    assert answer.table is None
    assert [action.scenario for action in answer.more] == [{"assume_closures_work": True}]
    assert [tab.key for tab in PAGE.tabs if not tab.instead(result)] == ["outlook", "detail"]


def test_a_refusal_names_the_controls():
    with pytest.raises(InputError) as refusal:
        plan_from(record_of(winters(30), series="cases"))
    assert PAGE.words().message(str(refusal.value)).startswith("Deaths per case: cases alone")
    assert "`" not in PAGE.words().message(str(refusal.value))
