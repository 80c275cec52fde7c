"""One pass of the ensemble Kalman filter through a record. It only ever looks back."""

import math
from collections.abc import Iterator

import numpy as np

from model.core.lanes import WIDTH
from model.outbreak.dynamics import noise
from model.outbreak.dynamics.layout import MEMBER, PREDICTED, SERIES, SEVERITY, SLOW, TARGETS
from model.outbreak.dynamics.place import Place, in_every_lane
from model.outbreak.tracking import kernels
from model.outbreak.tracking.assumptions import ASSUMPTIONS, Assumptions
from model.outbreak.tracking.ensemble import Ensemble, weekly_noise
from model.outbreak.tracking.record import Record
from model.outbreak.tracking.start import first_members, first_week, immune_at_start
from model.outbreak.tracking.weeks import Weeks, in_weeks, weekly_mobility

MEMBERS = 1000


def follow(
    record: Record,
    weeks: Weeks | None = None,
    *,
    size: int = MEMBERS,
    seed: int = 0,
    assumed: Assumptions | None = None,
) -> Iterator[Ensemble]:
    assumed = assumed or ASSUMPTIONS[record.pathogen]
    weeks = weeks or in_weeks(record)
    place, first = Place(record.country, assumed.disease), first_week(weeks)
    conditions = np.empty((len(weeks), 5))
    conditions[:, :3], has_mobility = weekly_mobility(record)
    conditions[:, kernels.SEASON] = place.seasons(weeks.end_of(-1), len(weeks))
    conditions[:, kernels.REACTION] = assumed.reaction * (1 - has_mobility)
    immune = immune_at_start(record, weeks.end_of(first))
    members = first_members(place, assumed, weeks, first, conditions[first], immune, size, seed)
    keeps, room = in_every_lane(assumed.keeps), np.empty((MEMBER, WIDTH))
    usual = [assumed.errors[name] for name in TARGETS]
    errors, volatility, seen = list(usual), 1.0, [0] * SERIES
    age = 0 if not immune else 100
    for week in range(first, len(weeks)):
        kernels.predict(
            members, place.constants, place.steps_a_day, conditions[week], weeks.weights[week], keeps,
            weekly_noise(assumed, age, volatility), noise.pool(seed), noise.windows(seed, noise.PAST, week - first),
        )  # fmt: skip
        members[:, 23 + SEVERITY] -= assumed.severity_slope
        members[:, 23 + SLOW] -= assumed.early_slope * assumed.early_keeps**age
        volatility **= 1 - assumed.volatility_return
        for target in (1, 2, 3, 0):
            count = float(weeks.observed[week, target])
            if math.isnan(count):
                continue
            if week == len(weeks) - 1:
                count *= 1 + assumed.revision
            mean, variance = kernels.moments(members, PREDICTED + target)
            observed = math.log1p(count)
            error = errors[target] ** 2 + assumed.counting / (1 + (count + math.expm1(min(mean, 30))) / 2)
            surprise = (observed - mean) ** 2 / (variance + error)
            if seen[target] > 1:
                excess = min(surprise, assumed.outlier) - 1
                share = errors[target] ** 2 / (variance + error)
                errors[target] *= (
                    math.exp(assumed.error_learning * excess * share)
                    * (usual[target] / errors[target]) ** assumed.error_return
                )
                errors[target] = min(errors[target], 1.0)
                volatility = min(
                    volatility * math.exp(assumed.volatility_learning * excess * variance / (variance + error)), 3
                )
            if surprise > assumed.outlier and seen[target]:
                error = (observed - mean) ** 2 / assumed.outlier - variance
            kernels.update(members, PREDICTED + target, observed, error, room)
            seen[target] += 1
        yield Ensemble(
            place=place,
            assumptions=assumed,
            members=members,
            date=weeks.end_of(week),
            week=age,
            openness=conditions[week, :3],
            errors=np.array(errors),
            volatility=volatility,
            seed=seed,
        )
        age += 1
