"""The stress test: the plan held fixed while things go wrong, beside a plan made for each case."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import numpy as np

from model.core.compute import map_threads
from model.core.context import STANDALONE, Context
from model.core.errors import SolveError
from model.core.result import FloatArray, to_number
from model.core.settings import Settings
from model.mobility.planning.planner import Planner
from model.mobility.results import CostedPlan, Mishap, Stress, StressCase
from model.mobility.scenario import MobilityScenario

MORE_TRANSMISSIBLE = (0.1, 0.2, 0.3, 0.5)
LESS_COMPLIANT = (0.1, 0.25)  # as shares of the scenario's compliance
DAYS_LATE = (7, 14, 21)


@dataclass(frozen=True)
class _Case:
    """`planner` knows of the change. For the first `days_late`, the last recorded cuts hold."""

    kind: Mishap
    size: float
    planner: Planner
    days_late: int = 0


def stress(scenario: MobilityScenario, _: Settings, context: Context) -> Stress:
    planner = Planner.of(scenario, context)
    plan = planner.plan(context.part(0, 0.1))
    on_done = partial(context.part(0.1, 1).report, "Planning for each case")
    return {
        "as_planned": _figures(plan, planner),
        "cases": map_threads(partial(_compare, plan), _cases(planner), on_done),
    }


def _cases(planner: Planner) -> Iterator[_Case]:
    scenario, forecaster = planner.scenario.replace(method="whole", steps=[]), planner.forecaster
    for rise in MORE_TRANSMISSIBLE:
        changed = replace(forecaster, ensemble=forecaster.ensemble.more_transmissible(1 + rise))
        yield _Case("transmissibility", rise, Planner(scenario, changed))
    for fall in LESS_COMPLIANT:
        compliance = round(scenario.compliance * (1 - fall), 6)
        yield _Case("compliance", compliance, Planner(scenario.replace(compliance=compliance), forecaster))
    for days in DAYS_LATE:
        if days < scenario.horizon_days:
            yield _Case("delay", days, Planner(scenario, forecaster), days)


def _compare(plan: FloatArray, case: _Case) -> StressCase:
    planner, left = case.planner, len(plan) - case.days_late
    wait = np.tile(planner.forecaster.last_observed, (case.days_late, 1))
    later = planner
    if case.days_late:
        forecaster = planner.forecaster.after(wait, planner.scenario.compliance)
        later = Planner(planner.scenario.replace(horizon_days=left), forecaster)
    held = _figures(np.concatenate([wait, plan[:left]]), planner)
    try:
        replanned, failure = _figures(np.concatenate([wait, later.plan(STANDALONE)]), planner), None
    except SolveError as error:
        replanned, failure = None, str(error)
    return {"kind": case.kind, "size": case.size, "held": held, "replanned": replanned, "error": failure}


def _figures(plan: FloatArray, planner: Planner) -> CostedPlan:
    projection = planner.project(plan)
    return cast(
        CostedPlan, planner.in_brief(projection) | {"cost": to_number(projection.costs(planner.objective).mean())}
    )
