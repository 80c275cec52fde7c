"""What a reader should know about one result."""

from collections.abc import Iterator

from model.core import words
from model.core.notes import HINDSIGHT, RANGES, Note, info, warning
from model.reopening.built_in import COUNTRIES, LAST_DAY
from model.reopening.results import Details, Summary, summary_in
from model.reopening.scenario import MODES, TWO_STEPS, ReopeningScenario, paper_stages

BOTH_OUTCOMES = "both_outcomes"
_CLEARLY_ABOVE = 1.1


def notes_on(scenario: ReopeningScenario, summary: Summary, details: Details) -> list[Note]:
    """The answer in a sentence; reasons not to take the figures as they stand; and how the settings were read."""
    return [
        info(BOTH_OUTCOMES, _both_outcomes(scenario, summary)),
        *_warnings(scenario, summary, details),
        warning(HINDSIGHT, details["hindsight"]["sentence"]),
        *_remarks(scenario),
    ]


def _against_first_wave(ratio: float) -> str:
    if ratio >= 2:
        return f"{words.about(ratio)} times the first wave"
    if abs(ratio - 1) < 0.005:
        return "level with the first wave"
    return f"{min(abs(ratio - 1), 0.99):.0%} {'above' if ratio > 1 else 'below'} the first wave"


def _both_outcomes(scenario: ReopeningScenario, summary: Summary) -> str:
    peaks = {mode: summary_in(summary, mode)["peak_active"] for mode in MODES}
    first, second = (
        f"{words.people(peaks[mode])} ({_against_first_wave(peaks[mode] / summary['first_peak'])}) "
        f"{MODES[mode].lower()}"
        for mode in sorted(MODES, key=lambda mode: mode != scenario.mode)
    )
    since, country = words.day(scenario.first_stage), COUNTRIES[scenario.country].in_a_sentence
    return f"From {since}, the model's reported cases in {country} peak at {first}, and at {second}."


def _warnings(scenario: ReopeningScenario, summary: Summary, details: Details) -> Iterator[Note]:
    country = COUNTRIES[scenario.country]
    without_reopening = details["locked_down"]["summary"]["peak_active"] / summary["first_peak"]
    if without_reopening > _CLEARLY_ABOVE:
        yield warning(
            "rising_anyway",
            f"Even with no reopening, cases peak at {_against_first_wave(without_reopening)}, because the model "
            "carries on the trend of a weakening lockdown."
            + (" The UK's data also lack almost all recoveries." if country.key == "uk" else ""),
        )
    if rising := [MODES[mode].lower() for mode in MODES if details[mode]["peak_date"] == LAST_DAY.isoformat()]:
        when = "in both outcomes" if len(rising) > 1 else rising[0]
        yield warning(
            "peak_on_last_day",
            f"Reported cases are highest on the last day, {words.day(LAST_DAY)}, {when}. The peak may come later.",
        )
    if scenario.latency_days:
        yield warning(
            "latency_unfitted",
            "The rates were fitted without a delay before infectiousness, so this run does not match the record.",
        )


def _remarks(scenario: ReopeningScenario) -> Iterator[Note]:
    country = COUNTRIES[scenario.country]
    if scenario.first_stage < country.lockdown:
        yield info(
            "stage_before_lockdown",
            f"Stages dated before the lockdown of {words.day(country.lockdown)} take effect on that day.",
        )
    if country.key not in TWO_STEPS and scenario.stages == paper_stages(country.key, "two_steps"):
        yield info(
            "borrowed_steps", f"The paper has no two-step plan for {country.in_a_sentence}, so these are Italy's steps."
        )
    if scenario.penalty and scenario.penalty.to_dict() != country.shipped["penalty"]:
        yield info(
            "own_penalty", f"This uses your own tolerance of cases, not the one fitted to {country.in_a_sentence}."
        )
    if scenario.uncertain_rates:
        yield info(
            "uncertain_rates", "Uncertain rates slow every estimate, which can leave it below the reported cases."
        )
    covered = "how many cases go unreported" + ", and about the disease's rates" * scenario.uncertain_rates
    yield info(
        RANGES,
        f"Ranges of cases and deaths cover only doubt about {covered}. They leave out the far larger doubt about how "
        "strong the lockdown stays, and errors in the model itself.",
    )
