"""The Reopening page's headline, key figures and limits."""

from components.elements.blocks import Answer, KeyFigure, Notice
from components.elements.hindsight import hindsight_notice
from components.elements.phrases import against
from components.pages.reopening.modes import country_of, in_order
from model.core import words
from model.core.notes import HINDSIGHT, texts
from model.reopening.notes import BOTH_OUTCOMES
from model.reopening.results import ReopeningResult, summary_in
from model.reopening.scenario import Mode

BASELINE = "with no reopening"


def answer(result: ReopeningResult) -> Answer:
    below = [note for note in result.coded_notes if note["code"] not in (BOTH_OUTCOMES, HINDSIGHT)]
    notices = [Notice(" ".join(texts(below, "warning")), "warning"), Notice(" ".join(texts(below, "info")))]
    modes = in_order(result)
    return Answer(
        headline=result.note(BOTH_OUTCOMES) or "",
        hindsight=hindsight_notice(result.details["hindsight"], country_of(result).in_a_sentence),
        figures=[figure(result, mode, name.lower()) for figure in (_peak, _deaths) for mode, name in modes.items()],
        notices=[notice for notice in notices if notice.text],
    )


def limits(result: ReopeningResult) -> list[str]:
    return [
        "The paper's reassuring results assume that restrictions tighten again as cases rise. With policy held "
        "fixed, its plans peak 40 to 570 times higher than the first wave. Neither is a forecast.",
        "Differences between countries come from carrying on each one's trend up to 15 May 2020, not from the plan. "
        "With no reopening at all, the UK reaches 9.6 times its first wave and the US 2.8 times. The ranges leave out "
        "the larger doubt about that trend: fitting two weeks more or less of data changes the cases on 30 June by a "
        "factor of 0.5 to 2.3.",
        "Deaths are only indicative. From 15 May to 30 June they come out 5 to 11 times the recorded ones (Germany: "
        "0.6 times), because recoveries were reported late.",
    ]


def _range(result: ReopeningResult, key: str) -> str:
    low, high = map(words.people, result.interval(key) or ())
    return f"about {low}" if low == high else f"{low} to {high} (90% range)"


def _peak(result: ReopeningResult, mode: Mode, condition: str) -> KeyFigure:
    peak, baseline = (
        summary_in(result.summary, mode)["peak_active"],
        result.details["locked_down"]["summary"]["peak_active"],
    )
    return KeyFigure(
        label=f"Peak of reported cases {condition}",
        value=words.people(peak),
        interval=f"With unreported ones: {_range(result, f'peak_estimated_{mode}')}",
        differences=[against(peak, baseline, BASELINE)],
    )


def _deaths(result: ReopeningResult, mode: Mode, condition: str) -> KeyFigure:
    deaths = summary_in(result.summary, mode)["deaths"]
    return KeyFigure(
        label=f"Indicative deaths {condition}",
        value=words.people(deaths),
        interval=f"By {words.day(result.series['date'][-1])}: {_range(result, f'deaths_{mode}')}",
        differences=[against(deaths, result.details["locked_down"]["summary"]["deaths"], BASELINE)],
    )
