"""The exact adjoint of the RK4 steps in `kernels.py`, which gives a cost's gradient by each day's mobility.

The arrays are those that `kernels.py` describes, and are as unchecked: call this through `simulator.py`.
"""

from model.core.compute import kernel
from model.core.lanes import WIDTH, Lanes, Rows, clip, rows, scratch
from model.core.result import FloatArray
from model.mobility.dynamics.kernels import (
    AGES,
    COEFFICIENTS,
    FATAL,
    H1,
    H2,
    I1,
    I2,
    INFECTIOUS,
    LEAVE_E,
    LEAVE_H1,
    LEAVE_H2,
    LEAVE_I1,
    LEAVE_I2,
    MOBILE_AGES,
    OUTSIDE,
    PAIRS,
    POINT,
    POINTS,
    RK4_REACH,
    SEVERE,
    SPREAD,
    STATE,
    THETA,
    D,
    E,
    S,
    advance,
    dot,
    gather,
    set_day,
    set_rates,
    spectral_radius,
    sum_of,
)  # fmt: skip

# Rows of a day on the adjoint's tape: S and I1 + I2 at each stage, then the slope of the overflow cost.
SLOPE = 4 * 2 * AGES
DAY = SLOPE + 1
RK4_WEIGHT = (1 / 6, 1 / 3, 1 / 3, 1 / 6)
# What the adjoint differentiates. SOFT_PEAK is the sum over days of (in hospital / capacity) ** POWER.
COST, DEATHS, SOFT_PEAK = range(3)
POWER = 32


@kernel()
def _push(row: int, slope: Lanes, weight: float, reach: float, start: Rows, end: Rows, point: Rows) -> None:
    """Add one RK4 stage's slope to the step's end, and set the point at which the next stage looks."""
    end[row] += weight * slope
    point[row] = start[row] + reach * slope


@kernel()
def _step_back(adjoint: Rows, today: Rows, trace: Rows, by_spread: Rows) -> None:
    """The adjoint of a one-day `_step`, which is RK4 again, on the transposed equations with the stages reversed.

    `adjoint` is the cost's derivative by the state, after the step on entry and before it on return. The derivative by
    the SPREAD rows is added to `by_spread`.
    """
    start, point, by_force = scratch(STATE), scratch(STATE), scratch(AGES)
    for row in range(D):
        start[row] = point[row] = adjoint[row]
    for stage in range(4):
        weight, reach = RK4_WEIGHT[stage], RK4_REACH[stage]
        susceptible = trace + (3 - stage) * 2 * AGES
        infectious, h2 = susceptible + AGES, point[H2]
        for i in range(AGES):
            by_force[i] = (point[E + i] - point[S + i]) * susceptible[i]
        for i in range(MOBILE_AGES):
            weighted = weight * by_force[i]
            for j in range(AGES):
                by_spread[i * AGES + j] += weighted * infectious[j]
        for i in range(AGES):
            s, e, i1, i2, h1 = point[S + i], point[E + i], point[I1 + i], point[I2 + i], point[H1 + i]
            force = dot(today + (SPREAD + i * AGES), infectious, 1)
            infecting = dot(by_force, today + (SPREAD + i), AGES)
            onset = i2 + today[SEVERE + i] * (i1 - i2)
            admitted = h2 + today[FATAL + i] * (h1 - h2)
            _push(S + i, (e - s) * force, weight, reach, start, adjoint, point)
            _push(E + i, (onset - e) * today[LEAVE_E], weight, reach, start, adjoint, point)
            _push(I1 + i, (admitted - i1) * today[LEAVE_I1] + infecting, weight, reach, start, adjoint, point)
            _push(I2 + i, infecting - i2 * today[LEAVE_I2], weight, reach, start, adjoint, point)
            _push(H1 + i, (adjoint[D + i] - h1) * today[LEAVE_H1], weight, reach, start, adjoint, point)
        _push(H2, h2 * today[LEAVE_H2], -weight, -reach, start, adjoint, point)


@kernel()
def _day_cost(goal: int, hospital: Lanes, capacity: float, rounding: float) -> tuple[Lanes, Lanes]:
    """What the people in hospital on one day add to the goal, and its derivative by their number."""
    if goal == SOFT_PEAK:
        power = load = clip(hospital * (1 / capacity), 1e-3, 1e6)
        for _ in range(5):
            power = power * power
        return power, power / load * (POWER / capacity)
    excess = hospital - (capacity - rounding / 2)
    slope = clip(excess * (1 / rounding), 0.0, 1.0) * (0.5 if goal == COST else 0.0)
    return slope * (excess - slope * rounding), slope


@kernel()
def cost_and_gradient(
    parameters: FloatArray, drifts: bool, states: FloatArray, contacts: FloatArray, away: FloatArray,
    since: int, population: FloatArray, goal: int, capacity: float, rounding: float,
    weights: FloatArray, tape: FloatArray, costs: FloatArray, gradient: FloatArray,
) -> None:  # fmt: skip
    """The `goal` at one-day steps. COST is the epidemic's part of J: half the deaths and overflow, and the last R.

    Fills `costs` (sample), and adds to `gradient` (day, setting, WIDTH) the derivative by mobility of their sum
    weighted by `weights` (sample). The kink at `capacity` is a parabola `rounding` beds wide. `tape` (day, DAY, WIDTH)
    is working space. If `gradient` has no days, only the costs are worked out.
    """
    blocks, days = parameters.shape[1] // WIDTH, len(away)
    theta, state, today = scratch(THETA), scratch(STATE), scratch(COEFFICIENTS)
    points, adjoint, by_spread, people = scratch(POINTS), scratch(STATE), scratch(PAIRS), scratch(AGES)
    per_death = 0.5 if goal == COST else 1.0 if goal == DEATHS else 0.0
    for i in range(AGES):
        people[i] = population[i] if goal == COST else 0.0  # With no people, R is 0.
    for block in range(blocks):
        gather(rows(parameters) + block, blocks, THETA, theta)
        set_rates(theta, today)
        gather(rows(states) + block, blocks, STATE, state)
        cost = rows(costs) + block
        cost[0] = 0.0
        for day in range(days):
            trace = rows(tape) + day * DAY
            set_day(theta, drifts, contacts, away, day, since, today)
            advance(state, today, 1, points)
            for stage in range(4):
                for i in range(AGES):
                    trace[2 * stage * AGES + i] = points[stage * POINT + S + i]
                    trace[(2 * stage + 1) * AGES + i] = points[stage * POINT + INFECTIOUS + i]
            added, trace[SLOPE] = _day_cost(goal, sum_of(state + H1, D - H1), capacity, rounding)
            cost[0] += per_death * sum_of(state + D, AGES) + added
        cost[0] += spectral_radius(today, people, by_spread)
        if len(gradient) == 0:
            continue

        for row in range(STATE):
            adjoint[row] = per_death if row >= D else 0.0
        for day in range(days - 1, -1, -1):
            trace = rows(tape) + day * DAY
            for row in range(H1, D):
                adjoint[row] += trace[SLOPE]
            set_day(theta, drifts, contacts, away, day, since, today)
            _step_back(adjoint, today, trace, by_spread)
            slopes = rows(gradient) + 3 * day
            for i in range(MOBILE_AGES):
                scale = rows(weights)[block] * today[OUTSIDE + i]
                for j in range(AGES):
                    by_contact = scale * by_spread[i * AGES + j]
                    by_spread[i * AGES + j] = 0.0
                    for place in range(3):
                        slopes[place] += by_contact * contacts[place + 1, i, j]
