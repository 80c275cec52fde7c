"""What any number of beds would make of futures that were simulated with enough for everyone."""

import math

import numpy as np

from model.core.compute import kernel
from model.core.result import FloatArray
from model.outbreak.planning.kernels import OVERFLOW_DEATHS, PATIENTS, YEARS_TAKEN

STEP, STEPS = 0.2, 106  # in the logarithm of beds, from one bed to more than any country has people
BEDS = np.concatenate([[0], np.exp(STEP * np.arange(STEPS))])


def overflow_of(burdens: FloatArray, profile: FloatArray, horizon: int) -> tuple[FloatArray, FloatArray]:
    """The most beds needed (policy, member), and the mean life-years lost to overflow (policy, each of `BEDS`).

    `burdens` is (policy, block, week, row, lane), and `profile` (week) the share of the beds that is there.
    """
    policies, blocks, *_, lanes = burdens.shape
    needed, (years, per_bed) = np.zeros((policies, blocks, lanes)), np.zeros((2, policies, len(BEDS)))
    _add_up(burdens, 1 / np.maximum(profile, 1e-12), horizon, needed, years, per_bed)
    above, above_per_bed = (it[:, ::-1].cumsum(axis=1)[:, ::-1] for it in (years, per_bed))
    lost = (OVERFLOW_DEATHS - 1) * (above - BEDS * above_per_bed).clip(min=0) / (blocks * lanes)
    return needed.reshape(policies, -1), lost


def lost_at(lost: FloatArray, beds: FloatArray) -> FloatArray:
    """(beds, policy) from (policy, each of `BEDS`)."""
    below, share = np.divmod(np.interp(beds, BEDS, np.arange(len(BEDS))), 1)
    low, high = (lost[:, np.minimum(below.astype(int) + it, STEPS)] for it in (0, 1))
    return np.asarray((low + share * (high - low)).T)


@kernel()
def _add_up(
    burdens: FloatArray, scales: FloatArray, horizon: int, needed: FloatArray, years: FloatArray, per_bed: FloatArray
) -> None:
    policies, blocks, weeks, _, lanes = burdens.shape
    for policy in range(policies):
        for block in range(blocks):
            for week in range(weeks):
                for lane in range(lanes):
                    need = burdens[policy, block, week, PATIENTS, lane] * scales[week]
                    taken = burdens[policy, block, week, YEARS_TAKEN, lane]
                    step = min(int(math.log(need) * (1 / STEP)) + 1, STEPS) if need >= 1 else 0
                    years[policy, step] += taken
                    per_bed[policy, step] += taken / need
                    if week < horizon:
                        needed[policy, block, lane] = max(needed[policy, block, lane], need)
