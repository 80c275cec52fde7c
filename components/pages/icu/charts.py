"""The Intensive care page's main charts."""

from collections.abc import Sequence
from typing import Any, Literal

from components.elements import palette
from components.elements.blocks import Block, Chart, Guide, Line, Notice, Table
from components.pages.icu.strategies import name_of
from model.core import words
from model.core.settings import Settings, setting
from model.icu.results import DescribedPlan, IcuResult, OtherStrategy, PlanSeries, Summary, scenario_of

BASELINE_STYLES: tuple[Literal["dotted", "dashed"], ...] = ("dotted", "dashed")
LIMIT = Guide("Limit", 1)
TALLEST_LOAD = 2.0  # Overlays can be ten times the limit, and would flatten the plan.
COSTS: dict[Literal["cost_lives", "cost_economy", "cost_social"], tuple[str, str]] = {
    "cost_lives": ("Lives", palette.RESULT),
    "cost_economy": ("Economy", palette.SCENARIOS[3]),
    "cost_social": ("Social life", palette.SCENARIOS[5]),
}


class Display(Settings):
    show: Literal["best", "other"] = setting(
        "best", label="Show in full", choices={"best": "The best plan", "other": "The other strategy"}
    )
    no_action: bool = setting(True, label="Add no action")
    on_off: bool = setting(False, label="Add on-off lockdowns")


def overview(result: IcuResult, display: Display, _: dict[str, Any]) -> list[Block]:
    details, days = result.details, result.series["day"]
    plans: dict[str, DescribedPlan] = {
        f"{name_of(result.summary)} (best)": {"summary": result.summary, "series": result.series}
    }
    if other := details["other"]:
        plans[f"{name_of(other['summary'])} (dearer)"] = other
    baselines = {"No action": details["baselines"]["no_action"], "On-off lockdowns": details["baselines"]["on_off"]}
    shown, *rest = reversed(plans) if display.show == "other" else plans

    def lines(key: Literal["lockdown", "icu_load"]) -> list[Line]:
        drawn = [Line(name=shown, y=plans[shown]["series"][key])]
        drawn += [Line(name=it, y=plans[it]["series"][key], colour=palette.ALTERNATIVE, style="dashed") for it in rest]
        overlays = zip(baselines.items(), (display.no_action, display.on_off), BASELINE_STYLES, strict=True)
        return drawn + [
            Line(name=name, y=baseline["series"][key], colour=palette.BASELINE, style=style)
            for (name, baseline), is_on, style in overlays
            if is_on
        ]

    blocks: list[Block] = [
        lockdown_chart(days, lines("lockdown"), _holding_caption(details["holding_lockdown"], result)),
        load_chart(days, lines("icu_load"), f"The limit is {words.people(details['limit_beds'])} patients."),
        _infections(days, shown, plans[shown]["series"]),
        _costs(days, shown, plans[shown]["series"]),
        _side_by_side(plans | baselines, other),
    ]
    if display.show == "other" and not other:
        blocks.append(Notice("No plan of the other strategy was found, so the charts show the best plan."))
    return blocks


def lockdown_chart(days: Sequence[int], lines: Sequence[Line], caption: str = "") -> Chart:
    unit = "Share of normal activity that is stopped"
    return Chart(title="Lockdown level", unit=unit, x=days, x_title="Day", lines=lines, percent=True, caption=caption)


def load_chart(days: Sequence[int], lines: Sequence[Line], caption: str = "") -> Chart:
    is_cut = max(value or 0 for line in lines for value in line.y) > TALLEST_LOAD
    return Chart(
        title="Load on intensive care",
        unit="100% is the limit",
        x=days,
        x_title="Day",
        lines=lines,
        percent=True,
        levels=[LIMIT],
        y_max=TALLEST_LOAD if is_cut else 1.15 * max(1, *(value or 0 for line in lines for value in line.y)),
        caption=caption + " Grey lines that leave the chart go on in the table." * is_cut,
    )


def _holding_caption(level: float, result: IcuResult) -> str:
    if level < 0.005:
        return "This disease dies out with no lockdown."
    if level > scenario_of(result).max_lockdown - 1e-6:
        return "Even the strictest lockdown cannot stop a new outbreak from growing."
    return f"At {level:.0%}, a new outbreak neither grows nor shrinks."


def _infections(days: Sequence[int], name: str, series: PlanSeries) -> Chart:
    lines = [
        Line(name="Under 60", y=series["infected_young"], colour=palette.AGES[1]),
        Line(name="60 and over", y=series["infected_old"], colour=palette.AGES[-1]),
    ]
    return Chart(
        title="Infections by age",
        unit="People infectious",
        x=days,
        x_title="Day",
        lines=lines,
        caption=f"Plan: {name}.",
    )


def _costs(days: Sequence[int], name: str, series: PlanSeries) -> Chart:
    lines = [Line(name=label, y=series[key], colour=colour) for key, (label, colour) in COSTS.items()]
    unit = "Each day's cost, by your weights"
    return Chart(title="The three costs", unit=unit, x=days, x_title="Day", lines=lines, caption=f"Plan: {name}.")


OUTCOME_COLUMNS = ("Output lost (%)", "Deaths", "Days at capacity")


def outcome_cells(summary: Summary) -> list[Any]:
    deaths = round(words.significant(summary["deaths"], 2))
    return [round(100 * summary["output_lost"], 1), deaths, summary["days_at_capacity"]]


def _side_by_side(plans: dict[str, DescribedPlan], other: OtherStrategy | None) -> Table:
    caption = "A plan that breaks the limit is ruled out, so it has no total cost."
    if other and not other["is_local_optimum"]:
        caption += " The dearer strategy has no best plan at your weights, so this is its plan where the answer flips."
    return Table(
        title="The plans side by side",
        columns=["Plan", *OUTCOME_COLUMNS, "Peak load (%)", "Infected (%)", "Total cost"],
        rows=[_row(name, plan["summary"]) for name, plan in plans.items()],
        caption=caption,
    )


def _row(name: str, summary: Summary) -> list[Any]:
    shares = round(100 * summary["peak_load"]), round(100 * summary["infected_share"], 1)
    if not summary["strategy"]:
        return [f"{name} (over the limit)", *outcome_cells(summary), *shares, None]
    return [name, *outcome_cells(summary), *shares, words.significant(summary["cost"], 3)]
