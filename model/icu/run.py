"""From a scenario to its result."""

from collections.abc import Callable
from functools import partial
from typing import Any

from model.core.context import STANDALONE, Context
from model.core.errors import SolveError
from model.core.result import Result, rounded, to_list
from model.core.words import significant
from model.icu import plans, switch
from model.icu.built_in import COUNTRIES
from model.icu.kernels import I_OLD, I_YOUNG
from model.icu.notes import notes_on
from model.icu.optimiser import OverLimitError, solve
from model.icu.plans import Plan, Strategy
from model.icu.problem import Problem, problem_of
from model.icu.progress import search_all
from model.icu.remedies import remedy
from model.icu.scenario import IcuScenario

OTHER: dict[Strategy, Strategy] = {"suppression": "mitigation", "mitigation": "suppression"}


def run(scenario: IcuScenario, context: Context = STANDALONE) -> Result:
    problem, people = problem_of(scenario), scenario.population.total
    searches: list[Callable[[], Any]] = [
        partial(_strategies, problem, people),
        *(partial(_case, case, people) for case in milder_and_worse(scenario)),
    ]
    try:
        (best, strategies), milder, worse = search_all(searches, problem, "Finding the best plan", context)
    except OverLimitError as error:
        raise SolveError(f"{error} {remedy(scenario)}") from None
    baselines = {"no_action": plans.constant(problem, 0), "on_off": plans.on_and_off(problem, scenario.on_off_days)}
    details = {
        **rounded(
            basic_r=problem.basic_r,
            holding_lockdown=problem.holding_lockdown,
            limit_beds=scenario.usable_beds * scenario.beds_per_100k * people / 100_000,
        ),
        **strategies,
        "cases": {"milder": milder, "worse": worse},
        "baselines": {name: describe(plan, people) for name, plan in baselines.items()},
    }
    described = describe(best, people)
    return Result(
        scenario=scenario.to_dict(),
        summary=described["summary"],
        series={"day": list(range(scenario.horizon_days)), **described["series"]},
        notes=notes_on(scenario, best, details),
        pairing=f"icu/{scenario.country}/{people:.0f}",
        details=details,
    )


def milder_and_worse(scenario: IcuScenario) -> list[Problem]:
    """The disease at the ends of the paper's ranges, moved in proportion if the scenario has changed it."""
    problem, country = problem_of(scenario), COUNTRIES[scenario.country]
    return [
        problem._replace(
            transmission=transmission * (problem.transmission / country.transmission),
            recovery=recovery * (problem.recovery / country.recovery_rate),
        )
        for transmission, recovery in (country.milder, country.worse)
    ]


def summarise(plan: Plan, people: float) -> dict[str, Any]:
    """A plan that breaks the limit has neither a strategy nor days at capacity."""
    death_share = plan.deaths.sum()
    numbers = rounded(
        cost=plan.cost,
        output_lost=plan.mean_harms[1],
        deaths=death_share * people,
        death_share=death_share,
        infected_share=plan.infected_share,
        peak_load=plan.peak_load,
        mean_lockdown=plan.lockdown.mean(),
    )
    within_limit = {"days_at_capacity": round(plan.days_at_capacity), "strategy": plan.strategy}
    return numbers | (within_limit if plan.respects_limit else dict.fromkeys(within_limit))


def describe(plan: Plan, people: float) -> dict[str, Any]:
    """A daily plan's summary and series. Counts are those at each day's end."""
    costs = plan.harms * plan.weights
    series = {
        "lockdown": plan.lockdown,
        "icu_load": plan.load[1:],
        "infected_young": plan.path[1:, I_YOUNG] * people,
        "infected_old": plan.path[1:, I_OLD] * people,
        "deaths": plan.deaths * people,
        "cost_lives": costs[:, 0],
        "cost_economy": costs[:, 1],
        "cost_social": costs[:, 2],
    }
    return {
        "summary": summarise(plan, people),
        "series": dict(zip(series, to_list(list(series.values())), strict=True)),
    }


def _strategies(problem: Problem, people: float) -> tuple[Plan, dict[str, Any]]:
    """The best plan; then where the answer flips, and the plan on the other side."""
    solution, flip = switch.solve_fully(problem), switch.find_switch(problem)
    best = solution.best
    other = solution.other or switch.plan_at_switch(problem, OTHER[best.strategy])
    weight = None if flip.weight is None else significant(flip.weight, 4)
    about_switch = {"weight": weight, "always": flip.always, "is_gradual": flip.is_gradual}
    found: dict[str, Any] = {"switch": about_switch, "other": None}
    if other and best.cost > 0:
        extra = rounded(extra_cost=other.cost / best.cost - 1)
        found["other"] = describe(other, people) | extra | {"is_local_optimum": other is solution.other}
    return best, found


def _case(problem: Problem, people: float) -> dict[str, Any]:
    """The best plan for another disease, or why there is none."""
    disease = rounded(transmission=problem.transmission, recovery_rate=problem.recovery, basic_r=problem.basic_r)
    try:
        return disease | {"summary": summarise(solve(problem, with_other=False).best, people), "error": None}
    except SolveError as error:
        return disease | {"summary": None, "error": str(error)}
