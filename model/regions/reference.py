"""The regions model in plain NumPy, with all paths, ages and regions in each array and the library's binomials."""

import numpy as np

from model.core.result import FloatArray
from model.regions import parameters as fixed
from model.regions.england import Country
from model.regions.policy import Policy


def simulate(
    country: Country, policy: Policy, paths: int, *, last_day: int = fixed.LAST_DAY, seed: int = 0
) -> tuple[FloatArray, FloatArray]:
    """Deaths (path) and days in lockdown (path, region)."""
    draw, people = np.random.default_rng(seed).binomial, country.people
    exposed = np.tile(country.first_exposed.astype(np.int64), (paths, 1, 1))  # (path, age, region)
    susceptible = country.population.astype(np.int64) - exposed
    ill, carriers, dead = np.zeros((3, *exposed.shape), np.int64)
    reported, days_locked = np.zeros((2, paths, len(people)))
    served, regions = np.full(reported.shape, np.inf), np.arange(len(people))
    contacts = np.ascontiguousarray(policy.contacts.transpose(0, 3, 1, 2))
    for day in range(fixed.FIRST_DAY, last_day):
        if day < policy.release_day:
            regime = np.broadcast_to(day >= policy.drop_day, reported.shape).astype(int)
        elif policy.trigger:
            share = reported / people if policy.trigger == "regional" else reported.sum(1)[:, None] / people.sum()
            rate = share * fixed.PER_100K
            stays = (rate >= policy.release_below) | (served < policy.min_days)
            served = np.where(np.where(served > 0, stays, rate >= policy.lock_above), served + 1, 0)
            regime = np.where(served > 0, 1, 2)
        else:
            regime = np.full(reported.shape, 2)
        days_locked += regime == 1

        met = (fixed.SYMPTOMATIC_CONTACTS * ill + carriers) / country.population
        if country.mixing is not None:
            workers = met[:, fixed.COMMUTERS]
            workers += np.take(policy.commuting, regime) * (workers @ country.mixing.T - workers)
        force = fixed.INFECTION_CHANCE * np.einsum("prab,pbr->par", contacts[regime, regions], met)

        infected, infectious = draw(susceptible, np.minimum(force, 1)), draw(exposed, fixed.LEAVE_EXPOSED)
        onsets, ended = draw(infectious, country.symptoms[:, None]), draw(ill, fixed.LEAVE_INFECTIOUS)
        susceptible -= infected
        exposed += infected - infectious
        ill += onsets - ended
        carriers += infectious - onsets - draw(carriers, fixed.LEAVE_INFECTIOUS)
        dead += draw(ended, country.fatality[:, None])
        reported = draw(onsets.sum(axis=1), policy.detection if day >= policy.release_day else fixed.DETECTION)
    return dead.sum(axis=(1, 2)), days_locked
