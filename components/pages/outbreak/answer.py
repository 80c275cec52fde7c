"""The top of the first page: the advice, its ladder, the key figures, and how far to trust them."""

from collections.abc import Callable, Iterator
from statistics import median
from typing import Any, Literal, cast

from components.assumptions import value_text
from components.elements.blocks import DEFAULT, Action, Answer, Block, Choices, KeyFigure, Link, Notice, Table
from components.elements.phrases import against, between, relative
from components.pages.outbreak import ladder, wording
from components.pages.outbreak.headline import headline
from model.core import words
from model.core.settings import control_at
from model.outbreak.circumstances import OF_THE_DAY
from model.outbreak.planning.kernels import LEVELS
from model.outbreak.results import Alternative, OutbreakResult
from model.outbreak.scenario import OutbreakScenario

SAID_IN_THE_HEADLINE = ("limit_not_met", "over_limit")
SAID_ELSEWHERE = (*SAID_IN_THE_HEADLINE, "poor_scorecard", "scorecard", "association", "limit_outlived")
OF_THE_DISEASE = ("disease", "first_wave", "length_of_stay", "imports")
SAID_BESIDE = (
    "settled",
    "in_force",
    "unused_settings",
    "borrowed",
    "susceptible",
    "only_delayed",
    "earlier_week",
    "fixed_is_cheaper",
)
BLIND_SPOTS = (
    "It treats a country as one place, and cannot see regions, care homes or a variant coming. Compliance never fades, "
    "and closing harms only output and schooling."
)
TRACK = Link("Track your own counts", "data#first_wave")


def answer(result: OutbreakResult) -> Answer:
    return Answer(
        headline=headline(result),
        context=_context(result),
        table=_table(result),
        figures=_key_figures(result),
        notices=list(_notices(result)),
        more=list(_other_choices(result)),
        small_print=list(_small_print(result)),
        folds=True,
    )


def limits(result: OutbreakResult) -> list[str]:
    said = (*SAID_ELSEWHERE, *SAID_BESIDE, *OF_THE_DISEASE)
    rest = [
        wording.in_page_words(note["text"])
        for note in result.coded_notes
        if note["level"] == "info" and note["code"] not in said
    ]
    return [BLIND_SPOTS, *rest[:2], *filter(None, [" ".join(rest[2:])])]


def _context(result: OutbreakResult) -> str:
    """With what is set under Advanced, which could otherwise go unseen."""
    details, date = result.details, words.day(result.details["date"], year=True)
    about = f"{details['place']}, as known on {date}"
    if details["kind"] == "tracked":
        people = words.people(details["figures"]["population"], 3)
        about = f"{details['disease']['label']}, {details['place']} ({people} people), to {date}"
    if details["kind"] == "new":
        about = f"{wording.disease(result)} in {wording.country(result)}"
    named = [_assumption(name, result.scenario[name]) for name in details["changed_assumptions"]]
    return f"{about}. Assumed: {'; '.join(named)}" if named else about


def _assumption(name: str, value: Any) -> str:
    if name == "vaccine":
        return f"a vaccine from week {value['from_week']}"
    control = control_at(OutbreakScenario, [name])
    assert control
    label = control.label[0].lower() + control.label[1:]
    return f"{label}, your own" if isinstance(value, dict | list) else f"{label}, {value_text(control, value)}"


def _table(result: OutbreakResult) -> Table | None:
    if wording.has_no_ladder(result):
        return None
    if not (rule := result.details.get("rule")):
        return ladder.plan_table(result, result.details["steps"], wording.POLICIES[result.scenario["policy"]])
    title = "Your alert levels" if result.scenario["policy"] == "own_alert" else "The alert levels"
    table = ladder.rule_table(
        result, rule, title + ", closing schools first" * rule["schools_first"], result.summary["level_now"]
    )
    return ladder.with_costs(result, table) if result.details["level_options"] else table


def rivals(result: OutbreakResult) -> dict[str, Alternative]:
    """The other policies, by their names in a sentence."""
    baselines = cast(dict[str, Alternative], result.details["baselines"])
    return {
        name: baselines[key]
        for key, name in wording.RIVALS.items()
        if key in baselines and key != result.scenario["policy"]
    }


def _key_figures(result: OutbreakResult) -> list[KeyFigure]:
    summary, baselines = result.summary, result.details["baselines"]
    others = {wording.RIVALS["as_now"]: baselines["as_now"]["summary"]}
    if result.scenario["policy"] != "none" and baselines["none"]["summary"] != baselines["as_now"]["summary"]:
        others[wording.RIVALS["none"]] = baselines["none"]["summary"]
    if wording.is_ordinary(result) or result.note("closures_untested"):
        others = {}  # They too keep everything open.

    def figure(
        key: Literal["deaths", "peak_hospital", "output_lost", "school_weeks_closed"],
        label: str,
        say: Callable[[float], str],
        ways: tuple[str, str],
        aside: str = "",
    ) -> KeyFigure:
        interval = result.interval(key)
        return KeyFigure(
            label=label,
            value=say(summary[key]),
            aside=aside,
            interval=between(interval, say) if interval and say(interval[0]) != say(interval[1]) else "",
            differences=[against(summary[key], other[key], name, say, ways) for name, other in others.items()],
        )

    limit, beds = result.scenario["max_overflow_risk"], result.series["beds"]
    span = " to ".join(dict.fromkeys(f"{count:,.0f}" for count in (min(beds), max(beds))))
    chance = words.chance if result.samples else lambda risk: "certain" if risk else "zero"
    risk = KeyFigure(
        label="Chance of hospital overflow",
        value=chance(summary["overflow_risk"]).capitalize(),
        interval=f"{span} beds; " + ("no limit set" if limit is None else f"your limit is {words.percent(limit)}"),
        differences=[f"{chance(other['overflow_risk']).capitalize()} if {name}" for name, other in others.items()],
    )
    share = f"{words.percent(summary['output_lost_share_of_gdp'])} of GDP"
    middle = f"middle: {words.people(median(result.samples['deaths']))}" if result.samples else ""
    figures = [
        figure("deaths", f"Expected deaths in {wording.horizon(result)}", words.people, ("fewer", "more"), middle),
        risk,
        figure("output_lost", "Output lost", wording.dollars, ("less", "more"), share),
        figure(
            "school_weeks_closed", "Weeks of school closed", lambda it: words.about(round(it, 1)), ("fewer", "more")
        ),
    ]
    if result.note("closures_untested") or wording.is_ordinary(result):
        # Nothing closes, so patients take the place of its costs.
        return [*figures[:2], figure("peak_hospital", "Most people in hospital", words.people, ("fewer", "more"))]
    return figures


def _notices(result: OutbreakResult) -> Iterator[Notice]:
    """Only the first is in view."""
    if result.note("limit_not_met"):
        yield Notice(" ".join(filter(None, [result.note("limit_outlived"), _remedies(result)])))
    for note in result.coded_notes:
        if note["level"] == "warning" and note["code"] not in SAID_ELSEWHERE:
            yield Notice(
                wording.in_page_words(note["text"]), "warning", TRACK if note["code"] == "not_a_forecast" else None
            )
    if scorecard := result.note("poor_scorecard"):
        yield Notice(scorecard, "warning")
    if not result.note("limit_not_met") and (decides := _limit_decides(result)):
        yield Notice(decides)


def _remedies(result: OutbreakResult) -> str:
    compliance = ["more compliance"] * (result.scenario["compliance"] < 1)
    precautions = ["stronger precautions"] * (result.details["kind"] == "new")
    remedies = ", ".join(["More beds", *compliance, *precautions])
    return f"{remedies} or stricter levels would lower the chance of overflow. A looser limit would allow milder rules."


def _limit_decides(result: OutbreakResult) -> str | None:
    """Said when a cheaper rule is ruled out by the limit, since the first slider may then seem to do nothing."""
    if result.scenario["policy"] != "alert":
        return None
    points = result.details["trade_off"]
    chosen, cheapest = next((it for it in points if it["chosen"]), None), min(points, key=lambda it: it["cost"])
    if not chosen or cheapest["within_limit"] or cheapest["cost"] >= 0.99 * chosen["cost"]:
        return None
    is_laxest = not any(it["within_limit"] and it["closing_cost"] < chosen["closing_cost"] for it in points)
    lead = "decides this, not the value of a year of life" if is_laxest else "rules out the cheapest rule"
    return (
        f"Your limit on risk {lead}. Without it, the best rule would cost "
        f"{relative(cheapest['cost'] / chosen['cost'] - 1)}, with about {words.people(cheapest['deaths'])} deaths, and "
        f"its chance of overflow would be {words.chance(cheapest['overflow_risk'])}."
    )


def _other_choices(result: OutbreakResult) -> Iterator[Block]:
    if result.note("closures_untested"):
        yield ladder.INSIST
    elif result.scenario["policy"] != "alert":
        yield ladder.back_to_best(result)
    elif not any("orders" in level for level in result.scenario["levels"]):
        yield ladder.USE_ORDERS
    if result.details["kind"] == "tracked" and not wording.has_no_ladder(result):
        today, afresh = result.details["in_force"], dict.fromkeys(OF_THE_DAY, DEFAULT)
        levels = [Action(label=f"Level {it}", scenario=afresh | {"level_in_force": it}) for it in range(1, LEVELS + 1)]
        yield Choices(levels, f"Level {today['level']}" * (today["source"] == "given"), "In force today")


def _assumed(result: OutbreakResult) -> str:
    """What is set under Advanced, and so could go unseen."""
    scenario, figures = result.scenario, result.details["figures"]
    vaccine = f"a vaccine from week {scenario['vaccine']['from_week']}" if scenario["vaccine"] else "no vaccine"
    return (
        f"Assumed: an R0 of {scenario['r0']:.3g}, cut {words.percent(scenario['precautions'])} by precautions; "
        f"{words.percent(figures['deaths_per_infection'])} of infections fatal; a start on "
        f"{wording.first_day(result, 0)}; {vaccine}; {figures['beds']:,.0f} beds, GDP of "
        f"${figures['gdp_per_head']:,.0f} a head and a life expectancy of {figures['life_expectancy']:.0f} years."
    )


def _small_print(result: OutbreakResult) -> Iterator[str]:
    if result.details["kind"] == "new":
        yield _assumed(result)
    if (today := result.details["in_force"])["orders"] or today["regional_orders"]:
        yield f"In force today, as level {today['level']}: {wording.given(today)}."
    if scorecard := result.note("scorecard"):
        yield scorecard
    yield from (
        wording.in_page_words(note["text"])
        for note in result.coded_notes
        if note["level"] == "info" and note["code"] in (*SAID_BESIDE, "association")
    )
    if of_the_disease := " ".join(filter(None, map(result.note, OF_THE_DISEASE))):
        yield wording.in_page_words(of_the_disease)
    if result.details["kind"] == "tracked":
        yield "Whoever has the link to this result can also see the counts behind it."
