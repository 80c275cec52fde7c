"""The Reopening page's headline, key figures and limits."""

from components.elements.blocks import Answer, KeyFigure, Notice
from components.elements.phrases import against
from components.pages.reopening.outcomes import in_order
from model.core import words
from model.core.result import Result

BASELINE = "with no reopening"


def answer(result: Result) -> Answer:
    (headline, *notes), warnings = result.notes, result.details["warnings"]
    remarks = [note for note in notes if note not in warnings]
    notices = [Notice(" ".join(warnings), "warning"), Notice(" ".join(remarks))]
    modes = in_order(result)
    figures = [figure(result, mode, name.lower()) for figure in (_peak, _deaths) for mode, name in modes.items()]
    return Answer(headline=headline, figures=figures, notices=[notice for notice in notices if notice.text])


def limits(result: Result) -> list[str]:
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


def _range(result: Result, key: str) -> str:
    low, high = map(words.people, result.interval(key) or ())
    return f"about {low}" if low == high else f"{low} to {high} (90% range)"


def _peak(result: Result, mode: str, condition: str) -> KeyFigure:
    peak, baseline = result.summary[f"peak_active_{mode}"], result.details["locked_down"]["summary"]["peak_active"]
    return KeyFigure(
        label=f"Peak of reported cases {condition}",
        value=words.people(peak),
        interval=f"With unreported ones: {_range(result, f'peak_estimated_{mode}')}",
        differences=[against(peak, baseline, BASELINE)],
    )


def _deaths(result: Result, mode: str, condition: str) -> KeyFigure:
    deaths = result.summary[f"deaths_{mode}"]
    return KeyFigure(
        label=f"Indicative deaths {condition}",
        value=words.people(deaths),
        interval=f"By {words.day(result.series['date'][-1])}: {_range(result, f'deaths_{mode}')}",
        differences=[against(deaths, result.details["locked_down"]["summary"]["deaths"], BASELINE)],
    )
