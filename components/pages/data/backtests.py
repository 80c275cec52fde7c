"""The Backtests tab: forecasts from earlier dates, beside what happened."""

from dataclasses import replace
from itertools import cycle

from components.elements import palette
from components.elements.blocks import Block, Chart, Line, Notice, Table, Text, band_line
from components.pages.data.fit import RECORDED
from model.core import words
from model.mobility.results import BacktestReport, Counted, FitReport, RecordedByAge
from model.mobility.scenario import CALIBRATIONS

EXPLANATION = (
    "A backtest fits the model to an earlier date, gives it the mobility that followed, and forecasts 28 days. "
    "Each coloured stretch is one such forecast."
)
DRIFT_CAVEAT = (
    "Drift's form was chosen on England's five dates, so its figures there flatter it. In England's "
    "autumn it did worse than the other fits."
)
DAYS_AROUND = 21


def content(found: FitReport, asked: BacktestReport | None) -> list[Block]:
    """`asked` is a backtest that the visitor has just had computed."""
    stored = [each for each in found["backtests"] if each["calibration"] == found["calibration"]]
    shown = sorted(stored + ([asked] if asked else []), key=lambda each: each["until"])
    if not shown:
        return [Notice("A backtest needs 21 days of data and a week of lockdown to fit, and 28 more days to check.")]
    record = found["longest_record"]
    blocks: list[Block] = [Text(EXPLANATION), _chart(record, shown, "deaths", "Daily deaths", "Deaths a day")]
    if any(value is not None for value in record["hospital"]):
        blocks.append(_chart(record, shown, "hospital", "People in hospital", "People"))
    return [*blocks, _each(shown), *([_by_calibration(found)] if found["track_records"] else [])]


def _chart(record: RecordedByAge, backtests: list[BacktestReport], key: Counted, title: str, unit: str) -> Chart:
    first, last = (record["date"].index(backtests[end]["series"]["date"][end]) for end in (0, -1))
    days = slice(max(first - DAYS_AROUND, 0), last + 4)
    colours = cycle((*palette.AGES, palette.SCENARIOS[-1]))
    lines = [
        replace(band_line(f"From {words.day(each['until'])}", each["series"][key], colour), x=each["series"]["date"])
        for each, colour in zip(backtests, colours, strict=False)
    ]
    lines.append(Line(name=RECORDED, y=record[key][days], colour=palette.RECORDED, style="points"))
    # Forecasts from late in a wave would otherwise lie flat on the axis.
    counts = [count for count in record[key][days] if count is not None] or [0]
    log = max(counts) > 30 * min(counts) and min(*counts, *(min(each["series"][key]["low"]) for each in backtests)) >= 1
    unit += ", on a scale of tens" if log else ""
    return Chart(title=title, unit=unit, x=record["date"][days], lines=lines, log=log)


def _percent(share: float | None) -> float | None:
    return None if share is None else round(100 * share)


def _each(backtests: list[BacktestReport]) -> Table:
    return Table(
        title="Deaths in the next 28 days",
        columns=[
            "Fitted to",
            "Forecast",
            "90% range",
            "Recorded",
            "Forecast / recorded",
            "Range held",
            "Error in hospital (%)",
        ],
        rows=[
            [
                words.day(each["until"], year=True),
                round((forecast := each["forecast_deaths"])["median"]),
                f"{words.people(forecast['low'])} to {words.people(forecast['high'])}",
                round(each["recorded_deaths"]),
                round(each["death_ratio"], 2),
                "Yes" if each["band_held"] else "No",
                _percent(each["hospital_error"]),
            ]
            for each in backtests
        ],
    )


def _by_calibration(found: FitReport) -> Table:
    return Table(
        title="Which fit forecasts best?",
        columns=["Fit", "Typical error in deaths (times)", "Too high", "90% range held", "Error in hospital (%)"],
        rows=[
            [
                CALIBRATIONS[name],
                round(record["typical_error"], 2),
                f"{record['too_high']} of {record['count']}",
                f"{record['bands_held']} of {record['count']}",
                _percent(record["hospital_error"]),
            ]
            for name, record in found["track_records"].items()
        ],
        caption=f"An error of 2 means twice or half the recorded deaths. {DRIFT_CAVEAT}",
    )
