"""Classical RK4 for the homogeneous and the age-structured model. Compartments are fractions of the population."""

import numpy as np

from model.core.compute import kernel
from model.core.lanes import WIDTH, Rows, clip, rows, scratch
from model.core.result import FloatArray

AGES = 16
# Where each compartment's age groups begin in a state. The removed are whoever is in none of them.
S, E, I, STATE = 0, AGES, 2 * AGES, 3 * AGES  # noqa: E741
_PART, _WHOLE = AGES // WIDTH, STATE // WIDTH  # A compartment and a state, in vectors.
WORK_ARRAYS = 5
STEPS_A_DAY = 2
STAGE_TIMES = (0.0, 0.5, 0.5, 1.0)
_STAGE_WEIGHTS = (1 / 6, 1 / 3, 1 / 3, 1 / 6)


@kernel()
def homogeneous(
    start: FloatArray, beta: float, gamma: float, sigma: float, kappa: FloatArray, exponent: float, logarithmic: bool
) -> FloatArray:
    """(day + 1, SEIR) from `start` (SEIR), under the penalty `kappa` (day, step, stage).

    An infinite penalty means no control, and `sigma` 0 means no latency.
    """
    days, steps, _ = kappa.shape
    path = np.empty((days + 1, 4))
    s, e, i, r = start[0], start[1], start[2], start[3]
    for day in range(days + 1):
        path[day, 0], path[day, 1], path[day, 2], path[day, 3] = s, e, i, r
        for step in range(steps if day < days else 0):
            s0, e0, i0 = s, e, i
            ds = de = di = 0.0
            for stage in range(4):
                ahead, weight = STAGE_TIMES[stage] / steps, _STAGE_WEIGHTS[stage] / steps
                s1, e1, i1 = s0 + ahead * ds, e0 + ahead * de, i0 + ahead * di
                penalty = kappa[day, step, stage]
                kept = 1 / (1 + i1 / penalty) if logarithmic else max(0.0, 1 - s1 * i1**exponent / penalty)
                infected = beta * kept * s1 * i1
                onset = sigma * e1 if sigma else infected
                ds, de, di = -infected, infected - onset, onset - gamma * i1
                s, e, i, r = s + weight * ds, e + weight * de, i + weight * di, r + weight * gamma * i1
    return path


@kernel(inline=True)
def _multiply(matrix: FloatArray, states: Rows, out: Rows) -> None:
    for row in range(matrix.shape[0]):
        total = scratch(_WHOLE)
        for x in range(_WHOLE):
            total[x] = 0.0
        for column in range(matrix.shape[1]):
            for x in range(_WHOLE):
                total[x] += matrix[row, column] * states[column * _WHOLE + x]
        for x in range(_WHOLE):
            out[row * _WHOLE + x] = total[x]


@kernel()
def age_structured(
    state: FloatArray,
    spreading: FloatArray,
    recovery: FloatArray,
    sigma: float,
    gain: FloatArray,
    extra_recovery: FloatArray,
    to_nodes: FloatArray,
    from_nodes: FloatArray,
    weights: FloatArray,
    alarm: FloatArray,
    sensitivity: FloatArray,
    work: FloatArray,
    path: FloatArray,
) -> None:
    """Advance `state` (row, STATE) in place, and keep its value at the start of each day in `path` (day, row, STATE).

    Args:
        spreading, recovery, sigma: (age of the infector, age), (age) and a number, per day. `sigma` 0 is no latency.
        gain, extra_recovery: (node) the factor on transmission, and the addition to the recovery rate.
        to_nodes, from_nodes: (node, row) and (row, node) if the rows are Galerkin coefficients. If these are empty,
            each row is a plain run at its own node.
        weights, alarm: (day, age) and (day, step, stage, age). Their product is the share of exposure that is cut.
        sensitivity: shaped like `alarm`, which is then set from row 0 as sensitivity * s * i. Empty to follow `alarm`.
        work: (WORK_ARRAYS, node, STATE) of zeros.
    """
    days, steps = alarm.shape[:2]
    size, nodes, galerkin = len(state) * _WHOLE, len(gain), len(to_nodes) > 0
    now, origin = rows(state), rows(work)
    trial, slope = origin + nodes * _WHOLE, origin + 2 * nodes * _WHOLE
    # Plain runs need no change of basis, so their values and rates are `trial` and `slope` themselves.
    values_at = 3 if galerkin else 1
    values, rates = origin + values_at * nodes * _WHOLE, origin + (values_at + 1) * nodes * _WHOLE
    kept, force = scratch(_PART), scratch(_PART)
    for day in range(days):
        for x in range(size):
            rows(path)[day * size + x] = now[x]
        for step in range(steps):
            for x in range(size):
                origin[x] = now[x]
            for stage in range(4):
                ahead, weight = STAGE_TIMES[stage] / steps, _STAGE_WEIGHTS[stage] / steps
                for x in range(size):
                    trial[x] = origin[x] + ahead * slope[x]
                moment = ((day * steps + step) * 4 + stage) * _PART
                for x in range(_PART):
                    if len(sensitivity):
                        rows(alarm)[moment + x] = rows(sensitivity)[moment + x] * trial[x] * trial[2 * _PART + x]
                    kept[x] = clip(1.0 - rows(weights)[day * _PART + x] * rows(alarm)[moment + x], 0.0, 1.0)
                if galerkin:
                    _multiply(to_nodes, trial, values)
                for node in range(nodes):
                    for x in range(_PART):
                        force[x] = 0.0
                    for age in range(AGES):
                        for x in range(_PART):
                            force[x] += work[values_at, node, I + age] * rows(spreading)[age * _PART + x]
                    for x in range(_PART):
                        s = node * _WHOLE + x
                        e, i = s + _PART, s + 2 * _PART
                        infected = kept[x] * gain[node] * force[x] * values[s]
                        onset = sigma * values[e] if sigma else infected
                        rates[s], rates[e] = 0.0 - infected, infected - onset
                        rates[i] = onset - (rows(recovery)[x] + extra_recovery[node]) * values[i]
                if galerkin:
                    _multiply(from_nodes, rates, slope)
                for x in range(size):
                    now[x] += weight * slope[x]
