"""From a scenario to its result. Every run follows the plan in both modes, so that neither is ever shown alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from model.core.context import STANDALONE, Context
from model.core.result import Result, rounded, to_list
from model.reopening import notes
from model.reopening.epidemic import Course, Epidemic
from model.reopening.kernels import I
from model.reopening.reproduction import crossing_dates, lockdown_band, reproduction_band
from model.reopening.scenario import ACTIVITIES, MODES, ReopeningScenario
from model.reopening.uncertainty import FOR_BOTH_INPUTS, FOR_HIDDEN_CASES, Method, Spread

AGE_BANDS = {"0 to 19": 0, "20 to 39": 4, "40 to 59": 8, "60 to 74": 12, "75 and over": 15}  # Each one's first group.
# These also go by their bare names, for the scenario's own mode.
LEADING_SUMMARY = ("peak_active", "deaths")
LEADING_SERIES = ("reported_active", "active", "deaths", "r")


@dataclass(frozen=True, kw_only=True)
class _Outcome:
    """The parts of a result that belong to one mode."""

    summary: dict[str, float]
    series: dict[str, Any]
    samples: dict[str, list[float]]
    details: dict[str, Any]


def run(scenario: ReopeningScenario, context: Context = STANDALONE) -> Result:
    epidemic = Epidemic.of(scenario)
    country, locked_down = epidemic.country, epidemic.locked_down
    method = FOR_BOTH_INPUTS if scenario.uncertain_rates else FOR_HIDDEN_CASES
    outcomes = {mode: _outcome(scenario, epidemic, method, mode) for mode in MODES}
    leading = outcomes[scenario.mode]

    def of_both(part: str) -> dict[str, Any]:
        return {
            f"{key}_{mode}": getattr(outcome, part)[key]
            for key in getattr(leading, part)
            for mode, outcome in outcomes.items()
        }

    totals = {key: leading.summary[key] for key in LEADING_SUMMARY} | of_both("summary")
    totals |= {"first_peak": epidemic.first_peak, "restriction": epidemic.restriction(scenario.stages)}
    summary = rounded(**totals)
    baseline = {
        "peak_active": epidemic.peak(locked_down, scenario.first_stage),
        "deaths": _daily_deaths(scenario, epidemic, method, locked_down).mean.sum(),
    }
    details = {
        **{mode: outcome.details for mode, outcome in outcomes.items()},
        "locked_down": {
            "summary": rounded(**baseline),
            "reported_active": to_list(epidemic.active(locked_down.path)),
            "crossings": crossing_dates(lockdown_band(epidemic), country),
        },
        "penalty": epidemic.penalty.to_dict(),
        "recorded": {name: list(means) for name, means in country.shipped["recorded"].items()},
    }
    warnings = list(notes.warnings(scenario, summary, details))
    return Result(
        scenario=scenario.to_dict(),
        summary=summary,
        series={
            "date": country.dates,
            **{key: leading.series[key] for key in LEADING_SERIES},
            **of_both("series"),
            **dict(zip(ACTIVITIES, to_list(epidemic.lifted(scenario.stages).T), strict=True)),
        },
        notes=[notes.both_outcomes(scenario, summary), *warnings, *notes.remarks(scenario)],
        samples={"deaths": leading.samples["deaths"], **of_both("samples")},
        pairing=f"reopening/{country.key}",
        details=details | {"warnings": warnings},
    )


def _daily_deaths(scenario: ReopeningScenario, epidemic: Epidemic, method: Method, course: Course) -> Spread:
    """With the country's own under-reporting, which ties them to its recorded deaths. Day 0 has all earlier ones."""
    path = epidemic.follow(course, method.nodes, epidemic.country.shipped["under_reporting"])
    return method.spread(np.diff(epidemic.dead(path, scenario.fatality_ratio, method.one), axis=0, prepend=0))


def _outcome(scenario: ReopeningScenario, epidemic: Epidemic, method: Method, mode: str) -> _Outcome:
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
    return _Outcome(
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
