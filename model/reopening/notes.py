"""What a reader should know about one result."""

from collections.abc import Iterator, Mapping
from typing import Any

from model.core import words
from model.reopening.built_in import COUNTRIES, LAST_DAY
from model.reopening.scenario import MODES, TWO_STEPS, ReopeningScenario, paper_stages

_CLEARLY_ABOVE = 1.1


def _against_first_wave(ratio: float) -> str:
    if ratio >= 2:
        return f"{words.about(ratio)} times the first wave"
    if abs(ratio - 1) < 0.005:
        return "level with the first wave"
    return f"{min(abs(ratio - 1), 0.99):.0%} {'above' if ratio > 1 else 'below'} the first wave"


def both_outcomes(scenario: ReopeningScenario, summary: Mapping[str, float]) -> str:
    first, second = (
        f"{words.people(peak := summary[f'peak_active_{mode}'])} ({_against_first_wave(peak / summary['first_peak'])}) "
        f"{MODES[mode].lower()}"
        for mode in sorted(MODES, key=lambda mode: mode != scenario.mode)
    )
    since, country = words.day(scenario.first_stage), COUNTRIES[scenario.country].in_a_sentence
    return f"From {since}, reported cases in {country} peak at {first}, and at {second}."


def warnings(scenario: ReopeningScenario, summary: Mapping[str, float], details: Mapping[str, Any]) -> Iterator[str]:
    """Reasons not to take the figures as they stand."""
    country = COUNTRIES[scenario.country]
    without_reopening = details["locked_down"]["summary"]["peak_active"] / summary["first_peak"]
    if without_reopening > _CLEARLY_ABOVE:
        yield (
            f"Even with no reopening, cases peak at {_against_first_wave(without_reopening)}, because the model "
            "carries on the trend of a weakening lockdown."
            + (" The UK's data also lack almost all recoveries." if country.key == "uk" else "")
        )
    if rising := [MODES[mode].lower() for mode in MODES if details[mode]["peak_date"] == LAST_DAY.isoformat()]:
        when = "in both outcomes" if len(rising) > 1 else rising[0]
        yield f"Reported cases are highest on the last day, {words.day(LAST_DAY)}, {when}. The peak may come later."
    if scenario.latency_days:
        yield "The rates were fitted without a delay before infectiousness, so this run does not match the record."


def remarks(scenario: ReopeningScenario) -> Iterator[str]:
    """How the settings were read."""
    country = COUNTRIES[scenario.country]
    if scenario.first_stage < country.lockdown:
        yield f"Stages dated before the lockdown of {words.day(country.lockdown)} take effect on that day."
    if country.key not in TWO_STEPS and scenario.stages == paper_stages(country.key, "two_steps"):
        yield f"The paper has no two-step plan for {country.in_a_sentence}, so these are Italy's steps."
    if scenario.penalty and scenario.penalty.to_dict() != country.shipped["penalty"]:
        yield f"This uses your own tolerance of cases, not the one fitted to {country.in_a_sentence}."
    if scenario.uncertain_rates:
        yield "Uncertain rates slow every estimate, which can leave it below the reported cases."
