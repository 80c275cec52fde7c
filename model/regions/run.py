"""From a scenario to its result."""

from functools import cache
from typing import cast

from model.core.context import STANDALONE, Context
from model.core.notes import texts
from model.core.result import Result, band, interval, rounded, to_list
from model.core.settings import control_of
from model.core.shipped import read_json
from model.regions.england import RECORDED_FILE
from model.regions.hindsight import hindsight_of
from model.regions.notes import notes_on
from model.regions.parameters import AGE_GROUPS, FIRST_DAY, LAST_DAY, LOCKDOWN_DAY, date_of, dates_of
from model.regions.paths import NationalPaths, Setup, outcomes
from model.regions.results import Details, Figure, Recorded, RegionsResult, Series, Spread, Summary, Variant
from model.regions.scenario import RegionsScenario

# The comparisons run on the scenario's first paths only. Shared streams make their differences from it precise.
RIVAL_PATHS = 20
OTHER_SHARE_PATHS = 8
PREVIEW_PATHS = 2  # A preview is compared on one.


def rival_of(scenario: RegionsScenario) -> RegionsScenario:
    """National control with the same settings, or local control if the scenario is national itself.

    Settings that the scenario's own policy ignores are hidden from the user, so the rival takes their defaults.
    """
    values = scenario.to_dict()
    controls = {name: control_of(field) for name, field in RegionsScenario.model_fields.items()}
    in_use = {name: values[name] for name, control in controls.items() if not control or control.applies_to(values)}
    return RegionsScenario.parse(in_use | {"policy": "regional" if scenario.policy == "central" else "central"})


def run(scenario: RegionsScenario, context: Context = STANDALONE) -> RegionsResult:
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
    details: Details = {
        "release_date": None if scenario.policy == "none" else date_of(LOCKDOWN_DAY + scenario.lockdown_days),
        "second_peak_date": date_of(outcome.second_peak_day),
        "normal_contacts": setup.policy.normal_contacts(setup.country) * (LAST_DAY - FIRST_DAY),
        "deaths_by_age": dict(zip(AGE_GROUPS, to_list(outcome.deaths_by_age.sum(axis=2).mean(0)), strict=True)),
        "rival": {"policy": rival.policy, **_brief(rival_outcome), "differences": _differences(outcome, rival_outcome)},
        "other_share": {"symptomatic": other_share.symptomatic, **_brief(other_outcome)},
        "no_action": _no_action(scenario.symptomatic).copy(),
        "recorded": cast(Recorded, {key: list(values) for key, values in read_json(RECORDED_FILE)["england"].items()}),
        "hindsight": hindsight_of(scenario, daily["deaths"]),
    }
    notes, bands = notes_on(scenario, outcome, details), {key: band(it.T) for key, it in daily.items()}
    return Result(
        scenario=scenario.to_dict(),
        summary=_means(outcome),
        series=cast(Series, {"date": dates_of(range(FIRST_DAY, LAST_DAY + 1)), **bands}),
        notes=texts(notes),
        coded_notes=notes,
        samples={key: to_list(values) for key, values in samples.items()},
        pairing=f"regions/{scenario.seed}",
        details=details,
    )


def _means(outcome: NationalPaths) -> Summary:
    return cast(Summary, rounded(**{key: values.mean() for key, values in outcome.samples().items()}))


def _brief(outcome: NationalPaths) -> Variant:
    return {
        "paths": len(outcome.cases),
        "summary": _means(outcome),
        "series": {
            "cases": to_list(outcome.cases.mean(axis=0)),
            "deaths": to_list(outcome.deaths_by_age.sum(axis=1).mean(axis=0)),
            "share_locked": to_list(outcome.share_locked.mean(axis=0)),
        },
    }


def _differences(outcome: NationalPaths, rival: NationalPaths) -> dict[Figure, Spread]:
    ours, found = outcome.samples(), {}
    for key, values in rival.samples().items():
        gaps = ours[key][: len(values)] - values
        mean, low, high = to_list([gaps.mean(), *interval(gaps)])
        found[cast(Figure, key)] = Spread(mean=mean, low=low, high=high)
    return found


@cache
def _no_action(symptomatic: str) -> Summary:
    """With no triggers, the mean field is as good as the mean of many paths."""
    setup = Setup.of(RegionsScenario.parse({"policy": "none", "symptomatic": symptomatic}))
    return _means(NationalPaths.stack([NationalPaths.of(setup, setup.mean_field())]))
