"""The equations, and differential dynamic programming (DDP) with an augmented Lagrangian for the limit.

Nothing here checks its input: call these through `plans.py` and `optimiser.py`.

    path     (interval + 1, column): the state at the start of each interval, its lockdown and its integrated costs
    steps    RK4 steps in one interval
    work     (column, point), flattened: many nearby points that advance together in vector instructions
    columns  the columns of the state that are in use, then LOCKDOWN: the variables of the DDP

The DDP sees infections by their logarithms, in which growth is nearly linear.
"""

import math

import numpy as np
from numpy.typing import NDArray

from model.core.compute import kernel
from model.core.result import FloatArray
from model.icu.problem import Problem

# ACTIVITY is the share of contacts that voluntary caution leaves.
S_YOUNG, S_OLD, I_YOUNG, I_OLD, E_YOUNG, E_OLD, ACTIVITY, LOCKDOWN, LOAD_COST, OUTPUT_COST, SOCIAL_COST = range(11)
STATES, COLUMNS = LOCKDOWN, SOCIAL_COST + 1
POINTS = 48  # Room for the 45 points that give second derivatives in 8 variables.
NUDGE = 1e-4
FLOOR = 1e-200  # Keeps logarithms finite, and products clear of the slow subnormal numbers.
GAIN_TOLERANCE = 1e-8  # Of the cost: a descent ends when its next step promises less.

Numbers = tuple[float, ...]
Columns = NDArray[np.int64]


@kernel(fastmath=True, inline=True)
def _tanh(x: float) -> float:
    """For x >= 0, to 1e-12, in arithmetic that vectorises: Lambert's fraction for x / 8, doubled three times."""
    y = min(x, 20.0) / 8
    square = y * y
    top = y * (135135 + square * (17325 + square * (378 + square)))
    bottom = 135135 + square * (62370 + square * (3150 + square * 28))
    top, bottom = 2 * top * bottom, top * top + bottom * bottom
    top, bottom = 2 * top * bottom, top * top + bottom * bottom
    return 2 * top * bottom / (top * top + bottom * bottom)


@kernel(fastmath=True)
def _slope(m: Problem, u: float, x: Numbers, k: Numbers, reach: float) -> Numbers:
    """The rates of change at x + reach * k, then the load and the loss of output there."""
    s_young, s_old = x[S_YOUNG] + reach * k[S_YOUNG], x[S_OLD] + reach * k[S_OLD]
    i_young, i_old = x[I_YOUNG] + reach * k[I_YOUNG], x[I_OLD] + reach * k[I_OLD]
    onset_young, onset_old = m.onset * (x[E_YOUNG] + reach * k[E_YOUNG]), m.onset * (x[E_OLD] + reach * k[E_OLD])
    activity = x[ACTIVITY] + reach * k[ACTIVITY]

    spread = m.transmission * (1 - m.batching * u) * activity
    from_young, from_old = (1 - u) / m.young * i_young, (1 - u / m.max_lockdown) / m.old * i_old
    new_young = spread * s_young * (m.young_young * from_young + m.young_old * from_old)
    new_old = spread * s_old * (m.old_young * from_young + m.old_old * from_old)
    latent = 1.0 if m.onset > 0 else 0.0
    load = m.load_young * i_young + m.load_old * i_old
    output = activity * ((m.young - i_young) * (1 - u) + (m.old - i_old) * (1 - m.old_work_cut * u))
    return (
        -new_young,
        -new_old,
        (1 - latent) * new_young + onset_young - m.recovery * i_young,
        (1 - latent) * new_old + onset_old - m.recovery * i_old,
        latent * new_young - onset_young,
        latent * new_old - onset_old,
        m.adaptation * (1 - m.caution * _tanh(m.sensitivity * load) - activity),
        load,
        1 + output * (m.loss_linear + m.loss_square * output),
    )


@kernel(fastmath=True)
def _advance(m: Problem, work: FloatArray, count: int, span: float, steps: int) -> None:
    """Take the first `count` points `span` days on, and add to their costs."""
    h = span / steps
    for _ in range(steps):
        for p in range(count):
            x = (
                work[p], work[POINTS + p], work[2 * POINTS + p], work[3 * POINTS + p],
                work[4 * POINTS + p], work[5 * POINTS + p], work[6 * POINTS + p], 0.0, 0.0,
            )  # fmt: skip
            u = work[LOCKDOWN * POINTS + p]
            k1 = _slope(m, u, x, x, 0.0)
            k2 = _slope(m, u, x, k1, h / 2)
            k3 = _slope(m, u, x, k2, h / 2)
            k4 = _slope(m, u, x, k3, h)
            for row in range(STATES):
                work[row * POINTS + p] = max(x[row] + h / 6 * (k1[row] + 2 * (k2[row] + k3[row]) + k4[row]), FLOOR)
            work[LOAD_COST * POINTS + p] += h / 6 * (k1[-2] + 2 * (k2[-2] + k3[-2]) + k4[-2])
            work[OUTPUT_COST * POINTS + p] += h / 6 * (k1[-1] + 2 * (k2[-1] + k3[-1]) + k4[-1])


@kernel()
def _social_cost(m: Problem, u: float) -> tuple[float, float, float]:
    """Its value a day, and its first two derivatives."""
    rate = 1 / m.max_lockdown
    if m.exponential == 0:
        return (rate * u) ** 2, 2 * rate**2 * u, 2 * rate**2
    grown = math.exp(rate * u)
    return (grown - 1) ** 2, 2 * rate * grown * (grown - 1), 2 * rate**2 * grown * (2 * grown - 1)


@kernel()
def _move(m: Problem, work: FloatArray, path: FloatArray, k: int, steps: int) -> None:
    """Fill in the costs of interval k, and the state at its end."""
    span = m.days / (len(path) - 1)
    for column in range(LOCKDOWN + 1):
        work[column * POINTS] = path[k, column]
    work[LOAD_COST * POINTS] = work[OUTPUT_COST * POINTS] = 0.0
    _advance(m, work, np.int64(1), span, steps)  # type: ignore[arg-type]  # A literal 1 would compile it twice.
    for column in range(STATES):
        path[k + 1, column] = work[column * POINTS]
    path[k, LOAD_COST], path[k, OUTPUT_COST] = work[LOAD_COST * POINTS], work[OUTPUT_COST * POINTS]
    path[k, SOCIAL_COST] = span * _social_cost(m, path[k, LOCKDOWN])[0]


@kernel()
def _load(m: Problem, path: FloatArray, k: int) -> float:
    load: float = m.load_young * path[k, I_YOUNG] + m.load_old * path[k, I_OLD]
    return load


@kernel()
def simulate(m: Problem, work: FloatArray, path: FloatArray, steps: int) -> None:
    """Fill in a path from its first state and its lockdowns."""
    for k in range(len(path) - 1):
        _move(m, work, path, k, steps)


@kernel()
def hold_under(m: Problem, work: FloatArray, path: FloatArray, steps: int, ceiling: float) -> None:
    """Fill in a path with the lightest lockdowns that, if held, keep the load under `ceiling` for two intervals."""
    intervals = len(path) - 1
    for k in range(intervals):
        low, high, trial = 0.0, m.max_lockdown, 0.0
        for _ in range(10):
            peak = 0.0
            for ahead in range(k, min(k + 2, intervals)):
                path[ahead, LOCKDOWN] = trial
                _move(m, work, path, ahead, steps)
                peak = max(peak, _load(m, path, ahead + 1))
            low, high = (low, trial) if peak <= ceiling else (trial, high)
            if high == 0:
                break
            trial = (low + high) / 2
        path[k, LOCKDOWN] = high
        _move(m, work, path, k, steps)


@kernel()
def _merit(m: Problem, path: FloatArray, multipliers: FloatArray, penalty: float) -> tuple[float, float]:
    """The cost with the limit's penalty, and without. The weights must sum to 1."""
    cost = excess = 0.0
    for k in range(len(multipliers)):
        cost += m.mortality * path[k, LOAD_COST] + m.economy * path[k, OUTPUT_COST] + m.social * path[k, SOCIAL_COST]
        load = _load(m, path, k + 1)
        if load > 1 or multipliers[k] > 0:
            excess += max(0.0, multipliers[k] + penalty * math.log(load)) ** 2 - multipliers[k] ** 2
    return cost + excess / (2 * penalty), cost


@kernel(fastmath=True)
def _probe(m: Problem, work: FloatArray, path: FloatArray, k: int, steps: int, stencil: FloatArray, count: int) -> None:
    """Advance the stencil's points around interval k. Leaves in `work` how far each ends from the first, in the DDP's
    variables, and its weighted cost in the row LOAD_COST."""
    for column in range(LOCKDOWN + 1):
        value = path[k, column]
        scale = value if I_YOUNG <= column <= E_OLD else 1.0
        for p in range(count):
            work[column * POINTS + p] = value + scale * stencil[column, p]
    for p in range(count):
        work[LOAD_COST * POINTS + p] = work[OUTPUT_COST * POINTS + p] = 0.0
    _advance(m, work, count, m.days / (len(path) - 1), steps)
    for column in range(STATES):
        centre = work[column * POINTS]
        if I_YOUNG <= column <= E_OLD:
            for p in range(count):  # The logarithm of a ratio near 1, by its series.
                ratio = (work[column * POINTS + p] - centre) / (work[column * POINTS + p] + centre)
                work[column * POINTS + p] = 2 * ratio * (1 + ratio * ratio / 3)
        else:
            for p in range(count):
                work[column * POINTS + p] -= centre
    for p in range(count):
        cost = m.mortality * work[LOAD_COST * POINTS + p] + m.economy * work[OUTPUT_COST * POINTS + p]
        work[LOAD_COST * POINTS + p] = cost


@kernel(fastmath=True)
def _expand(work: FloatArray, columns: Columns, value: FloatArray, q: FloatArray, full: bool, room: FloatArray) -> None:
    """From the probed points and the cost to go after an interval, the cost to go before it, to second order.

    Both have their second derivatives in the first rows and their gradient in the last. Unless `full`, the curvature
    of the dynamics and the cost's mixed terms in the lockdown are left out.
    """
    n = len(columns) - 1
    costs = work[LOAD_COST * POINTS :]
    slopes, product = room[0], room[1]
    for a in range(n + 1):
        gradient = (costs[2 * a + 1] - costs[2 * a + 2]) / (2 * NUDGE)
        for i in range(n):
            start = columns[i] * POINTS + 2 * a
            slopes[a, i] = (work[start + 1] - work[start + 2]) / (2 * NUDGE)
            gradient += slopes[a, i] * value[-1, i]
        q[-1, a] = gradient
        for i in range(n):
            total = 0.0
            for j in range(n):
                total += value[i, j] * slopes[a, j]
            product[a, i] = total
    if full:
        for i in range(n):
            ends, worth = work[columns[i] * POINTS :], value[-1, i]
            for p in range((n + 2) * (n + 3) // 2):
                costs[p] += worth * ends[p]
    pair = 2 * n + 3
    for a in range(n + 1):
        for b in range(a + 1):
            if a == b:
                total = (costs[2 * a + 1] + costs[2 * a + 2] - 2 * costs[0]) / NUDGE**2
            else:
                total = (costs[pair] - costs[2 * a + 1] - costs[2 * b + 1] + costs[0]) / NUDGE**2
                total = total if full or a < n else 0.0
                pair += 1
            for i in range(n):
                total += slopes[a, i] * product[b, i]
            q[a, b] = q[b, a] = total


@kernel()
def _add_limit(m: Problem, path: FloatArray, k: int, multiplier: float, penalty: float, value: FloatArray) -> None:
    """Add the derivatives of the penalty at the start of interval k to the cost to go."""
    load = _load(m, path, k)
    force = multiplier + penalty * math.log(load) if load > 1 or multiplier > 0 else 0.0
    if force > 0:
        young = m.load_young * path[k, I_YOUNG] / load
        old = 1 - young
        value[-1, I_YOUNG] += force * young
        value[-1, I_OLD] += force * old
        value[I_YOUNG, I_YOUNG] += young * (penalty * young + force * old)
        value[I_OLD, I_OLD] += old * (penalty * old + force * young)
        value[I_YOUNG, I_OLD] += young * old * (penalty - force)
        value[I_OLD, I_YOUNG] = value[I_YOUNG, I_OLD]


@kernel(fastmath=True)
def _sweep_back(
    m: Problem, work: FloatArray, path: FloatArray, steps: int, columns: Columns, stencil: FloatArray,
    multipliers: FloatArray, penalty: float, damping: float, full: bool, law: FloatArray,
) -> tuple[float, float]:  # fmt: skip
    """Fill in `law` (interval, variable): feedback gains, then the step. Gives the linear and the whole predicted fall
    in merit, or -1 if the problem does not curve upwards."""
    n, span = len(columns) - 1, m.days / len(law)
    count = ((n + 2) * (n + 3) // 2 + 7) // 8 * 8  # Whole vectors.
    tables = np.zeros((4, STATES + 2, STATES + 1))
    value, q, room = tables[0], tables[1], tables[2:]
    linear = quadratic = 0.0
    for k in range(len(law) - 1, -1, -1):
        _add_limit(m, path, k + 1, multipliers[k], penalty, value)
        _probe(m, work, path, k, steps, stencil, count)
        _expand(work, columns, value, q, full, room)
        u = path[k, LOCKDOWN]
        _, social_slope, social_curve = _social_cost(m, u)
        slope, curve = q[-1, n] + span * m.social * social_slope, q[n, n] + span * m.social * social_curve
        step = pull = 0.0
        if not ((u <= 0 and slope > 0) or (u >= m.max_lockdown and slope < 0)):
            if not curve + damping > 1e-9:
                return -1.0, -1.0
            free = -slope / (curve + damping)
            step = min(max(free, -u), m.max_lockdown - u)
            pull = -1 / (curve + damping) if step == free else 0.0
        law[k, n] = step
        linear -= step * slope
        quadratic -= step * step * curve / 2
        for i in range(n):
            law[k, i] = pull * q[n, i]
            value[-1, i] = q[-1, i] + law[k, i] * (curve * step + slope) + q[n, i] * step
            for j in range(i + 1):
                value[i, j] = value[j, i] = q[i, j] + q[n, i] * q[n, j] * pull * (2 + pull * curve)
    return linear, linear + quadratic


@kernel()
def _roll_forward(
    m: Problem, work: FloatArray, path: FloatArray, steps: int, columns: Columns, law: FloatArray, share: float,
    trial: FloatArray,
) -> None:  # fmt: skip
    """Fill in `trial` by taking `share` of each step, with feedback on its distance from `path`."""
    n = len(columns) - 1
    for k in range(len(law)):
        u = path[k, LOCKDOWN] + share * law[k, n]
        for i in range(n):
            if law[k, i] != 0:
                new, old = trial[k, columns[i]], path[k, columns[i]]
                u += law[k, i] * (math.log(new / old) if I_YOUNG <= columns[i] <= E_OLD else new - old)
        trial[k, LOCKDOWN] = min(max(u, 0.0), m.max_lockdown)
        _move(m, work, trial, k, steps)


@kernel()
def descend(
    m: Problem, work: FloatArray, path: FloatArray, trial: FloatArray, steps: int, columns: Columns,
    stencil: FloatArray, law: FloatArray, multipliers: FloatArray, penalty: float, iterations: int,
) -> tuple[bool, int]:  # fmt: skip
    """Lower the merit of `path` in place. Gives whether it reached a minimum, and the iterations that it took."""
    merit, cost = _merit(m, path, multipliers, penalty)
    damping = 0.0
    for iteration in range(iterations):
        linear = fall = -1.0
        for attempt in range(60):
            full = attempt % 2 == 0
            linear, fall = _sweep_back(m, work, path, steps, columns, stencil, multipliers, penalty, damping, full, law)
            if linear >= 0:
                break
            damping = damping if full else max(4 * damping, 0.01)
        if not linear >= 0:
            return False, iterations
        if fall < GAIN_TOLERANCE * max(cost, 1e-3) and damping < 1:
            return True, iteration + 1
        share = 0.0
        for halvings in range(12):
            _roll_forward(m, work, path, steps, columns, law, 0.5**halvings, trial)
            new_merit, new_cost = _merit(m, trial, multipliers, penalty)
            if new_merit <= merit - 1e-4 * 0.5**halvings * linear:
                merit, cost, share = new_merit, new_cost, 0.5**halvings
                for k in range(len(path)):
                    for column in range(COLUMNS):
                        path[k, column] = trial[k, column]
                break
        if share >= 0.5:
            damping = damping / 4 if damping >= 4e-3 else 0.0
        elif share < 0.1:
            damping = max(4 * damping, 0.01) if share > 0 else max(10 * damping, 0.1)
    return False, iterations
