"""Warnings about one particular plan, in plain words."""

from collections.abc import Iterator
from typing import Literal

from model.core import words
from model.core.notes import RANGES, Note, info, warning
from model.icu.kernels import E_OLD, I_YOUNG
from model.icu.plans import Plan
from model.icu.problem import seeded_young
from model.icu.results import Details, Summary
from model.icu.scenario import IcuScenario

HANDFUL = 10  # People infected.
NOTICEABLE = 0.005
CASES: tuple[Literal["milder", "worse"], ...] = ("milder", "worse")


def notes_on(scenario: IcuScenario, plan: Plan, summary: Summary, details: Details) -> list[Note]:
    return [*_warnings(scenario, plan, details), *_reversals(summary, details), info(RANGES, _about_cases(details))]


def _warnings(scenario: IcuScenario, plan: Plan, details: Details) -> Iterator[Note]:
    infected = plan.path[:, I_YOUNG : E_OLD + 1].sum(axis=1) * scenario.population.total
    if infected[-1] > infected[-2]:
        cause = "Suppression leaves infections rising" if plan.strategy == "suppression" else "Infections are rising"
        yield warning(
            "rising_at_the_end",
            f"{cause} when the plan ends, because nothing after its {plan.intervals} days counts. With "
            f"{words.percent(plan.infected_share)} of people infected by then, a new wave would follow without a "
            "vaccine or further lockdown.",
        )
    if infected.min() < min(HANDFUL, infected[0] / 2) and infected[-1] > HANDFUL:
        fewest = f"about {words.people(infected.min())}" if infected.min() >= 1 else "less than one"
        yield warning(
            "few_infected",
            f"The number of people infected dips to {fewest} on day {infected.argmin()}. With so few, chance and "
            "imported cases would decide what follows, and the model has neither.",
        )
    if seeded_young(scenario) > scenario.initial_infected.young:
        yield warning(
            "start_raised",
            f"The plan starts with {words.about(seeded_young(scenario))} infected people under 60, as the search needs "
            "at least one for every hundred older ones.",
        )
    if details["cases"]["worse"]["error"]:
        yield warning(
            "no_plan_if_worse", "For the worse disease, no plan was found that keeps intensive care within its limit."
        )


def _about_cases(details: Details) -> str:
    milder, worse = (details["cases"][name]["basic_r"] for name in CASES)
    return (
        "The model is deterministic: it leaves out chance, and errors in the model itself. “Milder” and “worse” are "
        f"not a range: they give the best plans for a disease of which each case infects {milder:.1f} or {worse:.1f} "
        f"others, not {details['basic_r']:.1f}."
    )


def _reversals(summary: Summary, details: Details) -> Iterator[Note]:
    """Says why a worse disease has fewer deaths, or a milder one more."""
    for name in CASES:
        other = details["cases"][name]["summary"]
        if other and is_reversed(name, other["deaths"], summary["deaths"]):
            yield info(
                "reversed_case",
                f"A {name} disease gives {'fewer' if name == 'worse' else 'more'} deaths here, because it gets a plan "
                f"of its own: {why_reversed(summary, other)}, with {words.percent(other['output_lost'])} of output "
                f"lost against {words.percent(summary['output_lost'])}.",
            )


def is_reversed(case: str, value: float, central: float) -> bool:
    """Whether a harm moves against the disease, by enough to show."""
    return value < (1 - NOTICEABLE) * central if case == "worse" else value > (1 + NOTICEABLE) * central


def why_reversed(central: Summary, other: Summary) -> str:
    if other["strategy"] != central["strategy"]:
        return "it then pays to suppress" if other["strategy"] == "suppression" else "suppression then stops paying"
    return f"the best plan then locks down {'more' if other['mean_lockdown'] > central['mean_lockdown'] else 'less'}"
