"""The outbreak model's filter and its search for rules in plain NumPy, with all members in each array."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from model.core.result import FloatArray
from model.outbreak.behaviour.in_force import levers_of
from model.outbreak.behaviour.kernels import FOLLOWED
from model.outbreak.dynamics import reference
from model.outbreak.dynamics.layout import DRIFT, DRIFTING, PREDICTED
from model.outbreak.dynamics.parameters import from_blocks
from model.outbreak.dynamics.reference import H1, I2, E, S
from model.outbreak.observations.targets import HOSPITAL, TARGETS
from model.outbreak.orders.effects import afraid
from model.outbreak.planning.futures import Futures
from model.outbreak.planning.policies import Rule
from model.outbreak.tracking.ensemble import Ensemble


def _drifted(ensemble: Ensemble, drifts: reference.Drifts, random: np.random.Generator) -> reference.Drifts:
    assumed = ensemble.parameters.drifts
    shocks = assumed.noise[:, None] * random.standard_normal((len(DRIFTING), len(drifts["slow"])))
    keeps, shocks = (dict(zip(DRIFTING, it, strict=True)) for it in (assumed.keeps, shocks))
    return reference.drifted(drifts, keeps, shocks)


def run_filter(ensemble: Ensemble, observed: FloatArray, mobility: FloatArray) -> FloatArray:
    """The members (row, member) after the weeks of `observed` (week, target), with no outliers and no learning."""
    place, members, random = ensemble.parameters, from_blocks(ensemble.members)[:PREDICTED], np.random.default_rng(0)
    people = place.country.population
    for counts, opening, season in zip(observed, mobility, place.seasons(ensemble.date, len(observed)), strict=True):
        drifts = _drifted(ensemble, dict(zip(DRIFTING, members[DRIFT:], strict=True)), random)
        week = reference.Week.of(place, drifts, opening, season)
        state, totals = week.step(reference.state_of(place, members), 7 * place.steps_a_day)
        shares = [
            (people / state[S] - 1).T,
            *(state[E : I2 + 1] / people).swapaxes(1, 2),
            state[H1:].sum(axis=2) / people.sum(),
        ]
        joint = np.vstack([np.log(np.vstack(shares)), *drifts.values(), np.log1p(totals[: len(TARGETS)])])
        for target in np.flatnonzero(~np.isnan(counts)):
            predicted, error = joint[PREDICTED + target], ensemble.errors[target] ** 2 + 1 / (1 + counts[target])
            deviations, total = predicted - predicted.mean(), predicted.var(ddof=1) + error
            gains = joint @ deviations / ((len(deviations) - 1) * total)
            joint += np.outer(
                gains, np.log1p(counts[target]) - predicted.mean() - deviations / (1 + np.sqrt(error / total))
            )
        members = joint[:PREDICTED]
    return members


def deaths_under(futures: Futures, rules: Sequence[Rule], beds: float) -> FloatArray:
    """(rule) mean deaths, on a signal of people in hospital. All the rules share each week's rates."""
    situation, random = futures.situation, np.random.default_rng(0)
    ensemble, members = situation.start.ensemble, from_blocks(futures.members)
    place, drifts, weeks = ensemble.parameters, dict(zip(DRIFTING, members[DRIFT:PREDICTED], strict=True)), []
    for season in place.seasons(ensemble.date, situation.weeks):
        drifts = _drifted(ensemble, drifts, random)
        closed, *opened = (reference.Week.of(place, drifts, it, season) for it in (np.zeros(3), *np.eye(3)))
        weeks.append(
            (closed, np.array([it.spread - closed.spread for it in opened]), random.standard_normal(futures.size))
        )
    means, today, (heed, *_, care) = [], situation.in_force, from_blocks(futures.traits)
    levers, (caution, fear) = levers_of(rules[0].ladder, today, 1), situation.start.care.ahead(situation.weeks)
    afraid_today = (
        afraid(1e6 * situation.start.past.counts[-1, 0] / place.country.people) if situation.start.past else 0
    )
    for rule in rules:
        state, thresholds = reference.state_of(place, members), rule.in_people(place.country.people)
        before, count = (np.full(futures.size, it) for it in situation.start.last_counts)
        level, held = (np.full(futures.size, it) for it in (today.level - 1, today.weeks))
        deaths, scared = 0, np.full(futures.size, afraid_today)
        for number, (closed, settings, chance) in enumerate(weeks):
            if number < situation.horizon:
                wanted = np.searchsorted(thresholds, count * (count / before) ** rule.look_ahead_weeks, side="right")
                new = np.where(wanted > level, wanted, level - ((wanted < level) & (held >= 2)))
                level, held = new, np.where(new == level, held + 1, 1)
            unasked = np.outer(scared, fear[number + 1]) - afraid_today * fear[0] + caution[number + 1] - caution[0]
            doing = levers[level, :3]
            doing[:, 1:] *= np.exp(-heed[:, None] * levers[level, FOLLOWED : FOLLOWED + 2] - care[:, None] * unasked)
            spread = closed.spread + np.einsum("ms,smij->mij", doing.clip(max=1), settings)
            state, totals = replace(closed, spread=spread).step(state, place.steps_a_week)
            hospital, scared = totals[HOSPITAL], afraid(1e6 * totals[0] / place.country.people)
            before, count = count, np.maximum(hospital * np.exp(ensemble.errors[HOSPITAL] * chance), 1)
            deaths += totals[0] * (1 + 0.6 * (1 - beds / hospital).clip(min=0)) * (number < situation.horizon)
        means.append(np.mean(deaths))
    return np.array(means)
