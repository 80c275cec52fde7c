"""The paper's equations in plain NumPy, with RK4 at 0.1 day.

It shares no code with the kernels, so the tests check them against it too. `theta` has each parameter's values (...) by
name, and a state is (compartment, ..., age), with the compartments S, E, I1, I2, H1, H2, R and D.
"""

from collections.abc import Mapping

import numpy as np

from model.core.result import FloatArray
from model.mobility.dynamics.parameters import DISTANCING, FATALITY, SEVERITY
from model.mobility.dynamics.simulator import Society

Theta = Mapping[str, FloatArray]


def _of(theta: Theta, *names: str) -> FloatArray:
    """(..., name)"""
    return np.stack([theta[name] for name in names], axis=-1)


def outbreak(society: Society, theta: Theta) -> FloatArray:
    infected, rho = _of(theta, "Nin") * [0.10, 0.40, 0.35, 0.10, 0.05], _of(theta, *SEVERITY)
    ill = [infected / 3, 2 / 3 * infected * rho, 2 / 3 * infected * (1 - rho)]
    return np.array([society.population - infected, *ill, *[0 * infected] * 4])


def contacts_on(society: Society, theta: Theta, mobility: FloatArray, day: int) -> FloatArray:
    """(..., age, age of the contact) under one day's `mobility` (setting)."""
    home, *places = society.contacts
    away = sum(place * np.array([m, m, m, 1, 1])[:, None] for m, place in zip(mobility, places, strict=True))
    distancing = _of(theta, *DISTANCING)[..., None] if day >= society.lockdown_day else 1
    return home + distancing * drift(society, theta, "c2", "t2", day)[..., None] * away


def drift(society: Society, theta: Theta, size: str, time_scale: str, day: int) -> FloatArray:
    """(..., 1) the factor whose `size` and `time_scale` are these parameters, or 1 if `theta` has neither."""
    if size not in theta:
        return np.ones(1)
    days = max(day - society.lockdown_day, 0)
    return 1 - _of(theta, size) * (1 - np.exp(-days / _of(theta, time_scale)))


def simulate(
    society: Society, theta: Theta, state: FloatArray, mobility: FloatArray, first_day: int = 0, steps: int = 10
) -> FloatArray:
    """(day, compartment, ..., age): `state`, and the state after each day of `mobility` (day, setting)."""
    beta, d_l, d_c, d_r, d_rc, d_d = (_of(theta, name) for name in ("beta", "dL", "dC", "dR", "dRC", "dD"))
    rho = _of(theta, *SEVERITY)

    def slope(y: FloatArray, contacts: FloatArray, q: FloatArray) -> FloatArray:
        s, e, i1, i2, h1, h2, _, _ = y
        f = beta * s * (contacts @ ((i1 + i2) / society.population)[..., None])[..., 0]
        return np.array([
            -f, f - e / d_l, rho * e / d_l - i1 / d_c, (1 - rho) * e / d_l - i2 / d_r,
            q * i1 / d_c - h1 / d_d, (1 - q) * i1 / d_c - h2 / d_rc, i2 / d_r + h2 / d_rc, h1 / d_d,
        ])  # fmt: skip

    states, h = [state], 1 / steps
    for day, today in enumerate(mobility, start=first_day):
        contacts = contacts_on(society, theta, today, day)
        q = _of(theta, *FATALITY) * drift(society, theta, "c1", "t1", day)
        for _ in range(steps):
            k1 = slope(state, contacts, q)
            k2 = slope(state + h / 2 * k1, contacts, q)
            k3 = slope(state + h / 2 * k2, contacts, q)
            k4 = slope(state + h * k3, contacts, q)
            state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
        states.append(state)
    return np.array(states)


def reproduction(society: Society, theta: Theta, susceptible: FloatArray, mobility: FloatArray, day: int) -> FloatArray:
    """(...) the next-generation matrix's spectral radius, with `susceptible` (..., age) people."""
    rho = _of(theta, *SEVERITY)
    spread = _of(theta, "beta") * (rho * _of(theta, "dC") + (1 - rho) * _of(theta, "dR")) / society.population
    matrix = susceptible[..., None] * contacts_on(society, theta, mobility, day) * spread[..., None, :]
    return np.abs(np.linalg.eigvals(matrix)).max(axis=-1)
