"""Money, measures and signals in the words that the first page uses throughout."""

import datetime
import re
from collections.abc import Iterable

from components.elements.form_words import FormWords
from model.core import words
from model.core.mentions import reworded
from model.countries.lookup import find_country
from model.data.dataset_file.keys import keys_of
from model.data.dataset_file.tables import Table
from model.outbreak.datasets.file import TrackingFile
from model.outbreak.diseases.catalogue import CATALOGUE
from model.outbreak.observations.targets import A_WEEK_OF
from model.outbreak.orders.catalogue import LABELS, ORDERS, mildest, strictest
from model.outbreak.results import Level, Opening, OrdersGiven, OutbreakResult
from model.outbreak.scenario import OutbreakScenario

SETTINGS = {"school": "schools", "work": "workplaces", "other": "other places"}
SIZES = {"million": "m", "billion": "bn", "trillion": "tn"}
RIVALS = {
    "as_now": "carrying on as now",
    "none": "lifting everything",
    "alert": "the best rule",
    "fixed": "the best fixed plan",
}
SUBJECTS = {"hospital": "hospitals", "admissions": "admissions", "cases": "cases", "deaths": "deaths"}
POLICIES = {
    "alert": "The best rule",
    "fixed": "The best fixed plan",
    "own_alert": "Your rule",
    "steps": "Your plan",
    "none": "Lifting everything",
}
KEYS = {key.path: key for kind in (Table, TrackingFile) for key in keys_of(kind)}
WITH_ARTICLE = re.compile(r"^United|Republic|Islands$|^(Netherlands|Philippines|Bahamas|Gambia|Maldives|Seychelles)$")


def with_dataset_labels(text: str) -> str:
    return reworded(text, lambda name, value, column: f"“{KEYS[name].label}”" if name in KEYS else None)


in_page_words = FormWords([OutbreakScenario], with_dataset_labels).message


def dollars(amount: float) -> str:
    """Such as "$270bn"."""
    figure, _, size = words.people(abs(amount)).partition(" ")
    return f"{'−' * (amount <= -0.5)}${figure}{SIZES.get(size, '')}"


def of_gdp(amount: float, gdp: float) -> str:
    return words.percent(round(amount / gdp, 5)).replace("-", "−")


def money_unit(largest: float) -> tuple[float, str]:
    """The size and name of the unit in which to draw amounts up to `largest`."""
    return (1e9, "billion US dollars") if largest >= 2e9 else (1e6, "million US dollars")


def weeks(count: float) -> str:
    number = words.about(round(count, 1))
    return f"{number} week{'s' * (number != '1')}"


def shares(opening: Opening) -> list[float]:
    return [opening["school"], opening["work"], opening["other"]]


def horizon(result: OutbreakResult) -> str:
    return f"{result.scenario['horizon_weeks']} week{'s' * (result.scenario['horizon_weeks'] > 1)}"


def named(orders: Iterable[str]) -> str:
    """Such as "some sectors closed, gatherings of 10"."""
    return ", ".join(LABELS[name].lower() for name in strictest(orders))


def measures(level: Level) -> str:
    """Its orders, or such as "workplaces 60% open, other places 50%". What is wholly open goes unsaid."""
    if "orders" in level:
        return named(level["orders"]) or "no orders"
    cut = [f"{name} {share:.0%}" for name, share in zip(SETTINGS.values(), shares(level), strict=True) if share < 1]
    return ", ".join([f"{cut[0]} open", *cut[1:]]) if cut else "everything open"


def given(orders: OrdersGiven) -> str:
    regional = named(orders["regional_orders"])
    return "; ".join(filter(None, [named(orders["orders"]), regional and f"in some regions, {regional}"])) or "none"


def changes(today: OrdersGiven, level: Level) -> str:
    """Such as "close some sectors, and limit gatherings to 10", with what it lifts. Empty if no order changes."""
    if "orders" not in level:
        return ""
    orders, in_force = level["orders"], [*today["orders"], *today["regional_orders"]]
    if in_force and not orders:
        return "lift every order"
    deeds = [ORDERS[it].given for it in strictest(orders) if it not in today["orders"]]
    deeds += [ORDERS[it].lifted for it in mildest(it for it in ORDERS if it in in_force and it not in orders)]
    return ", and ".join(filter(None, [", ".join(deeds[:-1]), *deeds[-1:]]))


def signal_of(result: OutbreakResult) -> str:
    return A_WEEK_OF[result.details["signal"]["target"]]


def first_day(result: OutbreakResult, week: int, *, year: bool = False) -> str:
    """When week `week` of the plan begins, counting from 0."""
    return words.day(datetime.date.fromisoformat(result.details["date"]) + datetime.timedelta(7 * week + 1), year=year)


def disease(result: OutbreakResult) -> str:
    return f"A disease like {CATALOGUE[result.scenario['pathogen']].phrase}"


def country(result: OutbreakResult) -> str:
    name = find_country(result.scenario["country"]).name
    return f"the {name}" if WITH_ARTICLE.search(name) else name


def is_ordinary(result: OutbreakResult) -> bool:
    """Whether the advice is an ordinary season's, with everything open."""
    levels = result.summary["level_now"], result.details["in_force"]["level"]
    is_open = levels == (1, 1) and min(shares(result.scenario["levels"][0])) == 1
    is_advice = result.scenario["policy"] == "alert" and result.summary["risk_limit_met"]
    return result.details["settled"] and is_advice and is_open


def has_no_ladder(result: OutbreakResult) -> bool:
    never_tightens = is_ordinary(result) and not any(result.details["rule"]["people"])
    return never_tightens or bool(result.note("closures_untested"))
