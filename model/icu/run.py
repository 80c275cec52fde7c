"""From a scenario to its result."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

from model.core.context import STANDALONE, Context
from model.core.errors import SolveError
from model.core.notes import texts
from model.core.result import Result, to_list, to_number
from model.core.words import significant
from model.icu import plans, switch
from model.icu.built_in import COUNTRIES
from model.icu.kernels import I_OLD, I_YOUNG
from model.icu.notes import notes_on
from model.icu.optimiser import OverLimitError, solve
from model.icu.plans import Plan
from model.icu.problem import Problem, problem_of
from model.icu.progress import search_all
from model.icu.remedies import remedy
from model.icu.results import (
    DescribedPlan,
    Details,
    IcuResult,
    OtherDisease,
    OtherStrategy,
    PlanSeries,
    Strategy,
    Summary,
    Switch,
)
from model.icu.scenario import IcuScenario

OTHER: dict[Strategy, Strategy] = {"suppression": "mitigation", "mitigation": "suppression"}


def run(scenario: IcuScenario, context: Context = STANDALONE) -> IcuResult:
    problem, people = problem_of(scenario), scenario.population.total
    searches: list[Callable[[], Any]] = [
        partial(_strategies, problem, people),
        *(partial(_case, case, people) for case in milder_and_worse(scenario)),
    ]
    try:
        (best, flip, other), milder, worse = search_all(searches, problem, "Finding the best plan", context)
    except OverLimitError as error:
        raise SolveError(f"{error} {remedy(scenario)}") from None
    details: Details = {
        "basic_r": to_number(problem.basic_r),
        "holding_lockdown": to_number(problem.holding_lockdown),
        "limit_beds": to_number(scenario.usable_beds * scenario.beds_per_100k * people / 100_000),
        "switch": flip,
        "other": other,
        "cases": {"milder": milder, "worse": worse},
        "baselines": {
            "no_action": describe(plans.constant(problem, 0), people),
            "on_off": describe(plans.on_and_off(problem, scenario.on_off_days), people),
        },
    }
    described = describe(best, people)
    notes = notes_on(scenario, best, described["summary"], details)
    return Result(
        scenario=scenario.to_dict(),
        summary=described["summary"],
        series={"day": list(range(scenario.horizon_days)), **described["series"]},
        notes=texts(notes),
        coded_notes=notes,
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


def summarise(plan: Plan, people: float) -> Summary:
    death_share = plan.deaths.sum()
    return {
        "cost": to_number(plan.cost),
        "output_lost": to_number(plan.mean_harms[1]),
        "deaths": to_number(death_share * people),
        "death_share": to_number(death_share),
        "infected_share": to_number(plan.infected_share),
        "peak_load": to_number(plan.peak_load),
        "mean_lockdown": to_number(plan.lockdown.mean()),
        "days_at_capacity": round(plan.days_at_capacity) if plan.respects_limit else None,
        "strategy": plan.strategy if plan.respects_limit else None,
    }


def describe(plan: Plan, people: float) -> DescribedPlan:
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
        "series": cast(PlanSeries, dict(zip(series, to_list(list(series.values())), strict=True))),
    }


def _strategies(problem: Problem, people: float) -> tuple[Plan, Switch, OtherStrategy | None]:
    """The best plan; then where the answer flips, and the plan on the other side."""
    solution, flip = switch.solve_fully(problem), switch.find_switch(problem)
    best = solution.best
    other = solution.other or switch.plan_at_switch(problem, OTHER[best.strategy])
    weight = None if flip.weight is None else significant(flip.weight, 4)
    found: Switch = {"weight": weight, "always": flip.always, "is_gradual": flip.is_gradual}
    if not (other and best.cost > 0):
        return best, found, None
    extra = to_number(other.cost / best.cost - 1)
    return best, found, {**describe(other, people), "extra_cost": extra, "is_local_optimum": other is solution.other}


def _case(problem: Problem, people: float) -> OtherDisease:
    try:
        summary, failure = summarise(solve(problem, with_other=False).best, people), None
    except SolveError as error:
        summary, failure = None, str(error)
    return {
        "transmission": to_number(problem.transmission),
        "recovery_rate": to_number(problem.recovery),
        "basic_r": to_number(problem.basic_r),
        "summary": summary,
        "error": failure,
    }
