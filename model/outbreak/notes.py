"""What a user should know about one result, in plain words. The gravest comes first."""

from collections.abc import Iterator

import numpy as np

from model.core import words
from model.core.notes import RANGES, Note, info, warning
from model.outbreak.defaults import spare_beds
from model.outbreak.diseases.description import SPREADS
from model.outbreak.observations.targets import HOSPITAL, LABELS, TARGETS
from model.outbreak.planning.outcomes import Projection
from model.outbreak.planning.planner import Planner
from model.outbreak.results import Details, Summary
from model.outbreak.starts.start import Start

ASSOCIATION = (
    "What orders do is estimated from association, not from experiment: their direction is sure, but not their size. "
    "Lost output may be 0.6 to 1.4 times what is shown."
)
NOT_A_FORECAST = (
    "This rests on assumptions about a disease that has not been seen. It is not a forecast. Once there are a few "
    "weeks of counts, track them instead, and say that they are a first wave."
)
COVERED = (
    "Ranges cover doubt about today's epidemic and about what orders do, and future drift in transmission and severity "
    "as large as that of 2020 and 2021. They leave out errors in the model itself and in the costs."
)
SEASONS_COVERED = (
    "Ranges cover doubt about today's epidemic, and how much ordinary seasons have differed. They leave out a new "
    "variant, and errors in the model itself and in the costs."
)
TODAY_COVERED = (
    "Ranges cover doubt about today's outbreak, and passing changes in transmission. They leave out any lasting "
    "change, such as a response or a new season brings, and errors in the model itself."
)
NOTHING_COVERED = "Every figure is taken as exact, so there are no ranges. A real epidemic would differ widely."
RESURGENT_R, HELD_BACK = 1.1, 0.8
WORTH_SAYING = 8  # weeks


def notes_on(planner: Planner, ours: Projection, details: Details) -> Iterator[Note]:
    summary = ours.summary
    yield from _untested(planner)
    yield from _risk(planner, ours, details)
    yield from (note for note in planner.start.notes if note["level"] == "warning")
    if details["kind"] == "new":
        yield warning("not_a_forecast", NOT_A_FORECAST)
    yield from _unused(planner)
    if planner.may_close:
        yield from _in_force(planner, details)
        yield from _rivals(planner, summary, details)
    if not details["settled"]:
        yield from _after_the_horizon(summary, details)
    yield from _what_was_measured(planner, summary)
    yield from _filled_in(planner)
    yield from (note for note in planner.start.notes if note["level"] == "info" and note["code"] != "borrowed")
    if "scorecard" in details and details["scorecard"]["verdict"] == "good":
        yield info("scorecard", details["scorecard"]["sentence"])
    yield info(RANGES, _covered(planner.start))
    if planner.may_close:
        yield info("association", ASSOCIATION)
    if planner.may_close and planner.prices.hurdle:
        hurdle = words.percent(planner.prices.hurdle)
        yield info("hurdle", f"Unless beds need them, orders for a seasonal disease must gain {hurdle} of GDP.")
    years = details["figures"]["years_a_death"]
    yield info("life_years", f"A death counts as {years:.0f} years of life on average, which ignores prior illness.")


def _covered(start: Start) -> str:
    if start.is_certain:
        return NOTHING_COVERED
    if start.standing["settled"]:
        return SEASONS_COVERED
    return COVERED if start.ensemble.parameters.disease.assumed.lasting_drift else TODAY_COVERED


def _untested(planner: Planner) -> Iterator[Note]:
    if (spread := planner.start.standing["disease"]["spread"]) == "respiratory":
        return
    untested = f"Closures were never tested on a disease that spreads {SPREADS[spread].lower()}"
    if planner.may_close:
        yield warning("closures_assumed", f"{untested}. Here they are assumed to work as they did on COVID-19.")
    else:
        yield warning(
            "closures_untested",
            f"{untested}, so none are advised. The figures are for an outbreak that nothing further is done about. To "
            "find alert levels all the same, set `assume_closures_work = true`.",
        )


def _risk(planner: Planner, ours: Projection, details: Details) -> Iterator[Note]:
    limit, policy, summary = planner.scenario.max_overflow_risk, planner.scenario.policy, ours.summary
    if limit is None or summary["risk_limit_met"]:
        return
    kind = "rule" if policy in ("alert", "own_alert") else "plan"
    risk, allowed = words.chance(summary["overflow_risk"]), words.percent(limit)
    if policy not in ("alert", "fixed"):
        yield warning("over_limit", f"This {kind} breaks your limit of {allowed}: its chance of overflow is {risk}.")
    elif details["choosing"]["overflow_risk"] <= limit:
        yield warning(
            "near_limit",
            f"This {kind} kept within your limit of {allowed} in the futures that chose it, but its chance of overflow "
            f"is {summary['overflow_risk']:.1%} in fresh ones. Take it as on the limit.",
        )
    else:
        yield warning(
            "limit_not_met",
            f"No {kind} keeps the chance of overflow within {allowed}. This is the cheapest of the safest, and its "
            f"chance is {risk}. More beds, more compliance or stricter levels would lower it.",
        )
        overflowed = np.logical_or.accumulate(ours.weeks[HOSPITAL] > np.array(planner.beds)[:, None])
        if (kept := int((overflowed.mean(axis=1) <= limit).sum())) >= WORTH_SAYING:
            yield info(
                "limit_outlived",
                f"The limit holds for the first {kept} weeks. The horizon of {len(planner.beds)} puts it out of "
                "reach, since each further week adds risk.",
            )


def _in_force(planner: Planner, details: Details) -> Iterator[Note]:
    today, remedy = details["in_force"], "If not, set `level_in_force`, since the advice starts from it."
    if today["source"] == "inferred":
        yield warning("in_force", f"Going by how open places are, level {today['level']} is in force. {remedy}")
    elif today["source"] == "assumed" and details["kind"] == "tracked":
        yield info("in_force", f"No orders are taken to be in force. {remedy.replace('If not', 'If some are')}")
    if planner.scenario.policy == "alert" and planner.decision.is_held_up:
        yield warning(
            "held_up",
            "A milder level would cost less here. But with more beds or a looser limit it would not be the best, and "
            "having less room is no reason to ease.",
        )


def _unused(planner: Planner) -> Iterator[Note]:
    scenario = planner.scenario
    # A result on a tracked dataset names its country, and may be run again as it is.
    is_own_country = scenario.country == planner.start.country.code and "country" not in scenario.set_aside
    names = [it for it in scenario.unused() if it != "country" or not is_own_country]
    if labels := words.listed([f"`{name}`" for name in names]):
        yield info("unused_settings", f"Set but not used, since this kind of scenario has no place for it: {labels}.")
    dated = (
        *scenario.steps * (scenario.policy == "steps"),
        *(scenario.capacity if isinstance(scenario.capacity, tuple) else ()),
    )
    if late := [str(it.from_week) for it in dated if it.from_week >= scenario.horizon_weeks]:
        yield info(
            "unused_settings", f"The plan ends before week {words.listed(late)}, so what is set from then is not used."
        )


def _rivals(planner: Planner, summary: Summary, details: Details) -> Iterator[Note]:
    if "close_call" in details:
        other = details["close_call"]["summary"]
        theirs, ours = words.people(other["deaths"]), words.people(summary["deaths"])
        yield warning(
            "close_call",
            f"It is a close call. A quite different rule costs about the same, with about {theirs} deaths against "
            f"{ours}, and {'more' if other['deaths'] < summary['deaths'] else 'less'} closing.",
        )
    fixed = details["baselines"]["fixed"]["summary"]
    is_as_safe = fixed["risk_limit_met"] or fixed["overflow_risk"] <= summary["overflow_risk"]
    if planner.scenario.policy == "alert" and is_as_safe and fixed["cost"] < 0.99 * summary["cost"]:
        saving = words.percent(1 - fixed["cost"] / summary["cost"])
        yield info(
            "fixed_is_cheaper",
            f"Here the best fixed plan costs {saving} less than any rule. Unlike a rule it can use the calendar, such "
            "as the date of a vaccine or the end of the horizon.",
        )


def _after_the_horizon(summary: Summary, details: Details) -> Iterator[Note]:
    unrestricted, susceptible = details["baselines"]["none"]["summary"], words.percent(summary["susceptible"])
    if details["r_open_at_end"] > RESURGENT_R and summary["deaths"] < HELD_BACK * unrestricted["deaths"]:
        yield (warning if details["kind"] == "new" else info)(
            "only_delayed",
            f"At the end {susceptible} of people are still susceptible, and R would be about "
            f"{details['r_open_at_end']:.1f} if everything opened. Unless more protection or a treatment "
            "comes, many of the deaths that this plan avoids are only pushed past the horizon.",
        )
    else:
        yield info("susceptible", f"At the end {susceptible} of people are still susceptible.")


def _what_was_measured(planner: Planner, summary: Summary) -> Iterator[Note]:
    start = planner.start
    if start.past is None:
        return
    if planner.scenario.date and planner.scenario.date != start.ensemble.date:
        yield info(
            "earlier_week",
            f"The data is used up to {words.day(start.ensemble.date, year=True)}, when its last week ended.",
        )
    # These bear on what closures would do, which an ordinary season with no restrictions does not rest on.
    doubt = info if start.standing["settled"] and summary["level_now"] == 1 else warning
    if start.signal != "hospital":
        yield doubt(
            "no_hospital_counts",
            f"People in hospital were not recorded, so they are inferred from {LABELS[start.signal].lower()}"
            f"{', which rules watch' * planner.may_close}. The chance of overflow rests "
            "on assumed rates of admission and lengths of stay.",
        )
    if np.isnan(start.past.counts[:, TARGETS.index("deaths")]).all():
        yield doubt(
            "no_death_counts", "Deaths were not recorded, so their number and their cost rest on assumed rates."
        )
    if planner.may_close and not start.has_mobility:
        school, work, other = map(words.percent, planner.situation.in_force.contacts)
        yield doubt(
            "no_mobility",
            f"Mobility was not recorded lately, so schools are taken to be {school} open today, workplaces {work} and "
            f"other places {other}. If they are less open than that, every level will do less than is shown.",
        )


def _filled_in(planner: Planner) -> Iterator[Note]:
    """Each figure that is not the country's own, unless the user has replaced it."""
    country = planner.start.country
    in_use = {
        "beds": spare_beds(country) in planner.beds,
        "gdp": planner.prices.gdp_per_head in (country.gdp_per_head, country.gdp_per_head_2019),
        "life_expectancy": planner.prices.longevity == 1,
    }
    yield from (info("borrowed", text) for figure, text in country.filled_in.items() if in_use.get(figure, True))
