"""The figures of Cont, Kotlicki and Xu (medRxiv, August 2020), and ours beside them."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from model.core import words
from model.core.context import Context
from model.core.definition import PaperRow
from model.core.shipped import read_json
from model.regions import kernels
from model.regions.analyses.undetected_spread import undetected_spread
from model.regions.england import CALIBRATION_FILE, england, region_names
from model.regions.options import QuietSpell
from model.regions.parameters import FIRST_DAY, LAST_DAY, date_of
from model.regions.paths import NationalPaths, Setup, each_path, outcomes
from model.regions.scenario import DEFAULTS, TRIGGERED, RegionsScenario

AGREEMENT = 0.1  # Ours reproduces a figure if it is within this share of the paper's.
PATHS, UNDETECTED_PATHS = 10, 100
COST_UNIT = 1e11
SIXTEENTH_OF_JUNE, FIRST_OF_AUGUST = 107, 153


def targeted(school: float, work: float, other: float) -> dict[str, Any]:
    return {"policy": "targeted", "open": {"school": school, "work": work, "other": other}}


LOOSE_NATIONAL = {"policy": "central", "lock_above": 6, "release_below": 1.2}
STRICT_LOCAL = {"shielding": True, "lock_above": 2, "release_below": 0.4, "compliance": 0.75}
# The settings, then the paper's deaths, social cost in COST_UNIT, and second peak, where it gives them.
POLICIES: dict[str, tuple[dict[str, Any], float | None, float | None, float | None]] = {
    "no action": ({"policy": "none"}, 216_000, None, None),
    "distancing at 50%": ({"policy": "distancing"}, 165_500, 3.0, 960_700),
    "distancing at 60%": ({"policy": "distancing", "compliance": 0.6}, 143_400, 3.5, None),
    "a 335-day first lockdown": ({"policy": "distancing", "lockdown_days": 335}, 164_300, 3.6, None),
    "schools and work 50% open, other places 30%": (targeted(0.5, 0.5, 0.3), 138_700, 3.1, 819_300),
    "schools open, other places 20% open": (targeted(1, 1, 0.2), None, 3.1, None),
    "schools shut, other places open": (targeted(0, 1, 1), None, 2.4, None),
    "national lockdowns at 4 cases": ({"policy": "central"}, 137_700, 3.11, 430_800),
    "local lockdowns at 4 cases": ({}, 126_300, 3.14, 309_400),
    "local lockdowns with shielding": ({"shielding": True}, 67_900, 3.65, None),
    "strict local lockdowns with shielding": (STRICT_LOCAL, 53_000, 4.5, None),
    "national lockdowns at 6 cases": (LOOSE_NATIONAL, 141_700, 3.0, None),
    "the same, finding a fifth of cases": (LOOSE_NATIONAL | {"detection": 0.2}, 120_400, 3.4, None),
    "the same, finding half of cases": (LOOSE_NATIONAL | {"detection": 0.5}, 92_300, 4.0, None),
}
# Within AGREEMENT by luck, so never counted as reproduced.
FRAGILE = {"national lockdowns at 6 cases": "The wave barely reaches the threshold, so nearby fits differ by 8%."}


def reproduce(data: Path | None, context: Context) -> list[PaperRow]:
    return [
        *_fit_rows(data),
        *_policy_rows(context.part(0.1, 0.5)),
        *_choice_rows(context.part(0.5, 0.6)),
        *_state_rows(context.part(0.6, 1)),
    ]


def _row(
    quantity: str, paper: float, ours: float, *, miss: str = "", note: str = "", shipped: bool = False
) -> PaperRow:
    return PaperRow(
        quantity=quantity,
        paper=words.about(paper, 4),
        ours=words.about(ours, 4 if ours > 1000 else 3),
        reproduced=not miss and bool(abs(ours / paper - 1) <= AGREEMENT),
        note=miss or note,
        precomputed=shipped,
    )


def _fits(data: Path | None) -> tuple[dict[str, Any], dict[str, Any]]:
    if data is None:
        return read_json(CALIBRATION_FILE)["reporting"], read_json(CALIBRATION_FILE)["low"]
    from model.regions import calibration, precompute, sources  # Slow to import, and runs do not need them.

    records = sources.read_records(data)
    reporting = calibration.estimate_reporting(records.cases.sum(axis=1), records.deaths)
    return asdict(reporting), precompute.calibrate(records, "low")


def _fit_rows(data: Path | None) -> Iterator[PaperRow]:
    reporting, fit = _fits(data)
    people, shipped = england("low").people, data is None
    in_london = np.array([key.startswith("UKI") for key in region_names()])
    ours = f"{reporting['lowest_ratio']:.1%} to {reporting['highest_ratio']:.1%}"
    spread = f"Our daily ratio runs from {ours}, the paper's from 4% to 6%."
    yield _row("Days from a reported case to a death", 8, reporting["lag"], shipped=shipped)
    yield _row("Correlation at that lag", 0.95, reporting["correlation"], miss=spread, shipped=shipped)
    yield _row("Reporting ratio, %", 4.5, 100 * reporting["ratio"], shipped=shipped)
    yield _row("Chance of infection in a contact", 0.055, fit["infection_chance"]["main"]["value"], shipped=shipped)
    yield _row(
        "Mean contact level in lockdown", 0.12, np.average(fit["regions"]["locked"], weights=people), shipped=shipped
    )
    london = np.average(fit["regions"]["before"], weights=people * in_london)
    yield _row("London's contact level before lockdown", 1.17, london, shipped=shipped)
    yield _row("Contact level before lockdown, age-only model", 1.07, fit["age_only"]["before"][0], shipped=shipped)
    note = "The paper's mean contacts and share with symptoms are not the averages of its own tables."
    yield _row("The same, homogeneous model", 2.909, fit["homogeneous"]["before"][0], note=note, shipped=shipped)


def _policy_rows(context: Context) -> Iterator[PaperRow]:
    for index, (name, (settings, *figures)) in enumerate(POLICIES.items()):
        context.report("Running the paper's policies", index / len(POLICIES))
        scenario = RegionsScenario.parse(settings | {"paths": PATHS})
        if scenario.policy in TRIGGERED:
            (outcome,) = outcomes([scenario])
        else:
            setup = Setup.of(scenario)
            outcome = NationalPaths.stack([NationalPaths.of(setup, setup.mean_field())])
        samples = outcome.samples()
        ours = {
            "Deaths": samples["deaths"],
            "Contacts lost, in 100 billions": samples["social_cost"] / COST_UNIT,
            "Second peak": samples["second_peak"],
        }
        for (label, values), paper in zip(ours.items(), figures, strict=True):
            if paper is not None:
                yield _row(f"{label}: {name}", paper, values.mean(), miss=FRAGILE.get(name, ""))


def _choice_rows(context: Context) -> Iterator[PaperRow]:
    schools, pubs = (
        Setup.of(RegionsScenario.parse(settings)).mean_field().count(kernels.DEAD)[-1]
        for settings in (targeted(1, 1, 0.2), targeted(0, 1, 1))
    )
    yield _row("Deaths saved by opening schools rather than pubs, %", 35, 100 * (1 - schools / pubs))
    setups = [Setup.of(DEFAULTS.replace(policy=policy, paths=PATHS)) for policy in ("regional", "central")]
    local, national = np.mean(each_path(setups, lambda _, path: path.run_to(LAST_DAY).died.sum(axis=0), context), 1)
    share = float(np.mean(local < national))
    yield PaperRow(
        quantity="Regions with fewer deaths under local lockdowns than national ones",
        paper="over 90%",
        ours=words.percent(share),
        reproduced=share > 0.9,
        note=f"On {PATHS} paths.",
    )


def _state_rows(context: Context) -> Iterator[PaperRow]:
    history = Setup.of(DEFAULTS.replace(policy="distancing")).mean_field(FIRST_OF_AUGUST)
    dead = history.count(kernels.DEAD)[SIXTEENTH_OF_JUNE - FIRST_DAY - 1]
    yield _row("Deaths by 16 June 2020", 37_524, dead, note="The paper's figure is the recorded one. It is not fitted.")
    yield _row("Recovered by 1 August 2020", 17.8e6, history.count(kernels.RECOVERED)[-1])
    miss = "The paper also gives 124,400."
    yield _row("Ill on 1 August 2020", 233_000, history.count(kernels.SYMPTOMATIC)[-1], miss=miss)
    ill = Setup.of(DEFAULTS.replace(policy="none")).mean_field(FIRST_OF_AUGUST).count(kernels.SYMPTOMATIC)
    yield _row("Peak of people ill: no action", 3.72e6, ill.max())
    peak = words.day(date_of(FIRST_DAY + 1 + int(ill.argmax())))
    yield PaperRow(quantity="Date of that peak", paper="30 April", ours=peak, reproduced=peak == "30 April")
    (chance,) = undetected_spread(DEFAULTS, QuietSpell(), context, (100,), UNDETECTED_PATHS)["chance"]
    yield _row("Chance of an outbreak after 100 days with no case", 0.4, chance, note=f"On {UNDETECTED_PATHS} paths.")
