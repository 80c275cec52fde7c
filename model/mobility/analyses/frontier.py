"""The whole trade-off: optimal plans from strict to lax, found by scaling all the costs of closing together."""

from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise
from typing import cast

import numpy as np

from model.core.compute import map_threads
from model.core.context import STANDALONE, Context
from model.core.result import to_list
from model.core.words import significant
from model.mobility.options import Ceiling
from model.mobility.planning.planner import Planner
from model.mobility.planning.projection import Forecaster
from model.mobility.results import Frontier, FrontierPoint
from model.mobility.scenario import MAX_WEIGHT, RULES, SETTINGS, MobilityScenario, Weights

STAGE = "Tracing the trade-off"
LEAST_WEIGHT = 0.01
FIRST_POINTS, ROUNDS, POINTS_A_ROUND = 8, 3, 4
NARROWEST = 1.15  # Neighbours whose weights are this close lie on either side of a jump, not of a gap.
CEILING_TRIALS, CEILING_CLOSE = 8, 0.004


def essentials(scenario: MobilityScenario) -> MobilityScenario:
    """Only the weights' proportions matter, and the plans are daily optima with no rules."""
    weights = scenario.weights.to_dict()
    weights = weights if any(weights.values()) else Weights().to_dict()
    top = max(weights.values())
    return scenario.replace(
        weights={name: significant(weight / top, 6) for name, weight in weights.items()},
        method="whole",
        steps=[],
        window_days=MobilityScenario().window_days,
        **dict.fromkeys(RULES),
    )


def frontier(scenario: MobilityScenario, options: Ceiling, context: Context) -> Frontier:
    scenario = essentials(scenario)
    curve = _Curve(scenario, Planner.of(scenario, context).forecaster)
    share = 1 if options.max_deaths is None else 0.8
    scales = curve.trace(context.part(0, share))
    answer: Frontier = {"points": [curve.at(scale) for scale in scales]}
    if options.max_deaths is not None:
        answer["under_ceiling"] = curve.under(options.max_deaths, scales, context.part(share, 1))
    return answer


@dataclass(frozen=True)
class _Curve:
    """A scale is the largest of the three weights."""

    scenario: MobilityScenario
    forecaster: Forecaster

    def at(self, scale: float) -> FrontierPoint:
        weights = {name: significant(scale * share, 3) for name, share in self.scenario.weights.to_dict().items()}
        return point_of(self.scenario.replace(weights=weights), self.forecaster).copy()

    def trace(self, context: Context) -> list[float]:
        """Scales over the weights' whole range, with more of them where the curve has its widest gaps."""
        scales: list[float] = []
        fresh = np.geomspace(LEAST_WEIGHT, MAX_WEIGHT, FIRST_POINTS).tolist()
        total = FIRST_POINTS + ROUNDS * POINTS_A_ROUND
        for _ in range(1 + ROUNDS):
            part = context.part(len(scales) / total, (len(scales) + len(fresh)) / total)
            map_threads(self.at, fresh, partial(part.report, STAGE))
            scales = sorted(scales + fresh)
            fresh = self._in_widest_gaps(scales)
        return scales

    def _in_widest_gaps(self, scales: list[float]) -> list[float]:
        places = np.array([(point["restriction"], np.log1p(point["deaths"])) for point in map(self.at, scales)])
        lengths = np.linalg.norm(np.diff(places, axis=0) / np.maximum(np.ptp(places, axis=0), 1e-9), axis=1)
        spans = np.diff(np.log(scales))
        lengths += 1e-6 * spans  # decides where all plans are alike
        pieces = np.ones(len(lengths), dtype=int)
        for _ in range(POINTS_A_ROUND):
            pieces[np.argmax(np.where(spans / pieces > np.log(NARROWEST), lengths / pieces, 0))] += 1
        cuts = [np.geomspace(*ends, count + 1)[1:-1] for ends, count in zip(pairwise(scales), pieces, strict=True)]
        return list(np.concatenate(cuts).tolist())

    def under(self, ceiling: float, scales: list[float], context: Context) -> FrontierPoint | None:
        """The least restrictive optimal plan whose mean deaths are at most `ceiling`."""
        within = [scale for scale in scales if self.at(scale)["deaths"] <= ceiling]
        if not within:
            return None
        low, high = within[-1], next((scale for scale in scales if scale > within[-1]), within[-1])
        for done in range(CEILING_TRIALS):
            context.report("Searching under the ceiling", done / CEILING_TRIALS)
            below, above = self.at(low)["deaths"], self.at(high)["deaths"]
            if high <= 1.01 * low or below >= (1 - CEILING_CLOSE) * ceiling:
                break
            aim = (1 - CEILING_CLOSE / 2) * ceiling
            share = (np.log1p(aim) - np.log1p(below)) / (np.log1p(above) - np.log1p(below))
            scale = float(low * (high / low) ** np.clip(share, 0.05, 0.95))
            if self.at(scale)["deaths"] <= ceiling:
                within.append(low := scale)
            else:
                high = scale
        return min(map(self.at, within), key=lambda point: (point["restriction"], point["deaths"]))


@lru_cache(maxsize=512)
def point_of(scenario: MobilityScenario, forecaster: Forecaster) -> FrontierPoint:
    """Each plan is searched from scratch, as a run does, so that loading its weights gives the very same plan."""
    planner = Planner(scenario, forecaster)
    projection = planner.project(planner.plan(STANDALONE))
    point = {
        "weights": scenario.weights.to_dict(),
        "mean_open": dict(zip(SETTINGS, to_list(projection.plan.mean(axis=0)), strict=True)),
    }
    return cast(FrontierPoint, point | planner.in_brief(projection))
