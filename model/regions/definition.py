"""The regions model as the rest of the product sees it."""

from pathlib import Path

from model.core.context import Context
from model.core.definition import Analysis, Model, Quantity
from model.regions import hindsight
from model.regions.analyses import frontier, undetected_spread
from model.regions.analyses.aggregate_models import compare_models
from model.regions.analyses.atlas import atlas
from model.regions.analyses.nowcast import nowcast
from model.regions.options import NowcastOptions, QuietSpell
from model.regions.paper import reproduce
from model.regions.parameters import AGE_GROUPS, FIRST_DAY
from model.regions.paths import Setup
from model.regions.results import RegionsResult
from model.regions.run import PREVIEW_PATHS, run
from model.regions.scenario import DEFAULTS, RegionsScenario

QUICK_PATHS = 60


def _is_quick(scenario: RegionsScenario) -> bool:
    return scenario.paths <= QUICK_PATHS


def _preview(scenario: RegionsScenario) -> RegionsScenario | None:
    return scenario.replace(paths=PREVIEW_PATHS) if scenario.paths > 4 * PREVIEW_PATHS else None


def _warm_up() -> None:
    Setup.of(DEFAULTS).mean_field(FIRST_DAY + 1)


def _precompute(data: Path, out: Path, context: Context) -> None:
    from model.regions.precompute import precompute  # Its readers are slow to import, and runs do not need them.

    precompute(data, out, context)


MODEL = Model(
    scenario=RegionsScenario,
    result=RegionsResult,
    run=run,
    is_quick=_is_quick,
    preview=_preview,
    analyses={
        "map": Analysis(compute=atlas, is_quick=_is_quick),
        "frontier": Analysis(compute=frontier.frontier, is_quick=frontier.is_shipped, essentials=frontier.essentials),
        "nowcast": Analysis(compute=nowcast, options=NowcastOptions, is_quick=_is_quick),
        "silent": Analysis(
            compute=undetected_spread.undetected_spread,
            options=QuietSpell,
            is_quick=lambda scenario: False,
            essentials=undetected_spread.essentials,
        ),
        "models": Analysis(compute=compare_models, is_quick=_is_quick),
    },
    summary={
        "deaths": Quantity("Deaths", "people", counted="deaths"),
        "social_cost": Quantity("Social cost", "contacts lost", counted="contacts lost"),
        "second_peak": Quantity("Second peak", "people ill", counted="people ill at the second peak"),
        "days_locked": Quantity("Days locked down after the release", "days a person", counted="days locked down"),
        "symptomatic_cases": Quantity("Cases with symptoms", "people", counted="cases with symptoms"),
    },
    series={
        "cases": Quantity("Reported cases", "people a day"),
        "deaths": Quantity("Deaths", "people a day"),
        "share_locked": Quantity("People in lockdown", percent=True),
        "symptomatic": Quantity("Infectious with symptoms", "people"),
        **{f"deaths_{key}": Quantity(f"Deaths, ages {ages}", "people a day") for key, ages in AGE_GROUPS.items()},
    },
    harm="deaths",
    restriction="social_cost",
    epidemic=("symptomatic",),
    warm_up=_warm_up,
    precompute=_precompute,
    hindsight=hindsight.build,
    reproduce=reproduce,
)
