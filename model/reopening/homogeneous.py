"""The feedback model without ages."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from model.core.result import FloatArray
from model.reopening import kernels
from model.reopening.options import DEMONSTRATION_CONTROL
from model.reopening.scenario import Penalty

Perception = Literal["power", "logarithmic"]

DEMONSTRATION_PEOPLE = 6e7
DEMONSTRATION_DAYS = 500


def stage_times(days: int, steps: int = kernels.STEPS_A_DAY) -> FloatArray:
    """(day, step, stage) the times at which RK4 evaluates the equations."""
    return (np.arange(days * steps).reshape(days, steps, 1) + np.array(kernels.STAGE_TIMES)) / steps


@dataclass(frozen=True)
class Sir:
    """A country as it is calibrated: transmission is beta - min(beta, S I / penalty). Rates are per day."""

    beta: float
    gamma: float

    def run(self, active: float, removed: float, days: int, penalty: FloatArray | float = np.inf) -> FloatArray:
        """(day + 1, SEIR). `penalty` is a constant, or its values at `stage_times`."""
        kappa = np.empty((days, kernels.STEPS_A_DAY, 4))
        kappa[:] = penalty * self.beta if self.beta else np.inf
        start = np.array([1 - active - removed, 0, active, removed])
        return kernels.homogeneous(start, float(self.beta), float(self.gamma), 0.0, kappa, 1.0, False)

    def through_lockdown(self, active: float, removed: float, lockdown: int, days: int, penalty: Penalty) -> FloatArray:
        """(day + 1, SEIR), without control until the day `lockdown`."""
        kappa = penalty.at(stage_times(days) - lockdown)
        kappa[:lockdown] = np.inf
        return self.run(active, removed, days, kappa)


def demonstration(perception: Perception, kappa: float, *, latency: bool, exponent: float = 1.0) -> FloatArray:
    """(day, SEIR) the paper's example: one first case, and control for a limited time. An infinite `kappa` is none."""
    penalty = np.full((DEMONSTRATION_DAYS, kernels.STEPS_A_DAY, 4), np.inf)
    penalty[slice(*DEMONSTRATION_CONTROL)] = kappa
    first = 1 / DEMONSTRATION_PEOPLE
    start = np.array([1 - first, first, 0, 0] if latency else [1 - first, 0, first, 0])
    sigma = 1 / 3.32 if latency else 0.0
    return kernels.homogeneous(start, 0.25, 0.1, sigma, penalty, float(exponent), perception == "logarithmic")
