import re
from dataclasses import replace
from xml.etree import ElementTree

import flask
import numpy as np
import pytest

import lockdownlab
from callbacks.data import fit_document
from components.briefing import briefing
from components.briefing.svg import to_svg
from components.elements.blocks import Action, Chart, Drawing, Guide, Line, Range, Table
from components.pages.icu.checks import wrong_start
from components.pages.regions.hexmap import RISING, Scale, hexagon_map
from components.report import of_result
from lockdownlab.exports.spreadsheets import to_csv
from lockdownlab.services import local_jobs

NO_TABLE = Table(title="", columns=[""], rows=[])


def drawn(block):
    return ElementTree.fromstring(to_svg(block, wide=True))


def outlines(picture, **attributes):
    return [it.get("d") for it in picture.find("svg").iter("path") if attributes.items() <= it.attrib.items()]


def corners(outline):
    return np.array(re.findall(r"(-?[\d.]+) (-?[\d.]+)", outline), dtype=float)


def labels(picture):
    return {it.text: it for it in picture.iter("text")}


def test_a_line_is_drawn_to_scale_and_keeps_its_gaps():
    chart = Chart(title="", unit="", x=range(5), x_title="Day", y_max=10, lines=[Line(name="", y=[0, 10, None, 5, 5])])
    assert outlines(drawn(chart)) == ["M66 234L220.5 18M529.5 126L684 126"]


@pytest.mark.parametrize(("middle", "across"), [("2020-03-03", 375), ("2020-03-02", 220.5)])
def test_a_band_follows_its_dates_and_steps(middle, across):
    line = Line(name="", y=[5] * 3, ranges=[Range(name="", low=[0] * 3, high=[5, 10, 10])], stepped=True)
    chart = Chart(title="", unit="", x=["2020-03-01", middle, "2020-03-05"], y_max=10, lines=[line])
    assert corners(outlines(drawn(chart))[0])[:3].tolist() == [[66, 126], [across, 126], [across, 18]]


def test_labels_stay_text():
    name = '<b>x</b><br> & "y"'
    chart = Chart(title=name, unit="", x=[0], x_title=name, lines=[Line(name="", y=[1])], levels=[Guide(name, 1)])
    picture = drawn(chart)
    assert [picture.get("aria-label"), *filter(lambda text: "x" in text, picture.itertext())] == [name] * 3


def test_a_map_has_each_region_in_its_colour_and_is_not_stretched():
    values = [0] * 100 + [9] * 33
    picture = drawn(hexagon_map(title="", unit="", values=values, scale=Scale((1, 2, 3, 4), RISING), table=NO_TABLE))
    (low,), (high,) = (outlines(picture, fill=colour) for colour in (RISING[0], RISING[-1]))
    assert (low.count("Z"), high.count("Z")) == (100, 33)
    sides = np.hypot(*np.diff(corners(low.split("Z")[0]), axis=0).T)
    assert sides == pytest.approx(sides.mean(), rel=0.03)
    assert float(labels(picture)["North East"].get("y")) < float(labels(picture)["London"].get("y"))


def test_a_heat_map_has_its_scale_and_its_contour_where_the_level_is_crossed():
    factors = [0.1, 1, 10]
    grid = {"factors": factors, "peak_load": [[0.5, 0.5, 1.5]] * 3, "safe_factors": None}
    picture = drawn(wrong_start(None, None, grid)[1])
    ring = picture.find("g/circle")
    right = float(picture.find("svg").get("x")) + float(picture.find("svg").get("width"))
    (contour,) = outlines(picture, fill="none")
    crossing = (float(ring.get("cx")) + right) / 2
    assert corners(contour)[:, 0] == pytest.approx(crossing, abs=0.1)
    patches = {corners(it.get("d"))[0, 0]: bytes.fromhex(it.get("fill")[1:]) for it in picture.findall("svg/path")}
    (left_red, _, left_blue), (right_red, _, right_blue) = patches[min(patches)], patches[max(patches)]
    assert left_blue > left_red
    assert right_blue < right_red
    assert {"0%", "100%", "× 10"} <= set(labels(picture))


def test_a_kind_of_trace_that_cannot_be_drawn_is_not_passed_over():
    drawing = Drawing(title="", traces=[{"type": "violin", "x": [1], "y": [1]}], layout={}, values=NO_TABLE)
    with pytest.raises(KeyError, match="violin"):
        drawn(drawing)


def test_a_fits_briefing_has_what_it_takes_to_judge_it_whichever_tab_is_open():
    choice = {"dataset": "france-2020-08-31", "calibration": "drift", "tab": "parameters"}
    with flask.Flask(__name__).test_request_context():
        document = fit_document(local_jobs(), {"choice": choice, "format": "html"})
    report = briefing([document], lockdownlab.__version__)
    headings = re.findall(r"<h2[^>]*>(.*?)</h2>", report)
    assert headings == [
        *("Assumptions", "Limits", "In more detail", "Backtests", "Parameters", "Sources", "To reproduce this")
    ]
    pictures = [ElementTree.fromstring(it).get("aria-label") for it in re.findall(r"<svg viewBox.*</svg>", report)]
    assert (pictures[0], pictures[-1]) == ("Daily deaths", "What the data taught")
    assert "lockdownlab backtest france-2020-08-31 --until 2020-05-11 --calibration drift" in report


def test_a_number_on_a_button_is_exported_and_a_bare_button_is_not():
    table = Table(title="T", columns=["A", "B", "C"], rows=[["Row", Action(label="Up to 28%"), Action(label="Load")]])
    document = replace(of_result(lockdownlab.run({"model": "icu"})), blocks=[table])
    for text in (briefing([document], ""), to_csv([document]).decode()):
        assert "Up to 28%" in text
        assert not re.search("[,>]Load[,<]", text)
