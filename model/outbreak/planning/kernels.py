"""Policies played out on possible futures. Arrays end in (row, lane), and nothing here checks them."""

import numpy as np
from numpy.typing import NDArray

from model.core.compute import kernel
from model.core.lane_math import exp, log
from model.core.lanes import Lanes, Rows, clip, rows, scratch, sqrt
from model.core.result import FloatArray
from model.outbreak.dynamics.kernels import drift_a_week, reproduction_number, set_rates, set_spread, step, to_state
from model.outbreak.dynamics.layout import (
    AGES,
    DAYS,
    DEATHS,
    DRIFT,
    DRIFTS,
    FATAL,
    FLOWS,
    HOSPITAL,
    I1,
    IMMUNE,
    INFECTIONS,
    MEMBER,
    OUTPUT,
    PAIRS,
    RATES,
    SERIES,
    SHARE,
    STATE,
    YEARS,
)  # fmt: skip

LEVELS = 5
HOLD_WEEKS = 2  # at a level, before it is eased
OVERFLOW_DEATHS = 1.6  # times as many, among patients without a bed
STEEP = 1e12  # Turns `clip` into a comparison.

# A week of a future: its rates, then the standard normal behind the noise in the count that officials see.
REPORT_NOISE, FUTURE_WEEK = RATES, RATES + 1
# A week of the calendar: beds, then by age the share of the susceptible whom that week's doses leave so.
BEDS, UNPROTECTED = 0, 1
# A rule: the logarithm of each threshold in people, the weeks of trend that count, then (level, setting).
LOOK_AHEAD, LADDER, RULE = LEVELS - 1, LEVELS, LEVELS + 3 * LEVELS
# What every policy faces. The signal is a target, and its last two counts are logarithms.
COMPLIANCE, SIGNAL, ERROR, COUNTING, LAST_COUNT, COUNT_BEFORE, HIGHEST_SIGNAL, FACTS = range(8)
# A future's totals. CLOSED is, for each setting, the sum over weeks of the square of the share that is closed.
LIFE_YEARS, DIED, DIED_AFTER, PEAK, EXCESS, INFECTED, CLOSED = range(7)
TOTALS = CLOSED + 3
# A week of a trace, after a row for each target. R is at the week's start, and the rest of them at its end.
LEVEL, R, R_OPEN, SUSCEPTIBLE, OPEN = range(SERIES, SERIES + 5)
TRACE = OPEN + 3


@kernel()
def draw_futures(
    members: FloatArray,
    constants: FloatArray,
    seasons: FloatArray,
    keeps: FloatArray,
    noise: FloatArray,
    pool: FloatArray,
    windows: NDArray[np.int64],
    futures: FloatArray,
) -> None:
    """Fill `futures` (block, week, row, lane). What drifts does not depend on the policy, so all policies share it."""
    place, normals, drift, shocks = rows(constants), rows(pool), scratch(DRIFTS), scratch(DRIFTS)
    for block in range(len(members)):
        for row in range(DRIFTS):
            drift[row] = rows(members)[block * MEMBER + DRIFT + row]
        for week in range(len(seasons)):
            for row in range(DRIFTS):
                shocks[row] = normals[windows[week, row] + block] * noise[week, 1, row] + noise[week, 0, row]
            drift_a_week(drift, rows(keeps), shocks)
            future = rows(futures) + (block * len(seasons) + week) * FUTURE_WEEK
            set_rates(place, drift, seasons[week], future)
            future[REPORT_NOISE] = normals[windows[week, DRIFTS] + block]


@kernel()
def _wanted_level(rule: Rows, count: Lanes, before: Lanes, highest: float) -> Lanes:
    """From 0. Counts are logarithms, of at least one person."""
    signal = clip(count + (count - before) * rule[LOOK_AHEAD], 0.0, highest)
    level = signal * 0.0
    for threshold in range(LEVELS - 1):
        level += clip((signal - rule[threshold]) * STEEP + 2.0, 0.0, 1.0)
    return level


@kernel()
def _years_a_death(place: Rows, state: Rows) -> Lanes:
    """Among those who are now on their way to hospital."""
    deaths = years = state[I1] * 0.0
    for age in range(AGES):
        doomed = state[I1 + age] * place[SHARE + age] * place[FATAL + age]
        deaths += doomed
        years += doomed * place[YEARS + age]
    return years / deaths


@kernel()
def _reported(people: Lanes, chance: Lanes, facts: FloatArray) -> Lanes:
    """The logarithm of the count that officials see."""
    spread = sqrt(facts[COUNTING] / (1.0 + people) + facts[ERROR] ** 2)
    return log(clip(exp(log(1.0 + people) + spread * chance) - 1.0, 1.0, 1e300))


@kernel()
def play(
    members: FloatArray,
    futures: FloatArray,
    constants: FloatArray,
    steps: int,
    calendar: FloatArray,
    horizon: int,
    facts: FloatArray,
    first_counts: FloatArray,
    rules: FloatArray,
    plans: FloatArray,
    totals: FloatArray,
    traces: FloatArray,
) -> None:
    """Fill `totals` (policy, block, row, lane), and `traces` (policy, block, week, row, lane) unless it is empty.

    The policies are `rules` (rule, row, lane) or, if there are none, `plans` (plan, week, setting). `first_counts`
    (member) is the logarithm of last week's count in each future, against which the next is read.
    """
    place, blocks, weeks = rows(constants), len(totals[0]), len(calendar)
    start, state, spread, sums = scratch(STATE), scratch(STATE), scratch(PAIRS), scratch(TOTALS)
    opening, people, zero = scratch(3), scratch(SERIES), place[0] * 0.0
    follows, signal = facts[COMPLIANCE], int(facts[SIGNAL])
    for block in range(blocks):
        to_state(rows(members) + block * MEMBER, start)
        for policy in range(len(totals)):
            rule = rows(rules) + policy * RULE
            for row in range(FLOWS):
                state[row] = start[row]
            for row in range(TOTALS):
                sums[row] = 0.0
            count, before = zero + facts[LAST_COUNT], zero + facts[COUNT_BEFORE]
            level = held = zero
            for week in range(weeks):
                rates = rows(futures) + (block * weeks + week) * FUTURE_WEEK
                if week < horizon and len(rules):
                    wanted = _wanted_level(rule, count, before, facts[HIGHEST_SIGNAL])
                    up = clip(wanted - level, 0.0, 4.0)
                    down = clip(level - wanted, 0.0, 1.0) * clip(held - (HOLD_WEEKS - 1.0), 0.0, 1.0)
                    level += up - down
                    held = held * (1.0 - clip(up + down, 0.0, 1.0)) + 1.0
                    for setting in range(3):
                        opening[setting] = rule[LADDER + setting]
                    for rung in range(1, LEVELS):
                        reached, ladder = clip(level - (rung - 1.0), 0.0, 1.0), rule + (LADDER + 3 * rung)
                        for setting in range(3):
                            opening[setting] += reached * (ladder[setting] - ladder[setting - 3])
                elif week < horizon:
                    for setting in range(3):
                        opening[setting] = plans[policy, week, setting]
                school, work, other = 1.0 - opening[0], 1.0 - opening[1], 1.0 - opening[2]
                set_spread(place, rates, 1.0 - school * follows, 1.0 - work * follows, 1.0 - other * follows, spread)
                for age in range(AGES):
                    state[IMMUNE + age] += (1.0 - state[IMMUNE + age]) * (1.0 - calendar[week, UNPROTECTED + age])
                trace = rows(traces) + ((policy * blocks + block) * weeks + week) * TRACE
                if len(traces):
                    trace[R] = reproduction_number(place, rates, spread, state + IMMUNE)

                step(place, rates, spread, float(DAYS), steps, state)
                for target in range(SERIES):
                    people[target] = state[FLOWS + target] * rates[OUTPUT + target]
                people[HOSPITAL] *= 1 / DAYS
                unserved = clip(people[HOSPITAL] - calendar[week, BEDS], 0.0, 1e300)
                people[DEATHS] *= 1.0 + unserved / people[HOSPITAL] * (OVERFLOW_DEATHS - 1)
                sums[LIFE_YEARS] += people[DEATHS] * _years_a_death(place, state)
                if week < horizon:
                    sums[DIED] += people[DEATHS]
                    sums[PEAK] += clip(people[HOSPITAL] - sums[PEAK], 0.0, 1e300)
                    sums[EXCESS] += unserved
                    sums[INFECTED] += state[FLOWS + INFECTIONS]
                    sums[CLOSED] += school * school
                    sums[CLOSED + 1] += work * work
                    sums[CLOSED + 2] += other * other
                else:
                    sums[DIED_AFTER] += people[DEATHS]
                if len(rules):
                    before = count if week else rows(first_counts)[block]
                    count = _reported(people[signal], rates[REPORT_NOISE], facts)
                if len(traces):
                    _trace(place, rates, state, people, opening, level, trace)
            for row in range(TOTALS):
                rows(totals)[(policy * blocks + block) * TOTALS + row] = sums[row]


@kernel()
def _trace(place: Rows, rates: Rows, state: Rows, people: Rows, opening: Rows, level: Lanes, trace: Rows) -> None:
    spread, fully = scratch(PAIRS), level * 0.0 + 1.0
    for target in range(SERIES):
        trace[target] = people[target]
    for setting in range(3):
        trace[OPEN + setting] = opening[setting]
    set_spread(place, rates, fully, fully, fully, spread)
    trace[LEVEL] = level
    trace[R_OPEN] = reproduction_number(place, rates, spread, state + IMMUNE)
    trace[SUSCEPTIBLE] = 1.0
    for age in range(AGES):
        trace[SUSCEPTIBLE] -= state[IMMUNE + age] * place[SHARE + age]
