"""What the Plan page says of how far a result can be trusted."""

from components.blocks import Notice
from model import words
from model.mobility.scenario import BUILT_IN
from model.result import Result

NOT_TESTED = "This dataset is too short for a backtest, so how well the model forecasts it is unknown."
AT_THE_TOP = 2


def notices(result: Result) -> list[Notice]:
    """Warnings, the gravest first, and then the rest. The first few stand under the key figures."""
    poor_fit, warnings = result.details["trust"]["poor_fit"], result.details["warnings"]
    found = [Notice(f"{text} The Data page shows where." if text == poor_fit else text, "warning") for text in warnings]
    if "optimum" in result.details and (gap := _against_optimum(result)):
        found.append(Notice(gap))
    if result.scenario["dataset"] not in BUILT_IN:
        place = result.details["place"]
        found.append(Notice(f"This plan uses the fitted dataset “{place}”. Sharing its link shares that dataset."))
    return found + [Notice(note) for note in result.notes if note not in warnings]


def track_record(result: Result) -> str:
    backtest = result.details["trust"]["backtest"]
    return str(backtest["sentence"]) if backtest else NOT_TESTED


def _against_optimum(result: Result) -> str | None:
    yours, best = result.summary["cost"], result.details["optimum"]["summary"]["cost"]
    if yours < 0.999 * best:
        return None  # One of the result's own notes explains this.
    if yours <= 1.005 * best:
        size = "about the same as"
    else:
        size = (
            f"{words.about(yours / best)} times as much as" if yours > 2 * best else f"{yours / best - 1:.0%} more than"
        )
    return f"Counting deaths, overflow and closures by your own weights, your plan costs {size} the best plan."
