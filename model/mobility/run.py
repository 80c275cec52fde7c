"""From a scenario to its result."""

from functools import partial
from typing import Any

import numpy as np

from model.core.compute import map_threads
from model.core.context import STANDALONE, Context
from model.core.errors import SolveError
from model.core.result import FloatArray, Result, band, interval, rounded, to_list
from model.mobility import notes
from model.mobility.datasets.dataset import Dataset
from model.mobility.dynamics.parameters import AGE_GROUPS
from model.mobility.inference.backtest import track_record
from model.mobility.inference.goodness_of_fit import agreement_of, daily_record
from model.mobility.planning.planner import Planner, Plans
from model.mobility.planning.projection import Outcome, constant_outcome
from model.mobility.scenario import SETTINGS, MobilityScenario

BANDS = (50, 99)
AT_FLOOR = 1e-4


def run(scenario: MobilityScenario, context: Context = STANDALONE) -> Result:
    planner = Planner.of(scenario, context)
    outlook, dataset = planner.outlook, planner.outlook.dataset
    days, compliance = scenario.horizon_days, scenario.compliance

    plans, failure = _solve(planner, context)
    plan = plans.best[:days] if plans and scenario.method != "manual" else planner.manual_plan()
    outcome, deaths_by_age = outlook.follow(plan, compliance)

    carry_on = constant_outcome(outlook, tuple(outlook.last_observed), days, compliance)
    open_all = constant_outcome(outlook, (1.0, 1.0, 1.0), days, 1.0)  # With no cut ordered, compliance is moot.
    summary = _summary(outcome, planner)
    details: dict[str, Any] = {
        "place": dataset.place,
        "trust": _trust(dataset, scenario.calibration),
        "floors": _by_setting(dataset.floors),
        "floor_days": dict(zip(SETTINGS, (plan <= dataset.floors + AT_FLOOR).sum(axis=0).tolist(), strict=True)),
        "recorded": daily_record(dataset),
        "baselines": {"carry_on": _comparison(carry_on, planner), "open_all": _comparison(open_all, planner)},
        "unavoidable_overflow": planner.risk_of_holding(dataset.floors),
        "risk_samples": len(outcome.peak_hospital[planner.risk_samples]),
    }
    if scenario.method == "manual":
        details |= {"optimum": _optimum(plans.best, planner)} if plans else {"optimum_error": failure}
    if scenario.method == "manual" or scenario.has_simple_steps:
        details["roadmap"] = _roadmap(plan, dataset)
    if plans and scenario.has_simple_steps:
        details["daily"] = _optimum(plans.daily, planner)
        details["price_with_next_month"] = _price(planner.cost(plans.best), planner.cost(plans.daily))
        summary["price_of_simplicity"] = _price(summary["cost"], details["daily"]["summary"]["cost"])
    if (limit := scenario.max_overflow_risk) is not None:
        summary["risk_limit_met"] = outcome.overflow_risk(scenario.capacity, planner.risk_samples) <= limit
        summary["lowest_risk"] = min(planner.risk_of_holding(planner.strictest), summary["overflow_risk"])
    warnings = list(notes.warnings(planner, outcome, summary, details))

    draws = {"hospital": outcome.hospital, "deaths": outcome.deaths, "r": outcome.r}
    draws |= {f"deaths_{group}": deaths for group, deaths in zip(AGE_GROUPS, deaths_by_age, strict=True)}
    return Result(
        scenario=scenario.to_dict(),
        summary=summary,
        series={
            "date": dataset.dates(dataset.days, days),
            **_by_setting(plan.T),
            **dict(zip(draws, map_threads(partial(band, also=BANDS), draws.values()), strict=True)),
        },
        notes=[*warnings, *notes.remarks(planner, plans, summary, details)],
        samples={
            "deaths": to_list(outcome.total_deaths),
            "peak_hospital": to_list(outcome.peak_hospital),
            "cost": to_list(outcome.costs(planner.objective)),
        },
        pairing=f"mobility/{scenario.calibration}/{dataset.posterior(scenario.calibration).digest}/all",
        details=details | {"warnings": warnings},
    )


def _solve(planner: Planner, context: Context) -> tuple[Plans | None, str]:
    """The best plans, or why there are none. Only a manual plan can do without them."""
    try:
        return planner.solve(context), ""
    except SolveError as error:
        if planner.scenario.method != "manual":
            raise
        return None, str(error)


def _by_setting(values: FloatArray) -> dict[str, Any]:
    return dict(zip(SETTINGS, to_list(values), strict=True))


def _summary(outcome: Outcome, planner: Planner) -> dict[str, Any]:
    means = {
        "cost": outcome.costs(planner.objective).mean(),
        "deaths": outcome.total_deaths.mean(),
        "peak_hospital": outcome.peak_hospital.mean(),
        "overflow_risk": outcome.overflow_risk(planner.objective.capacity, planner.risk_samples),
        "restriction": (1 - outcome.plan).mean(),
    }
    return rounded(**means) | {"mean_open": _by_setting(outcome.plan.mean(axis=0))}


def _comparison(outcome: Outcome, planner: Planner) -> dict[str, Any]:
    """Another plan on the same samples, in brief."""
    return {
        "summary": _summary(outcome, planner),
        "intervals": {
            "deaths": to_list(interval(outcome.total_deaths)),
            "peak_hospital": to_list(interval(outcome.peak_hospital)),
        },
        "series": {name: list(values) for name, values in outcome.medians.items()},  # The originals are memoised.
    }


def _optimum(plan: FloatArray, planner: Planner) -> dict[str, Any]:
    plan = plan[: planner.scenario.horizon_days]
    comparison = _comparison(planner.outlook.follow(plan, planner.scenario.compliance)[0], planner)
    return comparison | {"series": comparison["series"] | _by_setting(plan.T)}


def _price(cost: float, daily_cost: float) -> float:
    return round(cost / daily_cost - 1, 6) if daily_cost > 0 else 0.0


def _roadmap(plan: FloatArray, dataset: Dataset) -> list[dict[str, Any]]:
    """One entry for each stretch of days without a change."""
    dates = dataset.dates(dataset.days, len(plan))
    starts = [0, *(1 + np.flatnonzero(np.abs(np.diff(plan, axis=0)).max(axis=1) > 1e-9)).tolist()]
    return [
        {"from_day": start, "from": dates[start], "until": dates[end - 1], **_by_setting(plan[start])}
        for start, end in zip(starts, [*starts[1:], len(plan)], strict=True)
    ]


def _trust(dataset: Dataset, calibration: str) -> dict[str, Any]:
    record = track_record(dataset.backtests, calibration)
    return {
        "poor_fit": agreement_of(dataset, calibration).warning,
        "backtest": record.to_dict() if record else None,
        "deaths_by_age": len(dataset.bands.labels) > 1,
    }
