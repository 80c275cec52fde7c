"""The intensive-care model as the rest of the product sees it."""

from pathlib import Path

from model.core.context import Context
from model.core.definition import Analysis, Model, Quantity
from model.icu import options, plans
from model.icu.analyses.estimation import estimate
from model.icu.analyses.sensitivity import sensitivity, wrong_start
from model.icu.analyses.shifts import check_shifts, ever_infected
from model.icu.optimiser import explore
from model.icu.paper import reproduce
from model.icu.problem import problem_of
from model.icu.results import IcuResult
from model.icu.run import run
from model.icu.scenario import IcuScenario

QUICK_STEPS = 2200  # RK4 steps over the horizon. A latent period makes each about three times the work.


def _is_quick(scenario: IcuScenario) -> bool:
    steps = scenario.horizon_days * plans.steps_for(problem_of(scenario), scenario.horizon_days)
    return steps * (3 if scenario.latency else 1) <= QUICK_STEPS


def _warm_up() -> None:
    explore(problem_of(IcuScenario.parse({"horizon_days": 15})))
    ever_infected(0.5, 24)


def _precompute(data: Path, out: Path, context: Context) -> None:
    from model.icu.precompute import precompute  # pandas is slow to import, and runs do not need it.

    precompute(data, out, context)


MODEL = Model(
    scenario=IcuScenario,
    result=IcuResult,
    run=run,
    is_quick=_is_quick,
    analyses={
        "sensitivity": Analysis(compute=sensitivity, is_quick=_is_quick),
        "wrong_start": Analysis(compute=wrong_start, options=options.WrongStart, is_quick=_is_quick),
        "shifts": Analysis(
            compute=check_shifts, options=options.Shifts, essentials=lambda scenario: IcuScenario.parse({})
        ),
        "estimate": Analysis(
            compute=estimate,
            options=options.Estimation,
            essentials=lambda scenario: IcuScenario.parse(
                {"population": scenario.population.to_dict(), "initial_infected": scenario.initial_infected.to_dict()}
            ),
        ),
    },
    summary={
        "deaths": Quantity("Deaths", "people", counted="deaths"),
        "output_lost": Quantity("Output lost", percent=True, defined_by=("economic_cost",)),
        "days_at_capacity": Quantity("Days at capacity", "days", counted="days at capacity"),
        "peak_load": Quantity("Peak load on intensive care, against its limit", percent=True),
        "mean_lockdown": Quantity("Average lockdown", percent=True),
        "infected_share": Quantity("Share of people infected", percent=True),
        "death_share": Quantity("Share of people who die", percent=True),
        "cost": Quantity("Total cost", defined_by=("weights", "economic_cost", "social_cost", "horizon_days")),
    },
    series={
        "icu_load": Quantity("Load on intensive care, against its limit", percent=True, line=("Limit", 1)),
        "lockdown": Quantity("Lockdown level", percent=True),
        "deaths": Quantity("Deaths, by day of infection", "people a day"),
        "infected_young": Quantity("Infectious, under 60", "people"),
        "infected_old": Quantity("Infectious, 60 and over", "people"),
        "cost_lives": Quantity("Cost to lives, weighted"),
        "cost_economy": Quantity("Cost to the economy, weighted"),
        "cost_social": Quantity("Cost to social life, weighted"),
    },
    harm="deaths",
    restriction="mean_lockdown",
    overflow="peak_load",
    epidemic=(
        "country",
        "population",
        "contacts",
        "transmission",
        "recovery_rate",
        "latency",
        "latency_days",
        "icu_share",
        "fatality",
        "initial_infected",
    ),
    warm_up=_warm_up,
    precompute=_precompute,
    reproduce=reproduce,
)
