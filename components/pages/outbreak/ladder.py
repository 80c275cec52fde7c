"""A rule's alert levels, or a plan's phases, as a table that a ministry could publish."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from components.elements import palette
from components.elements.blocks import DEFAULT, Action, Cell, Table
from components.elements.phrases import relative
from components.pages.outbreak import wording
from model.core import words
from model.outbreak.behaviour.levels import AS_ORDERS, AS_SHARES, schools_first
from model.outbreak.planning.outcomes import named
from model.outbreak.planning.policies import carried_on
from model.outbreak.results import AlertRule, Level, LevelOption, Opening, OrdersFrom, OutbreakResult, Phase
from model.outbreak.scenario import OutbreakScenario

OPEN_COLUMNS = [f"{name.capitalize()} open" for name in wording.SETTINGS.values()]
FEWEST_FOR_A_TREND = 2  # people
MOVING = "Go up at once, and down one level every two weeks."
USE_ORDERS = Action(label="Use named orders in place of these shares", scenario={"levels": DEFAULT})
INSIST = Action(label="Assume that closures work", scenario={"assume_closures_work": True})

Span = tuple[float, float | None]  # the counts from and below which a level applies; None has no end


def spans(rule: AlertRule) -> list[Span | None]:
    """For each level, the counts at which it applies, or None if it is never used."""
    starts = [0, *rule["people"]]
    return [
        None if low is None or high == 0 else (low, high) for low, high in zip(starts, [*starts[1:], None], strict=True)
    ]


def rule_table(result: OutbreakResult, rule: AlertRule, title: str, now: int | None = None, caption: str = "") -> Table:
    rows: list[list[Cell]] = [
        [f"Level {number}", added, _span(span)]
        for number, (added, span) in enumerate(zip(_additions(rule["levels"]), spans(rule), strict=True), start=1)
    ]
    return Table(
        title=title,
        columns=["Alert level", "Orders", _counted(result, rule)],
        rows=rows,
        caption=caption or f"{trend(result, rule)} {MOVING * reacts(rule)}".strip(),
        swatches=palette.LEVELS,
        current=None if now is None else now - 1,
    )


def with_costs(result: OutbreakResult, table: Table) -> Table:
    """With what each level would cost, were it chosen this week and the best rule followed from there."""
    options = {option["level"]: option for option in result.details["level_options"]}
    costs = [_cost(result, options, number) for number in range(1, len(table.rows) + 1)]
    rows = [[*row, cost] for row, cost in zip(table.rows, costs, strict=True)]
    return replace(table, columns=[*table.columns, "Cost, if chosen now"], rows=rows)


def _cost(result: OutbreakResult, options: dict[int, LevelOption], number: int) -> str:
    advised = result.summary["level_now"]
    if not (option := options.get(number)):
        return "Too soon"
    if number == advised:
        return wording.dollars(result.summary["cost"])
    if number in result.details["tied_levels"]:
        return "About the same"
    gap = relative(option["cost"] / max(options[advised]["cost"], 1) - 1).capitalize()
    is_over = option["too_risky"] and option["overflow_risk"] > (result.scenario["max_overflow_risk"] or 0)
    return f"{gap}, overflow {words.chance(option['overflow_risk'])}" if is_over else gap


def _additions(levels: Sequence[Level]) -> list[str]:
    """What each level asks beyond the one below."""
    cells = [wording.measures(levels[0]).capitalize()]
    for below, level in pairwise(levels):
        added = wording.named(it for it in level.get("orders", ()) if it not in below.get("orders", ()))
        cells.append(f"Also {added}" if added and below.get("orders") else wording.measures(level).capitalize())
    return cells


def _counted(result: OutbreakResult, rule: AlertRule) -> str:
    return wording.signal_of(result).capitalize() + ", with the trend" * bool(rule["look_ahead_weeks"])


def in_full(result: OutbreakResult, rule: AlertRule) -> Table:
    """All that it takes to apply the rule, in numbers."""
    starts = zip([0, *rule["people"]], [0, *rule["thresholds"]], strict=True)
    return Table(
        title="The rule in full",
        columns=["Alert level", "Orders", *OPEN_COLUMNS, f"From: {wording.signal_of(result)}", "From, per 100,000"],
        rows=[
            [f"Level {number}", wording.measures(level).capitalize(), *_open_cells(level), *_start_cells(*start)]
            for number, (level, start) in enumerate(zip(rule["levels"], starts, strict=True), start=1)
        ],
        caption="Under orders, the shares are the contacts that each level is expected to leave this week. "
        f"It reads last week's count, carried on {wording.weeks(rule['look_ahead_weeks'])} at its rate of change.",
    )


def _start_cells(people: float | None, rate: float) -> list[Cell]:
    return ["Never", "Never"] if people is None else [people, rate if people else 0]


def plan_table(result: OutbreakResult, steps: Sequence[Phase], title: str) -> Table:
    is_own = result.scenario["policy"] == "steps"
    return Table(
        title=title,
        columns=["Nearest level" if is_own else "Alert level", "Orders", "From"],
        rows=[
            [
                f"Level {step['level']}",
                wording.measures(step).capitalize(),
                wording.first_day(result, step["from_week"], year=True),
            ]
            for step in steps
        ],
        caption="A fixed plan keeps to its dates, whatever the counts do.",
        swatches=[palette.LEVELS[step["level"] - 1] for step in steps],
        current=0,
    )


def really_given(result: OutbreakResult, changes: Sequence[OrdersFrom]) -> Table:
    return Table(
        title="The orders that were really given",
        columns=["Nearest level", "Orders", "From"],
        rows=[
            [
                f"Level {it['level']}",
                wording.given(it).capitalize(),
                wording.first_day(result, it["from_week"], year=True),
            ]
            for it in changes
        ],
        caption="From the Oxford COVID-19 Government Response Tracker, to the nearest week.",
        swatches=[palette.LEVELS[it["level"] - 1] for it in changes],
    )


def heading_for(result: OutbreakResult, rule: AlertRule) -> float:
    """The figure that the rule reads this week."""
    signal = result.details["signal"]
    counts = signal["week_before"], signal["last_week"]
    return carried_on(counts, rule["look_ahead_weeks"], result.details["figures"]["population"])


def reacts(rule: AlertRule) -> bool:
    return any(rule["people"])


def trend(result: OutbreakResult, rule: AlertRule) -> str:
    """How the week's trend counts, with this week's own figures."""
    if not reacts(rule):
        return "This rule holds one level throughout, whatever the counts do."
    signal, ahead = result.details["signal"], rule["look_ahead_weeks"]
    last, before = max(signal["last_week"], 1), max(signal["week_before"], 1)
    counted = f"{words.people(signal['last_week'])} {wording.signal_of(result).removesuffix(' a week')}"
    opening = f"{'Assumed last' if result.details['kind'] == 'new' else 'Last'} week: {counted}"
    if last < FEWEST_FOR_A_TREND:
        return f"{opening}. That is too few to show a trend."
    if not ahead:
        return f"{opening}. That count is read against the table as it is, whatever its trend."
    was = words.people(signal["week_before"])
    change = "as in the week before" if was == words.people(last) else f"{'up' if last > before else 'down'} from {was}"
    carried = words.people(heading_for(result, rule))
    return f"{opening}, {change}. In {wording.weeks(ahead)} that would make {carried}, which is what the table reads."


def in_brief(rule: AlertRule) -> str:
    """Such as "Level 3 at least; level 4 from 1,200, 5 from 2,000"."""
    used = [(number, span[0]) for number, span in enumerate(spans(rule), start=1) if span]
    rises = [f"{number} from {words.people(low)}" for number, low in used[1:]]
    floor = f"{used[0][0]} at least; level " * (used[0][0] > 1)
    text = f"Level {floor}{', '.join(rises)}" if rises else f"Level {used[0][0]} throughout"
    return text + "; schools first" * rule["schools_first"]


def use(rule: AlertRule, label: str = "Use") -> Action:
    own = {"thresholds": rule["thresholds"], "look_ahead_weeks": rule["look_ahead_weeks"]}
    if rule["schools_first"]:
        return Action(label=label, scenario={"policy": "own_alert", **own, "levels": rule["levels"]})
    return Action(label=label, scenario={"policy": "own_alert", **own})


def back_to_best(result: OutbreakResult) -> Action:
    """Levels that only came with a picked rule go with it."""
    levels = tuple(level.restriction for level in OutbreakScenario.parse(result.scenario).levels)
    picked = {schools_first(it): it for it in (AS_ORDERS, AS_SHARES)}
    usual = picked.get(levels)
    undone = {"levels": DEFAULT if usual == AS_ORDERS else [named(it.shares) for it in usual]} if usual else {}
    return Action(label="Back to the best rule", scenario={"policy": "alert"} | undone)


def _open_cells(opening: Opening) -> list[Cell]:
    return [f"{share:.0%}" for share in wording.shares(opening)]


def _span(span: Span | None) -> str:
    if span is None:
        return "Not used"
    (low, high), say = span, words.people
    if high is None:
        return f"{say(low)} or more" if low else "Always"
    if low == high:
        return "Only when easing"
    return f"{say(low)} to {say(high)}" if low else f"Under {say(high)}"
