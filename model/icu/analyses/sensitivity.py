"""What changes if the figures are wrong: the plan, found afresh, and the peak load, if the plan is kept."""

from functools import partial

import numpy as np

from model.core.compute import map_threads
from model.core.context import Context
from model.core.errors import SolveError
from model.core.result import to_list, to_number
from model.core.settings import Settings
from model.icu import plans
from model.icu.optimiser import Solution, solve
from model.icu.options import PAPER_BEDS, WrongStart
from model.icu.problem import Problem, problem_of
from model.icu.progress import search_all
from model.icu.results import Sensitivity, SensitivityCase, WrongStartGrid
from model.icu.run import milder_and_worse, summarise
from model.icu.scenario import IcuScenario
from model.icu.switch import solve_fully

MORE = 1.3
FACTORS = np.geomspace(0.1, 10, 31)


def sensitivity(scenario: IcuScenario, options: Settings, context: Context) -> Sensitivity:
    """For each case its best plan, and for a like-for-like drawing, its plan with the scenario's own strategy."""
    problem = problem_of(scenario)
    milder, worse = milder_and_worse(scenario)
    cases = {
        "as_set": problem,
        "milder": milder,
        "worse": worse,
        "young_need_more": problem._replace(load_young=problem.load_young * MORE),
        "old_need_more": problem._replace(load_old=problem.load_old * MORE),
        "more_beds": problem._replace(load_young=problem.load_young / MORE, load_old=problem.load_old / MORE),
    }
    as_set = _solve_as_set(problem, context.part(0, 0.25))
    searches = [partial(_case, case, as_set, scenario.population.total) for case in cases.values()]
    answers = search_all(searches, problem, "Finding each case's plan", context.part(0.25, 1))
    return dict(zip(cases, answers, strict=True))


def _solve_as_set(problem: Problem, context: Context) -> Solution:
    solution: Solution = search_all([partial(solve_fully, problem)], problem, "Finding the best plan", context)[0]
    return solution


def _case(problem: Problem, as_set: Solution, people: float) -> SensitivityCase:
    try:
        solution = as_set if problem == as_set.best.problem else solve(problem)
    except SolveError as error:
        return {"basic_r": to_number(problem.basic_r), "error": str(error)}
    drawn = solution.of(as_set.best.strategy) or solution.best
    return {
        "basic_r": to_number(problem.basic_r),
        "error": None,
        "best": summarise(solution.best, people),
        "drawn": summarise(drawn, people),
        "lockdown": to_list(drawn.lockdown),
        "icu_load": to_list(drawn.load[1:]),
    }


def peak_if_wrong(plan: plans.Plan, young: float, old: float) -> float:
    """The peak load, with 1 as the limit, if the plan is kept but the first infections are so many times its own."""
    assumed = plan.problem
    actual = assumed._replace(
        infected_young=min(young * assumed.infected_young, assumed.young),
        infected_old=min(old * assumed.infected_old, assumed.old),
    )
    return plans.follow(actual, plan.lockdown).peak_load


def wrong_start(scenario: IcuScenario, options: WrongStart, context: Context) -> WrongStartGrid:
    plan = _solve_as_set(problem_of(scenario), context.part(0, 0.5)).best
    scale = scenario.usable_beds / {"paper": PAPER_BEDS, "beds": 1, "limit": scenario.usable_beds}[options.against]
    peaks = map_threads(
        lambda old: [scale * peak_if_wrong(plan, young, old) for young in FACTORS],
        FACTORS,
        partial(context.part(0.5, 1).report, "Trying other starts"),
    )
    is_safe = scale * plan.peak_load <= plans.LIMIT
    edges = [_last_safe(plan, end, plans.LIMIT / scale) for end in FACTORS[[0, -1]]] if is_safe else None
    return {"factors": to_list(FACTORS), "peak_load": to_list(peaks), "safe_factors": to_list(edges) if edges else None}


def _last_safe(plan: plans.Plan, end: float, ceiling: float) -> float:
    """Walk from 1 towards `end` until the peak passes the ceiling, then more finely from the last safe factor."""
    safe = 1.0
    for _ in range(2):
        for factor in np.geomspace(safe, end, 25)[1:]:
            if peak_if_wrong(plan, factor, factor) > ceiling:
                end = factor
                break
            safe = factor
    return float(safe)
