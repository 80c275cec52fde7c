"""What happens to the plan when things go wrong, and what planning again would achieve."""

from components.elements.blocks import Block, Cell, Notice, Table, Text
from components.elements.phrases import roughly
from components.pages.mobility import trust
from model.core import words
from model.core.settings import Settings
from model.mobility.notes import carrying_on
from model.mobility.results import CostedPlan, MobilityResult, Stress, StressCase, scenario_of

COLUMNS = ["What if", "Deaths, plan kept", "Overflow risk", "Deaths, re-planned", "Its overflow risk", "Its opening"]


def render(result: MobilityResult, _: Settings, data: Stress) -> list[Block]:
    planned, cases = data["as_planned"], data["cases"]
    caption = (
        "Expected deaths, with their 90% range from doubt about the fit alone. "
        "Each new plan has your costs and rules, and knows of the change from "
        f"its first day. Until a late plan starts, {carrying_on(scenario_of(result).compliance)}."
    )
    if any(_is_stricter(case["held"], planned) for case in cases if case["kind"] == "delay"):
        caption += " That is stricter than the plan, so in the model waiting saves lives, at the cost of more closures."
    table = Table(
        title="Keep the plan, or plan again?",
        columns=COLUMNS,
        rows=[["All goes as expected", *_outcome(planned), "", "", ""], *map(_row, cases)],
        caption=f"{caption} Risks are the model's own. {trust.risk_caveat(result)}".strip(),
    )
    errors = dict.fromkeys(case["error"] for case in cases if case["error"])
    failures = [Notice(f"Some cases have no new plan. {error}", "warning") for error in errors]
    return [Text(_lead(planned, cases[0])), table, *failures]


def _is_stricter(late: CostedPlan, planned: CostedPlan) -> bool:
    return late["deaths"] < planned["deaths"] and late["restriction"] > planned["restriction"]


def _lead(planned: CostedPlan, case: StressCase) -> str:
    held, replanned = case["held"], case["replanned"]
    kept = (
        f"Your plan expects {roughly(planned['deaths'])} deaths. If the virus spreads {case['size']:.0%} more easily "
        f"and the plan stays as it is, that becomes {roughly(held['deaths'])}."
    )
    if not replanned:
        return kept
    return (
        f"{kept} Planning again would give {roughly(replanned['deaths'])}, with {1 - replanned['restriction']:.0%} "
        f"open on average against {1 - planned['restriction']:.0%}."
    )


def _row(case: StressCase) -> list[Cell]:
    size, replanned = case["size"], case["replanned"]
    names = {
        "transmissibility": f"{size:.0%} more transmissible",
        "compliance": f"Only {size:.0%} comply",
        "delay": f"Starts {size // 7:.0f} week{'s' * (size > 7)} late",
    }
    again = [*_outcome(replanned), f"{1 - replanned['restriction']:.0%}"] if replanned else ["No plan found", "", ""]
    return [names[case["kind"]], *_outcome(case["held"]), *again]


def _outcome(figures: CostedPlan) -> list[Cell]:
    low, high = map(words.people, figures["deaths_range"])
    unbroken = f"({words.span(low, high)})".replace(" ", "\N{NO-BREAK SPACE}")
    return [f"{words.people(figures['deaths'])} {unbroken}", words.chance(figures["overflow_risk"])]
