"""The Plan page's headline, key figures and limits."""

from statistics import fmean

from components.elements.blocks import Answer, KeyFigure
from components.elements.phrases import against, between, points, roughly
from components.pages.mobility import trust
from model.core import words
from model.core.result import Result
from model.mobility.notes import carrying_on, exact_risk
from model.mobility.scenario import SETTING_WORDS, SETTINGS

BASELINES = {"carry_on": "carrying on", "open_all": "opening everything"}


def answer(result: Result) -> Answer:
    notices = [*trust.notices(result)[: trust.AT_THE_TOP], *trust.sharing(result)]
    return Answer(headline=_headline(result), figures=_key_figures(result), notices=notices)


def limits(result: Result) -> list[str]:
    before_steps = ", and before your first step" if result.scenario["method"] == "manual" else ""
    return [
        "This is a way to weigh options, not a forecast. The model has no vaccines, variants or seasons, and assumes "
        "that contacts follow mobility as they did in the fitted period.",
        "The ranges cover only doubt about the fitted parameters, so real outcomes can fall outside them. "
        + trust.track_record(result),
        f"In “carrying on”{before_steps}, {carrying_on(result.scenario['compliance'])}. No plan closes a setting "
        "further than the data ever showed.",
    ]


def _headline(result: Result) -> str:
    summary, scenario = result.summary, result.scenario
    deaths = f"{roughly(summary['deaths'])} deaths by {words.day(result.series['date'][-1])}"
    if summary.get("risk_limit_met") is False:
        limit, lowest = exact_risk(scenario["max_overflow_risk"]), exact_risk(summary["lowest_risk"])
        return (
            f"No allowed plan keeps the chance of overfilling hospitals within {limit}: the lowest that can be "
            f"had is {lowest}, with {deaths}."
        )
    school, work, other = (f"{summary['mean_open'][setting]:.0%}" for setting in SETTINGS)
    opening = f"schools {school} open on average, workplaces {work} and {SETTING_WORDS['other']} {other}"
    best = "The best simple plan" if "daily" in result.details else "The best plan"
    subject = {"manual": "Your plan", "receding": "The rolling plan"}.get(scenario["method"], best)
    risk = summary["overflow_risk"]
    if risk < 0.01:
        hospitals = "hospitals within capacity"
    else:
        hospitals = "hospitals overfilled" if risk > 0.99 else f"the chance of overfilling hospitals at {risk:.0%}"
    return f"{subject} keeps {opening}: {deaths}, with {hospitals}."


def _key_figures(result: Result) -> list[KeyFigure]:
    summary = result.summary
    others = {name: result.details["baselines"][key]["summary"] for key, name in BASELINES.items()}
    if "optimum" in result.details:
        others = {"the best plan": result.details["optimum"]["summary"], **others}
    counts = [
        KeyFigure(
            label=label,
            value=words.people(summary[key]),
            interval=between(result.interval(key)),
            differences=[against(summary[key], other[key], name) for name, other in others.items()],
        )
        for key, label in (
            ("deaths", f"Deaths over {len(result.series['date'])} days"),
            ("peak_hospital", "Most people in hospital"),
        )
    ]
    limit = result.scenario["max_overflow_risk"]
    checked = "runs" if limit is None else f"runs kept for checking. Your limit: {100 * limit:.3g}%"
    risk = KeyFigure(
        label="Chance of overfilling hospitals",
        value=words.chance(summary["overflow_risk"]).capitalize(),
        interval=f"With {result.scenario['capacity']:,.0f} beds, in {result.details['risk_samples']:,} {checked}",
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
        ],
    )
    return [*counts, risk, openness]
