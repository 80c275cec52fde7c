"""The advice in a few sentences: what to order this week, what would do as well, and when to tighten."""

from itertools import pairwise

from components.pages.outbreak import ladder, wording
from model.core import words
from model.outbreak.results import AlertRule, Level, OutbreakResult

LEADS = {"alert": "", "fixed": "The best fixed plan: ", "own_alert": "By your rule, ", "steps": "By your plan, "}


def headline(result: OutbreakResult) -> str:
    policy, horizon = result.scenario["policy"], wording.horizon(result)
    if result.note("closures_untested"):
        deaths = words.span(*map(words.people, result.interval("deaths") or [result.summary["deaths"]] * 2))
        return f"If nothing changes, expect {deaths} deaths in {horizon}. No closures are advised for this disease."
    if wording.is_ordinary(result) and not result.scenario["vaccine"]:
        return f"An ordinary season. No restrictions are called for. {result.details['season']['sentence']}"
    if policy == "none":
        risk = words.chance(result.summary["overflow_risk"])
        deaths = f"about {words.people(result.summary['deaths'])} deaths in {horizon}"
        overflow = "" if result.note("over_limit") else f" The chance of overflow is {risk}."
        return f"{_unmet_limit(result)}With no restrictions, expect {deaths}.{overflow}"
    rule, lead = result.details.get("rule"), LEADS[policy]
    if result.note("limit_not_met"):
        lead = "To come closest, "
    move = lead + _move(result, rule["levels"][result.summary["level_now"] - 1] if rule else result.details["steps"][0])
    said = [move[0].upper() + move[1:], _ties(result), _trigger(result, rule) if rule else _later_phases(result)]
    return _unmet_limit(result) + " ".join(filter(None, said))


def _move(result: OutbreakResult, level: Level) -> str:
    today, number = result.details["in_force"], result.summary["level_now"]
    near = "about " * (result.scenario["policy"] == "steps")
    changes = wording.changes(today, level)
    if number == today["level"]:
        return f"stay at {near}level {number}{f', but {changes}' if changes else f': {wording.measures(level)}'}."
    origin = "" if today["source"] == "assumed" else f" from level {today['level']}"
    return f"move{origin} to {near}level {number}: {changes or wording.measures(level)}."


def _ties(result: OutbreakResult) -> str:
    others = [str(it) for it in result.details["tied_levels"] if it != result.summary["level_now"]]
    return f"Level{'s' * (len(others) > 1)} {words.listed(others)} would cost about the same." if others else ""


def _unmet_limit(result: OutbreakResult) -> str:
    limit = words.percent(result.scenario["max_overflow_risk"] or 0)
    if result.note("limit_not_met"):
        kind = "rule" if "rule" in result.details else "fixed plan"
        return f"No {kind} keeps the chance of overflow within {limit}. "
    if result.note("over_limit"):
        risk = words.chance(result.summary["overflow_risk"])
        return f"The chance of overflow is {risk}, over your limit of {limit}. "
    return ""


def _trigger(result: OutbreakResult, rule: AlertRule) -> str:
    """Where last week's count lies across the threshold, the figure that the rule reads is given beside it."""
    low, high = [0, *rule["people"], None][result.summary["level_now"] - 1 :][:2]
    last, heading = result.details["signal"]["last_week"], ladder.heading_for(result, rule)
    if low is None or heading < low:
        return "The counts allow less, but come down one level at a time, every two weeks."
    if not (threshold := high or low):
        return _holds(result)
    subject = wording.SUBJECTS[result.details["signal"]["target"]]
    verb, side = ("Tighten", "above") if high else ("Ease", "below")
    if not rule["look_ahead_weeks"]:
        return f"{verb} {side} {words.people(threshold)} {wording.signal_of(result)}."
    is_across = last >= threshold if high else last < threshold
    now = f" (now {words.people(last)}, heading for {words.people(heading)})" * is_across
    weekly = " a week" * (result.details["signal"]["target"] != "hospital")
    return f"{verb} if {subject} are heading {side} {words.people(threshold)}{weekly}{now}."


def _later_phases(result: OutbreakResult) -> str:
    steps = result.details["steps"]
    changes = [
        ("a smaller change" if step["level"] == before["level"] else f"level {step['level']}")
        + f" from {wording.first_day(result, step['from_week'])}"
        for before, step in pairwise(steps[:3])
    ]
    return f"Then {words.listed(changes + ['further steps'] * (len(steps) > 3))}." if changes else _holds(result)


def _holds(result: OutbreakResult) -> str:
    return f"That holds for {'the whole ' * (result.scenario['horizon_weeks'] > 1)}{wording.horizon(result)}."
