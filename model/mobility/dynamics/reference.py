"""The paper's method in plain NumPy: RK4 at 0.1 day, and dual annealing.

It shares no code with the kernels, so the tests check them against it too. `theta` is (..., parameter) and a state is
(compartment, ..., age), with the compartments S, E, I1, I2, H1, H2, R and D.
"""

import numpy as np
from scipy.optimize import OptimizeResult, dual_annealing

from model.core.result import FloatArray
from model.mobility.dynamics.simulator import Society
from model.mobility.planning.objective import Objective


def outbreak(society: Society, theta: FloatArray) -> FloatArray:
    infected, rho = theta[..., 16:17] * [0.10, 0.40, 0.35, 0.10, 0.05], theta[..., 6:11]
    ill = [infected / 3, 2 / 3 * infected * rho, 2 / 3 * infected * (1 - rho)]
    return np.array([society.population - infected, *ill, *[0 * infected] * 4])


def contacts_on(society: Society, theta: FloatArray, mobility: FloatArray, day: int) -> FloatArray:
    """(..., age, age of the contact) under one day's `mobility` (setting)."""
    home, *places = society.contacts
    away = sum(place * np.array([m, m, m, 1, 1])[:, None] for m, place in zip(mobility, places, strict=True))
    distancing = theta[..., [17, 17, 17, 18, 19], None] if day >= society.lockdown_day else 1
    return home + distancing * drift(society, theta, 22, day)[..., None] * away


def drift(society: Society, theta: FloatArray, index: int, day: int) -> FloatArray:
    """(..., 1) the factor whose size and time scale are the parameters from `index`, or 1 if there are none."""
    if theta.shape[-1] == 20:
        return np.ones(1)
    days = max(day - society.lockdown_day, 0)
    return 1 - theta[..., index, None] * (1 - np.exp(-days / theta[..., index + 1, None]))


def simulate(
    society: Society, theta: FloatArray, state: FloatArray, mobility: FloatArray, first_day: int = 0, steps: int = 10
) -> FloatArray:
    """(day, compartment, ..., age): `state`, and the state after each day of `mobility` (day, setting)."""
    beta, d_l, d_c, d_r, d_rc, d_d = (theta[..., index, None] for index in range(6))
    rho = theta[..., 6:11]

    def slope(y: FloatArray, contacts: FloatArray, q: FloatArray) -> FloatArray:
        s, e, i1, i2, h1, h2, _, _ = y
        f = beta * s * (contacts @ ((i1 + i2) / society.population)[..., None])[..., 0]
        return np.array([
            -f, f - e / d_l, rho * e / d_l - i1 / d_c, (1 - rho) * e / d_l - i2 / d_r,
            q * i1 / d_c - h1 / d_d, (1 - q) * i1 / d_c - h2 / d_rc, i2 / d_r + h2 / d_rc, h1 / d_d,
        ])  # fmt: skip

    states, h = [state], 1 / steps
    for day, today in enumerate(mobility, start=first_day):
        contacts, q = contacts_on(society, theta, today, day), theta[..., 11:16] * drift(society, theta, 20, day)
        for _ in range(steps):
            k1 = slope(state, contacts, q)
            k2 = slope(state + h / 2 * k1, contacts, q)
            k3 = slope(state + h / 2 * k2, contacts, q)
            k4 = slope(state + h * k3, contacts, q)
            state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
        states.append(state)
    return np.array(states)


def reproduction(
    society: Society, theta: FloatArray, susceptible: FloatArray, mobility: FloatArray, day: int
) -> FloatArray:
    """(...) the next-generation matrix's spectral radius, with `susceptible` (..., age) people."""
    rho = theta[..., 6:11]
    spread = theta[..., :1] * (rho * theta[..., 2:3] + (1 - rho) * theta[..., 3:4]) / society.population
    matrix = susceptible[..., None] * contacts_on(society, theta, mobility, day) * spread[..., None, :]
    return np.abs(np.linalg.eigvals(matrix)).max(axis=-1)


def cost(
    society: Society, theta: FloatArray, state: FloatArray, day: int, plan: FloatArray, objective: Objective
) -> float:
    """J of `plan` (day, setting), for samples that are in `state` on `day`."""
    mobility = 1 - objective.compliance * (1 - plan)
    states = simulate(society, theta, state, mobility, day)
    deaths = (states[-1, 7] - states[0, 7]).sum(axis=-1)
    overflow = np.maximum(states[1:, 4:6].sum(axis=(1, -1)) - objective.capacity, 0).sum(axis=0)
    last_r = reproduction(society, theta, society.population, mobility[-1], day + len(plan) - 1)
    return float(np.mean(deaths / 2 + overflow / 2 + last_r) + (objective.weights * (1 - plan) ** 2).sum() / 2)


def anneal(
    society: Society, theta: FloatArray, state: FloatArray, day: int,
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
