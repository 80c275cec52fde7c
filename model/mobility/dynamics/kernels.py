"""The equations, their RK4 step and its exact adjoint, four samples at a time.

Nothing here checks its input: call these through `simulator.py`. In every array that has a sample axis it comes last,
and its length is a multiple of `WIDTH`.

    parameters  (parameter, sample), in the order of `parameters.NAMES`; four more rows turn drift on
    state       (row, sample), people
    contacts    (home school work other, age, age of the contact), daily contacts divided by the contacts' population
    away        (day, age, age of the contact), those outside the home, summed under each day's mobility
    since       days from the lockdown to the first day of `away`, negative before it
"""

import numpy as np

from model.core.compute import kernel
from model.core.lanes import WIDTH, Lanes, Rows, clip, rows, scratch, sqrt
from model.core.result import FloatArray

AGES = 5
MOBILE_AGES = 3  # The contacts of people over 60 do not follow mobility.
PAIRS = AGES * AGES

# Rows of the parameters.
BETA, D_L, D_C, D_R, D_RC, D_D, RHO, Q, N_IN, A_123, A_4, A_5, PARAMETERS = 0, 1, 2, 3, 4, 5, 6, 11, 16, 17, 18, 19, 20
# The rows of drift: how far death rates, then distancing, can fall, each with the share of that fall left after a day.
CARE, HABIT, WITH_DRIFT = 20, 22, 24
# Rows of a state. D counts the deaths of the current day. All ages leave H2 at one rate, so it is a single row, and
# the recovered affect nothing, so they are left out.
S, E, I1, I2, H1, H2 = range(0, 6 * AGES, AGES)
D = H2 + 1
STATE = D + AGES
# Rows of one day's coefficients: rates of leaving each compartment, shares by age, beta * a by age, beta * C / N.
LEAVE_E, LEAVE_I1, LEAVE_I2, LEAVE_H1, LEAVE_H2 = range(5)
SEVERE, FATAL, OUTSIDE, SPREAD, COEFFICIENTS = 5, 10, 15, 20, 45
# Rows of the point at which an RK4 stage looks: S to I2 as in a state, then I1 + I2.
INFECTIOUS, POINT = H1, H1 + AGES
POINTS = 5 * POINT
# Rows of a day on the adjoint's tape: S and I1 + I2 at each stage, then the slope of the overflow cost.
SLOPE = 4 * 2 * AGES
DAY = SLOPE + 1
# Outputs: deaths in each age group come first.
HOSPITAL, EFFECTIVE_R, OUTPUTS = AGES, AGES + 1, AGES + 2
MOST_SERIES = 2 * AGES  # A band of deaths within each age group, one across each boundary, and people in hospital.

RK4_WEIGHT = (1 / 6, 1 / 3, 1 / 3, 1 / 6)
RK4_REACH = (0.5, 0.5, 1.0, 1 / 6)
SQUARINGS = 8
# What the adjoint differentiates. CROWDING, the sum over days of (in hospital / capacity) ** POWER, follows the peak.
COST, DEATHS, CROWDING = range(3)
POWER = 32


@kernel()
def _gather(source: Rows, stride: int, count: int, target: Rows) -> None:
    for row in range(count):
        target[row] = source[row * stride]


@kernel()
def _set_rates(theta: Rows, today: Rows) -> None:
    """The coefficients that never change. The equations read the parameters only through `today`."""
    today[LEAVE_E] = 1.0 / theta[D_L]
    today[LEAVE_I1] = 1.0 / theta[D_C]
    today[LEAVE_I2] = 1.0 / theta[D_R]
    today[LEAVE_H1] = 1.0 / theta[D_D]
    today[LEAVE_H2] = 1.0 / theta[D_RC]
    for i in range(AGES):
        today[SEVERE + i] = theta[RHO + i]
        today[FATAL + i] = theta[Q + i]


@kernel()
def _drifted(drift: Rows, days: int) -> Lanes:
    """1 - drift[0] * (1 - drift[1] ** days). Squaring is vector arithmetic, which an exponential would not be."""
    left, factor = drift[0], drift[1]
    while days > 0:
        if days & 1:
            left = left * factor
        factor, days = factor * factor, days >> 1
    return 1.0 - drift[0] + left


@kernel()
def _set_day(
    theta: Rows, drifts: bool, contacts: FloatArray, away: FloatArray, day: int, since: int, today: Rows
) -> None:
    """The coefficients that change from day to day. Days may be set in any order."""
    beta = distanced = theta[BETA]
    if drifts:
        distanced, fatal = beta * _drifted(theta + HABIT, since + day), _drifted(theta + CARE, since + day)
        for i in range(AGES):
            today[FATAL + i] = theta[Q + i] * fatal
    for i in range(AGES):
        outside = distanced * theta[A_123 + max(0, i - MOBILE_AGES + 1)] if since + day >= 0 else beta
        today[OUTSIDE + i] = outside
        for j in range(AGES):
            today[SPREAD + i * AGES + j] = beta * contacts[0, i, j] + outside * away[day, i, j]


@kernel(inline=True)
def _dot(left: Rows, right: Rows, stride: int) -> Lanes:
    """The sum over ages of left[j] * right[j * stride]."""
    first = left[0] * right[0] + left[1] * right[stride] + left[2] * right[2 * stride]
    return first + left[3] * right[3 * stride] + left[4] * right[4 * stride]


@kernel()
def _drain(level: Lanes, rate: Lanes, inflow: tuple[Lanes, ...], length: float) -> tuple[Lanes, Lanes]:
    """An RK4 step of level' = inflow - rate * level, given the inflow at each stage: the new level, and what left."""
    second = level + (length / 2) * (inflow[0] - rate * level)
    third = level + (length / 2) * (inflow[1] - rate * second)
    fourth = level + length * (inflow[2] - rate * third)
    left = (length / 6) * rate * (level + fourth + 2.0 * (second + third))
    return level + (length / 6) * (inflow[0] + inflow[3] + 2.0 * (inflow[1] + inflow[2])) - left, left


@kernel()
def _step(state: Rows, today: Rows, length: float, points: Rows) -> None:
    """One classical RK4 step of `length` days, arranged to touch memory as little as it can.

    The end is a combination of the stages' `points`, so no slopes are kept. People in hospital infect no one, so
    their equations are stepped afterwards.
    """
    for row in range(H1):
        points[row] = state[row]
    for i in range(AGES):
        points[INFECTIOUS + i] = state[I1 + i] + state[I2 + i]
    leave_e, leave_i1, leave_i2 = today[LEAVE_E], today[LEAVE_I1], today[LEAVE_I2]
    for stage in range(4):
        reach, here, ahead = length * RK4_REACH[stage], points + stage * POINT, points + (stage + 1) * POINT
        at = here + INFECTIOUS
        infectious = (at[0], at[1], at[2], at[3], at[4])  # Read once, these stay in registers.
        for i in range(AGES):
            infected = here[S + i] * _dot(infectious, today + (SPREAD + i * AGES), 1)
            onset = leave_e * here[E + i]
            severe = today[SEVERE + i] * onset
            i1 = points[I1 + i] + reach * (severe - leave_i1 * here[I1 + i])
            i2 = points[I2 + i] + reach * (onset - severe - leave_i2 * here[I2 + i])
            ahead[S + i] = points[S + i] - reach * infected
            ahead[E + i] = points[E + i] + reach * (infected - onset)
            ahead[I1 + i], ahead[I2 + i], ahead[INFECTIOUS + i] = i1, i2, i1 + i2
    for row in range(H1):
        at = points + row
        state[row] = at[4 * POINT] + (at[POINT] + at[3 * POINT] + 2.0 * at[2 * POINT] - 4.0 * at[0]) * (1 / 3)

    r1 = r2 = r3 = r4 = 0.0 * state[H2]
    for i in range(AGES):
        at, fatal = points + (I1 + i), today[FATAL + i] * today[LEAVE_I1]
        p1, p2, p3, p4, spared = at[0], at[POINT], at[2 * POINT], at[3 * POINT], today[LEAVE_I1] - fatal
        r1, r2, r3, r4 = r1 + spared * p1, r2 + spared * p2, r3 + spared * p3, r4 + spared * p4
        inflow = (fatal * p1, fatal * p2, fatal * p3, fatal * p4)
        state[H1 + i], died = _drain(state[H1 + i], today[LEAVE_H1], inflow, length)
        state[D + i] += died
    state[H2] = _drain(state[H2], today[LEAVE_H2], (r1, r2, r3, r4), length)[0]


@kernel()
def _advance(state: Rows, today: Rows, steps: int, points: Rows) -> None:
    """One day. `points` keeps those of the last step."""
    for i in range(AGES):
        state[D + i] = 0.0
    for _ in range(steps):
        _step(state, today, 1.0 / steps, points)


@kernel()
def _push(row: int, slope: Lanes, weight: float, reach: float, start: Rows, end: Rows, point: Rows) -> None:
    """Add one RK4 stage's slope to the step's end, and set the point at which the next stage looks."""
    end[row] += weight * slope
    point[row] = start[row] + reach * slope


@kernel()
def _step_back(worth: Rows, today: Rows, trace: Rows, by_spread: Rows) -> None:
    """The adjoint of a one-day `_step`, which is RK4 again, on the transposed equations with the stages reversed.

    `worth` is the cost's derivative by the state, after the step on entry and before it on return. The derivative by
    the SPREAD rows is added to `by_spread`.
    """
    start, point, by_force = scratch(STATE), scratch(STATE), scratch(AGES)
    for row in range(D):
        start[row] = point[row] = worth[row]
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
            force = _dot(today + (SPREAD + i * AGES), infectious, 1)
            infecting = _dot(by_force, today + (SPREAD + i), AGES)
            onset = i2 + today[SEVERE + i] * (i1 - i2)
            admitted = h2 + today[FATAL + i] * (h1 - h2)
            _push(S + i, (e - s) * force, weight, reach, start, worth, point)
            _push(E + i, (onset - e) * today[LEAVE_E], weight, reach, start, worth, point)
            _push(I1 + i, (admitted - i1) * today[LEAVE_I1] + infecting, weight, reach, start, worth, point)
            _push(I2 + i, infecting - i2 * today[LEAVE_I2], weight, reach, start, worth, point)
            _push(H1 + i, (worth[D + i] - h1) * today[LEAVE_H1], weight, reach, start, worth, point)
        _push(H2, h2 * today[LEAVE_H2], -weight, -reach, start, worth, point)


@kernel()
def _total(values: Rows, count: int) -> Lanes:
    total = values[0]
    for row in range(1, count):
        total += values[row]
    return total


@kernel()
def _reproduction(today: Rows, susceptible: Rows, by_spread: Rows) -> Lanes:
    """The next-generation matrix's spectral radius. Its derivative by the SPREAD rows is written to `by_spread`.

    Repeated squaring turns the matrix into v u', the product of its leading eigenvectors, with no branch by sample.
    """
    power, square = scratch(PAIRS), scratch(PAIRS)
    for j in range(AGES):
        days = today[SEVERE + j] / today[LEAVE_I1] + (1.0 - today[SEVERE + j]) / today[LEAVE_I2]
        for i in range(AGES):
            by_spread[i * AGES + j] = susceptible[i] * days
            power[i * AGES + j] = susceptible[i] * days * today[SPREAD + i * AGES + j]
    for _ in range(SQUARINGS):
        for i in range(AGES):
            for j in range(AGES):
                square[i * AGES + j] = _dot(power + i * AGES, power + j, AGES)
        scale = 1.0 / (square[0] + square[6] + square[12] + square[18] + square[24] + 1e-300)  # The trace is u'v.
        for pair in range(PAIRS):
            power[pair] = square[pair] * scale
    for i in range(AGES):
        for j in range(AGES):
            by_spread[i * AGES + j] *= power[j * AGES + i]
        square[i] = _dot(by_spread + i * AGES, today + (SPREAD + i * AGES), 1)
    return _total(square, AGES)


@kernel()
def simulate(
    parameters: FloatArray, states: FloatArray, contacts: FloatArray, away: FloatArray,
    since: int, steps: int, with_r: bool, outputs: FloatArray, first: int, count: int,
) -> None:  # fmt: skip
    """Advance `states` in place, and fill `outputs` (output, day, sample) with the values at the end of each day.

    Only `count` samples from `first` are touched, so that threads can share the arrays.
    """
    blocks, days = parameters.shape[1] // WIDTH, len(away)
    theta, state, today = scratch(WITH_DRIFT), scratch(STATE), scratch(COEFFICIENTS)
    points, unused = scratch(POINTS), scratch(PAIRS)
    for block in range(first // WIDTH, min((first + count) // WIDTH, blocks)):
        _gather(rows(parameters) + block, blocks, len(parameters), theta)
        _set_rates(theta, today)
        _gather(rows(states) + block, blocks, STATE, state)
        for day in range(days):
            _set_day(theta, len(parameters) > PARAMETERS, contacts, away, day, since, today)
            _advance(state, today, steps, points)
            out = rows(outputs) + (day * blocks + block)
            for i in range(AGES):
                out[i * days * blocks] = state[D + i]
            out[HOSPITAL * days * blocks] = _total(state + H1, D - H1)
            if with_r:
                out[EFFECTIVE_R * days * blocks] = _reproduction(today, state + S, unused)
        for row in range(STATE):
            rows(states)[row * blocks + block] = state[row]


@kernel()
def reproduction(
    parameters: FloatArray, susceptible: FloatArray, contacts: FloatArray, away: FloatArray,
    since: int, answers: FloatArray,
) -> None:  # fmt: skip
    """Fill `answers` (sample) with R under the last day of `away`, given `susceptible` (age) people."""
    blocks = parameters.shape[1] // WIDTH
    theta, today, people, unused = scratch(WITH_DRIFT), scratch(COEFFICIENTS), scratch(AGES), scratch(PAIRS)
    for i in range(AGES):
        people[i] = susceptible[i]
    for block in range(blocks):
        _gather(rows(parameters) + block, blocks, len(parameters), theta)
        _set_rates(theta, today)
        _set_day(theta, len(parameters) > PARAMETERS, contacts, away, len(away) - 1, since, today)
        rows(answers)[block] = _reproduction(today, people, unused)


@kernel()
def _score(count: Lanes, observed: float, roots: bool, total: Rows) -> None:
    if not np.isnan(observed):
        error = (sqrt(clip(count, 0.0, np.inf)) if roots else count) - observed
        total[0] += error * error


@kernel()
def squared_errors(
    parameters: FloatArray, states: FloatArray, contacts: FloatArray, away: FloatArray,
    since: int, bands: FloatArray, observed: FloatArray, roots: bool, errors: FloatArray,
) -> None:  # fmt: skip
    """Fill `errors` (series, sample) with the sums over days of squared differences from `observed` (day, series).

    The series are the deaths in each band and people in hospital, from day 0, and NaN where not observed. `bands`
    (band, age) has each age group's share in each band, or no rows if the bands are the groups. With `roots`,
    `observed` holds square roots, and those of the simulated counts are taken.
    """
    blocks = parameters.shape[1] // WIDTH
    theta, state, today = scratch(WITH_DRIFT), scratch(STATE), scratch(COEFFICIENTS)
    points, sums = scratch(POINTS), scratch(MOST_SERIES)
    for block in range(blocks):
        _gather(rows(parameters) + block, blocks, len(parameters), theta)
        _set_rates(theta, today)
        _gather(rows(states) + block, blocks, STATE, state)
        for series in range(len(errors)):
            sums[series] = 0.0
        for day in range(len(observed)):
            if day > 0:
                _set_day(theta, len(parameters) > PARAMETERS, contacts, away, day - 1, since, today)
                _advance(state, today, 1, points)
            if len(bands) == 0:
                for i in range(AGES):
                    _score(state[D + i], observed[day, i], roots, sums + i)
            for band in range(len(bands)):
                deaths = bands[band, 0] * state[D]
                for i in range(1, AGES):
                    deaths += bands[band, i] * state[D + i]
                _score(deaths, observed[day, band], roots, sums + band)
            last = len(errors) - 1
            _score(_total(state + H1, D - H1), observed[day, last], roots, sums + last)
        for series in range(len(errors)):
            rows(errors)[series * blocks + block] = sums[series]


@kernel()
def _day_harm(goal: int, hospital: Lanes, capacity: float, rounding: float) -> tuple[Lanes, Lanes]:
    """What the people in hospital on one day add to the goal, and its derivative by their number."""
    if goal == CROWDING:
        power = load = clip(hospital * (1 / capacity), 1e-3, 1e6)
        for _ in range(5):
            power = power * power
        return power, power / load * (POWER / capacity)
    excess = hospital - (capacity - rounding / 2)
    slope = clip(excess * (1 / rounding), 0.0, 1.0) * (0.5 if goal == COST else 0.0)
    return slope * (excess - slope * rounding), slope


@kernel()
def harm_and_gradient(
    parameters: FloatArray, states: FloatArray, contacts: FloatArray, away: FloatArray,
    since: int, population: FloatArray, goal: int, capacity: float, rounding: float,
    shares: FloatArray, tape: FloatArray, harms: FloatArray, gradient: FloatArray,
) -> None:  # fmt: skip
    """The `goal` at one-day steps. COST is the epidemic's part of J: half the deaths and overflow, and the last R.

    Fills `harms` (sample), and adds to `gradient` (day, setting, WIDTH) the derivative by mobility of their sum
    weighted by `shares` (sample). The kink at `capacity` is a parabola `rounding` beds wide. `tape` (day, DAY, WIDTH)
    is working space.
    """
    blocks, days = parameters.shape[1] // WIDTH, len(away)
    theta, state, today = scratch(WITH_DRIFT), scratch(STATE), scratch(COEFFICIENTS)
    points, worth, by_spread, people = scratch(POINTS), scratch(STATE), scratch(PAIRS), scratch(AGES)
    per_death = 0.5 if goal == COST else 1.0 if goal == DEATHS else 0.0
    for i in range(AGES):
        people[i] = population[i] if goal == COST else 0.0  # With no people, R is 0.
    for block in range(blocks):
        _gather(rows(parameters) + block, blocks, len(parameters), theta)
        _set_rates(theta, today)
        _gather(rows(states) + block, blocks, STATE, state)
        harm = rows(harms) + block
        harm[0] = 0.0
        for day in range(days):
            trace = rows(tape) + day * DAY
            _set_day(theta, len(parameters) > PARAMETERS, contacts, away, day, since, today)
            _advance(state, today, 1, points)
            for stage in range(4):
                for i in range(AGES):
                    trace[2 * stage * AGES + i] = points[stage * POINT + S + i]
                    trace[(2 * stage + 1) * AGES + i] = points[stage * POINT + INFECTIOUS + i]
            added, trace[SLOPE] = _day_harm(goal, _total(state + H1, D - H1), capacity, rounding)
            harm[0] += per_death * _total(state + D, AGES) + added
        harm[0] += _reproduction(today, people, by_spread)

        for row in range(STATE):
            worth[row] = per_death if row >= D else 0.0
        for day in range(days - 1, -1, -1):
            trace = rows(tape) + day * DAY
            for row in range(H1, D):
                worth[row] += trace[SLOPE]
            _set_day(theta, len(parameters) > PARAMETERS, contacts, away, day, since, today)
            _step_back(worth, today, trace, by_spread)
            slopes = rows(gradient) + 3 * day
            for i in range(MOBILE_AGES):
                scale = rows(shares)[block] * today[OUTSIDE + i]
                for j in range(AGES):
                    by_contact = scale * by_spread[i * AGES + j]
                    by_spread[i * AGES + j] = 0.0
                    for place in range(3):
                        slopes[place] += by_contact * contacts[place + 1, i, j]
