"""The Plan page's headline, key figures and limits."""

from statistics import fmean
from typing import Literal

from components.elements.blocks import Answer, KeyFigure
from components.elements.phrases import against, between, points, roughly
from components.pages.mobility import trust
from components.pages.mobility.baselines import baselines
from model.core import words
from model.mobility.notes import WHAT_RANGES_COVER, carrying_on, exact_risk
from model.mobility.results import MobilityResult, scenario_of
from model.mobility.scenario import SETTING_WORDS, SETTINGS

COUNTS: tuple[Literal["deaths", "peak_hospital"], ...] = ("deaths", "peak_hospital")


def answer(result: MobilityResult) -> Answer:
    return Answer(
        headline=_headline(result),
        hindsight=trust.hindsight(result),
        figures=_key_figures(result),
        notices=trust.notices(result)[0],
    )


def limits(result: MobilityResult) -> list[str]:
    scenario, record = scenario_of(result), result.details["trust"]["backtest"]
    before_steps = ", and before your first step" if scenario.method == "manual" else ""
    tested = f" {record['sentence']}" if record else ""
    return [
        "This is a way to weigh options, not a forecast. The model has no vaccines, variants or seasons, and assumes "
        f"that contacts follow mobility as they did in the fitted period.{tested}",
        WHAT_RANGES_COVER,
        "Every plan, and “opening everything”, assumes that people keep their distance for ever as they did in "
        "lockdown, which is too hopeful. In “a return to normal life” they stop, and nobody reacts however many die, "
        "which is too gloomy.",
        f"In “carrying on”{before_steps}, {carrying_on(scenario.compliance)}. No plan closes a setting further than "
        "the data ever showed.",
    ]


def _headline(result: MobilityResult) -> str:
    summary, scenario = result.summary, scenario_of(result)
    deaths = f"{roughly(summary['deaths'])} deaths by {words.day(result.series['date'][-1])}"
    if summary.get("risk_limit_met") is False:
        limit, lowest = exact_risk(scenario.max_overflow_risk or 0), exact_risk(summary["lowest_risk"])
        return (
            f"No allowed plan keeps the chance of overfilling hospitals within {limit}: the lowest that can be "
            f"had is {lowest}, with {deaths}."
        )
    school, work, other = (f"{summary['mean_open'][setting]:.0%}" for setting in SETTINGS)
    opening = f"schools {school} open on average, workplaces {work} and {SETTING_WORDS['other']} {other}"
    best = "The best simple plan" if "daily" in result.details else "The best plan"
    subject = {"manual": "Your plan", "receding": "The rolling plan"}.get(scenario.method, best)
    risk = summary["overflow_risk"]
    if risk < 0.01:
        hospitals = "hospitals within capacity"
    else:
        hospitals = "hospitals overfilled" if risk > 0.99 else f"the chance of overfilling hospitals at {risk:.0%}"
    return f"{subject} keeps {opening}: {deaths}, with {hospitals}, if the model is right."


def _key_figures(result: MobilityResult) -> list[KeyFigure]:
    summary = result.summary
    others = {named.in_a_sentence: named.baseline["summary"] for named in baselines(result)}
    if "optimum" in result.details:
        others = {"the best plan": result.details["optimum"]["summary"], **others}
    labels = (f"Deaths over {len(result.series['date'])} days", "Most people in hospital")
    counts = [
        KeyFigure(
            label=label,
            value=words.people(summary[key]),
            interval=f"{between(result.interval(key))}, from doubt about the fit alone",
            differences=[against(summary[key], other[key], name) for name, other in others.items()],
        )
        for key, label in zip(COUNTS, labels, strict=True)
    ]
    limit = scenario_of(result).max_overflow_risk
    checked = "runs" if limit is None else f"runs kept for checking. Your limit: {100 * limit:.3g}%"
    basis = f"With {scenario_of(result).capacity:,.0f} beds, in {result.details['risk_samples']:,} {checked}"
    risk = KeyFigure(
        label="Chance of overfilling hospitals, in the model",
        value=words.chance(summary["overflow_risk"]).capitalize(),
        interval=". ".join(filter(None, [basis, trust.risk_caveat(result).removesuffix(".")])),
        differences=[
            f"{words.chance(other['overflow_risk']).capitalize()} with {name}" for name, other in others.items()
        ],
    )
    daily = [fmean(day) for day in zip(*(result.series[setting] for setting in SETTINGS), strict=True)]
    least, most = f"{min(daily):.0%}", f"{max(daily):.0%}"
    openness = KeyFigure(
        label="Open, on average",
        value=f"{1 - summary['restriction']:.0%}",
        interval="The same every day" if least == most else f"From day to day: {least} to {most}",
        differences=[
            against(1 - summary["restriction"], 1 - other["restriction"], name, points, ("less", "more"))
            for name, other in others.items()
            if other["restriction"] or name == "the best plan"
        ],
    )
    return [*counts, risk, openness]
