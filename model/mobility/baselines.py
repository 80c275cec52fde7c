"""What a plan is set against: carrying on, lifting every order, and a return to normal life."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from model.core.errors import SolveError
from model.mobility.dynamics.kernels import ROW
from model.mobility.dynamics.parameters import DISTANCING
from model.mobility.planning.projection import Forecaster, Projection, constant_projection

ALL_OPEN = (1.0, 1.0, 1.0)


def baselines(forecaster: Forecaster, days: int, compliance: float) -> dict[str, Projection]:
    """With no cut ordered, compliance is moot."""
    found = {
        "carry_on": constant_projection(forecaster, tuple(forecaster.last_observed), days, compliance),
        "open_all": constant_projection(forecaster, ALL_OPEN, days, 1.0),
    }
    with suppress(SolveError):  # The fastest epidemic may overflow where the plan's does not.
        found["normal"] = constant_projection(_without_distancing(forecaster), ALL_OPEN, days, 1.0)
    return found


@lru_cache(maxsize=8)
def _without_distancing(forecaster: Forecaster) -> Forecaster:
    """People meet as they did before the lockdown. What hospitals have learnt stays."""
    parameters = forecaster.ensemble.parameters.copy()
    parameters[[ROW[name] for name in DISTANCING]] = 1
    parameters[ROW["c2"]] = 0
    return replace(forecaster, ensemble=replace(forecaster.ensemble, parameters=parameters))
