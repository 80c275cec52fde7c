"""From a scenario to its result. Every run follows the plan in both modes, so that neither is ever shown alone."""

from dataclasses import dataclass
from typing import Any, Literal, cast

import numpy as np

from model.core.context import STANDALONE, Context
from model.core.notes import texts
from model.core.result import Result, rounded, to_list, to_number
from model.reopening.epidemic import Course, Epidemic
from model.reopening.hindsight import hindsight_of
from model.reopening.kernels import I
from model.reopening.notes import notes_on
from model.reopening.reproduction import crossing_dates, lockdown_band, reproduction_band
from model.reopening.results import (
    Details,
    ModeDetails,
    ModeSeries,
    ModeSummary,
    Recorded,
    ReopeningResult,
    Series,
    Summary,
)
from model.reopening.scenario import ACTIVITIES, MODES, ReopeningScenario
from model.reopening.uncertainty import FOR_BOTH_INPUTS, FOR_HIDDEN_CASES, Method, Spread

STAGE = "Following the plan"
AGE_BANDS = {"0 to 19": 0, "20 to 39": 4, "40 to 59": 8, "60 to 74": 12, "75 and over": 15}  # Each one's first group.
# These also go by their bare names, for the scenario's own mode.
LEADING_SUMMARY: tuple[Literal["peak_active", "deaths"], ...] = ("peak_active", "deaths")
LEADING_SERIES: tuple[Literal["reported_active", "active", "deaths", "r"], ...] = (
    "reported_active",
    "active",
    "deaths",
    "r",
)


@dataclass(frozen=True, kw_only=True)
class _ModeParts:
    """The parts of a result that belong to one mode."""

    summary: ModeSummary
    series: ModeSeries
    samples: dict[str, list[float]]
    details: ModeDetails


def run(scenario: ReopeningScenario, context: Context = STANDALONE) -> ReopeningResult:
    epidemic = Epidemic.of(scenario)
    country, locked_down = epidemic.country, epidemic.locked_down
    method = FOR_BOTH_INPUTS if scenario.uncertain_rates else FOR_HIDDEN_CASES
    outcomes = {}
    for done, mode in enumerate(MODES):
        context.report(STAGE, done / len(MODES))
        outcomes[mode] = _outcome(scenario, epidemic, method, mode)
    leading = outcomes[scenario.mode]

    def of_both(part: str) -> dict[str, Any]:
        return {
            f"{key}_{mode}": getattr(outcome, part)[key]
            for key in getattr(leading, part)
            for mode, outcome in outcomes.items()
        }

    totals: dict[str, float] = {key: leading.summary[key] for key in LEADING_SUMMARY}
    totals |= of_both("summary") | {"first_peak": epidemic.first_peak}
    summary = cast(Summary, rounded(**totals, restriction=epidemic.restriction(scenario.stages)))
    details: Details = {
        "responsive": outcomes["responsive"].details,
        "held": outcomes["held"].details,
        "locked_down": {
            "summary": {
                "peak_active": to_number(epidemic.peak(locked_down, scenario.first_stage)),
                "deaths": to_number(_daily_deaths(scenario, epidemic, method, locked_down).mean.sum()),
            },
            "reported_active": to_list(epidemic.active(locked_down.path)),
            "crossings": crossing_dates(lockdown_band(epidemic), country),
        },
        "penalty": epidemic.penalty.to_dict(),
        "recorded": cast(Recorded, {name: list(means) for name, means in country.shipped["recorded"].items()}),
        "hindsight": hindsight_of(scenario, summary, leading.samples["deaths"]),
        "warnings": [],
    }
    notes = notes_on(scenario, summary, details)
    details["warnings"] = texts(notes, "warning")
    series: dict[str, Any] = {
        "date": country.dates,
        **{str(key): leading.series[key] for key in LEADING_SERIES},
        **of_both("series"),
        **dict(zip(ACTIVITIES, to_list(epidemic.lifted(scenario.stages).T), strict=True)),
    }
    return Result(
        scenario=scenario.to_dict(),
        summary=summary,
        series=cast(Series, series),
        notes=texts(notes),
        coded_notes=notes,
        samples={"deaths": leading.samples["deaths"], **of_both("samples")},
        pairing=f"reopening/{country.key}",
        details=details,
    )


def _daily_deaths(scenario: ReopeningScenario, epidemic: Epidemic, method: Method, course: Course) -> Spread:
    """With the country's own under-reporting, which ties them to its recorded deaths. Day 0 has all earlier ones."""
    path = epidemic.follow(course, method.nodes, epidemic.country.shipped["under_reporting"])
    return method.spread(np.diff(epidemic.dead(path, scenario.fatality_ratio, method.one), axis=0, prepend=0))


def _outcome(scenario: ReopeningScenario, epidemic: Epidemic, method: Method, mode: str) -> _ModeParts:
    country, people = epidemic.country, epidemic.population
    course, first_day = epidemic.course(scenario.stages, mode), country.day(scenario.first_stage)
    path = epidemic.follow(course, method.nodes, scenario.under_reporting)
    active = method.spread(epidemic.active(path))
    total = method.spread(people * method.one - epidemic.not_yet_infected(path))
    deaths = _daily_deaths(scenario, epidemic, method, course)
    peaks = active.samples()[first_day:].max(axis=0)
    reported, transmission = epidemic.active(course.path), epidemic.transmission(course)
    r = reproduction_band(transmission, country.gamma)
    by_age = np.add.reduceat(people * course.path[:, I:], list(AGE_BANDS.values()), axis=1)
    return _ModeParts(
        summary={
            "peak_active": reported[first_day:].max(),
            "deaths": deaths.mean.sum(),
            "peak_estimated": peaks.mean(),
        },
        series={
            "reported_active": to_list(reported),
            "active": active.band(),
            "reported_total": to_list(people - epidemic.not_yet_infected(course.path)),
            "total": total.band(),
            "deaths": deaths.band(),
            "r": r,
        },
        samples={"deaths": to_list(deaths.samples().sum(axis=0)), "peak_estimated": to_list(peaks)},
        details={
            "peak_date": country.dates[first_day + int(reported[first_day:].argmax())],
            "reported_r": to_list(transmission / country.gamma),
            "crossings": crossing_dates(r, country),
            "reported_by_age": dict(zip(AGE_BANDS, to_list(by_age.T), strict=True)),
        },
    )
