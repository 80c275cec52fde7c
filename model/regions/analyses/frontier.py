"""Deaths against social cost for the paper's grid of policies, and which of them cannot be bettered."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, Literal

import numpy as np
from scipy.special import stdtrit

from model.core.context import Context
from model.core.result import to_list
from model.core.settings import Settings
from model.core.shipped import read_json
from model.regions import kernels
from model.regions.parameters import LAST_DAY, SYMPTOMATIC_SHARES
from model.regions.paths import Setup, each_path
from model.regions.results import Frontier, Point, Scores
from model.regions.scenario import DEFAULTS, TRIGGERED, RegionsScenario
from model.regions.simulator import Epidemic

FRONTIER_FILE = "regions/frontier.json"
PATHS = 10
MEASURES: tuple[Literal["social_cost", "deaths"], ...] = ("social_cost", "deaths")
BATCH_OF_POLICIES = 20  # Made ready at a time, to bound memory.
CONFIDENCE = 0.999  # High, because hundreds of policies are each given the chance to look better.
WORTH_SAYING = 0.005  # A smaller gain is not called better.

SetUp = Callable[[RegionsScenario], Setup]


def default_policies() -> Iterator[dict[str, Any]]:
    for shielding in (False, True):
        for school, work, other in product((0, 0.5, 1), (0.2, 0.4, 0.6, 0.8, 1), (0.3, 0.5, 0.75, 1)):
            openings = {"school": school, "work": work, "other": other}
            yield {"policy": "targeted", "shielding": shielding, "open": openings}
        for policy, compliance, lock, ratio in product(
            TRIGGERED, (0.75, 0.5, 0.25, 0), (2, 4, 6, 8, 10), (0.2, 0.4, 0.8)
        ):
            thresholds = {"lock_above": lock, "release_below": round(lock * ratio, 2)}
            yield {"policy": policy, "shielding": shielding, "compliance": compliance, **thresholds}


def distancing_policies() -> Iterator[dict[str, Any]]:
    for days, tenths in product((105, 150, 195, 240, 285, 335), range(9)):
        yield {"policy": "distancing", "shielding": False, "lockdown_days": days, "compliance": tenths / 10}


def essentials(scenario: RegionsScenario) -> RegionsScenario:
    """The assumptions that all policies on a frontier share. Those that the scenario's own policy ignores are reset."""
    kept = {"seed", "symptomatic"}
    if scenario.policy in TRIGGERED:
        kept |= {"min_lockdown_days", "detection"}
    if scenario.policy not in ("distancing", "none"):  # In the distancing family, the length is part of the policy.
        kept.add("lockdown_days")
    return RegionsScenario.parse(scenario.model_dump(include=kept))


def is_shipped(scenario: RegionsScenario) -> bool:
    return essentials(scenario).to_dict() == DEFAULTS.to_dict() | {"symptomatic": scenario.symptomatic}


def score(
    assumptions: RegionsScenario,
    policies: Sequence[dict[str, Any]],
    context: Context,
    set_up: SetUp = Setup.of,
    paths: int = PATHS,
) -> list[Point]:
    """Every policy on the same streams, which are also the first of any run with this seed."""

    def keep(setup: Setup, epidemic: Epidemic) -> tuple[float, float]:
        history = epidemic.run_to(LAST_DAY)
        return setup.social_cost(history), history.count(kernels.DEAD)[-1]

    scores = []
    for start in range(0, len(policies), BATCH_OF_POLICIES):
        batch = policies[start : start + BATCH_OF_POLICIES]
        setups = [set_up(assumptions.replace(**settings, paths=paths)) for settings in batch]
        part = context.part(start / len(policies), (start + len(batch)) / len(policies))
        scores += each_path(setups, keep, part, "Trying policies")
    return [
        {"settings": settings, "social_cost": costs, "deaths": deaths}
        for settings, (costs, deaths) in zip(policies, (to_list(np.transpose(it)) for it in scores), strict=True)
    ]


def score_distancing(seed: int, context: Context, set_up: SetUp = Setup.of) -> dict[str, list[Point]]:
    policies = list(distancing_policies())
    return {
        share: score(RegionsScenario.parse({"seed": seed, "symptomatic": share}), policies, part, set_up)
        for share, part in zip(SYMPTOMATIC_SHARES, context.split([1, 1]), strict=True)
    }


def frontier(scenario: RegionsScenario, options: Settings, context: Context) -> Frontier:
    assumptions, shipped = essentials(scenario), read_json(FRONTIER_FILE)
    new_streams = assumptions.seed != DEFAULTS.seed
    split = 0.77 if new_streams else 1.0  # The grid's share of all the policies to try.
    if is_shipped(assumptions):
        points = shipped["policies"][assumptions.symptomatic]
    else:
        points = score(assumptions, list(default_policies()), context.part(0, split))
    return {
        "assumptions": {
            "lockdown_days": assumptions.lockdown_days,
            "min_lockdown_days": assumptions.min_lockdown_days,
            "detection": assumptions.detection,
        },
        "policies": points,
        "efficient": efficient(points),
        "distancing": score_distancing(assumptions.seed, context.part(split, 1))
        if new_streams
        else shipped["distancing"],
    }


def means(point: Scores) -> tuple[float, float]:
    """Social cost and deaths."""
    cost, deaths = (sum(point[key]) / len(point[key]) for key in MEASURES)
    return cost, deaths


def efficient(points: Sequence[Point]) -> list[int]:
    """The indices of the policies that no other matches on both means and beats on one, by rising social cost."""
    kept, fewest = [], np.inf
    for (_, deaths), index in sorted((means(point), index) for index, point in enumerate(points)):
        if deaths < fewest:
            kept.append(index)
            fewest = deaths
    return kept


def better_than(samples: Mapping[str, Sequence[float]], points: Sequence[Point]) -> list[Point]:
    """The policies that dominate a run's `samples` beyond chance, on shared streams. Fewest deaths first."""
    paths = min(len(samples["deaths"]), len(points[0]["deaths"]))
    if paths < 2:
        return []
    ours = np.array([samples[key][:paths] for key in MEASURES])
    gaps = np.array([[point[key][:paths] for key in MEASURES] for point in points]) - ours
    at_worst = gaps.mean(axis=2) + stdtrit(paths - 1, CONFIDENCE) * gaps.std(axis=2, ddof=1) / np.sqrt(paths)
    scale = ours.mean(axis=1)
    is_better = (at_worst <= 1e-6 * scale).all(axis=1) & (at_worst < -WORTH_SAYING * scale).any(axis=1)
    return sorted((points[index] for index in np.flatnonzero(is_better).tolist()), key=lambda point: means(point)[::-1])
