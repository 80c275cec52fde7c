"""The plan as dated steps in words, and the rules that make it one that can be announced."""

import datetime
from dataclasses import replace
from typing import Any

from components.elements.blocks import Action, Block, Choices, Notice, Table, Text
from components.elements.phrases import against, relative
from components.pages.mobility.charts import openings
from model.core import words
from model.core.settings import Settings
from model.mobility.results import MobilityResult, RoadmapStep, scenario_of
from model.mobility.scenario import QUARTERS, SETTING_WORDS, SETTINGS

MANY_STEPS = 20
CHOICES: dict[str, dict[str, Any]] = {
    "hold_days": {"Change any day": None, "Weekly": 7, "Every 2 weeks": 14, "Every 4 weeks": 28},
    "levels": {"Any level": None, "In tenths": [tenth / 10 for tenth in range(1, 11)], "In quarters": list(QUARTERS)},
    "max_overflow_risk": {
        "No limit on overflow risk": None,
        "At most 10%": 0.1,
        "At most 5%": 0.05,
        "At most 1%": 0.01,
    },
}


def render(result: MobilityResult, _: Settings, __: dict[str, Any]) -> list[Block]:
    if scenario_of(result).method == "manual":
        return [_table(result), Action(label="Go back to the best plan", scenario={"method": "whole", "steps": []})]
    rules = [_choices(result, field) for field in CHOICES]
    if "roadmap" not in result.details:
        return [
            Text(
                "This plan changes a little every day, which no government could announce. Choose how often it may "
                "change and which levels it may use, to get a dated roadmap and what its simplicity costs."
            ),
            *rules,
            replace(openings(result, None), wide=True),
        ]
    is_long = len(result.details["roadmap"]) > MANY_STEPS
    return [
        Text(_price(result)),
        *rules,
        *([Notice("That is a lot of steps to announce. Let the plan change less often.")] if is_long else []),
        _table(result),
        replace(
            openings(result, result.details["daily"]),
            title="The steps beside the best daily plan",
            wide=True,
        ),
    ]


def _choices(result: MobilityResult, field: str) -> Choices:
    options = CHOICES[field]
    return Choices(
        [Action(label=label, scenario={"method": "whole", field: value}) for label, value in options.items()],
        chosen=next((label for label, value in options.items() if value == result.scenario[field]), ""),
    )


def _price(result: MobilityResult) -> str:
    count, daily = len(result.details["roadmap"]), result.details["daily"]["summary"]
    price, longer = result.summary["price_of_simplicity"], result.details["price_with_next_month"]
    deaths = against(result.summary["deaths"], daily["deaths"], "it").removesuffix(" than it")
    deaths = "about as many deaths" if deaths.startswith("The same") else f"about {deaths} deaths"
    text = (
        f"In {count} {'step' if count == 1 else 'steps'}, this plan costs {relative(price, 'the best plan')} that may "
        f"change daily, counting deaths and closures by your weights. It has {deaths}."
    )
    if result.summary.get("risk_limit_met") is False and result.summary["overflow_risk"] > daily["overflow_risk"]:
        text += f" Its risk of overflow is above that plan's, {words.chance(daily['overflow_risk'])} in the model."
    elif abs(longer - price) > 0.01:
        text += f" With the month after the plan counted too, it costs {relative(longer, 'that plan')}."
    return (
        f"{text} Its total cost is {result.summary['cost']:,.0f}. The search also counts the epidemic that a plan "
        f"leaves behind, and by that measure it costs {result.summary['planning_cost']:,.0f}."
    )


def _table(result: MobilityResult) -> Table:
    steps = result.details["roadmap"]
    return Table(
        title="Roadmap",
        columns=["From", "For", "What happens"],
        rows=[
            [words.day(step["from"], year=before is None), _duration(step), _in_words(before, step)]
            for before, step in zip([None, *steps], steps, strict=False)
        ],
        caption=f"100% open is normal times. The plan ends on {words.day(steps[-1]['until'], year=True)}.",
    )


def _duration(step: RoadmapStep) -> str:
    days = (datetime.date.fromisoformat(step["until"]) - datetime.date.fromisoformat(step["from"])).days + 1
    count, unit = (days // 7, "week") if days % 7 == 0 else (days, "day")
    return f"{count} {unit}{'s' * (count != 1)}"


def _in_words(before: RoadmapStep | None, step: RoadmapStep) -> str:
    parts = []
    for name in SETTINGS:
        now = round(100 * step[name])
        if before is None:
            parts.append(f"{SETTING_WORDS[name]} are {'fully' if now == 100 else f'{now}%'} open")
        elif now != (then := round(100 * before[name])):
            move = "open fully" if now == 100 else f"{'reopen' if now > then else 'cut back'} to {now}%"
            parts.append(f"{SETTING_WORDS[name]} {move}")
    return f"{words.listed(parts).capitalize()}." if parts else "Nothing changes by as much as a point."
