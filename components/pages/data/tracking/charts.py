"""A tracked dataset's charts and scorecard."""

from dataclasses import replace

from components.elements import palette
from components.elements.blocks import Block, Cell, Chart, Guide, Line, Table, band_line
from components.pages.data.form import TRACKING
from components.pages.data.tracking import units
from model.core.mentions import split_subject
from model.outbreak.datasets.report import Fan, Report, SeriesReport
from model.outbreak.observations.targets import LABELS

RECENT_WEEKS = 12
HEADROOM = 1.6  # times the highest count: one wide forecast must not flatten the rest
SUBJECTS = (*LABELS.values(), "Mobility")


def outlook(found: Report) -> list[Block]:
    """The main series' forecast and R come first, and then the other series."""
    first, *others = (_fan(found, name) for name in _ordered(found))
    if len(others) % 2:
        others[-1] = replace(others[-1], wide=True)
    return [first, _r(found), *others]


def workings(found: Report) -> list[Block]:
    """What the scorecard and the forecast rest on."""
    pairs = [[*_past(found, name), _fit(found, name)] for name in _ordered(found)]
    return [*(replace(chart, wide=len(pair) == 1) for pair in pairs for chart in pair), *_reading(found)]


def _reading(found: Report) -> list[Block]:
    notes = [split_subject(note, SUBJECTS) for note in found["notes"] if note not in found["late_reports"]]
    rows = [[subject or "All", TRACKING.words(text)] for subject, text in notes]
    caption = "The settings that these notes name are on the form, when you track a file."
    return [Table(title="How the data was read", columns=["Data", "Note"], rows=rows, caption=caption)] if rows else []


def _ordered(found: Report) -> list[str]:
    return sorted(found["series"], key=lambda name: name != found["scorecard"]["target"])


def _title(found: Report, name: str) -> str:
    return units.title(name, found["units"][name])


def _recorded(found: Report, name: str, weeks: int = 0) -> Line:
    """The last `weeks`, or all."""
    dates, counts = found["dates"][-weeks:], found["series"][name]["recorded"][-weeks:]
    return Line(name="Recorded", x=dates, y=counts, colour=palette.RECORDED, style="points")


def _fan(found: Report, name: str) -> Chart:
    fitted, dates = found["series"][name]["fitted"]["median"], found["dates"]
    past = Line(name="Fit", x=dates[-RECENT_WEEKS:], y=fitted[-RECENT_WEEKS:], style="dotted")
    ahead = replace(band_line("Forecast", found["forecast"][name], levels=(90, 50)), x=found["forecast_dates"])
    return Chart(
        title=f"{_title(found, name)}: the next four weeks",
        unit=units.axis(name, found["units"][name]),
        x=[*dates[-RECENT_WEEKS:], *found["forecast_dates"]],
        lines=[ahead, past, _recorded(found, name, RECENT_WEEKS)],
        moments=[Guide("Last data", found["until"])],
    )


def _r(found: Report) -> Chart:
    return Chart(
        title="R through time",
        unit="People infected by each case",
        x=found["dates"],
        lines=[band_line("R", found["weekly_r"], levels=(90, 50))],
        levels=[Guide("R = 1", 1)],
        from_zero=False,
        caption="Above 1 the outbreak grows. Each week is shown as it was judged then, without later weeks.",
    )


def _fit(found: Report, name: str) -> Chart:
    return Chart(
        title=f"{_title(found, name)}: the fit",
        unit=units.axis(name, found["units"][name]),
        x=found["dates"],
        lines=[band_line("Fit", found["series"][name]["fitted"]), _recorded(found, name)],
        y_max=_ceiling(found["series"][name], found["series"][name]["fitted"]),
        caption="The fit has seen each week's count, so a close one proves little.",
    )


def _ceiling(course: SeriesReport, drawn: Fan) -> float | None:
    top = HEADROOM * (max(count or 0 for count in course["recorded"]) or 1)
    return top if max(drawn["high"]) > top else None


def _past(found: Report, name: str) -> list[Chart]:
    course = found["series"][name]
    if not (weeks := len(course["past"]["median"])):
        return []
    made = band_line("Forecast", course["past"], palette.HAPPENED, levels=(90, 50))
    chart = Chart(
        title=f"{_title(found, name)}: past forecasts",
        unit=units.axis(name, found["units"][name]),
        x=found["dates"],
        lines=[replace(made, x=found["dates"][-weeks:]), _recorded(found, name)],
        y_max=_ceiling(course, course["past"]),
        caption="Forecasts over what then happened. One starts every fourth week, from only the counts up to then.",
    )
    return [chart]


def scorecard(found: Report) -> Table:
    def percent(share: float | None) -> Cell:
        return None if share is None else round(100 * share)

    card = found["scorecard"]
    rows = [
        [
            _title(found, name),
            scores["forecasts"],
            scores["typical_error"],
            percent(scores["held_50"]),
            percent(scores["held_90"]),
            scores["against_no_change"],
        ]
        for name in _ordered(found)
        for scores in [card["by_target"][name]]
    ]
    return Table(
        title="Scorecard",
        columns=[
            "Series",
            "Forecasts",
            "Typical error (times)",
            "50% range held (%)",
            "90% range held (%)",
            "Against “no change”",
        ],
        rows=rows,
        caption=f"{card['sentence']} In the last column, below 1 is better than repeating the last week's count.",
    )
