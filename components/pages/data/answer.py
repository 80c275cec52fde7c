"""The Data page's headline, key figures and limits."""

from typing import Literal

from components.elements.blocks import Answer, KeyFigure, Link, Notice
from components.elements.hindsight import TRACKING_ROUTE
from components.elements.phrases import between
from components.pages.mobility.sensitivity import PARAMETER_WORDS
from model.core import words
from model.mobility.inference.trust import TRACKING
from model.mobility.results import (
    FitReport,
)

FIRST_PAGE = Link("Open the first page", TRACKING_ROUTE)
FAR_APART = 1.0  # pooled standard deviations

LIMITS = (
    "A close fit is no proof: many sets of parameters fit equally well, and then forecast differently.",
    "Backtests are given the mobility that really followed, and today's figures for the past. A forecast made at the "
    "time would have had neither.",
    "The ranges cover only doubt about the fitted parameters, so real outcomes often fall outside them.",
)


def answer(found: FitReport) -> Answer:
    notices = [Notice(found["poor_fit"], "warning")] if found["poor_fit"] else []
    if found["poor_backtest"]:
        verdict = "This fit forecasts poorly." if found["backtest"] else "How well this fit forecasts is unknown."
        notices.append(Notice(f"{verdict} {TRACKING}", "warning", FIRST_PAGE))
    if found["warnings"]:
        notices.append(Notice(" ".join(found["warnings"])))
    figures = [_deaths(found), _hospital(found), _backtests(found), _runs(found)]
    return Answer(headline=_headline(found), figures=figures, notices=notices)


def _headline(found: FitReport) -> str:
    verdict = "fits poorly" if found["poor_fit"] else "follows the record"
    fit = f"For {found['name']}, the model {verdict} to {words.day(found['until'], year=True)}."
    return f"{fit} {found['backtest']['sentence']}" if found["backtest"] else f"{fit} It is too short to backtest."


def _recorded(found: FitReport, key: Literal["deaths", "peak_hospital"]) -> str:
    source = "Recorded" if found["has_daily_counts"] else "Recorded, in 7-day means"
    return f"{source}: {words.people(found['observed'][key] or 0, 3)}"


def _error(share: float) -> str:
    return "Day by day, about as close as chance allows" if share < 0.01 else f"Day by day, {share:.0%} out on average"


def _deaths(found: FitReport) -> KeyFigure:
    return KeyFigure(
        label="Deaths in the fit",
        value=words.people(found["fitted"]["deaths"], 3),
        interval=between(found["fitted_ranges"]["deaths"]),
        differences=[_recorded(found, "deaths"), _error(found["error"]["deaths"])],
    )


def _hospital(found: FitReport) -> KeyFigure:
    recorded, error = found["observed"]["peak_hospital"], found["error"]["hospital"]
    label = "Most in hospital, in the fit"
    if recorded is None:
        return KeyFigure(label=label, value="Unknown", interval="There are no hospital counts")
    return KeyFigure(
        label=label,
        value=words.people(found["fitted"]["peak_hospital"] or 0, 3),
        interval=between(found["fitted_ranges"]["peak_hospital"]),
        differences=[_recorded(found, "peak_hospital"), *([] if error is None else [_error(error)])],
    )


def _backtests(found: FitReport) -> KeyFigure:
    record, label = found["backtest"], "Error in 28-day forecasts of deaths"
    if not record:
        return KeyFigure(label=label, value="Not tested", interval="The data is too short")
    return KeyFigure(
        label=label,
        value=f"{record['typical_error']:.2f} times",
        interval="1 would be perfect",
        differences=[f"The 90% range held in {record['bands_held']} of {record['count']}"],
    )


def _runs(found: FitReport) -> KeyFigure:
    gaps = {name: parameter["disagreement"] for name, parameter in found["parameters"].items()}
    ends = [run["tolerances"][-1] for run in found["runs"]]
    worst = max(gaps, key=gaps.__getitem__)
    return KeyFigure(
        label=f"Parameters on which {len(ends)} separate fits agree",
        value=f"{sum(gap <= FAR_APART for gap in gaps.values())} of {len(gaps)}",
        interval=f"Their distances from the data differ by {(max(ends) - min(ends)) / max(*ends, 1e-9):.0%}",
        differences=[f"Furthest apart: {PARAMETER_WORDS[worst].lower()}"],
    )
