"""The Intensive care page's headline, key figures and limits."""

from typing import Literal

from components.elements.blocks import Answer, KeyFigure, Notice
from components.elements.phrases import Format, against, points, relative, roughly
from components.pages.icu.strategies import doing
from model.core import words
from model.core.notes import texts
from model.icu.notes import is_reversed, why_reversed
from model.icu.results import IcuResult, scenario_of

Harm = Literal["output_lost", "deaths"]
NOTICEABLE = 0.01  # The lightest lockdown that counts as one.
NO_HINDSIGHT = (
    "There is no “What happened?” on this page: the model counts days from an assumed start, with no calendar, so no "
    "record can be set beside its plan."
)


def answer(result: IcuResult) -> Answer:
    warnings, remarks = texts(result.coded_notes, "warning"), [*texts(result.coded_notes, "info"), *_flips(result)]
    notices = [Notice(" ".join(warnings), "warning"), Notice(" ".join(remarks))]
    figures = [
        _figure(result, "output_lost", "Output lost", words.percent, points, ("less", "more")),
        _figure(result, "deaths", f"Deaths over {len(result.series['day'])} days", words.people),
        _days_at_capacity(result),
        _switch(result),
    ]
    return Answer(
        headline=_headline(result),
        figures=figures,
        notices=[notice for notice in notices if notice.text],
        small_print=[NO_HINDSIGHT],
    )


def limits(result: IcuResult) -> list[str]:
    return [
        "This is a teaching model, not a forecast: two age groups, one lever, and no vaccines, variants, seasons or "
        "imported cases. The plan needs the disease to be known exactly, and is never revised.",
        "Lives are weighed by how full intensive care is, so with more beds each counts for less. Deaths do not rise "
        "when it overflows, so those of plans that break the limit are understated.",
        "“Best” means the cheapest plan found from several starting points, which is no proof that none is cheaper.",
    ]


def _headline(result: IcuResult) -> str:
    summary, lockdown = result.summary, result.series["lockdown"]
    days = [day for day, level in enumerate(lockdown) if level > NOTICEABLE]
    outcome = f"{words.percent(summary['output_lost'])} of output is lost, with {roughly(summary['deaths'])} deaths"
    if not days:
        return f"No lockdown is worth its cost in this model: intensive care copes without one, and {outcome}."
    start = "at once" if days[0] == 0 else f"from day {days[0]}"
    if summary["strategy"] == "suppression":
        level = words.percent(summary["mean_lockdown"])
        return (
            f"Suppress the epidemic: lock down {start}, by {level} on average. Then {outcome}, in this teaching model."
        )
    plan = f"lock down {start}, for {len(days)} days, by up to {max(lockdown):.0%}"
    aim = "Hold intensive care at capacity" if summary["days_at_capacity"] else "Slow the epidemic without stopping it"
    return f"{aim}: {plan}. Then {outcome}, in this teaching model."


def _in_other_cases(result: IcuResult, key: Literal["output_lost", "deaths", "days_at_capacity"], say: Format) -> str:
    """Each case has its own best plan, so a figure can move against the disease. It then says why."""

    def figure(name: Literal["milder", "worse"]) -> str:
        other = result.details["cases"][name]["summary"]
        if other is None:
            return "no plan"
        value, central = other[key] or 0, result.summary[key] or 0
        is_odd = is_reversed(name, value, central) and say(value) != say(central)
        return f"{say(value)}, as {why_reversed(result.summary, other)}" if is_odd else say(value)

    return f"If milder, {figure('milder')}; if worse, {figure('worse')}"


def _figure(
    result: IcuResult,
    key: Harm,
    label: str,
    say: Format,
    say_gap: Format = words.people,
    ways: tuple[str, str] = ("fewer", "more"),
) -> KeyFigure:
    others = {"no action": result.details["baselines"]["no_action"]["summary"]}
    if other := result.details["other"]:
        others[doing(other["summary"])] = other["summary"]
    return KeyFigure(
        label=label,
        value=say(result.summary[key]),
        interval=_in_other_cases(result, key, say),
        differences=[against(result.summary[key], it[key], name, say_gap, ways) for name, it in others.items()],
    )


def _days_at_capacity(result: IcuResult) -> KeyFigure:
    peaks = {name: baseline["summary"]["peak_load"] for name, baseline in result.details["baselines"].items()}

    def height(peak: float) -> str:
        return f"{words.about(peak)} times the limit" if peak >= 1.5 else f"{words.percent(peak)} of the limit"

    return KeyFigure(
        label="Days at capacity",
        value=str(result.summary["days_at_capacity"]),
        interval=_in_other_cases(result, "days_at_capacity", str),
        differences=[
            f"No action: {height(peaks['no_action'])}",
            f"On-off: {height(peaks['on_off'])}",
        ],
    )


def _switch(result: IcuResult) -> KeyFigure:
    switch, other = result.details["switch"], result.details["other"]
    yours = f"At your weight of {scenario_of(result).weights.mortality:g}"
    if other:
        gap = f"{yours}, {doing(other['summary'])} costs {relative(other['extra_cost'])}"
    else:
        gap = f"{yours}, no plan of the other strategy was found"
    if switch["weight"]:
        value, meaning = words.about(switch["weight"], 3), "Weight on lives. Above it, suppress"
        meaning += ". Here the change is gradual" * switch["is_gradual"]
    elif switch["always"]:
        value, meaning = "No weight", "One strategy wins at every weight on lives tried"
    else:
        value, meaning = "Not found", "The search for it did not settle"
    return KeyFigure(label="The answer flips at", value=value, interval=meaning, differences=[gap])


def _flips(result: IcuResult) -> list[str]:
    return [
        f"For the {name} disease, the best strategy changes to {doing(case['summary'])}."
        for name, case in result.details["cases"].items()
        if case["summary"]
        and case["summary"]["strategy"] != result.summary["strategy"]
        and not is_reversed(name, case["summary"]["deaths"], result.summary["deaths"])  # A note says so already.
    ]
