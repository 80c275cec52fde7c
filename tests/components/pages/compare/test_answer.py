from dataclasses import replace

import numpy as np
import pytest

import lockdownlab
from components.briefing import briefing
from components.pages.compare.answer import answer, limits
from components.pages.compare.tables import differences
from components.report import of_comparison
from components.site import page_of
from model.comparison import Comparison
from model.core.notes import info, texts, warning
from tests.components.pages.compare.arithmetic import check_differences, check_glance, number

SHORT = {"model": "outbreak", "horizon_weeks": 6}


@pytest.fixture(scope="module")
def base():
    return lockdownlab.run(SHORT)


def with_notes(result, name, *notes):
    return replace(result, scenario=result.scenario | {"name": name}, notes=texts(notes), coded_notes=list(notes))


@pytest.mark.parametrize("seed", range(20))
def test_every_difference_and_ratio_follows_from_the_figures_beside_it(base, seed):
    rng = np.random.default_rng(seed)

    def varied(size):
        """Skewed draws, whose medians lie far from their means."""
        spread = rng.choice([0.003, 0.05, 1])
        draws = {key: size * base.summary[key] * rng.lognormal(0, spread, 9) for key in ("deaths", "cost", "infected")}
        means = {key: float(values.mean()) for key, values in draws.items()} | {
            "overflow_risk": float(rng.uniform()) ** 3
        }
        return replace(base, summary=base.summary | means, samples={key: list(it) for key, it in draws.items()})

    size = 10 ** rng.uniform(-3, 3)
    comparison = Comparison([varied(size) for _ in range(4)])
    rows = answer(comparison).table.rows
    assert check_glance(rows) == 9
    costs = [result.summary["cost"] for result in comparison.results]
    assert [number(row[3]) for row in rows] == pytest.approx(costs, rel=0.05)
    assert all(check_differences(table.rows) for table in differences(comparison))


def test_each_scenario_has_its_advice_and_its_warnings_and_what_they_share_is_said_once(base):
    other = lockdownlab.run(SHORT | {"policy": "fixed"})
    shared, own = warning("a", "Shared."), warning("b", "Raise `compliance`.")
    comparison = Comparison([with_notes(base, "A", shared), with_notes(other, "B", shared, own)])
    said = answer(comparison)
    assert [it.headline for it in said.advice] == [page_of("outbreak").answer(it).headline for it in comparison.results]
    assert [it.warnings for it in said.advice] == [[], ["Raise “Compliance”."]]
    assert [notice.text for notice in said.notices] == ["Shared."]

    document = of_comparison(comparison)
    assert [table.title[:3] for table in document.tables if table.current_label == "Now" and table.swatches] == [
        "A: ",
        "B: ",
    ]
    first_page = briefing([document], "").partition('class="rest"')[0]
    assert all(text in first_page for text in ("United Kingdom", "26 September 2020", "Raise “Compliance”."))


def test_a_page_that_names_no_place_of_its_own_is_given_one():
    plan = {"model": "mobility", "horizon_days": 20}
    assert "England" in answer(lockdownlab.compare(plan, plan)).context
    cards = answer(lockdownlab.compare(plan, plan | {"dataset": "france-2020-08-31"})).advice
    assert ["France" in card.context for card in cards] == [False, True]
    assert all("September 2020" in card.context for card in cards)


def test_notices_and_notes_of_one_kind_are_grouped(base):
    priced = [replace(base, scenario=base.scenario | {"life_year_value": value}) for value in (3, 4, 5)]
    (notice,) = [it for it in answer(Comparison(priced)).notices if it.tone == "info"]
    assert notice.text.count("not compared") == 1
    assert notice.text.endswith("changes with “Value of a year of life”.")
    noted = [with_notes(base, name, info("left", f"{name} is left. Take care.")) for name in "AB"]
    assert limits(Comparison(noted))[-1] == "“A”: A is left. “B”: B is left. Take care."
