"""From a scenario to its result."""

import copy
import datetime
from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from model.core.compute import map_threads
from model.core.context import STANDALONE, Context
from model.core.notes import texts
from model.core.result import Result, band, to_list
from model.outbreak.hindsight import recorded, what_happened
from model.outbreak.kinds import PANEL
from model.outbreak.notes import notes_on
from model.outbreak.observations.targets import ADMISSIONS, DEATHS, HOSPITAL
from model.outbreak.planning import kernels as row
from model.outbreak.planning.bank import Bank
from model.outbreak.planning.outcomes import Projection, describe_plan, describe_rule, named
from model.outbreak.planning.planner import Planner
from model.outbreak.planning.policies import Policy, Rule
from model.outbreak.planning.trade_off import level_options, trade_off
from model.outbreak.results import Choosing, Details, Future, OutbreakResult, PlaceFigures, Series, Today
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.settings import MOST_WEEKS, MOST_WEEKS_AT_LEVEL
from model.outbreak.starts.start import CHOOSING
from model.outbreak.starts.today import source_of

SINGLE_FUTURES = (0.2, 0.5, 0.9)  # Those shown have these ranks in deaths.


def run(scenario: OutbreakScenario, context: Context = STANDALONE) -> OutbreakResult:
    planner = Planner.of(scenario, context)
    rivals: dict[str, Policy | None] = {"as_now": planner.as_now, "none": planner.no_restrictions} | (
        _searched(planner) if planner.may_close else {}
    )
    policies = list(dict.fromkeys(filter(None, [planner.policy, *rivals.values()])))
    projections = dict(zip(policies, map_threads(partial(Projection.of, planner), policies), strict=True))
    ours = projections[planner.policy]

    details = _details(planner, ours, {key: projections[policy] for key, policy in rivals.items() if policy})
    notes = list(notes_on(planner, ours, details))
    return Result(
        scenario=_filled_in(planner),
        summary=ours.summary,
        series=_series(planner, ours),
        notes=texts(notes),
        coded_notes=notes,
        samples={} if planner.start.is_certain else {key: to_list(draws) for key, draws in ours.samples.items()},
        pairing=f"outbreak/{planner.start.label}",
        details=details,
    )


def _searched(planner: Planner) -> dict[str, Policy | None]:
    report = planner.context.report
    report("Trying alert rules", 0)
    # Side by side, so that each search's kernels run while the other is busy in Python.
    searches: tuple[Callable[[], Policy], ...] = (lambda: planner.best_rule, lambda: planner.best_plan)
    rule, plan = map_threads(lambda search: search(), searches, lambda done: report("Trying fixed plans", 0.8 * done))
    close_call = planner.close_call() if planner.scenario.policy == "alert" else None
    return {"alert": rule, "fixed": plan, "close_call": close_call}


def _filled_in(planner: Planner) -> dict[str, object]:
    """The scenario, with the defaults that only its start could give."""
    fields, today = planner.scenario.to_dict(), _today(planner)
    known: dict[str, object] = {
        "date": str(planner.start.ensemble.date) if planner.scenario.dataset else None,
        "capacity": planner.beds[0],
        "gdp_per_head": planner.prices.gdp_per_head,
        "life_expectancy": planner.start.country.life_expectancy,
    }
    if today["source"] == "recorded":
        known |= {"level_in_force": today["level"], "weeks_at_level": today["weeks"]}
        known |= {"orders_in_force": today["orders"], "regional_orders": today["regional_orders"]}
    if _kind(planner.scenario) == "tracked":
        fields["country"] = planner.start.country.code
    return fields | {key: value for key, value in known.items() if fields[key] is None}


def _series(planner: Planner, ours: Projection) -> Series:
    date, weeks = planner.start.ensemble.date, ours.weeks
    fan = partial(band, also=(50,))
    return {
        "date": [str(date + datetime.timedelta(weeks=week + 1)) for week in range(planner.situation.horizon)],
        "deaths": fan(weeks[DEATHS]),
        "hospital": fan(weeks[HOSPITAL]),
        "admissions": band(weeks[ADMISSIONS]),
        "r": fan(weeks[row.R]),
        "level": band(ours.levels),
        "school": band(weeks[row.OPEN]),
        "work": band(weeks[row.OPEN + 1]),
        "other": band(weeks[row.OPEN + 2]),
        "beds": list(planner.beds),
    }


def _details(planner: Planner, ours: Projection, rivals: dict[str, Projection]) -> Details:
    start, scenario = planner.start, planner.scenario
    week_before, last_week = to_list(start.last_counts)
    details = Details(
        **copy.deepcopy(start.standing),
        kind=_kind(scenario),
        place=start.name,
        date=str(start.ensemble.date),
        figures=_figures(planner, ours),
        signal={"target": start.signal, "last_week": last_week, "week_before": week_before},
        opening_now=named(start.ensemble.openness.round(2)),
        changed_assumptions=scenario.changed_assumptions(),
        in_force=_today(planner),
        level_options=level_options(planner) if scenario.policy == "alert" else [],
        tied_levels=planner.decision.tied if scenario.policy == "alert" else [],
        next_week=_next_week(planner, ours),
        baselines={"as_now": rivals["as_now"].beside(ours), "none": rivals["none"].beside(ours)},
        trade_off=trade_off(planner) if planner.may_close else [],
        level_chances=to_list([(ours.levels == level + 1).mean(axis=1) for level in range(row.LEVELS)]),
        futures=_single_futures(ours),
        members=ours.totals.shape[1],
        r_open_at_end=round(float(np.median(ours.weeks[row.R_OPEN, -1])), 3),
    )
    if isinstance(ours.policy, Rule):
        details["rule"] = describe_rule(ours.policy, planner)
    else:
        details["steps"] = describe_plan(ours.policy, planner)
    if planner.may_close:
        details["baselines"]["fixed"] = rivals["fixed"].beside(ours)
    if planner.may_close and scenario.policy != "alert":
        details["baselines"]["alert"] = rivals["alert"].beside(ours)
    if scenario.policy in ("alert", "fixed"):
        details["choosing"] = _choosing(planner)
    if "close_call" in rivals:
        details["close_call"] = rivals["close_call"].beside(ours)
    if start.past and start.scorecard:
        details["recorded"] = recorded(start.past, has_mobility=start.has_mobility)
        details["scorecard"] = copy.deepcopy(start.scorecard)  # This and the next are memoised.
    if happened := what_happened(start, scenario.horizon_weeks, planner.ladder):
        details["what_happened"] = copy.deepcopy(happened)
    return details


def _today(planner: Planner) -> Today:
    today = planner.situation.in_force
    return {
        "level": today.level,
        "weeks": today.weeks,
        "orders": list(today.restriction.orders or ()),
        "regional_orders": list(today.restriction.regional),
        "source": source_of(planner.scenario, planner.start),
    }


def _next_week(planner: Planner, ours: Projection) -> dict[str, object]:
    today, level, policy = planner.situation.in_force, ours.summary["level_now"], ours.policy
    given = policy.ladder[level - 1 if isinstance(policy, Rule) else policy.rungs[0]]
    is_named = given.orders is not None and given not in (policy.ladder if isinstance(policy, Rule) else planner.ladder)
    fields: dict[str, object] = {
        "level_in_force": level,
        "weeks_at_level": min(1 + today.weeks * (level == today.level), MOST_WEEKS_AT_LEVEL),
        "orders_in_force": list(given.orders or ()) if is_named else None,
        "regional_orders": list(given.regional) or None,
    }
    if _kind(planner.scenario) == "tracked":
        ended = [today.level] * today.weeks * (level != today.level)
        fields["earlier_levels"] = [*planner.scenario.earlier_levels, *ended][-MOST_WEEKS:]
    if isinstance(policy, Rule) and policy.ladder != planner.ladder:
        fields["levels"] = describe_rule(policy, planner)["levels"]
    return fields


def _kind(scenario: OutbreakScenario) -> Literal["built_in", "tracked", "new"]:
    return "new" if scenario.dataset is None else "built_in" if scenario.dataset in PANEL else "tracked"


def _figures(planner: Planner, ours: Projection) -> PlaceFigures:
    prices, country, means = planner.prices, planner.start.country, ours.totals.mean(axis=1)
    deaths = means[row.DIED] + means[row.DIED_AFTER]
    return {
        "population": round(country.people),
        "beds": planner.beds[0],
        "gdp_per_head": prices.gdp_per_head,
        "gdp": round(prices.gdp(planner.situation.horizon)),
        "life_expectancy": round(country.life_expectancy * prices.longevity, 1),
        "years_a_death": round(float(prices.life_years(means) / deaths), 2),
        "deaths_per_infection": to_list([means[row.DIED] / (means[row.INFECTED] * country.people)])[0],
    }


def _choosing(planner: Planner) -> Choosing:
    bank: Bank[Policy] = planner.rules if planner.scenario.policy == "alert" else planner.plans
    best, beds = bank.policies.index(planner.policy), planner.most_beds
    means, risks = bank.totals(beds)[:, best], bank.risks(np.array([beds]))[0]
    cost, years, risk = to_list([planner.prices.cost(means), planner.prices.life_years(means), risks[best]])
    return {"members": int(min(bank.size, CHOOSING)), "cost": cost, "life_years_lost": years, "overflow_risk": risk}


def _single_futures(ours: Projection) -> list[Future]:
    ranked = np.argsort(ours.totals[row.DIED], kind="stable")
    ranks = SINGLE_FUTURES[:1] if ours.planner.start.is_certain else SINGLE_FUTURES
    return [
        {"hospital": to_list(ours.weeks[HOSPITAL, :, member]), "level": to_list(ours.levels[:, member])}
        for member in (ranked[int(rank * len(ranked))] for rank in ranks)
    ]
