"""The "What happened?" control, and the record that it draws over a page's charts.

A page's first tab takes options that inherit `WhatHappened`, which puts the switch above its charts and in its link.
While `options.happened` is on, the tab passes each chart through `with_record`. `Answer.hindsight` holds the words.
"""

from collections.abc import Sequence
from dataclasses import replace

from components.elements import palette
from components.elements.blocks import Chart, Line, Link, Notice, Table, Values
from components.links import write_query
from model.core import words
from model.core.hindsight import Hindsight, Tracked
from model.core.settings import Settings, setting

TRACKING_ROUTE = "outbreak"
HEADROOM = 1.1
NO_RECORD = Notice("There is no record here of what followed this data, so nothing is drawn over the charts.")


class WhatHappened(Settings):
    happened: bool = setting(False, label="What happened?")


def record_line(dates: Sequence[str], values: Values, name: str = "What happened") -> Line:
    return Line(name=name, x=dates, y=values, colour=palette.HAPPENED)


def with_record(chart: Chart, *lines: Line, caption: str = "") -> Chart:
    """The chart with `lines` on top. An axis that was cut off is raised far enough to show them whole."""
    highest = replace(chart, lines=lines, levels=()).highest
    return replace(
        chart,
        lines=[*chart.lines, *lines],
        y_max=HEADROOM * highest if chart.y_max and highest > chart.y_max else chart.y_max,
        caption=" ".join(filter(None, [caption, chart.caption])),
    )


def tracking_link(start: Tracked, place: str) -> Link:
    """The first page, for the same country and time."""
    label = f"See the outbreak model's advice for {place} on {words.day(start['date'], year=True)}"
    return Link(label, f"{TRACKING_ROUTE}?{write_query(start)}")


def hindsight_notice(hindsight: Hindsight, place: str) -> Notice:
    """For `Answer.hindsight`. `place` names the tracked country in a sentence."""
    return Notice(hindsight["sentence"], "warning", tracking_link(hindsight["tracked"], place))


def hindsight_table(hindsight: Hindsight) -> Table:
    dates = (words.day(date, year=True) for date in (hindsight["start"], hindsight["end"]))
    deaths = (hindsight["recorded_deaths"], hindsight["model_deaths"], *hindsight["model_range"])
    return Table(
        title="Deaths in hindsight",
        columns=["From", "To", "Recorded", "The model", "90% low", "90% high"],
        rows=[[*dates, *map(round, deaths)]],
    )
