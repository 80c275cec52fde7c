"""A check on the model's shortcut for alternating shifts, against a simulation of the shifts themselves."""

from typing import cast

import numpy as np

from model.core.compute import kernel
from model.core.context import Context
from model.core.result import FloatArray, to_list
from model.core.settings import Scenario
from model.icu.options import Shifts
from model.icu.results import EverInfected, ShiftCheck

BASIC_R, RECOVERY, INFECTED, DAYS = 3.0, 0.16, 0.001, 364
STEPS_A_DAY = 8
HOURS_A_STEP = 24 // STEPS_A_DAY


@kernel()
def _mix(spread: float, s: float, i: float) -> tuple[float, float]:
    """One RK4 step of SIR among the people who are out."""
    h = 1 / STEPS_A_DAY
    ds = di = sum_s = sum_i = 0.0
    for reach, weight in ((0.0, 1.0), (h / 2, 2.0), (h / 2, 2.0), (h, 1.0)):
        infectious = i + reach * di
        ds = -spread * (s + reach * ds) * infectious
        di = -ds - RECOVERY * infectious
        sum_s, sum_i = sum_s + weight * ds, sum_i + weight * di
    return s + h / 6 * sum_s, i + h / 6 * sum_i


@kernel()
def _simulate(spread: float, always: float, shift: float, half_cycle: int, ever: FloatArray) -> None:
    """Fill in `ever` (day), the share ever infected by each day's end.

    `always` of the people are always out, each shift is `shift` of them, and the rest stay at home. All are regrouped
    every two `half_cycle`s of steps; with 0, never. People who are out together share one risk, so SIR needs only
    their sums.
    """
    out = always + shift
    stays = always / out if out > 0 else 0.0
    s, i = 1 - INFECTED, INFECTED
    s_out, i_out, s_waiting, i_waiting = out * s, out * i, shift * s, shift * i
    still_ill = _mix(0.0, 0.0, 1.0)[1]
    for step in range(1, DAYS * STEPS_A_DAY + 1):
        s_next, i_next = _mix(spread, s_out, i_out)
        s, i = s + s_next - s_out, (i - i_out) * still_ill + i_next
        s_out, i_out, i_waiting = s_next, i_next, i_waiting * still_ill
        if half_cycle and step % (2 * half_cycle) == 0:
            s_out, i_out, s_waiting, i_waiting = out * s, out * i, shift * s, shift * i
        elif half_cycle and step % half_cycle == 0:
            s_out, i_out = stays * s_out + s_waiting, stays * i_out + i_waiting
        ever[(step - 1) // STEPS_A_DAY] = 1 - s


def ever_infected(lockdown: float, cycle_hours: int) -> dict[str, FloatArray]:
    """(day) the share ever infected, under four ways of keeping a share `lockdown` of people at home."""
    spread, out = BASIC_R * RECOVERY, 1.0 - lockdown
    ways = {
        "shifts": (spread, max(1 - 2 * lockdown, 0), min(lockdown, out), cycle_hours // (2 * HOURS_A_STEP)),
        "effective": (spread * out**2, 1, 0, 0),
        "uniform": (spread * out, 1, 0, 0),
        "fixed_group": (spread, out, 0, 0),
    }
    curves = {name: np.empty(DAYS) for name in ways}
    for name, (rate, always, shift, half_cycle) in ways.items():
        _simulate(rate, float(always), float(shift), half_cycle, curves[name])
    return curves


def check_shifts(scenario: Scenario, options: Shifts, context: Context) -> ShiftCheck:
    curves = ever_infected(options.lockdown, options.cycle_hours)
    return {
        "basic_r": BASIC_R,
        "ever_infected": cast(EverInfected, {name: to_list(curve) for name, curve in curves.items()}),
    }
