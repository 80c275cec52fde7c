"""What a user should know about one result, in plain words."""

from collections.abc import Iterator

import numpy as np

from model.core import words
from model.core.notes import HINDSIGHT, RANGES, Note, info, warning
from model.regions.paths import NationalPaths
from model.regions.results import Details
from model.regions.scenario import DEFAULTS, STUDIED_COMPLIANCE, TRIGGERED, RegionsScenario

UNFINISHED_DEATHS = 1.0  # A day, over the last four weeks.
FEW_PATHS = 10


def notes_on(scenario: RegionsScenario, outcome: NationalPaths, details: Details) -> list[Note]:
    return [
        *_about_the_policy(scenario, outcome),
        warning(HINDSIGHT, details["hindsight"]["sentence"]),
        info(RANGES, _what_the_ranges_mean(scenario.paths, details)),
    ]


def _about_the_policy(scenario: RegionsScenario, outcome: NationalPaths) -> Iterator[Note]:
    if np.mean(outcome.deaths_by_age[:, :, -28:].sum(axis=1)) > UNFINISHED_DEATHS:
        yield warning(
            "unfinished",
            "The epidemic is not over when the model stops in November 2022, so some deaths are delayed rather than "
            "prevented.",
        )
    if scenario.policy in TRIGGERED and scenario.release_below == 0:
        yield warning(
            "never_reopens",
            "Cases never fall below zero, so with this reopening threshold the first lockdown never ends.",
        )
    if scenario.policy in TRIGGERED and not outcome.days_locked.any():
        yield warning(
            "never_locks",
            "Cases never reach the lockdown threshold after the release, so this is the same as distancing only.",
        )
    if scenario.policy not in ("targeted", "none") and scenario.compliance > STUDIED_COMPLIANCE:
        yield warning(
            "beyond_the_paper",
            f"Compliance above {STUDIED_COMPLIANCE:.0%} is nearly a lasting lockdown, and beyond what the paper "
            "studied.",
        )
    if scenario.policy == "none" and (scenario.shielding or scenario.detection != DEFAULTS.detection):
        yield warning("no_effect", "With no action there is no release, so shielding and testing have no effect.")


def _what_the_ranges_mean(paths: int, details: Details) -> str:
    other = details["other_share"]
    share = "twice" if other["symptomatic"] == "high" else "half"
    runs = f"{paths:,} runs" if paths >= FEW_PATHS else f"just {paths} run{'s' * (paths > 1)}"
    return (
        f"Ranges show chance only, over {runs} with every parameter fixed. They leave out doubt about the model and "
        f"its fit, which is far larger: if {share} as many infections bring symptoms, which fits the data nearly as "
        f"well, it gives about {words.people(other['summary']['deaths'])} deaths."
    )
