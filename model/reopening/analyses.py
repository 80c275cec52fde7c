"""Further questions about a plan. Each is answered for both modes, from the reported run."""

from typing import Any, cast

import numpy as np

from model.core.context import Context
from model.core.result import to_list
from model.reopening.built_in import COUNTRIES
from model.reopening.epidemic import Course, Epidemic
from model.reopening.homogeneous import Perception, demonstration
from model.reopening.options import Abroad, Demonstration, Sweep
from model.reopening.results import CourseName, EveryCountry, Perceptions, SweptLevels
from model.reopening.scenario import ACTIVITIES, LED_BY, MODES, ReopeningScenario, Stage

LEVELS = np.arange(101) / 100
_ESSENTIAL = {"country", "stages", "penalty", "recovery_by_age", "latency_days"}


def in_every_country(scenario: ReopeningScenario, options: Abroad, context: Context) -> EveryCountry:
    """The user's own penalty curve stays with their country."""
    home = COUNTRIES[scenario.country]
    answers: EveryCountry = {}
    for key, country in COUNTRIES.items():
        shift = (country.reopening - home.reopening) * (options.timing == "shifted")
        stages = [Stage.of(stage.start + shift, stage.lifted) for stage in scenario.stages]
        epidemic = Epidemic.of(scenario if country is home else scenario.replace(country=key, stages=[], penalty=None))
        courses: dict[CourseName, Course] = {mode: epidemic.course(stages, mode) for mode in MODES}
        courses["locked_down"] = epidemic.locked_down
        since, first_peak = scenario.first_stage + shift, epidemic.first_peak
        answers[key] = {
            "first_stage": since.isoformat(),
            "first_peak": round(first_peak),
            "peak": {name: epidemic.peak(course, since) / first_peak for name, course in courses.items()},
            "active": {mode: to_list(epidemic.active(courses[mode].path) / first_peak) for mode in MODES},
        }
    return answers


def sweep(scenario: ReopeningScenario, options: Sweep, context: Context) -> SweptLevels:
    """For one stage on the plan's first date."""
    epidemic, since = Epidemic.of(scenario), scenario.first_stage
    answers: dict[str, Any] = {"levels": LEVELS.tolist()}
    for activity, with_others in LED_BY.items():
        context.report("Trying each level", list(LED_BY).index(activity) / len(LED_BY))
        shares = np.array(with_others if options.others == "half" else [name == activity for name in ACTIVITIES])
        stages = [Stage.of(since, np.round(level * shares, 3).tolist()) for level in LEVELS]
        answers[activity] = {}
        for mode in MODES:
            peaks = np.array([epidemic.peak(epidemic.course([stage], mode), since) for stage in stages])
            within = int(np.logical_and.accumulate(peaks <= epidemic.first_peak * (1 + 1e-9)).sum())
            answers[activity][mode] = {
                "peak": to_list(peaks / epidemic.first_peak),
                "furthest": stages[within - 1].to_dict() if within else None,
            }
    return cast(SweptLevels, answers)


def perceptions(scenario: ReopeningScenario, options: Demonstration, context: Context) -> Perceptions:
    """Shares of the population (day) in the paper's example, with each perception function and with no control."""
    cases: dict[str, tuple[Perception, float]] = {
        "none": ("power", np.inf),
        "power": ("power", options.tolerance**options.exponent),  # So that it still bites at about the same level.
        "logarithmic": ("logarithmic", options.tolerance),
    }
    paths = {
        name: demonstration(*case, latency=options.latency, exponent=options.exponent) for name, case in cases.items()
    }
    answers: dict[str, Any] = {
        name: {"active": to_list(path[:, 2]), "infected": float(1 - path[-1, 0])} for name, path in paths.items()
    }
    relative = np.linspace(0, min(3, 1 / options.tolerance), 61)
    answers["power"]["cut"] = to_list(np.minimum(1, relative**options.exponent))
    answers["logarithmic"]["cut"] = to_list(relative / (1 + relative))
    return cast(Perceptions, answers | {"infectious_percent": to_list(100 * options.tolerance * relative)})


def reported_run_only(scenario: ReopeningScenario) -> ReopeningScenario:
    return ReopeningScenario.parse(scenario.model_dump(mode="json", include=_ESSENTIAL))


def first_date_only(scenario: ReopeningScenario) -> ReopeningScenario:
    return reported_run_only(scenario).replace(stages=[{"from": scenario.first_stage}])
