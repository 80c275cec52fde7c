"""The care that people take unasked in a plan: caution in a first wave, and fear as deaths rise."""

from dataclasses import dataclass

import numpy as np

from model.core.result import FloatArray
from model.outbreak.orders.effects import cautious, faded, shipped_effects

LATER_WAVE = 35  # weeks into a pandemic, as in November 2020
LAST_FITTED = 100  # Care is not taken to fade beyond what was seen.
WEAR_A_WEEK = 0.43  # in the median country


@dataclass(frozen=True, kw_only=True)
class Care:
    """
    Attributes:
        weeks: since the first wave began. At 0 nobody has yet taken any care.
        familiar_deaths: a week per million, which ordinary winters bring.
    """

    weeks: float = LATER_WAVE
    is_cautious: bool = False
    familiar_deaths: float = 0

    @property
    def usual_wear(self) -> float:
        return WEAR_A_WEEK * min(self.weeks, LAST_FITTED)

    def ahead(self, count: int) -> tuple[FloatArray, FloatArray]:
        """(today and each coming week, work and other) the cut by caution, and that by the greatest fear."""
        effects, weeks = shipped_effects(), np.minimum(self.weeks + np.arange(count + 1), LAST_FITTED)
        caution, fear = cautious(weeks) * self.is_cautious, faded(weeks) * (weeks > 0)
        return np.outer(caution, effects["caution"]), np.outer(fear, effects["fear"])
