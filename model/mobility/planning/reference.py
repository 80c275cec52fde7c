"""The paper's cost and its search by dual annealing, on the plain NumPy equations."""

import numpy as np
from scipy.optimize import OptimizeResult, dual_annealing

from model.core.result import FloatArray
from model.mobility.dynamics.reference import Theta, reproduction, simulate
from model.mobility.dynamics.simulator import Society
from model.mobility.planning.objective import Objective


def cost(society: Society, theta: Theta, state: FloatArray, day: int, plan: FloatArray, objective: Objective) -> float:
    """J of `plan` (day, setting), for samples that are in `state` on `day`."""
    mobility = 1 - objective.compliance * (1 - plan)
    states = simulate(society, theta, state, mobility, day)
    deaths = (states[-1, 7] - states[0, 7]).sum(axis=-1)
    overflow = np.maximum(states[1:, 4:6].sum(axis=(1, -1)) - objective.capacity, 0).sum(axis=0)
    last_r = reproduction(society, theta, society.population, mobility[-1], day + len(plan) - 1)
    return float(np.mean(deaths / 2 + overflow / 2 + last_r) + (objective.weights * (1 - plan) ** 2).sum() / 2)


def anneal(
    society: Society, theta: Theta, state: FloatArray, day: int,
    objective: Objective, floors: FloatArray, days: int, evaluations: int,
) -> OptimizeResult:  # fmt: skip
    """Dual annealing over one window, stopped after about `evaluations` evaluations of the cost."""
    return dual_annealing(
        lambda point: cost(society, theta, state, day, point.reshape(days, 3), objective),
        bounds=[(floor, 1) for floor in floors] * days,
        maxfun=evaluations,
        no_local_search=True,
        rng=0,
    )
