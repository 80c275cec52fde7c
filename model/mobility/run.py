"""From a scenario to its result."""

from functools import partial
from typing import cast

import numpy as np

from model.core.compute import map_threads
from model.core.context import STANDALONE, Context
from model.core.errors import SolveError
from model.core.notes import texts
from model.core.result import FloatArray, Result, band, interval, to_list, to_number
from model.mobility.baselines import baselines
from model.mobility.datasets.dataset import Dataset
from model.mobility.dynamics.parameters import AGE_GROUPS
from model.mobility.hindsight import hindsight_of
from model.mobility.inference.backtest import track_record
from model.mobility.inference.goodness_of_fit import daily_record, goodness_of
from model.mobility.notes import notes_on
from model.mobility.planning.planner import Planner, Plans
from model.mobility.planning.projection import Projection
from model.mobility.results import (
    Baseline,
    Baselines,
    BySetting,
    Details,
    Figures,
    MobilityResult,
    Openings,
    Optimum,
    Recorded,
    RoadmapStep,
    Series,
    Summary,
    TrackRecord,
    Trust,
)
from model.mobility.scenario import SETTINGS, MobilityScenario

BANDS = (50, 99)
AT_FLOOR = 1e-4


def run(scenario: MobilityScenario, context: Context = STANDALONE) -> MobilityResult:
    planner = Planner.of(scenario, context)
    forecaster, dataset = planner.forecaster, planner.forecaster.dataset
    days, compliance = scenario.horizon_days, scenario.compliance

    plans, failure = _solve(planner, context)
    plan = plans.best[:days] if plans and scenario.method != "manual" else planner.manual_plan()
    projection, deaths_by_age = forecaster.follow(plan, compliance)

    summary: Summary = {**_figures(projection, planner)}
    others = {name: _baseline(other, planner) for name, other in baselines(forecaster, days, compliance).items()}
    details: Details = {
        "place": dataset.place,
        "trust": _trust(dataset, scenario.calibration),
        "floors": _by_setting(dataset.floors),
        "floor_days": dict(zip(SETTINGS, (plan <= dataset.floors + AT_FLOOR).sum(axis=0).tolist(), strict=True)),
        "recorded": cast(Recorded, daily_record(dataset)),
        "baselines": cast(Baselines, others),
        "unavoidable_overflow": planner.risk_of_holding(dataset.floors),
        "risk_samples": len(projection.peak_hospital[planner.risk_samples]),
        "warnings": [],
    }
    if hindsight := hindsight_of(scenario.dataset, dataset, scenario.calibration):
        details["hindsight"] = hindsight
    if scenario.method == "manual" and plans:
        details["optimum"] = _optimum(plans.best, planner)
    elif scenario.method == "manual":
        details["optimum_error"] = failure
    if scenario.method == "manual" or scenario.has_simple_steps:
        details["roadmap"] = _roadmap(plan, dataset)
    if plans and plans.planning_cost is not None and scenario.method == "whole":
        summary["planning_cost"] = to_number(plans.planning_cost)
    if plans and scenario.has_simple_steps:
        details["daily"] = _optimum(plans.daily, planner)
        details["price_with_next_month"] = _price(planner.cost(plans.best), planner.cost(plans.daily))
        summary["price_of_simplicity"] = _price(summary["cost"], details["daily"]["summary"]["cost"])
    if (limit := scenario.max_overflow_risk) is not None:
        summary["risk_limit_met"] = projection.overflow_risk(scenario.capacity, planner.risk_samples) <= limit
        summary["lowest_risk"] = min(planner.risk_of_holding(planner.strictest), summary["overflow_risk"])
    notes = notes_on(planner, plans, projection, summary, details)
    details["warnings"] = texts(notes, "warning")

    draws = {"hospital": projection.hospital, "deaths": projection.deaths, "r": projection.r}
    draws |= {f"deaths_{group}": deaths for group, deaths in zip(AGE_GROUPS, deaths_by_age, strict=True)}
    bands = dict(zip(draws, map_threads(partial(band, also=BANDS), draws.values()), strict=True))
    return Result(
        scenario=scenario.to_dict(),
        summary=summary,
        series=cast(Series, {"date": dataset.dates(dataset.days, days), **_openings(plan), **bands}),
        notes=texts(notes),
        coded_notes=notes,
        samples={
            "deaths": to_list(projection.total_deaths),
            "peak_hospital": to_list(projection.peak_hospital),
            "cost": to_list(projection.costs(planner.objective)),
        },
        pairing=f"mobility/{scenario.calibration}/{dataset.posterior(scenario.calibration).digest}/all",
        details=details,
    )


def _solve(planner: Planner, context: Context) -> tuple[Plans | None, str]:
    """The best plans, or why there are none. Only a manual plan can do without them."""
    try:
        return planner.solve(context), ""
    except SolveError as error:
        if planner.scenario.method != "manual":
            raise
        return None, str(error)


def _by_setting(values: FloatArray) -> BySetting:
    return cast(BySetting, dict(zip(SETTINGS, to_list(values), strict=True)))


def _openings(plan: FloatArray) -> Openings:
    return cast(Openings, dict(zip(SETTINGS, to_list(plan.T), strict=True)))


def _figures(projection: Projection, planner: Planner) -> Figures:
    return {
        "cost": to_number(projection.costs(planner.objective).mean()),
        "deaths": to_number(projection.total_deaths.mean()),
        "peak_hospital": to_number(projection.peak_hospital.mean()),
        "overflow_risk": to_number(projection.overflow_risk(planner.objective.capacity, planner.risk_samples)),
        "restriction": to_number((1 - projection.plan).mean()),
        "mean_open": _by_setting(projection.plan.mean(axis=0)),
    }


def _baseline(projection: Projection, planner: Planner) -> Baseline:
    medians = projection.medians  # Memoised, and so copied.
    return {
        "summary": _figures(projection, planner),
        "intervals": {
            "deaths": to_list(interval(projection.total_deaths)),
            "peak_hospital": to_list(interval(projection.peak_hospital)),
        },
        "series": {"hospital": list(medians["hospital"]), "deaths": list(medians["deaths"]), "r": list(medians["r"])},
    }


def _optimum(plan: FloatArray, planner: Planner) -> Optimum:
    plan = plan[: planner.scenario.horizon_days]
    found = _baseline(planner.forecaster.follow(plan, planner.scenario.compliance)[0], planner)
    return {
        "summary": found["summary"],
        "intervals": found["intervals"],
        "series": {**found["series"], **_openings(plan)},
    }


def _price(cost: float, daily_cost: float) -> float:
    return round(cost / daily_cost - 1, 6) if daily_cost > 0 else 0.0


def _roadmap(plan: FloatArray, dataset: Dataset) -> list[RoadmapStep]:
    """One entry for each stretch of days without a change."""
    dates = dataset.dates(dataset.days, len(plan))
    starts = [0, *(1 + np.flatnonzero(np.abs(np.diff(plan, axis=0)).max(axis=1) > 1e-9)).tolist()]
    return [
        {"from_day": start, "from": dates[start], "until": dates[end - 1], **_by_setting(plan[start])}
        for start, end in zip(starts, [*starts[1:], len(plan)], strict=True)
    ]


def _trust(dataset: Dataset, calibration: str) -> Trust:
    record = track_record(dataset.backtests, calibration)
    return {
        "poor_fit": goodness_of(dataset, calibration).warning,
        "backtest": cast(TrackRecord, record.to_dict()) if record else None,
        "deaths_by_age": len(dataset.bands.labels) > 1,
    }
