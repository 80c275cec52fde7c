"""The mobility model as the rest of the product sees it."""

from pathlib import Path

import numpy as np

from model.core.context import Context
from model.core.definition import Analysis, Model, Quantity
from model.mobility import hindsight
from model.mobility.analyses import frontier
from model.mobility.analyses.sensitivity import reasons
from model.mobility.analyses.stress import stress
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.parameters import PAPER_PRIORS
from model.mobility.dynamics.simulator import Ensemble, Scorer, Society
from model.mobility.inference import abc_smc
from model.mobility.notes import RANGES_FAIL
from model.mobility.options import Ceiling
from model.mobility.paper import reproduce
from model.mobility.planning.discrete_levels import cheapest_paths
from model.mobility.results import MobilityResult
from model.mobility.run import run
from model.mobility.scenario import MobilityScenario

QUICK_WINDOW_DAYS = 7200  # Of all the windows of a receding plan together.
QUICK_RULED_DAYS = 180


def _is_quick(scenario: MobilityScenario) -> bool:
    if scenario.method == "receding":
        return scenario.horizon_days * (scenario.window_days + 10) <= QUICK_WINDOW_DAYS
    return scenario.horizon_days <= QUICK_RULED_DAYS or (scenario.max_overflow_risk is None and not scenario.levels)


def _warm_up() -> None:
    society = Society(population=np.full(5, 1e6), contacts=np.ones((4, 5, 5)), lockdown_day=1)
    samples = np.array([[high for _, high in PAPER_PRIORS.values()]])
    ensemble = Ensemble.at_outbreak(society, samples)
    mobility = np.ones((2, 3))
    ensemble.simulate(mobility)
    ensemble.basic_r(mobility)
    Scorer(society, mobility, Counts(deaths=np.ones((2, 5)), hospital=np.ones(2)), roots=True).squared_errors(samples)
    ensemble.epidemic_cost(mobility, capacity=1, rounding=1, weights=np.ones(1))
    abc_smc.warm_up()
    cheapest_paths(mobility, mobility, mobility, np.ones(2), 1.0)


def _precompute(data: Path, out: Path, context: Context) -> None:
    from model.mobility.precompute import precompute  # Its readers are slow to import, and runs do not need them.

    precompute(data, out, context)


MODEL = Model(
    scenario=MobilityScenario,
    result=MobilityResult,
    run=run,
    is_quick=_is_quick,
    analyses={
        "frontier": Analysis(
            compute=frontier.frontier,
            options=Ceiling,
            is_quick=lambda scenario: False,
            essentials=frontier.essentials,
        ),
        "stress": Analysis(compute=stress, is_quick=lambda scenario: False),
        "reasons": Analysis(compute=reasons, is_quick=_is_quick),
    },
    summary={
        "deaths": Quantity("Deaths", "people", counted="deaths"),
        "peak_hospital": Quantity("Peak in hospital", "people", counted="people in hospital at the peak"),
        "overflow_risk": Quantity("Chance of overfilling hospitals", percent=True, doubted_by=RANGES_FAIL),
        "restriction": Quantity("Average restriction", percent=True),
        "mean_open.school": Quantity("Schools open, on average", percent=True),
        "mean_open.work": Quantity("Workplaces open, on average", percent=True),
        "mean_open.other": Quantity("Other places open, on average", percent=True),
        "cost": Quantity("Total cost", defined_by=("weights", "capacity", "horizon_days")),
        "planning_cost": Quantity("Cost that the search minimised", defined_by=("weights", "capacity", "horizon_days")),
        "price_of_simplicity": Quantity("Extra cost of simple steps", percent=True),
        "lowest_risk": Quantity(
            "Lowest chance of overfilling hospitals that can be had", percent=True, doubted_by=RANGES_FAIL
        ),
    },
    series={
        "hospital": Quantity("In hospital", "people", line=("Capacity", "capacity")),
        "deaths": Quantity("Deaths", "people a day"),
        "r": Quantity("Effective reproduction number", line=("", 1)),
        "school": Quantity("Schools open", percent=True),
        "work": Quantity("Workplaces open", percent=True),
        "other": Quantity("Other places open", percent=True),
        "deaths_0_19": Quantity("Deaths, ages 0 to 19", "people a day"),
        "deaths_20_39": Quantity("Deaths, ages 20 to 39", "people a day"),
        "deaths_40_59": Quantity("Deaths, ages 40 to 59", "people a day"),
        "deaths_60_79": Quantity("Deaths, ages 60 to 79", "people a day"),
        "deaths_80_plus": Quantity("Deaths, ages 80 and over", "people a day"),
    },
    harm="deaths",
    restriction="restriction",
    epidemic=("dataset", "calibration", "transmissibility"),
    warm_up=_warm_up,
    precompute=_precompute,
    hindsight=hindsight.build,
    reproduce=reproduce,
)
