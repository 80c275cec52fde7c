"""Time left, from the pace so far."""

import math
import time
from collections.abc import Callable

from lockdownlab.jobs.types import Progress


class Pace:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._started = clock()

    @property
    def elapsed(self) -> float:
        return self._clock() - self._started

    def progress(self, stage: str, fraction: float) -> Progress:
        fraction = min(max(float(fraction), 0.0), 1.0) if math.isfinite(fraction) else 0.0
        elapsed = self.elapsed
        too_early = fraction < 0.02 or elapsed < 0.5
        left = None if too_early else round(elapsed * (1 - fraction) / fraction, 1)
        return Progress(stage=stage, fraction=fraction, seconds_left=left)
