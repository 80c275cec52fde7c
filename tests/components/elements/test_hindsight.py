import datetime

import pytest

from components.elements import cards
from components.elements.blocks import Answer, Chart, Line
from components.elements.hindsight import hindsight_notice, record_line, with_record
from model.core.hindsight import tracked


@pytest.mark.parametrize(
    ("date", "start"),
    [
        ("2020-01-01", "2020-04-11"),
        ("2020-04-11", "2020-04-11"),
        ("2020-04-12", "2020-04-25"),
        ("2020-09-26", "2020-09-26"),
        ("2023-01-01", "2021-12-18"),
    ],
)
def test_links_go_to_the_next_tracked_start(date, start):
    assert tracked("GB", datetime.date.fromisoformat(date)) == {"dataset": "GB", "date": start}


def test_hindsight_comes_before_the_figures_and_links_below_the_sites_root():
    found = {"sentence": "Many more died.", "tracked": {"dataset": "GB", "date": "2020-09-26"}}
    answer = Answer(headline="Few die.", hindsight=hindsight_notice(found, "the UK"))
    first, _ = cards.answer_details(answer, "/lab/")
    text, _, link = first.children.children
    assert (text, link.href) == ("Many more died.", "/lab/outbreak?dataset=GB&date=2020-09-26&v=1")


@pytest.mark.parametrize(("cut", "peak", "top"), [(None, 50, None), (10, 5, 10), (10, 50, pytest.approx(55))])
def test_the_record_never_leaves_the_chart(cut, peak, top):
    chart = Chart(title="", unit="", x=["2020-09-01"], lines=[Line(name="Model", y=[900])], y_max=cut)
    drawn = with_record(chart, record_line(["2020-09-04"], [peak]))
    assert drawn.y_max == top and [line.name for line in drawn.lines] == ["Model", "What happened"]
