"""From a scenario to its result."""

from functools import partial
from typing import Any

import numpy as np

from model.compute import map_threads
from model.context import STANDALONE, Context
from model.mobility import notes
from model.mobility.backtest import track_record
from model.mobility.cost import Objective
from model.mobility.dataset import Dataset, load_dataset
from model.mobility.history import agreement_of
from model.mobility.outlook import Outcome, Outlook, constant_outcome, lowest_peaks, outlook_of
from model.mobility.parameters import AGE_GROUPS
from model.mobility.scenario import SETTINGS, MobilityScenario
from model.result import FloatArray, Result, band, interval, to_list

BANDS = (50, 99)
AT_FLOOR = 1e-4


def objective_of(scenario: MobilityScenario) -> Objective:
    weights = np.array([getattr(scenario.weights, name) for name in SETTINGS])
    return Objective(weights=weights, capacity=scenario.capacity, compliance=scenario.compliance)


def run(scenario: MobilityScenario, context: Context = STANDALONE) -> Result:
    dataset = load_dataset(scenario.dataset, context)
    outlook, objective = outlook_of(dataset, scenario.calibration), objective_of(scenario)
    days, compliance = scenario.horizon_days, scenario.compliance

    if scenario.method == "receding":
        best = outlook.paper_search(objective).receding(days, scenario.window_days, context)
    else:
        best = outlook.search(objective, scenario.seed).whole(days, context)
    plan = _manual_plan(scenario, outlook) if scenario.method == "manual" else best
    outcome, deaths_by_age = outlook.follow(plan, compliance)

    carry_on = constant_outcome(outlook, tuple(outlook.last_observed), days, compliance)
    open_all = constant_outcome(outlook, (1.0, 1.0, 1.0), days, 1.0)  # With no cut ordered, compliance is moot.
    details = {
        "place": dataset.place,
        "trust": _trust(dataset, scenario.calibration),
        "floors": _by_setting(dataset.floors),
        "floor_days": dict(zip(SETTINGS, (plan <= dataset.floors + AT_FLOOR).sum(axis=0).tolist(), strict=True)),
        "recorded": _recorded(dataset),
        "baselines": {"carry_on": _comparison(carry_on, objective), "open_all": _comparison(open_all, objective)},
        "unavoidable_overflow": float(np.mean(lowest_peaks(outlook, days, compliance) > scenario.capacity)),
    }
    if scenario.method == "manual":
        details["optimum"] = _comparison(outlook.follow(best, compliance)[0], objective, with_plan=True)

    draws = {"hospital": outcome.hospital, "deaths": outcome.deaths, "r": outcome.r}
    draws |= {f"deaths_{group}": deaths for group, deaths in zip(AGE_GROUPS, deaths_by_age, strict=True)}
    return Result(
        scenario=scenario.to_dict(),
        summary=_summary(outcome, objective),
        series={
            "date": dataset.dates(dataset.days, days),
            **_by_setting(plan.T),
            **dict(zip(draws, map_threads(partial(band, also=BANDS), draws.values()), strict=True)),
        },
        notes=_notes(scenario, outlook, outcome, details),
        samples={
            "deaths": to_list(outcome.total_deaths),
            "peak_hospital": to_list(outcome.peak_hospital),
            "cost": to_list(outcome.costs(objective)),
        },
        pairing=f"mobility/{scenario.calibration}/{dataset.posterior(scenario.calibration).digest}/all",
        details=details,
    )


def _manual_plan(scenario: MobilityScenario, outlook: Outlook) -> FloatArray:
    plan = np.tile(outlook.last_observed, (scenario.horizon_days, 1))
    for step in scenario.steps:
        plan[step.from_day :] = np.maximum([getattr(step, name) for name in SETTINGS], outlook.dataset.floors)
    return plan


def _by_setting(values: FloatArray) -> dict[str, Any]:
    return dict(zip(SETTINGS, to_list(values), strict=True))


def _summary(outcome: Outcome, objective: Objective) -> dict[str, Any]:
    means = {
        "cost": outcome.costs(objective).mean(),
        "deaths": outcome.total_deaths.mean(),
        "peak_hospital": outcome.peak_hospital.mean(),
        "overflow_risk": outcome.overflow_risk(objective.capacity),
        "restriction": (1 - outcome.plan).mean(),
    }
    rounded = dict(zip(means, to_list(list(means.values())), strict=True))
    return rounded | {"mean_open": _by_setting(outcome.plan.mean(axis=0))}


def _comparison(outcome: Outcome, objective: Objective, *, with_plan: bool = False) -> dict[str, Any]:
    """Another plan on the same samples, in brief."""
    medians = {name: list(values) for name, values in outcome.medians.items()}  # The originals are memoised.
    return {
        "summary": _summary(outcome, objective),
        "intervals": {
            "deaths": to_list(interval(outcome.total_deaths)),
            "peak_hospital": to_list(interval(outcome.peak_hospital)),
        },
        "series": medians | (_by_setting(outcome.plan.T) if with_plan else {}),
    }


def _trust(dataset: Dataset, calibration: str) -> dict[str, Any]:
    record = track_record(dataset.backtests, calibration)
    return {
        "poor_fit": agreement_of(dataset, calibration).warning,
        "backtest": record.to_dict() if record else None,
        "deaths_by_age": len(dataset.bands.labels) > 1,
    }


def _recorded(dataset: Dataset) -> dict[str, Any]:
    def with_gaps(values: FloatArray) -> list[float | None]:
        numbers = to_list(np.nan_to_num(values))
        return [None if missing else number for number, missing in zip(numbers, np.isnan(values), strict=True)]

    return {
        "date": dataset.dates(0, dataset.days),
        "hospital": with_gaps(dataset.recorded[:, -1]),
        "deaths": with_gaps(dataset.recorded[:, :-1].sum(axis=1)),
        **_by_setting(dataset.mobility.T),
    }


def _notes(scenario: MobilityScenario, outlook: Outlook, outcome: Outcome, details: dict[str, Any]) -> list[str]:
    optimum = details.get("optimum", {}).get("summary")
    return [
        *filter(None, [details["trust"]["poor_fit"]]),
        *notes.capacity_notes(scenario, outcome.overflow_risk(scenario.capacity), details["unavoidable_overflow"]),
        *notes.floor_notes(scenario, details["floors"], details["floor_days"]),
        *notes.step_notes(scenario, details["floors"]),
        *(notes.comparison_notes(outcome.costs(objective_of(scenario)).mean(), optimum["cost"]) if optimum else ()),
        *notes.spread_notes(*interval(outcome.total_deaths)),
        *notes.start_notes(outlook.fitted_hospital, outlook.dataset.recorded[:, -1]),
        *outlook.dataset.notes,
    ]
