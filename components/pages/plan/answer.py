"""The Plan page's headline, key figures and limits."""

from statistics import fmean
from typing import Any

from components.blocks import Answer, KeyFigure, Notice
from components.pages.plan.trust import with_trust
from components.phrases import against, between, points, roughly
from model import words
from model.mobility.scenario import SETTING_WORDS, SETTINGS
from model.result import Result

BASELINES = {"carry_on": "carrying on", "open_all": "opening everything"}
SMALL_RISK = 0.05


def answer(result: Result) -> Answer:
    tone: Any = "warning" if result.summary["overflow_risk"] > SMALL_RISK else "info"
    notes = [note for note in result.notes if note != result.details["trust"]["poor_fit"]]
    notices = [Notice(" ".join(notes), tone)] if notes else []
    if "optimum" in result.details:
        notices.insert(0, Notice(_against_optimum(result)))
    return Answer(headline=_headline(result), figures=_key_figures(result), notices=with_trust(notices, result))


def limits(result: Result) -> list[str]:
    return [
        "This is a way to weigh options, not a forecast. The model has no vaccines, variants or seasons, and assumes "
        "that contacts follow mobility as they did in the fitted period.",
        "The ranges cover only doubt about the fitted parameters, so real outcomes can fall outside them.",
        "“Carrying on” holds mobility as on the last recorded day. No plan closes a setting further than the data "
        "ever showed.",
    ]


def _headline(result: Result) -> str:
    summary = result.summary
    school, work, other = (f"{summary['mean_open'][setting]:.0%}" for setting in SETTINGS)
    opening = f"schools {school} open on average, workplaces {work} and {SETTING_WORDS['other']} {other}"
    subject = {"manual": "Your plan", "receding": "The rolling plan"}.get(result.scenario["method"], "The best plan")
    risk = summary["overflow_risk"]
    if risk < 0.01:
        hospitals = "hospitals within capacity"
    else:
        hospitals = "hospitals overfilled" if risk > 0.99 else f"a {risk:.0%} chance of overfilling hospitals"
    last_day = words.day(result.series["date"][-1])
    return f"{subject} keeps {opening}: {roughly(summary['deaths'])} deaths by {last_day}, with {hospitals}."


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
    risk = KeyFigure(
        label="Chance of overfilling hospitals",
        value=words.chance(summary["overflow_risk"]).capitalize(),
        interval=f"With {result.scenario['capacity']:,.0f} beds, in {len(result.samples['deaths']):,} runs",
        differences=[
            f"{words.chance(other['overflow_risk']).capitalize()} with {name}" for name, other in others.items()
        ],
    )
    daily = [fmean(day) for day in zip(*(result.series[setting] for setting in SETTINGS), strict=True)]
    openness = KeyFigure(
        label="Open, on average",
        value=f"{1 - summary['restriction']:.0%}",
        interval=f"From day to day: {min(daily):.0%} to {max(daily):.0%}",
        differences=[
            against(1 - summary["restriction"], 1 - other["restriction"], name, points, ("less", "more"))
            for name, other in others.items()
        ],
    )
    return [*counts, risk, openness]


def _against_optimum(result: Result) -> str:
    yours, best = result.summary["cost"], result.details["optimum"]["summary"]["cost"]
    if yours > 1.005 * best:
        size = (
            f"{words.about(yours / best)} times as much as" if yours > 2 * best else f"{yours / best - 1:.0%} more than"
        )
        return f"Counting deaths, overflow and closures by your own weights, your plan costs {size} the best plan."
    return (
        "By your own weights, your plan costs no more than the best plan over these days. The best plan also counts "
        "the 30 days that follow."
    )
