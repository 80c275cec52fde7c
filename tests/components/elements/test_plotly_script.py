import re
from importlib.resources import files

from components.elements import plotly_script

WHOLE = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


def traces_in(source):
    return set(re.findall(r'moduleType:"trace",name:"(\w+)"', source))


def test_plotly_is_cut_down_to_our_traces_and_keeps_its_licences():
    served = plotly_script.script().decode()
    assert len(served) < len(WHOLE) / 3
    assert set(plotly_script.TRACES) <= traces_in(served) < traces_in(WHOLE)
    assert (served[:300], served[-1500:]) == (WHOLE[:300], WHOLE[-1500:])


def test_a_plotly_with_another_layout_is_served_whole():
    for other in (WHOLE.replace(".register([", ".register( ["), WHOLE.replace('name:"contour"', "name:'contour'")):
        assert len(plotly_script.trimmed(other)) == len(other)
