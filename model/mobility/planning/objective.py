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

    def smooth(self, plan: FloatArray, ensemble: Ensemble, sample_weights: FloatArray) -> tuple[float, FloatArray]:
        """The samples' weighted mean of J with the kink at capacity rounded, and its exact gradient by the plan."""
        epidemic, by_mobility = ensemble.epidemic_cost(
            followed(plan, self.compliance), capacity=self.capacity, rounding=ROUNDING_BEDS, weights=sample_weights
        )
        return epidemic + self.closures(plan), self.compliance * by_mobility - self.weights * (1 - plan)

    def smooth_value(self, plan: FloatArray, ensemble: Ensemble, sample_weights: FloatArray) -> float:
        """As `smooth`, but sooner, without the gradient."""
        mobility = followed(plan, self.compliance)
        epidemic, _ = ensemble.epidemic_cost(
            mobility, capacity=self.capacity, rounding=ROUNDING_BEDS, weights=sample_weights, with_gradient=False
        )
        return epidemic + self.closures(plan)

    def soft_peak(self, plan: FloatArray, ensemble: Ensemble) -> tuple[float, FloatArray]:
        """How far the worst sample's peak is over capacity, as a smooth logarithm, and its gradient by the plan."""
        soft_peak, by_mobility = ensemble.soft_peak(followed(plan, self.compliance), self.capacity)
        return soft_peak, self.compliance * by_mobility
