"""The daily step, stochastic or mean-field, and the binomial sampler that takes most of its time.

Regions are the last axis of every array, and the loops over them have no branches or calls, so that LLVM turns them
into vector instructions. Draws are made in single precision, which holds whole numbers exactly to 16 million.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy import float32 as f32
from numpy import uint32 as u32
from numpy import uint64 as u64
from numpy.typing import NDArray

from model.core.compute import Function, kernel
from model.regions.parameters import COMMUTERS, LEAVE_EXPOSED, LEAVE_INFECTIOUS, PER_100K, SYMPTOMATIC_CONTACTS

Doubles = NDArray[np.float64]
Singles = NDArray[np.float32]
Integers = NDArray[np.int64]

SUSCEPTIBLE, EXPOSED, SYMPTOMATIC, ASYMPTOMATIC, RECOVERED, DEAD = range(COMPARTMENTS := 6)
ONSETS, REPORTED, DIED, IS_LOCKED, IMPORTED = range(RECORDS := 5)
NORMAL, LOCKED, OPEN = range(3)
NO_TRIGGER, CENTRAL, REGIONAL = range(3)
MEAN_FIELD = -1  # In place of a random stream.

BATCH = 136  # The length of every axis over regions: England's regions, rounded up to whole vectors.
EXACT_BELOW = 6.0  # Binomials with a smaller mean are inverted exactly.
_TRIALS, _CHANCE, _UNIFORM, _COUNT, _MASS, _ODDS = (row * BATCH for row in range(6))
_DEATHS, _NEW_CASES = 3, 4  # Rows of the scratch memory that add up the ages.
_DRAWS_AN_AGE, _DRAWS_A_DAY = 6, 32
_GOLDEN = 0x9E3779B97F4A7C15


class Rules(NamedTuple):
    """Everything that a step needs besides the counts. Arrays over regions are padded with zeros to BATCH."""

    regions: int
    people: Doubles  # (region)
    per_person: Doubles  # (age, region): one over the population
    own_mixing: Doubles  # (region): the share of commuters' contacts that are with people of the same region
    mixing: Singles  # (region met, region), with no diagonal. With no rows, imports are read from the record.
    symptoms: Doubles  # (age)
    fatality: Doubles  # (age)
    exposure: Doubles  # (regime, age, age met, region): contacts a day times the chance of infection
    commuting: Doubles  # (regime)
    drop_day: Integers  # (region)
    release_day: int
    trigger: int
    lock_above: float
    release_below: float
    min_days: int
    detection: tuple[float, float]  # before and from the release


class Scratch(NamedTuple):
    """Working memory, since these kernels allocate none."""

    regimes: Integers  # (region)
    exposure: Doubles  # (age, age met, region), in the present regimes
    commuting: Doubles  # (region)
    met: Doubles  # (age, region): the prevalence among the people whom a region meets
    rows: Doubles  # (row, region)
    work: Singles  # the sampler's

    @classmethod
    def for_ages(cls, ages: int) -> "Scratch":
        return cls(
            regimes=np.full(BATCH, -1),
            exposure=np.zeros((ages, ages, BATCH)),
            commuting=np.zeros(BATCH),
            met=np.zeros((ages, BATCH)),
            rows=np.zeros((_NEW_CASES + 1, BATCH)),
            work=np.zeros(_ODDS + BATCH, f32),
        )


def _lean(*, public: bool = False) -> Callable[[Function], Function]:
    """A kernel that counts no references to arrays, which costs more than a row's arithmetic, and so cannot allocate.

    Only a `public` one may be called from Python. Leaving out the others' wrappers halves the time to compile.
    """

    def decorate(function: Function) -> Function:
        compiled: Any = kernel(fastmath=True)(function)
        compiled.targetoptions.update(_nrt=False, no_cpython_wrapper=not public, no_cfunc_wrapper=True)
        return compiled

    return decorate


@_lean()
def _scramble(value: Any) -> Any:
    """The output function of SplitMix64 (Steele, Lea and Flood 2014)."""
    value = (value ^ (value >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> u64(27))) * u64(0x94D049BB133111EB)
    return value ^ (value >> u64(31))


@_lean()
def _uniform(first_key: Any, second_key: Any, position: int) -> Any:
    """A hash of its arguments, strictly between 0 and 1."""
    bits = u32(u32(position) * u32(0x9E3779B9) + first_key)
    bits = u32(u32(bits ^ (bits >> u32(16))) * u32(0x85EBCA6B))
    bits = u32(u32(u32(bits ^ (bits >> u32(13))) + second_key) * u32(0xC2B2AE35))
    bits = u32(u32(bits ^ (bits >> u32(16))) * u32(0x9E3779B1))
    return (f32(np.int32(bits >> u32(9))) + f32(0.5)) * f32(2.0**-23)


@_lean()
def _normal_quantile(u: Any) -> Any:
    """Least-squares polynomials, in log2(4u(1 - u)) and for that logarithm. Within 0.002 over all of `_uniform`."""
    bits = f32(f32(4) * u * (f32(1) - u)).view(np.int32)
    m = f32(np.int32(bits & 0x7FFFFF)) * f32(2.0**-23)
    log = m * (
        f32(1.4418256) + m * (f32(-0.70867971) + m * (f32(0.41541387) + m * (f32(-0.1944119) + m * f32(0.045880591))))
    )
    w = f32(np.int32(127 - (bits >> 23))) - log
    tail = f32(-0.0018211731) + w * (f32(0.0001191335) + w * (f32(-3.6872285e-06) + w * f32(4.4714983e-08)))
    return (u + u - f32(1)) * (f32(1.2534026) + w * (f32(0.2265107) + w * (f32(0.0092429984) + w * tail)))


@_lean()
def _chance_of_none(n: Any, p: Any) -> Any:
    """(1 - p)^n for p up to a half and n p up to EXACT_BELOW, by the series of artanh and exp."""
    s = p / (f32(2) - p)
    q = s * s
    series = f32(1 / 3) + q * (f32(1 / 5) + q * (f32(1 / 7) + q * (f32(1 / 9) + q * (f32(1 / 11) + q * f32(1 / 13)))))
    power = f32(-2) * n * s * (f32(1) + q * series)
    doublings = np.floor(power * f32(1.4426950408889634) + f32(0.5))
    x = power - doublings * f32(0.6931471805599453)
    series = f32(1 / 2) + x * (f32(1 / 6) + x * (f32(1 / 24) + x * (f32(1 / 120) + x * f32(1 / 720))))
    return (f32(1) + x * (f32(1) + x * series)) * np.int32((np.int32(doublings) + 127) << 23).view(f32)


@_lean()
def _round_normals(work: Singles) -> None:
    """For large means: a rounded normal draw with the binomial's mean, variance and skew (Cornish-Fisher)."""
    for i in range(BATCH):
        n, p = work[_TRIALS + i], work[_CHANCE + i]
        z, mean, skew = _normal_quantile(work[_UNIFORM + i]), n * p, f32(1 / 6) - p * f32(1 / 3)
        variance = mean * (f32(1) - p) - f32(1 / 12) - f32(2) * skew * skew  # Rounding and the skew add these back.
        count = np.floor(mean + np.sqrt(np.abs(variance)) * z + skew * (z * z - f32(1)) + f32(0.5))
        count = count if count < n else n
        work[_COUNT + i] = count if (count > f32(0)) & (mean >= f32(EXACT_BELOW)) else f32(0)


@_lean()
def _invert(work: Singles) -> None:
    """For small means: take each count's probability from the uniform number until none is left."""
    unfinished = u32(0)
    for i in range(BATCH):
        n, p = work[_TRIALS + i], work[_CHANCE + i]
        is_small = n * p < f32(EXACT_BELOW)
        mass = _chance_of_none(n if is_small else f32(0), p)
        work[_MASS + i], work[_ODDS + i] = mass, p / (f32(1) - p)
        unfinished = u32(unfinished + (work[_UNIFORM + i] > mass))
    done = f32(0)
    while unfinished:
        unfinished = u32(0)
        for i in range(BATCH):
            left, mass, count, odds = work[_UNIFORM + i], work[_MASS + i], work[_COUNT + i], work[_ODDS + i]
            trials = work[_TRIALS + i] - done
            for term in range(4):
                left -= mass
                mass *= (trials - f32(term)) * odds * (f32(1) / (done + f32(term + 1)))
                # The floor on the mass ends the search when rounding has left the probabilities short of one.
                goes_on = (left > f32(0)) & (mass > f32(1e-9))
                mass = mass if goes_on else f32(0)
                count += f32(1) if goes_on else f32(0)
            work[_UNIFORM + i], work[_MASS + i], work[_COUNT + i] = left, mass, count
            unfinished = u32(unfinished + ((mass > f32(0)) & (left > mass)))
        done += f32(4)


@_lean(public=True)
def binomials(trials: Doubles, chances: Doubles, stream: int, draw: int, work: Singles, out: Doubles) -> None:
    """BATCH binomial draws, or their means if `stream` is MEAN_FIELD.

    Each is the quantile of a uniform number that depends only on `stream`, `draw` and its position. No draw uses up
    another's numbers, so two policies on one stream have the same luck in each region on each day.
    """
    if stream == MEAN_FIELD:
        for i in range(BATCH):
            out[i] = trials[i] * chances[i]
        return
    key = _scramble(u64(stream) + u64(draw) * u64(_GOLDEN))
    first_key, second_key = u32(key), u32(key >> u64(32))
    for i in range(BATCH):
        work[_TRIALS + i], work[_ODDS + i] = trials[i], chances[i]
    large = small = u32(0)
    for i in range(BATCH):
        n, p, u = work[_TRIALS + i], work[_ODDS + i], _uniform(first_key, second_key, i)
        counts_misses = p > f32(0.5)
        p, u = f32(1) - p if counts_misses else p, f32(1) - u if counts_misses else u
        work[_CHANCE + i], work[_UNIFORM + i], work[_COUNT + i] = p, u, f32(0)
        large = u32(large + (n * p >= f32(EXACT_BELOW)))
        small = u32(small + ((n * p > f32(0)) & (n * p < f32(EXACT_BELOW))))
    if large:
        _round_normals(work)
    if small:
        _invert(work)
    for i in range(BATCH):
        n, count = work[_TRIALS + i], work[_COUNT + i]
        out[i] = n - count if f32(chances[i]) > f32(0.5) else count


@_lean()
def _apply_policy(rules: Rules, day: int, reported: Doubles, served: Integers, scratch: Scratch) -> None:
    """Set each region's regime and contacts for this step, and count its days in the present lockdown."""
    cases = people = 0.0
    for r in range(BATCH):
        cases, people = cases + reported[r], people + rules.people[r]
    for r in range(rules.regions):
        if day < rules.release_day:
            regime = NORMAL if day < rules.drop_day[r] else LOCKED
        elif rules.trigger == NO_TRIGGER:
            regime = OPEN
        else:
            if rules.trigger == REGIONAL:
                cases, people = reported[r], rules.people[r]
            rate = cases * PER_100K / people
            if served[r]:
                served[r] = 0 if rate < rules.release_below and served[r] >= rules.min_days else served[r] + 1
            elif rate >= rules.lock_above:
                served[r] = 1
            regime = LOCKED if served[r] else OPEN
        if regime != scratch.regimes[r]:
            scratch.regimes[r], scratch.commuting[r] = regime, rules.commuting[regime]
            for pair in range(len(rules.symptoms) ** 2):
                a, b = pair // len(rules.symptoms), pair % len(rules.symptoms)
                scratch.exposure[a, b, r] = rules.exposure[regime, a, b, r]


@_lean()
def _import(mixing: Singles, prevalence: Doubles, imported: Singles) -> None:
    """The prevalence that each region's commuters meet in the others."""
    for r in range(BATCH):
        imported[r] = 0
    for j in range(0, BATCH, 4):  # Four at a time, so that the sums are stored less often.
        y0, y1, y2, y3 = f32(prevalence[j]), f32(prevalence[j + 1]), f32(prevalence[j + 2]), f32(prevalence[j + 3])
        for r in range(BATCH):
            imported[r] += mixing[j, r] * y0 + mixing[j + 1, r] * y1 + mixing[j + 2, r] * y2 + mixing[j + 3, r] * y3


@_lean()
def _meet(rules: Rules, state: Doubles, imported: Singles, scratch: Scratch) -> None:
    met = scratch.met
    for b in range(len(met)):
        for r in range(BATCH):
            infectious = SYMPTOMATIC_CONTACTS * state[SYMPTOMATIC, b, r] + state[ASYMPTOMATIC, b, r]
            met[b, r] = infectious * rules.per_person[b, r]
    if len(met) > COMMUTERS:
        if len(rules.mixing):
            _import(rules.mixing, met[COMMUTERS], imported)
        for r in range(BATCH):
            home = met[COMMUTERS, r]
            met[COMMUTERS, r] = home + scratch.commuting[r] * (imported[r] + rules.own_mixing[r] * home - home)


@_lean()
def _infection_chances(exposure: Doubles, met: Doubles, chances: Doubles) -> None:
    _fill(chances, 0.0)
    for b in range(len(met)):
        for r in range(BATCH):
            chance = chances[r] + exposure[b, r] * met[b, r]
            chances[r] = chance if chance < 1.0 else 1.0


@_lean()
def _fill(target: Doubles, value: float) -> None:
    for r in range(BATCH):
        target[r] = value


@_lean()
def _move(count: Doubles, source: Doubles, target: Doubles) -> None:
    for r in range(BATCH):
        source[r] -= count[r]
        target[r] += count[r]


@_lean()
def _step_age_group(rules: Rules, state: Doubles, a: int, stream: int, draw: int, scratch: Scratch) -> None:
    """Empty the later compartments first, so that every draw sees the counts from the start of the step."""
    rows, work = scratch.rows, scratch.work
    chance, leaving, part = rows[0], rows[1], rows[2]
    exposed, recovered = state[EXPOSED, a], state[RECOVERED, a]
    ill, carriers = state[SYMPTOMATIC, a], state[ASYMPTOMATIC, a]
    _fill(chance, LEAVE_INFECTIOUS)
    binomials(carriers, chance, stream, draw, work, leaving)
    _move(leaving, carriers, recovered)
    binomials(ill, chance, stream, draw + 1, work, leaving)
    _move(leaving, ill, recovered)
    _fill(chance, rules.fatality[a])
    binomials(leaving, chance, stream, draw + 2, work, part)
    _move(part, recovered, state[DEAD, a])
    for r in range(BATCH):
        rows[_DEATHS, r] += part[r]
    _fill(chance, LEAVE_EXPOSED)
    binomials(exposed, chance, stream, draw + 3, work, leaving)
    _move(leaving, exposed, carriers)
    _fill(chance, rules.symptoms[a])
    binomials(leaving, chance, stream, draw + 4, work, part)
    _move(part, carriers, ill)
    for r in range(BATCH):
        rows[_NEW_CASES, r] += part[r]
    _infection_chances(scratch.exposure[a], scratch.met, chance)
    binomials(state[SUSCEPTIBLE, a], chance, stream, draw + 5, work, leaving)
    _move(leaving, state[SUSCEPTIBLE, a], exposed)


@_lean()
def _add_up(state: Doubles, totals: Doubles) -> float:
    """Fill `totals` (compartment, age), and give the number of people who carry the infection."""
    infected = 0.0
    for c in range(len(state)):
        for a in range(state.shape[1]):
            total = 0.0
            for r in range(BATCH):
                total += state[c, a, r]
            totals[c, a] = total
            infected += total if EXPOSED <= c <= ASYMPTOMATIC else 0.0
    return infected


@_lean(public=True)
def advance(
    rules: Rules,
    state: Doubles,
    reported: Doubles,
    served: Integers,
    stream: int,
    first_day: int,
    totals: Doubles,
    record: Singles,
    scratch: Scratch,
) -> None:
    """Take one step from `first_day` on for each row of `record`, changing the first three arrays in place.

    Args:
        state: (compartment, age, region) people.
        reported: (region) the cases dated on the present day.
        served: (region) days in the present lockdown, or 0 if open.
        stream: names the path's random numbers, or is MEAN_FIELD.
        totals: (step, compartment, age), filled with England's counts after each step.
        record: (step, kind, region), filled with what happened in each step.
    """
    ages, rows, infected = state.shape[1], scratch.rows, 1.0
    for step in range(len(record)):
        day, today = first_day + step, record[step]
        _apply_policy(rules, day, reported, served, scratch)
        _fill(rows[_DEATHS], 0.0)
        _fill(rows[_NEW_CASES], 0.0)
        if infected:
            _meet(rules, state, today[IMPORTED], scratch)
            for a in range(ages):
                _step_age_group(rules, state, a, stream, day * _DRAWS_A_DAY + a * _DRAWS_AN_AGE, scratch)
        _fill(rows[0], rules.detection[1] if day >= rules.release_day else rules.detection[0])
        binomials(rows[_NEW_CASES], rows[0], stream, day * _DRAWS_A_DAY + ages * _DRAWS_AN_AGE, scratch.work, reported)
        for r in range(BATCH):
            today[ONSETS, r], today[DIED, r] = rows[_NEW_CASES, r], rows[_DEATHS, r]
        for r in range(BATCH):
            today[REPORTED, r], today[IS_LOCKED, r] = reported[r], f32(1) if scratch.regimes[r] == LOCKED else f32(0)
        infected = _add_up(state, totals[step])
