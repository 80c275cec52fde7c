import plotly.graph_objects as go
import pytest

from components.elements.blocks import Chart
from components.elements.figures import to_figure
from components.pages.reopening import PAGE
from model.core.context import STANDALONE
from model.reopening.definition import MODEL
from model.reopening.scenario import MODES
from tests.model.reopening.conftest import scenario_of

CROWDED = [{"from": f"2020-06-0{day}", "work": day / 4} for day in range(1, 5)]


def names_both_outcomes(shown):
    return all(name.lower() in repr(shown).lower() for name in MODES.values())


@pytest.mark.parametrize("tab", PAGE.tabs, ids=lambda tab: tab.key)
@pytest.mark.parametrize("fields", [{"country": "uk", "stages": []}, {"mode": "held", "stages": CROWDED}])
def test_every_tab_draws_both_outcomes(tab, fields):
    scenario, options = scenario_of(**fields), tab.options()
    data = MODEL.analyses[tab.analysis].compute(scenario, options, STANDALONE) if tab.analysis else {}
    content = tab.render(MODEL.run(scenario, STANDALONE), options, data)
    assert names_both_outcomes(content)
    for chart in (block for block in content if isinstance(block, Chart)):
        assert go.Figure(to_figure(chart)).data
        assert chart.table().rows


def test_the_headline_and_the_figures_give_both_outcomes():
    answer = PAGE.answer(MODEL.run(scenario_of(), STANDALONE))
    assert names_both_outcomes(answer.headline)
    assert "70 times the first wave" in answer.headline
    assert names_both_outcomes(answer.figures[:2])


def test_warnings_stand_apart_from_remarks():
    result = MODEL.run(scenario_of(latency_days=3, uncertain_rates=True), STANDALONE)
    warning, remark = PAGE.answer(result).notices
    assert (warning.tone, remark.tone) == ("warning", "info")
    assert "does not match the record" in warning.text
    assert remark.text.startswith("Uncertain rates")
    assert len(PAGE.limits(result)) == 3
