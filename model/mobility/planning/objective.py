"""The cost J of a plan. A plan is (day, setting): how open schools, work and other places are ordered to be."""

from dataclasses import dataclass

import numpy as np

from model.core.result import FloatArray
from model.mobility.dynamics.simulator import Ensemble

ROUNDING_BEDS = 50.0


def followed(plan: FloatArray, compliance: float) -> FloatArray:
    """The mobility that results from a plan."""
    return 1 - compliance * (1 - plan)


@dataclass(frozen=True, kw_only=True, eq=False)
class Objective:
    """`weights` is (setting), and `capacity` is in beds."""

    weights: FloatArray
    capacity: float
    compliance: float

    def closures(self, plan: FloatArray) -> float:
        return 0.5 * float((self.weights * (1 - plan) ** 2).sum())

    def exact(self, plan: FloatArray, deaths: FloatArray, hospital: FloatArray, last_r: FloatArray) -> FloatArray:
        """(sample) J, from total `deaths` (sample), `hospital` (day, sample) and the paper's R on the last day."""
        overflow = np.maximum(hospital - self.capacity, 0).sum(axis=0)
        costs: FloatArray = 0.5 * (deaths + overflow) + last_r + self.closures(plan)
        return costs

    def smooth(self, plan: FloatArray, ensemble: Ensemble, shares: FloatArray) -> tuple[float, FloatArray]:
        """J with the kink at capacity rounded, averaged with `shares` (sample), and its exact gradient by the plan."""
        harm, by_mobility = ensemble.harm(
            followed(plan, self.compliance), capacity=self.capacity, rounding=ROUNDING_BEDS, shares=shares
        )
        return harm + self.closures(plan), self.compliance * by_mobility - self.weights * (1 - plan)

    def crowding(self, plan: FloatArray, ensemble: Ensemble) -> tuple[float, FloatArray]:
        """How far the worst sample's peak is over capacity, as a smooth logarithm, and its gradient by the plan."""
        crowding, by_mobility = ensemble.crowding(followed(plan, self.compliance), self.capacity)
        return crowding, self.compliance * by_mobility
