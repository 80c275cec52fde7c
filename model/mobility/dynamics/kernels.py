"""The equations, their RK4 step and the runs built on it, four samples at a time.

Nothing here checks its input: call these through `simulator.py`. In every array that has a sample axis it comes last,
and its length is a multiple of `WIDTH`.

    parameters  (parameter, sample), in the rows that `ROW` names. A time scale of drift is the share left after a day.
    drifts      whether any sample drifts; if none does, that work is skipped
    state       (row, sample), people
    contacts    (home school work other, age, age of the contact), daily contacts divided by the contacts' population
    away        (day, age, age of the contact), those outside the home, summed under each day's mobility
    since       days from the lockdown to the first day of `away`, negative before it
"""

import numpy as np
from numpy.typing import NDArray

from model.core.compute import kernel
from model.core.lanes import WIDTH, Lanes, Rows, clip, rows, scratch, sqrt
from model.core.result import FloatArray
from model.mobility.dynamics.parameters import DISTANCING, FATALITY, PARAMETERS, SEVERITY

AGES = 5
MOBILE_AGES = 3  # The contacts of people over 60 do not follow mobility.
PAIRS = AGES * AGES
FIRST_INFECTED_BY_AGE = np.array([0.10, 0.40, 0.35, 0.10, 0.05])

ROW = {name: row for row, name in enumerate(PARAMETERS)}
THETA = len(ROW)
BETA, D_L, D_C, D_R, D_RC, D_D = ROW["beta"], ROW["dL"], ROW["dC"], ROW["dR"], ROW["dRC"], ROW["dD"]
RHO, Q, A = (tuple(ROW[name] for name in by_age) for by_age in (SEVERITY, FATALITY, DISTANCING))
N_IN = ROW["Nin"]
C_1, T_1, C_2, T_2 = ROW["c1"], ROW["t1"], ROW["c2"], ROW["t2"]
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
# Outputs: deaths in each age group come first.
HOSPITAL, EFFECTIVE_R, OUTPUTS = AGES, AGES + 1, AGES + 2
MOST_BANDS = 2 * AGES - 1  # of recorded deaths: one within each age group, and one across each boundary

RK4_REACH = (0.5, 0.5, 1.0, 1 / 6)
SQUARINGS = 8


@kernel()
def start(
    samples: FloatArray, given: NDArray[np.intp], neutral: FloatArray, population: FloatArray,
    parameters: FloatArray, states: FloatArray,
) -> bool:  # fmt: skip
    """Fill `parameters` and zeroed `states` for day 0, repeating the last sample, and say whether any sample drifts.

    `samples` (sample, column) go to the rows `given` (column). The other rows are `neutral` (parameter).
    """
    drifts = False
    for sample in range(parameters.shape[1]):
        for row in range(THETA):
            parameters[row, sample] = neutral[row]
        for column in range(len(given)):
            parameters[given[column], sample] = samples[min(sample, len(samples) - 1), column]
        drifts = drifts or parameters[C_1, sample] != 0 or parameters[C_2, sample] != 0
        for row in (T_1, T_2):
            parameters[row, sample] = np.exp(-1 / parameters[row, sample])
        for i in range(AGES):
            infected = FIRST_INFECTED_BY_AGE[i] * parameters[N_IN, sample]
            exposed = infected / 3
            severe = 2 * exposed * parameters[RHO[i], sample]
            states[S + i, sample], states[E + i, sample] = population[i] - infected, exposed
            states[I1 + i, sample], states[I2 + i, sample] = severe, 2 * exposed - severe
    return drifts


@kernel()
def gather(source: Rows, stride: int, count: int, target: Rows) -> None:
    for row in range(count):
        target[row] = source[row * stride]


@kernel()
def set_rates(theta: Rows, today: Rows) -> None:
    """The coefficients that never change. The equations read the parameters only through `today`."""
    today[LEAVE_E] = 1.0 / theta[D_L]
    today[LEAVE_I1] = 1.0 / theta[D_C]
    today[LEAVE_I2] = 1.0 / theta[D_R]
    today[LEAVE_H1] = 1.0 / theta[D_D]
    today[LEAVE_H2] = 1.0 / theta[D_RC]
    for i in range(AGES):
        today[SEVERE + i] = theta[RHO[i]]
        today[FATAL + i] = theta[Q[i]]


@kernel()
def _drifted(fall: Lanes, factor: Lanes, days: int) -> Lanes:
    """1 - fall * (1 - factor ** days). Squaring is vector arithmetic, which an exponential would not be."""
    left = fall
    while days > 0:
        if days & 1:
            left = left * factor
        factor, days = factor * factor, days >> 1
    return 1.0 - fall + left


@kernel()
def set_day(
    theta: Rows, drifts: bool, contacts: FloatArray, away: FloatArray, day: int, since: int, today: Rows
) -> None:
    """The coefficients that change from day to day. Days may be set in any order."""
    beta = distanced = theta[BETA]
    if drifts:
        distanced = beta * _drifted(theta[C_2], theta[T_2], since + day)
        fatal = _drifted(theta[C_1], theta[T_1], since + day)
        for i in range(AGES):
            today[FATAL + i] = theta[Q[i]] * fatal
    for i in range(AGES):
        outside = distanced * theta[A[i]] if since + day >= 0 else beta
        today[OUTSIDE + i] = outside
        for j in range(AGES):
            today[SPREAD + i * AGES + j] = beta * contacts[0, i, j] + outside * away[day, i, j]


@kernel(inline=True)
def dot(left: Rows, right: Rows, stride: int) -> Lanes:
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
            infected = here[S + i] * dot(infectious, today + (SPREAD + i * AGES), 1)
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
def advance(state: Rows, today: Rows, steps: int, points: Rows) -> None:
    """One day. `points` keeps those of the last step."""
    for i in range(AGES):
        state[D + i] = 0.0
    for _ in range(steps):
        _step(state, today, 1.0 / steps, points)


@kernel()
def sum_of(values: Rows, count: int) -> Lanes:
    total = values[0]
    for row in range(1, count):
        total += values[row]
    return total


@kernel()
def spectral_radius(today: Rows, susceptible: Rows, by_spread: Rows) -> Lanes:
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
                square[i * AGES + j] = dot(power + i * AGES, power + j, AGES)
        scale = 1.0 / (square[0] + square[6] + square[12] + square[18] + square[24] + 1e-300)  # The trace is u'v.
        for pair in range(PAIRS):
            power[pair] = square[pair] * scale
    for i in range(AGES):
        for j in range(AGES):
            by_spread[i * AGES + j] *= power[j * AGES + i]
        square[i] = dot(by_spread + i * AGES, today + (SPREAD + i * AGES), 1)
    return sum_of(square, AGES)


@kernel()
def simulate(
    parameters: FloatArray, drifts: bool, states: FloatArray, contacts: FloatArray, away: FloatArray,
    since: int, steps: int, with_r: bool, outputs: FloatArray, first: int, count: int,
) -> None:  # fmt: skip
    """Advance `states` in place, and fill `outputs` (output, day, sample) with the values at the end of each day.

    Only `count` samples from `first` are touched, so that threads can share the arrays.
    """
    blocks, days = parameters.shape[1] // WIDTH, len(away)
    theta, state, today = scratch(THETA), scratch(STATE), scratch(COEFFICIENTS)
    points, unused = scratch(POINTS), scratch(PAIRS)
    for block in range(first // WIDTH, min((first + count) // WIDTH, blocks)):
        gather(rows(parameters) + block, blocks, THETA, theta)
        set_rates(theta, today)
        gather(rows(states) + block, blocks, STATE, state)
        for day in range(days):
            set_day(theta, drifts, contacts, away, day, since, today)
            advance(state, today, steps, points)
            out = rows(outputs) + (day * blocks + block)
            for i in range(AGES):
                out[i * days * blocks] = state[D + i]
            out[HOSPITAL * days * blocks] = sum_of(state + H1, D - H1)
            if with_r:
                out[EFFECTIVE_R * days * blocks] = spectral_radius(today, state + S, unused)
        for row in range(STATE):
            rows(states)[row * blocks + block] = state[row]


@kernel()
def reproduction(
    parameters: FloatArray, drifts: bool, susceptible: FloatArray, contacts: FloatArray, away: FloatArray,
    since: int, answers: FloatArray,
) -> None:  # fmt: skip
    """Fill `answers` (sample) with R under the last day of `away`, given `susceptible` (age) people."""
    blocks = parameters.shape[1] // WIDTH
    theta, today, people, unused = scratch(THETA), scratch(COEFFICIENTS), scratch(AGES), scratch(PAIRS)
    for i in range(AGES):
        people[i] = susceptible[i]
    for block in range(blocks):
        gather(rows(parameters) + block, blocks, THETA, theta)
        set_rates(theta, today)
        set_day(theta, drifts, contacts, away, len(away) - 1, since, today)
        rows(answers)[block] = spectral_radius(today, people, unused)


@kernel()
def _score(count: Lanes, observed: float, roots: bool, total: Rows) -> None:
    if not np.isnan(observed):
        error = (sqrt(clip(count, 0.0, np.inf)) if roots else count) - observed
        total[0] += error * error


@kernel()
def squared_errors(
    parameters: FloatArray, drifts: bool, states: FloatArray, contacts: FloatArray, away: FloatArray,
    since: int, bands: FloatArray, deaths: FloatArray, hospital: FloatArray, roots: bool,
    death_errors: FloatArray, hospital_errors: FloatArray,
) -> None:  # fmt: skip
    """Sum over days the squared differences from the observed `deaths` (day, band) and `hospital` (day).

    Those run from day 0, and are NaN where not observed. The sums fill `death_errors` (band, sample) and
    `hospital_errors` (sample). `bands` (band, age) has each age group's share in each band, or no rows if the bands
    are the groups. With `roots`, the observed series hold square roots, and those of the simulated counts are taken.
    """
    blocks = parameters.shape[1] // WIDTH
    theta, state, today = scratch(THETA), scratch(STATE), scratch(COEFFICIENTS)
    points, sums = scratch(POINTS), scratch(MOST_BANDS)
    for block in range(blocks):
        gather(rows(parameters) + block, blocks, THETA, theta)
        set_rates(theta, today)
        gather(rows(states) + block, blocks, STATE, state)
        for band in range(len(death_errors)):
            sums[band] = 0.0
        rows(hospital_errors)[block] = 0.0
        for day in range(len(hospital)):
            if day > 0:
                set_day(theta, drifts, contacts, away, day - 1, since, today)
                advance(state, today, 1, points)
            if len(bands) == 0:
                for i in range(AGES):
                    _score(state[D + i], deaths[day, i], roots, sums + i)
            for band in range(len(bands)):
                died = bands[band, 0] * state[D]
                for i in range(1, AGES):
                    died += bands[band, i] * state[D + i]
                _score(died, deaths[day, band], roots, sums + band)
            _score(sum_of(state + H1, D - H1), hospital[day], roots, rows(hospital_errors) + block)
        for band in range(len(death_errors)):
            rows(death_errors)[band * blocks + block] = sums[band]
