"""The effects that make the recorded mobility likeliest, four weeks ahead."""

import numpy as np
from scipy.optimize import minimize

from model.core.errors import SolveError
from model.core.result import FloatArray
from model.outbreak.orders.catalogue import ORDERS
from model.outbreak.orders.effects import FIGURES, TIMES, Effects
from model.outbreak.orders.mobility import FREEDOM, MobilityModel

# Each figure's first guess and bounds, and the size of a step that matters about as much as one of 1 in an order's.
SEARCHED = {
    **dict.fromkeys(ORDERS, (0.08, 0, 1, 1)),
    **dict.fromkeys(TIMES, (0, -1, 1, 1)),
    "caution": (0.15, 0, 1, 1),
    "fear": (0.3, 0, 1.5, 1),
    "wear": (0.15, 0, 1, 1),
    "level_noise": (0.015, 1e-3, 0.2, 0.1),
    "gain_noise": (0.07, 1e-3, 0.5, 0.3),
    "gain_keeps": (0.98, 0.8, 1, 0.2),
    "blip_noise": (0.03, 1e-3, 0.3, 0.1),
    "blip_keeps": (0.6, 0, 0.95, 1),
    "change_noise": (0.25, 0, 2, 1),
    "feast_noise": (0.2, 0, 1, 1),
    "learning": (0.05, 0, 0.5, 1),
    "lingering": (0, 0, 1, 1),
}


def fit_effects(model: MobilityModel) -> Effects:
    """Plans simulate their deaths, so fear is fitted on those that followed."""
    first, low, high, steps = np.array([SEARCHED[name] for name in FIGURES]).T
    is_known = np.isfinite(model.followed)

    def loss(scaled: FloatArray) -> float:
        middle, scale = model.forecast(Effects(scaled * steps), deaths_known=True)
        errors = ((model.followed - middle) / scale)[is_known]
        return float(np.mean(np.log(scale[is_known]) + (FREEDOM + 1) / 2 * np.log1p(errors**2 / FREEDOM)))

    bounds = list(zip(low / steps, high / steps, strict=True))
    found = minimize(loss, first / steps, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-7, "maxfun": 50_000})
    if not found.success:
        raise SolveError(f"The effects of orders could not be fitted: {found.message}")
    return Effects(found.x * steps)
