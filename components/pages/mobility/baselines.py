"""The baselines, as the Plan page names them."""

from typing import Literal, NamedTuple

from components.elements import palette
from model.mobility.results import Baseline, MobilityResult


class Named(NamedTuple):
    label: str
    in_a_sentence: str
    style: Literal["dashed", "dotted"]
    baseline: Baseline
    colour: str = palette.BASELINE


def baselines(result: MobilityResult) -> list[Named]:
    found = result.details["baselines"]
    named = [
        Named("Carry on", "carrying on", "dashed", found["carry_on"]),
        Named(
            "Open everything, still distancing", "opening everything but still distancing", "dotted", found["open_all"]
        ),
    ]
    if "normal" in found:
        named.append(
            Named("Back to normal life", "a return to normal life", "dotted", found["normal"], palette.SCENARIOS[5])
        )
    return named
