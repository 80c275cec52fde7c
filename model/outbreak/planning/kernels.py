"""Policies simulated on possible futures. Arrays end in (row, lane), and nothing here checks them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model.core.compute import kernel
from model.core.lane_math import exp, log
from model.core.lanes import Lanes, Rows, clip, rows, scratch, sqrt
from model.core.result import FloatArray
from model.outbreak.behaviour.in_force import HOLD_WEEKS
from model.outbreak.behaviour.kernels import LEVER, TRAITS, fear_of, respond, set_contacts
from model.outbreak.dynamics.kernels import (
    drift_a_week,
    reproduction_number,
    set_imports,
    set_rates,
    set_spread,
    step,
    to_state,
)
from model.outbreak.dynamics.layout import (
    AGES,
    DRIFT,
    DRIFTS,
    FATAL,
    FLOWS,
    H1,
    H2,
    I1,
    I2,
    IMMUNE,
    INFECTIONS,
    LEAVE_H1,
    MEMBER,
    OUTPUT,
    PAIRS,
    PEOPLE,
    RATES,
    SHARE,
    STATE,
    YEARS,
    E,
)
from model.outbreak.observations.targets import DAYS, DEATHS, HOSPITAL, SERIES

LEVELS = 5
OVERFLOW_DEATHS = 1.6  # times as many, among patients without a bed
STEEP = 1e12  # Turns `clip` into a comparison.

# A week of a future: its rates, then the standard normal behind the noise in the count that officials see.
REPORT_NOISE, FUTURE_WEEK = RATES, RATES + 1
# A week of the calendar. For work and other places, the rise in caution since today, and the greatest fear. Then by
# age, the share of the susceptible whom that week's doses leave so.
CAUTION, FEAR, UNPROTECTED = 0, 2, 4
# A rule: the logarithm of each threshold in people, then the weeks of trend that count.
LOOK_AHEAD, RULE = LEVELS - 1, LEVELS
# A rule's memory in one future: its level from 0, the weeks spent there, and the logarithms of the last two counts.
AT_LEVEL, HELD, COUNT, BEFORE, MEMORY = range(5)
# A future's people: those who have been infected and have not died, and all who have not died.
MORTAL, ALIVE, LEDGER = range(3)
# A future's totals. ORDERED is the weeks above the first level. CLOSED is, for each setting, the sum over weeks of the
# square of the share that is closed.
LIFE_YEARS, DIED, DIED_AFTER, PEAK, EXCESS, INFECTED, ORDERED, CLOSED = range(8)
TOTALS = CLOSED + 3
# A week of a trace, after a row for each target. R is at the week's start, and the rest of them at its end.
LEVEL, R, R_OPEN, SUSCEPTIBLE, OPEN = range(SERIES, SERIES + 5)
TRACE = OPEN + 3
# What a week puts on hospitals: its patients, and the life-years that its deaths take.
PATIENTS, YEARS_TAKEN, BURDEN = range(3)


class Signal(NamedTuple):
    """The target that rules watch, its noise, and the logarithms of its last two counts and of the most it can be."""

    target: int
    error: float
    counting: float
    last: float
    before: float
    highest: float


class SharedInputs(NamedTuple):
    """What every policy faces. `calendar` is (week, row), and `first_counts` (member) the logarithm of last week's
    count in each future, against which the next is read. `level`, from 0, has been in force for `held` weeks.
    `most_contacts` and `fear_today` are for work and other places, and `familiar_deaths` a week per million.
    """

    constants: FloatArray
    steps: int
    calendar: FloatArray
    horizon: int
    level: float
    held: float
    most_contacts: tuple[float, float]
    fear_today: tuple[float, float]
    familiar_deaths: float
    signal: Signal
    first_counts: FloatArray


@kernel()
def draw_futures(
    members: FloatArray,
    constants: FloatArray,
    seasons: FloatArray,
    imports: FloatArray,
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
            set_imports(imports[0], imports[1], future)
            future[REPORT_NOISE] = normals[windows[week, DRIFTS] + block]


@kernel(inline=True)
def _choose_level(rule: Rows, highest: float, memory: Rows) -> None:
    """Up at once, and down one level at a time. Counts are of at least one person."""
    count, level, held = memory[COUNT], memory[AT_LEVEL], memory[HELD]
    signal, wanted = clip(count + (count - memory[BEFORE]) * rule[LOOK_AHEAD], 0.0, highest), level * 0.0
    for threshold in range(LEVELS - 1):
        wanted += clip((signal - rule[threshold]) * STEEP + 2.0, 0.0, 1.0)
    up = clip(wanted - level, 0.0, 4.0)
    down = clip(level - wanted, 0.0, 1.0) * clip(held - (HOLD_WEEKS - 1.0), 0.0, 1.0)
    memory[AT_LEVEL] = level + (up - down)
    memory[HELD] = held * (1.0 - clip(up + down, 0.0, 1.0)) + 1.0


@kernel(inline=True)
def _lever_at(level: Lanes, levers: FloatArray, lever: Rows) -> None:
    for row in range(LEVER):
        lever[row] = levers[0, row]
    for rung in range(1, LEVELS):
        reached = clip(level - (rung - 1.0), 0.0, 1.0)
        for row in range(LEVER):
            lever[row] += reached * (levers[rung, row] - levers[rung - 1, row])


@kernel(inline=True)
def _step_week(place: Rows, rates: Rows, spread: Rows, steps: int, state: Rows, people: Rows) -> None:
    """Fill `people` (target), as if every patient had a bed."""
    step(place, rates, spread, float(DAYS), steps, state)
    for target in range(SERIES):
        people[target] = state[FLOWS + target] * rates[OUTPUT + target]
    people[HOSPITAL] *= 1 / DAYS


@kernel(inline=True)
def _overflow(beds: float, people: Rows) -> Lanes:
    """Add the deaths among the patients who have no bed, and give their number."""
    unserved = clip(people[HOSPITAL] - beds, 0.0, 1e300)
    people[DEATHS] *= 1.0 + unserved / people[HOSPITAL] * (OVERFLOW_DEATHS - 1)
    return unserved


@kernel(inline=True)
def _open_ledger(place: Rows, state: Rows, ledger: Rows) -> None:
    infected = state[H1] + state[H2]
    for age in range(AGES):
        infected += (state[E + age] + state[I1 + age] + state[I2 + age]) * place[SHARE + age]
    ledger[MORTAL], ledger[ALIVE] = infected * place[PEOPLE], place[PEOPLE]


@kernel(inline=True)
def _bury(place: Rows, state: Rows, ledger: Rows, people: Rows) -> None:
    """Severity only scales the counts, so in a very deadly disease nothing else keeps deaths within infections."""
    mortal = ledger[MORTAL] + state[FLOWS + INFECTIONS] * place[PEOPLE]
    mortal -= clip(mortal - ledger[ALIVE], 0.0, 1e300)
    people[DEATHS] -= clip(people[DEATHS] - mortal, 0.0, 1e300)
    ledger[MORTAL] = clip(mortal - people[DEATHS], 0.0, 1e300)
    ledger[ALIVE] = clip(ledger[ALIVE] - people[DEATHS], 0.0, 1e300)


@kernel(inline=True)
def _tally(state: Rows, people: Rows, unserved: Lanes, moving: Rows, is_after: bool, sums: Rows) -> None:
    """After the horizon only deaths count."""
    sums[DIED_AFTER if is_after else DIED] += people[DEATHS]
    if not is_after:
        sums[PEAK] += clip(people[HOSPITAL] - sums[PEAK], 0.0, 1e300)
        sums[EXCESS] += unserved
        sums[INFECTED] += state[FLOWS + INFECTIONS]
        for setting in range(3):
            sums[CLOSED + setting] += (1.0 - moving[setting]) * (1.0 - moving[setting])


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
def _reported(people: Lanes, chance: Lanes, signal: Signal) -> Lanes:
    """The logarithm of the count that officials see."""
    spread = sqrt(signal.counting / (1.0 + people) + signal.error**2)
    return log(clip(exp(log(1.0 + people) + spread * chance) - 1.0, 1.0, 1e300))


@kernel()
def simulate_policies(
    members: FloatArray,
    traits: FloatArray,
    futures: FloatArray,
    shared: SharedInputs,
    beds: FloatArray,
    levers: FloatArray,
    rules: FloatArray,
    plans: NDArray[np.int64],
    totals: FloatArray,
    burdens: FloatArray,
    traces: FloatArray,
) -> None:
    """Fill `totals` (policy, block, row, lane). Unless empty, also `burdens` and `traces`, which have weeks too.

    The policies are `rules` (rule, row, lane) or, if there are none, `plans` (plan, week) of rungs. They share
    `levers` (rung, row). `beds` (week) change only the deaths: not the epidemic, nor what people or rules do.
    """
    place, calendar, signal = rows(shared.constants), shared.calendar, shared.signal
    blocks, weeks, per_million = len(members), len(calendar), 1e6 / place[PEOPLE]
    start, state, spread, sums = scratch(STATE), scratch(STATE), scratch(PAIRS), scratch(TOTALS)
    lever, care, doing, moving = scratch(LEVER), scratch(2), scratch(3), scratch(3)
    people, memory, ledger = scratch(SERIES), scratch(MEMORY), scratch(LEDGER)
    for block in range(blocks):
        to_state(rows(members) + block * MEMBER, start)
        future = rows(futures) + block * weeks * FUTURE_WEEK
        dying_today = start[H1] * future[LEAVE_H1] * future[OUTPUT + DEATHS] * per_million * float(DAYS)
        afraid_today = fear_of(dying_today, shared.familiar_deaths)
        for policy in range(len(totals)):
            for row in range(FLOWS):
                state[row] = start[row]
            for row in range(TOTALS):
                sums[row] = 0.0
            memory[AT_LEVEL], memory[HELD] = shared.level, shared.held
            memory[COUNT], memory[BEFORE], dying, dying_before = signal.last, signal.before, dying_today, dying_today
            _open_ledger(place, state, ledger)
            for week in range(weeks):
                rates, cell = future + week * FUTURE_WEEK, (policy * blocks + block) * weeks + week
                if week < shared.horizon:
                    if len(rules):
                        _choose_level(rows(rules) + policy * RULE, signal.highest, memory)
                        _lever_at(memory[AT_LEVEL], levers, lever)
                    else:
                        memory[AT_LEVEL] = float(plans[policy, week])
                        for row in range(LEVER):
                            lever[row] = levers[plans[policy, week], row]
                    sums[ORDERED] += clip(memory[AT_LEVEL], 0.0, 1.0)
                afraid = fear_of((dying + dying_before) * 0.5, shared.familiar_deaths)
                for it in range(2):
                    fear = afraid * calendar[week, FEAR + it] - afraid_today * shared.fear_today[it]
                    care[it] = fear + calendar[week, CAUTION + it]
                respond(lever, rows(traits) + block * TRAITS, care, shared.most_contacts, doing, moving)
                set_contacts(place, rates, doing, spread)
                for age in range(AGES):
                    state[IMMUNE + age] += (1.0 - state[IMMUNE + age]) * (1.0 - calendar[week, UNPROTECTED + age])
                trace = rows(traces) + cell * TRACE
                if len(traces):
                    trace[R] = reproduction_number(place, rates, spread, state + IMMUNE)
                _step_week(place, rates, spread, shared.steps, state, people)
                dying, dying_before = people[DEATHS] * per_million, dying
                if len(rules):
                    memory[BEFORE] = memory[COUNT] if week else rows(shared.first_counts)[block]
                    memory[COUNT] = _reported(people[signal.target], rates[REPORT_NOISE], signal)
                unserved = _overflow(beds[week], people)
                _bury(place, state, ledger, people)
                years = people[DEATHS] * _years_a_death(place, state)
                sums[LIFE_YEARS] += years
                _tally(state, people, unserved, moving, week >= shared.horizon, sums)
                if len(burdens):
                    burden = rows(burdens) + cell * BURDEN
                    burden[PATIENTS], burden[YEARS_TAKEN] = people[HOSPITAL], years
                if len(traces):
                    _trace(place, rates, state, people, moving, memory[AT_LEVEL], trace)
                    trace[SUSCEPTIBLE] -= clip(trace[SUSCEPTIBLE] - ledger[ALIVE] / place[PEOPLE], 0.0, 1.0)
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
