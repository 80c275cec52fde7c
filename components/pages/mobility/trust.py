"""What the Plan page says of how far a result can be trusted."""

from components.elements.blocks import Notice
from components.elements.phrases import relative
from model.core.result import Result
from model.mobility.notes import undercuts
from model.mobility.scenario import BUILT_IN

NOT_TESTED = "This dataset is too short for a backtest, so how well the model forecasts it is unknown."
AT_THE_TOP = 2


def notices(result: Result) -> list[Notice]:
    """Warnings, the gravest first, and then the rest. The first few stand under the key figures."""
    poor_fit, warnings = result.details["trust"]["poor_fit"], result.details["warnings"]
    found = [Notice(f"{text} The Data page shows where." if text == poor_fit else text, "warning") for text in warnings]
    if "optimum" in result.details and (gap := _against_optimum(result)):
        found.append(Notice(gap))
    return found + [Notice(note) for note in result.notes if note not in warnings]


def sharing(result: Result) -> list[Notice]:
    """For a fitted dataset. It always stands under the key figures, however many warnings there are."""
    if result.scenario["dataset"] in BUILT_IN:
        return []
    return [
        Notice(
            f"This plan uses the fitted dataset “{result.details['place']}”. Sharing its link shares that dataset. "
            "So does sharing any export, which prints the dataset's id."
        )
    ]


def track_record(result: Result) -> str:
    backtest = result.details["trust"]["backtest"]
    return str(backtest["sentence"]) if backtest else NOT_TESTED


def _against_optimum(result: Result) -> str | None:
    yours, best = result.summary["cost"], result.details["optimum"]["summary"]["cost"]
    if undercuts(yours, best):
        return None  # One of the result's own notes explains this.
    if best == 0 < yours:
        return "By your own weights the best plan costs nothing, and yours does not."
    size = relative(yours / best - 1 if best else 0, "the best plan")
    return f"Counting deaths, overflow and closures by your own weights, your plan costs {size}."
