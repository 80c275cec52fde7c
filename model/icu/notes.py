"""Warnings about one particular plan, in plain words."""

from typing import Any

from model.core import words
from model.icu.kernels import E_OLD, I_YOUNG
from model.icu.plans import Plan
from model.icu.problem import seeded_young
from model.icu.scenario import IcuScenario

HANDFUL = 10  # People infected.


def notes_on(scenario: IcuScenario, plan: Plan, details: dict[str, Any]) -> list[str]:
    infected = plan.path[:, I_YOUNG : E_OLD + 1].sum(axis=1) * scenario.population.total
    notes = []
    if infected[-1] > infected[-2]:
        cause = "Suppression leaves infections rising" if plan.strategy == "suppression" else "Infections are rising"
        notes.append(
            f"{cause} when the plan ends, because nothing after its {plan.intervals} days counts. With "
            f"{words.percent(plan.infected_share)} of people infected by then, a new wave would follow without a "
            "vaccine or further lockdown."
        )
    if infected.min() < min(HANDFUL, infected[0] / 2) and infected[-1] > HANDFUL:
        fewest = f"about {words.people(infected.min())}" if infected.min() >= 1 else "less than one"
        notes.append(
            f"The number of people infected dips to {fewest} on day {infected.argmin()}. With so few, chance and "
            "imported cases would decide what follows, and the model has neither."
        )
    if seeded_young(scenario) > scenario.initial_infected.young:
        notes.append(
            f"The plan starts with {words.about(seeded_young(scenario))} infected people under 60, as the search needs "
            "at least one for every hundred older ones."
        )
    if details["cases"]["worse"]["error"]:
        notes.append("For the worse disease, no plan was found that keeps intensive care within its limit.")
    return notes
