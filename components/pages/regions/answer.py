"""The Regions page's headline, key figures and limits."""

from components.elements.blocks import Answer, KeyFigure, Notice
from components.elements.phrases import Format, against, between, roughly
from model.core import words
from model.core.result import Result

CONTROL = {"regional": "local lockdowns", "central": "national lockdowns"}
SUBJECTS = CONTROL | {"distancing": "distancing only", "targeted": "these limits", "none": "no action"}
FEW_PATHS = 10
FEWEST_FOR_A_RANGE = 3


def answer(result: Result) -> Answer:
    notices = [Notice(_what_the_ranges_mean(result))]
    if result.notes:
        notices.append(Notice(" ".join(result.notes), "warning"))
    return Answer(headline=_headline(result), figures=_key_figures(result), notices=notices)


def limits(result: Result) -> list[str]:
    return [
        "This is a way to weigh options, not a forecast. The model is fitted to cases up to 31 May 2020. It has no "
        "vaccines, variants, seasons or arrivals from abroad, and immunity lasts for ever.",
        "The ranges show chance only, not doubt about the model or its fit, which is far larger.",
        "Social cost counts lost contacts, all alike. It says nothing of income, schooling or health, and it keeps "
        "growing until November 2022 even if the epidemic has ended.",
    ]


def contacts(count: float) -> str:
    return words.about(count, 3)


def _count(count: float) -> str:
    return words.people(count, 3)


def _against_rival(result: Result, key: str, lead: str = "") -> str:
    rival, value = result.details["rival"], result.summary[key]
    return against(value, value - rival["differences"][key]["mean"], lead + CONTROL[rival["policy"]])


def _headline(result: Result) -> str:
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
    subject = SUBJECTS[result.scenario["policy"]] + (" and shielding" if _shields(result) else "")
    return f"With {subject}, about {_count(summary['deaths'])} people die by November 2022: {difference}, {cost}."


def _shields(result: Result) -> bool:
    return bool(result.scenario["shielding"]) and result.scenario["policy"] != "none"


def _range(result: Result, key: str, say: Format) -> str:
    if result.scenario["paths"] < FEWEST_FOR_A_RANGE:
        return "Too few runs for a range"
    interval = result.interval(key)
    is_spread = interval is not None and say(interval[0]) != say(interval[1])
    return between(interval, say) if is_spread else "Chance barely changes this"


def _key_figures(result: Result) -> list[KeyFigure]:
    summary, details = result.summary, result.details

    def figure(key: str, label: str, say: Format, *more: str) -> KeyFigure:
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


def _what_the_ranges_mean(result: Result) -> str:
    other, paths = result.details["other_share"], result.scenario["paths"]
    share = "twice" if other["symptomatic"] == "high" else "half"
    runs = f"{paths:,} runs" if paths >= FEW_PATHS else f"just {paths} run{'s' * (paths > 1)}"
    return (
        f"Ranges show chance only, over {runs}. If {share} as many infections bring symptoms, which "
        f"fits the data nearly as well, {roughly(other['summary']['deaths'])} people die."
    )
