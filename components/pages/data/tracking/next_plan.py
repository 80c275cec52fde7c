"""The link from a tracked dataset to its plan. It holds the settings of the last plan, so that nothing is hidden."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from components.elements.blocks import Link, Notice
from components.links import LONGEST_QUERY, write_query
from components.pages.data.view import PLAN_ROUTE
from model.core import words
from model.core.settings import control_of
from model.outbreak.observations.targets import DAYS
from model.outbreak.scenario import OutbreakScenario

OF_ONE_PLAN = ("version", "model", "name", "dataset", "date", "set_aside")


@dataclass(frozen=True)
class Carried:
    """The `fields` that are not at their defaults, from the plan for `date`. With `moves_on`, next week's are in."""

    fields: dict[str, Any] = field(default_factory=dict)
    date: datetime.date | None = None
    moves_on: bool = False


def carried(last: Any, until: str) -> Carried:
    """For a dataset that runs to `until`. `last` is what `data_plans.js` kept: a `scenario`, `date` and `next_week`."""
    try:
        date = datetime.date.fromisoformat(last["date"])
        fields, later = {**last["scenario"]}, {**(last.get("next_week") or {})}
        # To the nearest week, since a weekly download may come a day early.
        weeks = round((datetime.date.fromisoformat(until) - date).days / DAYS)
        if later.get("weeks_at_level") is not None:
            later["weeks_at_level"] += weeks - 1
    except (TypeError, KeyError, ValueError):
        return Carried()
    moves_on = weeks >= 1 and bool(later)
    usual = OutbreakScenario.parse({"dataset": "track-"}).to_dict()
    fields |= later if moves_on else {}
    changed = {key: it for key, it in fields.items() if key not in OF_ONE_PLAN and it != usual.get(key)}
    return Carried(changed, date, moves_on)


def address(dataset_id: str, fields: Mapping[str, Any]) -> str:
    """Below the site's root."""
    query = write_query({"dataset": dataset_id, **fields})
    return PLAN_ROUTE + ("?" if len(query) <= LONGEST_QUERY else "#") + query


def sentence(kept: Carried) -> str:
    """Empty if nothing is carried over."""
    if not (kept.fields and kept.date):
        return ""
    settings = list(filter(None, (_in_words(key, value) for key, value in kept.fields.items())))
    listed = f": {words.listed(settings)}" * bool(settings)
    moves = " The new plan starts where that one left off." * kept.moves_on
    return f"Settings are carried over from your plan of {words.day(kept.date, year=True)}{listed}.{moves}"


def notices(dataset_id: str, kept: Carried) -> list[Notice]:
    text = sentence(kept)
    return [Notice(text, link=Link("Plan from the defaults", address(dataset_id, {})))] if text else []


def _in_words(key: str, value: Any) -> str:
    declared = OutbreakScenario.model_fields.get(key)
    if not (control := declared and control_of(declared)):
        return ""
    label = control.label[0].lower() + control.label[1:] if control.label[1].islower() else control.label
    if isinstance(value, bool) or not isinstance(value, int | float):
        return label
    return f"{label} ({100 * value:.6g}%)" if control.percent else f"{label} ({value:,.12g})"
