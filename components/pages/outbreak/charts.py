"""The first tab: what the policy leads to, week by week."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, Literal, cast

from components.elements import palette
from components.elements.blocks import Block, Cell, Chart, Drawing, Guide, Line, Notice, Table, band_line
from components.elements.figures import DATE_AXIS, to_figure
from components.elements.hindsight import NO_RECORD, WhatHappened, record_line, with_record
from components.pages.outbreak import ladder, trade_off, wording
from model.core.settings import Settings, setting
from model.outbreak.circumstances import NEW_DISEASE
from model.outbreak.results import OutbreakResult
from model.outbreak.results import WhatHappened as Followed

PAST_WEEKS = 12
MOST_DECADES = 3.5
FUTURES = ("A mild future", "A middling future", "A bad future")
LEVELS = [(f"Level {number}", colour) for number, colour in enumerate(palette.LEVELS, start=1)]
HEIGHT = 270
BASELINES: tuple[Literal["as_now", "none"], ...] = ("as_now", "none")
RARE, APART = 0.01, 1.8  # A threshold is drawn if its level has this chance, and its label has this much room.
REPLAY = "The model, given the mobility that followed"

Count = Literal["hospital", "deaths", "admissions"]
COUNTS: dict[Count, tuple[str, str]] = {
    "hospital": ("People in hospital", "People, as a weekly mean"),
    "deaths": ("Deaths", "People a week"),
    "admissions": ("Admissions to hospital", "People a week"),
}


class Scale(Settings):
    log: bool = setting(True, label="Logarithmic scale")


class Display(Scale, WhatHappened):
    happened: bool = setting(False, label="What happened?", hidden_when=NEW_DISEASE)


def overview(result: OutbreakResult, options: Display, _: object) -> list[Block]:
    """Three charts that answer the question. With the record, those that it can be drawn on."""
    followed = result.details.get("what_happened") if options.happened else None
    first, *others = (_counts(result, name, options.log, followed) for name in _in_view(result))
    if followed:
        deaths = [_counts(result, "deaths", options.log, followed)] * ("deaths" not in _in_view(result))
        orders = [ladder.really_given(result, followed["orders"])] if followed.get("orders") else []
        charts = [replace(first, wide=True), *others, *deaths, _mobility(result, followed)]
        return [Notice(followed["sentence"], "warning"), *charts, *orders]
    return [
        *[NO_RECORD] * (options.happened and result.details["kind"] != "new"),
        replace(first, wide=True),
        *others,
        *([] if others else [_level_chances(result), trade_off.cost_chart(result)]),
    ]


def in_detail(result: OutbreakResult, options: Scale, _: object) -> list[Block]:
    """Whatever the first tab leaves out."""
    counts = [_counts(result, name, options.log, None) for name in COUNTS if name not in _in_view(result)]
    blocks: list[Block] = [*counts, _reproduction(result)]
    if wording.has_no_ladder(result):
        return blocks
    if len(_in_view(result)) > 1:
        blocks += [_level_chances(result), trade_off.cost_chart(result)]
    blocks += [_single_futures(result, options.log), _mobility(result, None), trade_off.chart(result)]
    return [*blocks, *([ladder.in_full(result, rule)] if (rule := result.details.get("rule")) else [])]


def _in_view(result: OutbreakResult) -> tuple[Count, ...]:
    if wording.is_ordinary(result):
        return "admissions", "hospital", "deaths"
    return ("hospital", "deaths", "admissions") if wording.has_no_ladder(result) else ("hospital",)


def _signal(result: OutbreakResult) -> str:
    return result.details["signal"]["target"]


def _counts(result: OutbreakResult, name: Count, log: bool, followed: Followed | None) -> Chart:
    title, unit = COUNTS[name]
    ours = band_line(wording.POLICIES[result.scenario["policy"]], result.series[name], levels=_bands(result, name))
    past = list(_past(result, name))
    chart = Chart(
        title=title,
        unit=unit,
        x=result.series["date"],
        lines=[ours, *_rivals(result, name), *past],
        moments=[Guide("Now", result.details["date"])] if past else [],
        caption=_caption(result, name),
    )
    if followed:
        plain = replace(ours, ranges=ours.ranges[:1])
        chart = with_record(replace(chart, lines=[plain, *past]), *_followed(result, name, followed))
    return _scaled(_with_limits(result, name, chart), log)


def _bands(result: OutbreakResult, name: Count) -> Sequence[int]:
    return () if not result.samples else (90, 50) if "low50" in result.series[name] else (90,)


def _rivals(result: OutbreakResult, name: Count) -> Iterator[Line]:
    if name == "admissions" or wording.has_no_ladder(result):
        return
    as_now, none = (result.details["baselines"][key][name] for key in BASELINES)
    yield Line(name="Carrying on as now", y=as_now, colour=palette.BASELINE, style="dashed")
    if none != as_now and result.scenario["policy"] != "none":
        yield Line(name="Lifting everything", y=none, colour=palette.BASELINE, style="dotted")


def _past(result: OutbreakResult, name: Count) -> Iterator[Line]:
    record = result.details.get("recorded")
    if record and any(value is not None for value in record[name][-PAST_WEEKS:]):
        dates, values = record["date"][-PAST_WEEKS:], record[name][-PAST_WEEKS:]
        yield Line(name="Recorded", x=dates, y=values, colour=palette.RECORDED, style="points")


def _followed(result: OutbreakResult, name: Count, followed: Followed) -> Iterator[Line]:
    record = followed["recorded"]
    if "replay" in followed and name != "admissions":
        expected = band_line(REPLAY, followed["replay"][name], palette.HAPPENED)
        yield replace(expected, x=record["date"], style="dashed")
    if any(value is not None for value in record[name]):
        yield record_line(record["date"], record[name])


def _caption(result: OutbreakResult, name: Count) -> str:
    rule = result.details.get("rule")
    said = ["Lines are the middle of the futures, week by week."] * bool(result.samples)
    if rule and ladder.reacts(rule) and name == "hospital" != _signal(result):
        said.append(f"The thresholds are not drawn here: they are in {wording.signal_of(result)}.")
    elif rule and rule["look_ahead_weeks"] and name == _signal(result):
        said.append("Grey lines are the thresholds. The rule allows for the trend, so it acts before they are crossed.")
    return " ".join(said)


def _with_limits(result: OutbreakResult, name: Count, chart: Chart) -> Chart:
    """With the beds, and the thresholds if they are in this count."""
    rule, beds = result.details.get("rule"), result.series["beds"]
    thresholds = rule["people"] if rule and name == _signal(result) else []
    guides: list[Guide] = []
    for level, count in enumerate(thresholds, start=1):
        is_reached = any(max(chances) >= RARE for chances in result.details["level_chances"][level:])
        crowding = [*(guide.at for guide in guides), *beds[:1] * (name == "hospital")]
        if count and is_reached and all(not 1 / APART < it / count < APART for it in crowding):
            guides.append(Guide(f"Level {level + 1}", count, palette.BASELINE))
    if name == "admissions" and (usual := result.details["season"]["usual_peak"]):
        guides.append(Guide("Usual peak", usual, palette.RECORDED))
    if name == "hospital" and min(beds) < max(beds):
        changing = Line(
            name="Beds", x=result.series["date"], y=beds, colour=palette.LIMIT, style="dashed", stepped=True
        )
        return replace(chart, levels=guides, lines=[*chart.lines, changing])
    return replace(
        chart, levels=[*guides, *[Guide(f"{beds[0]:,.0f} beds", beds[0], palette.LIMIT)] * (name == "hospital")]
    )


def _scaled(chart: Chart, log: bool) -> Chart:
    """A logarithmic axis shows thresholds and beds together, though one may be a thousand times the other."""
    own = replace(chart, lines=[line for line in chart.lines if line.colour != palette.BASELINE])
    if not log:
        return replace(chart, y_max=min(chart.highest, 1.5 * own.highest) * 1.1 or 1)
    top = max(2.2 * chart.highest, 10)
    drawn = [value for line in own.lines for value in (line.ranges[-1].low if line.ranges else line.y) if value]
    marked = [guide.at for guide in chart.levels if guide.at]
    bottom = min([max(min(drawn, default=1), top / 10**MOST_DECADES), top / 100, *marked]) / 1.5
    return replace(chart, unit=f"{chart.unit}, on a logarithmic scale", log=True, y_min=max(bottom, 0.7), y_max=top)


def _level_chances(result: OutbreakResult) -> Drawing:
    dates, chances = result.series["date"], result.details["level_chances"]
    names = [f"Level {number}" for number in range(1, len(chances) + 1)]
    edges = [result.details["date"], *dates]  # Each week runs from the end of the one before.
    stacked = accumulate(chances, lambda below, this: [a + b for a, b in zip(below, this, strict=True)])
    edge = {"type": "scatter", "mode": "lines", "x": edges, "line": {"width": 0, "shape": "hv"}}
    traces: list[dict[str, Any]] = [edge | {"y": [0] * len(edges), "hoverinfo": "skip"}]
    for name, colour, own, top in zip(names, palette.LEVELS, chances, stacked, strict=True):
        hover = {"text": [f"{chance:.0%}" for chance in (*own, own[-1])], "hovertemplate": "%{text}"}
        traces.append(edge | hover | {"name": name, "y": [*top, top[-1]], "fill": "tonexty", "fillcolor": colour})
    title = "The chance of being at each level"
    rows = [[date, *(round(100 * it, 1) for it in week)] for date, *week in zip(dates, *chances, strict=True)]
    return Drawing(
        title=title,
        unit="Share of the futures, week by week",
        traces=traces,
        layout={
            "hovermode": "x unified",
            "xaxis": DATE_AXIS | {"automargin": False},
            "yaxis": {"range": [0, 1], "tickformat": "~%", "dtick": 0.25, "automargin": False, "ticklabelstandoff": 5},
            "margin": {"b": 42, "l": 46, "r": 20},
        },
        values=Table(title=title, columns=["Date", *(f"{name} (%)" for name in names)], rows=rows),
        legend=LEVELS,
        caption="A rule's level depends on how the outbreak goes." if "rule" in result.details else "",
        height=HEIGHT,
        wide=False,
    )


def _single_futures(result: OutbreakResult, log: bool) -> Drawing:
    """Each week is a dot in the colour of its level, so that the rule can be seen to react."""
    dates, futures = result.series["date"], result.details["futures"]
    named = dict(zip(FUTURES if len(futures) > 1 else ["The one future"], futures, strict=True))
    lines = [Line(name=name, y=future["hospital"], colour=palette.RECORDED) for name, future in named.items()]
    chart = Chart(title="Single futures", unit="People in hospital", x=dates, lines=lines)
    chart = _scaled(_with_limits(result, "hospital", chart), log)
    figure = to_figure(chart)
    traces = [trace | {"line": trace["line"] | {"width": 1.2}} for trace in figure["data"]]
    weeks = [week for future in futures for week in zip(dates, future["hospital"], future["level"], strict=True)]
    for level, colour in enumerate(palette.LEVELS, start=1):
        x, y = ([week[part] for week in weeks if week[2] == level] for part in (0, 1))
        marker = {"color": colour, "size": 7 if len(dates) < 40 else 5.5}
        traces.append({"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker, "hoverinfo": "skip"})
    columns: dict[str, Sequence[Cell]] = {"Date": dates}
    for name, future in named.items():
        columns |= {f"{name} (people)": future["hospital"], f"{name} (level)": future["level"]}
    return Drawing(
        title=chart.title,
        unit=chart.unit,
        traces=traces,
        layout=figure["layout"],
        values=Table(title=chart.title, columns=list(columns), rows=list(zip(*columns.values(), strict=True))),
        legend=LEVELS,
        caption="A mild future, a middling one and a bad one. " * (len(futures) > 1)
        + "Each dot is a week, coloured by its level.",
        height=HEIGHT,
        wide=False,
    )


def _mobility(result: OutbreakResult, followed: Followed | None) -> Chart:
    record, series = cast(dict[str, Any], followed["recorded"] if followed else {}), cast(dict[str, Any], result.series)
    lines = []
    for key, name in wording.SETTINGS.items():
        ours = Line(name=name.capitalize(), y=series[key]["mean"], colour=palette.SETTINGS[key])
        if any(value is not None for value in record.get(key, ())):
            lines.append(replace(ours, name=f"{ours.name}, recorded", x=record["date"], y=record[key]))
        lines.append(replace(ours, name=f"{ours.name}, this policy", style="dotted") if followed else ours)
    return Chart(
        title="How open places really were" if followed else "How open places would be",
        unit="Against normal times",
        x=result.series["date"],
        lines=lines,
        percent=True,
        caption=f"{'Dotted lines' if followed else 'These'} are this policy's mean over its futures.",
    )


def _reproduction(result: OutbreakResult) -> Chart:
    name = wording.POLICIES[result.scenario["policy"]]
    return Chart(
        title="Reproduction number, R",
        unit="People infected by each case",
        x=result.series["date"],
        lines=[band_line(name, result.series["r"], levels=_bands(result, "hospital"))],
        levels=[Guide("Above 1, the outbreak grows", 1)],
    )
