"""The Regions page's headline, key figures and limits."""

from components.elements.blocks import Answer, KeyFigure, Notice
from components.elements.hindsight import hindsight_notice
from components.elements.phrases import Format, against, between
from model.core import words
from model.core.notes import HINDSIGHT, texts
from model.regions.results import Figure, RegionsResult, scenario_of

CONTROL = {"regional": "local lockdowns", "central": "national lockdowns"}
SUBJECTS = CONTROL | {"distancing": "distancing only", "targeted": "these limits", "none": "no action"}
FEWEST_FOR_A_RANGE = 3


def answer(result: RegionsResult) -> Answer:
    warnings = [note["text"] for note in result.coded_notes if note["level"] == "warning" and note["code"] != HINDSIGHT]
    notices = [Notice(" ".join(texts(result.coded_notes, "info"))), Notice(" ".join(warnings), "warning")]
    return Answer(
        headline=_headline(result),
        hindsight=hindsight_notice(result.details["hindsight"], "the UK"),
        figures=_key_figures(result),
        notices=[notice for notice in notices if notice.text],
    )


def limits(result: RegionsResult) -> list[str]:
    return [
        "This is a way to weigh options, not a forecast. The model is fitted to cases up to 31 May 2020. It has no "
        "vaccines, variants, seasons or arrivals from abroad, and immunity lasts for ever.",
        "The ranges show chance only, not doubt about the model or its fit, which is far larger. Differences between "
        "policies are just as doubtful.",
        "Social cost counts lost contacts, all alike. It says nothing of income, schooling or health, and it keeps "
        "growing until November 2022 even if the epidemic has ended.",
    ]


def contacts(count: float) -> str:
    return words.about(count, 3)


def _count(count: float) -> str:
    return words.people(count, 3)


def _against_rival(result: RegionsResult, key: Figure, lead: str = "") -> str:
    rival, value = result.details["rival"], result.summary[key]
    return against(value, value - rival["differences"][key]["mean"], lead + CONTROL[rival["policy"]])


def _headline(result: RegionsResult) -> str:
    rival, summary = result.details["rival"], result.summary
    gap = rival["differences"]["social_cost"]["mean"]
    extra = gap / (summary["social_cost"] - gap) if summary["social_cost"] > gap else 0
    if not summary["social_cost"]:
        cost = "with no social contact lost"
    elif abs(extra) < 0.005:
        cost = "for the same loss of social contact"
    else:
        cost = f"for {abs(extra):.0%} {'more' if extra > 0 else 'less'} loss of social contact"
    difference = _against_rival(result, "deaths", lead="with ").replace("The same", "as many")
    deaths = _count(summary["deaths"])
    subject = SUBJECTS[scenario_of(result).policy] + (" and shielding" if _shields(result) else "")
    return f"With {subject}, the model gives about {deaths} deaths by November 2022: {difference}, {cost}."


def _shields(result: RegionsResult) -> bool:
    return scenario_of(result).shielding and scenario_of(result).policy != "none"


def _range(result: RegionsResult, key: Figure, say: Format) -> str:
    if scenario_of(result).paths < FEWEST_FOR_A_RANGE:
        return "Too few runs for a range"
    interval = result.interval(key)
    is_spread = interval is not None and say(interval[0]) != say(interval[1])
    return f"{between(interval, say)}, from chance alone" if is_spread else "Chance barely changes this"


def _key_figures(result: RegionsResult) -> list[KeyFigure]:
    summary, details = result.summary, result.details

    def figure(key: Figure, label: str, say: Format, *more: str) -> KeyFigure:
        return KeyFigure(
            label=label,
            value=say(summary[key]),
            interval=_range(result, key, say),
            differences=[_against_rival(result, key), *more],
        )

    share_lost = summary["social_cost"] / details["normal_contacts"]
    release = details["release_date"]
    return [
        figure("deaths", "Deaths", _count, against(summary["deaths"], details["no_action"]["deaths"], "no action")),
        figure("social_cost", "Social cost: contacts lost", contacts, f"{share_lost:.0%} of normal contacts"),
        figure(
            "days_locked",
            "Days locked down after the release",
            _count,
            *([f"For the average person, from {words.day(release, year=True)}"] if release else []),
        ),
        figure(
            "second_peak",
            "Most ill at once, from July 2020",
            _count,
            f"On {words.day(details['second_peak_date'], year=True)}",
        ),
    ]
