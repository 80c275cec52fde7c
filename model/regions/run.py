"""From a scenario to its result."""

from functools import cache
from typing import Any

import numpy as np

from model.core.context import STANDALONE, Context
from model.core.result import Result, band, interval, rounded, to_list
from model.core.settings import control_of
from model.core.shipped import read_json
from model.regions.england import RECORDED_FILE
from model.regions.parameters import AGE_GROUPS, FIRST_DAY, LAST_DAY, LOCKDOWN_DAY, date_of, dates_of
from model.regions.paths import Outcome, Setup, outcomes
from model.regions.scenario import DEFAULTS, STUDIED_COMPLIANCE, TRIGGERED, RegionsScenario

# The comparisons run on the scenario's first paths only. Shared streams make their differences from it precise.
RIVAL_PATHS = 20
OTHER_SHARE_PATHS = 8
PREVIEW_PATHS = 2  # A preview is compared on one.
UNFINISHED_DEATHS = 1.0  # A day, over the last four weeks.


def rival_of(scenario: RegionsScenario) -> RegionsScenario:
    """National control with the same settings, or local control if the scenario is national itself.

    Settings that the scenario's own policy ignores are hidden from the user, so the rival takes their defaults.
    """
    values = scenario.to_dict()
    controls = {name: control_of(field) for name, field in RegionsScenario.model_fields.items()}
    in_use = {name: values[name] for name, control in controls.items() if not control or control.applies_to(values)}
    return RegionsScenario.parse(in_use | {"policy": "regional" if scenario.policy == "central" else "central"})


def run(scenario: RegionsScenario, context: Context = STANDALONE) -> Result:
    compared = scenario.paths if scenario.paths > PREVIEW_PATHS else 1
    rival = rival_of(scenario).replace(paths=min(compared, RIVAL_PATHS))
    other_share = scenario.replace(
        symptomatic="high" if scenario.symptomatic == "low" else "low", paths=min(compared, OTHER_SHARE_PATHS)
    )
    outcome, rival_outcome, other_outcome = outcomes([scenario, rival, other_share], context)
    samples, setup = outcome.samples(), Setup.of(scenario)
    daily = {
        "cases": outcome.cases,
        "deaths": outcome.deaths_by_age.sum(axis=1),
        "share_locked": outcome.share_locked,
        "symptomatic": outcome.ill,
        **{f"deaths_{age}": outcome.deaths_by_age[:, index] for index, age in enumerate(AGE_GROUPS)},
    }
    recorded = read_json(RECORDED_FILE)
    return Result(
        scenario=scenario.to_dict(),
        summary=_means(outcome),
        series={"date": dates_of(range(FIRST_DAY, LAST_DAY + 1))} | {key: band(it.T) for key, it in daily.items()},
        notes=_notes(scenario, outcome),
        samples={key: to_list(values) for key, values in samples.items()},
        pairing=f"regions/{scenario.seed}",
        details={
            "release_date": None if scenario.policy == "none" else date_of(LOCKDOWN_DAY + scenario.lockdown_days),
            "second_peak_date": date_of(outcome.second_peak_day),
            "normal_contacts": setup.policy.normal_contacts(setup.country) * (LAST_DAY - FIRST_DAY),
            "deaths_by_age": dict(zip(AGE_GROUPS, to_list(outcome.deaths_by_age.sum(axis=2).mean(0)), strict=True)),
            "rival": {"policy": rival.policy, **_brief(rival_outcome), **_differences(outcome, rival_outcome)},
            "other_share": {"symptomatic": other_share.symptomatic, **_brief(other_outcome)},
            "no_action": dict(_no_action(scenario.symptomatic)),
            "recorded": {key: list(values) for key, values in recorded["england"].items()},
        },
    )


def _means(outcome: Outcome) -> dict[str, float]:
    return rounded(**{key: values.mean() for key, values in outcome.samples().items()})


def _brief(outcome: Outcome) -> dict[str, Any]:
    daily = {"cases": outcome.cases, "deaths": outcome.deaths_by_age.sum(axis=1), "share_locked": outcome.share_locked}
    return {
        "paths": len(outcome.cases),
        "summary": _means(outcome),
        "series": {key: to_list(values.mean(axis=0)) for key, values in daily.items()},
    }


def _differences(outcome: Outcome, rival: Outcome) -> dict[str, Any]:
    """The scenario minus its rival, path by path."""
    ours = outcome.samples()
    gaps = {key: ours[key][: len(values)] - values for key, values in rival.samples().items()}
    return {
        "differences": {
            key: dict(zip(("mean", "low", "high"), to_list([gap.mean(), *interval(gap)]), strict=True))
            for key, gap in gaps.items()
        }
    }


@cache
def _no_action(symptomatic: str) -> dict[str, float]:
    """With no triggers, the mean field is as good as the mean of many paths."""
    setup = Setup.of(RegionsScenario.parse({"policy": "none", "symptomatic": symptomatic}))
    return _means(Outcome.stack([Outcome.of(setup, setup.mean_field())]))


def _notes(scenario: RegionsScenario, outcome: Outcome) -> list[str]:
    is_triggered = scenario.policy in TRIGGERED
    late_deaths = float(np.mean(outcome.deaths_by_age[:, :, -28:].sum(axis=1)))
    notes = {
        "The epidemic is not over when the model stops in November 2022, so some deaths are delayed rather than "
        "prevented.": late_deaths > UNFINISHED_DEATHS,
        "Cases never fall below zero, so with this reopening threshold the first lockdown never ends.": (
            is_triggered and scenario.release_below == 0
        ),
        "Cases never reach the lockdown threshold after the release, so this is the same as distancing only.": (
            is_triggered and not outcome.days_locked.any()
        ),
        f"Compliance above {STUDIED_COMPLIANCE:.0%} is nearly a lasting lockdown, and beyond what the paper studied.": (
            scenario.policy not in ("targeted", "none") and scenario.compliance > STUDIED_COMPLIANCE
        ),
        "With no action there is no release, so shielding and testing have no effect.": (
            scenario.policy == "none" and (scenario.shielding or scenario.detection != DEFAULTS.detection)
        ),
    }
    return [note for note, applies in notes.items() if applies]
