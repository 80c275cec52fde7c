"""What every model page must do. A page is covered as soon as it is listed in `MODEL_PAGES`."""

import re

import plotly.graph_objects as go
import pytest

from components.elements import cards
from components.elements.blocks import Chart, Drawing, Line
from components.elements.figures import to_figure
from components.site import MODEL_PAGES
from model.catalogue import load_model
from model.core.context import STANDALONE
from model.core.settings import control_of, without_none

GREEK = re.compile("[\u0370-\u03ff]")


@pytest.fixture(scope="module", params=MODEL_PAGES, ids=lambda page: page.model)
def page(request):
    return request.param


@pytest.fixture(scope="module")
def result(page):
    return load_model(page.model).run(page.scenario.parse({}), STANDALONE)


def controls_in(settings):
    for field in settings.model_fields.values():
        kind, optional = without_none(field.annotation)
        control = control_of(field)
        if control and hasattr(kind, "model_fields") and not optional and control.place == "main":
            yield from controls_in(kind)
        elif control and control.place != "hidden":
            yield control


def test_the_first_screen_has_few_controls_each_explained(page):
    defaults = page.scenario.parse({}).to_dict()
    controls = list(controls_in(page.scenario))
    at_first = [control for control in controls if control.place == "main" and control.applies_to(defaults)]
    assert len(at_first) <= 7
    assert 3 <= len(page.presets) <= 4
    assert [control.label for control in at_first if not control.help] == []
    assert [control.label for control in controls if GREEK.search(control.label + control.help)] == []


def test_the_answer_is_a_sentence_with_figures_and_limits(page, result):
    answer = page.answer(result)
    assert answer.headline.endswith(".")
    assert 3 <= len(answer.figures) <= 4
    assert all(figure.differences for figure in answer.figures)
    assert 2 <= len(page.limits(result)) <= 4
    assert not GREEK.search(repr(answer))


def test_a_page_without_hindsight_says_why(page, result):
    has_switch = "happened" in page.tabs[0].options.model_fields
    assert has_switch or "What happened?" in " ".join(page.answer(result).small_print)


def test_the_main_charts_are_valid_and_have_tables(page, result):
    tab = page.tabs[0]
    content = tab.render(result, tab.options(), {})
    charts = [block for block in content if isinstance(block, Chart | Drawing)]
    assert len(charts) >= 3
    for chart in charts:
        assert go.Figure(to_figure(chart)).data
        table = chart.table()
        assert {len(row) for row in table.rows} == {len(table.columns)}
    assert len(cards.blocks(content)) == len(content)


def test_series_line_up_and_all_have_names(page, result):
    model, days = load_model(page.model), len(result.series[result.axis])
    assert set(result.series) - {"date", "day"} <= set(model.series)
    assert len(result.to_frame()) == days
    assert {model.harm, model.restriction} <= set(result.summary) & set(model.summary)
    assert set(result.samples) <= set(result.summary)


def test_names_are_not_read_as_markup():
    chart = Chart(title="", unit="", x=["2020-01-01"], lines=[Line(name="<b>x</b>", y=[1])])
    assert to_figure(chart)["data"][0]["name"] == "&lt;b&gt;x&lt;/b&gt;"


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        (["2020-02-26", "2020-02-29", "2020-03-03"], {"x0": "2020-02-26", "dx": 3 * 86_400_000}),
        (["2020-02-26", "2020-02-29", "2020-03-04"], {"x": ["2020-02-26", "2020-02-29", "2020-03-04"]}),
    ],
)
def test_only_evenly_spaced_dates_are_sent_as_a_start_and_a_step(dates, expected):
    trace = to_figure(Chart(title="", unit="", x=dates, lines=[Line(name="", y=[1, 2, 3])]))["data"][0]
    assert {key: trace[key] for key in ("x", "x0", "dx") if key in trace} == expected
