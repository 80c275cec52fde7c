"""What the Plan page says of how far a result can be trusted."""

from components.elements.blocks import Link, Notice
from components.elements.hindsight import TRACKING_ROUTE, hindsight_notice
from components.elements.phrases import relative
from components.links import write_query
from model.core.notes import HINDSIGHT, RANGES, Note
from model.mobility import notes
from model.mobility.results import MobilityResult, scenario_of
from model.mobility.scenario import BUILT_IN

AT_THE_TOP = 2  # of the notes on this plan. Those on the fit itself always stand there.
ALWAYS_AT_THE_TOP = (notes.DEFAULTS_TAKEN, notes.RANGES_FAIL, notes.POOR_BACKTEST, notes.FEW_INFECTED)
UNDER_THE_CHARTS = (notes.AT_THE_FLOOR,)
SHOWN_ELSEWHERE = (HINDSIGHT, RANGES)
TRACKED_AS = {"England": "the UK"}


def hindsight(result: MobilityResult) -> Notice | None:
    found, place = result.details.get("hindsight"), result.details["place"]
    return hindsight_notice(found, TRACKED_AS.get(place, place)) if found else None


def notices(result: MobilityResult) -> tuple[list[Notice], list[Notice]]:
    """Those that stand under the key figures, the gravest first, and those that follow the charts."""
    shown = [note for note in result.coded_notes if note["code"] not in SHOWN_ELSEWHERE]
    others = [note for note in shown if note["code"] not in ALWAYS_AT_THE_TOP]
    first = [note for note in others if note["code"] not in UNDER_THE_CHARTS][:AT_THE_TOP]
    below = [note for note in others if note not in first]
    top = [note for note in shown if note not in below]
    return (
        [*(_notice(note, result) for note in top), *_against_optimum(result), *_sharing(result)],
        [_notice(note, result) for note in below],
    )


def risk_caveat(result: MobilityResult) -> str:
    """What must go with any risk from this fit. Empty if its backtests give no cause."""
    if not result.note(notes.RANGES_FAIL):
        return ""
    record = result.details["trust"]["backtest"]
    lead = f"The real risk may be far {'higher' if result.summary['overflow_risk'] < 0.5 else 'from this'}"
    if record is None:
        return f"{lead}: this fit was never backtested."
    held = f"{record['bands_held']} of {record['count']} backtest{'s' * (record['count'] > 1)}"
    return f"{lead}: this fit's ranges held in {held}."


def _notice(note: Note, result: MobilityResult) -> Notice:
    scenario, link = scenario_of(result), None
    if note["code"] == notes.POOR_FIT:
        fit = write_query({"dataset": scenario.dataset, "calibration": scenario.calibration})
        link = Link("The Data page shows where", f"data?{fit}")
    elif note["code"] in (notes.RANGES_FAIL, notes.POOR_BACKTEST) and "hindsight" not in result.details:
        link = Link("Open the first page", TRACKING_ROUTE)
    return Notice(note["text"], note["level"], link)


def _sharing(result: MobilityResult) -> list[Notice]:
    if scenario_of(result).dataset in BUILT_IN:
        return []
    return [
        Notice(
            f"This plan uses the fitted dataset “{result.details['place']}”. Sharing its link shares that dataset. "
            "So does sharing any export, which prints the dataset's id."
        )
    ]


def _against_optimum(result: MobilityResult) -> list[Notice]:
    if "optimum" not in result.details or result.note(notes.UNDERCUTS):
        return []
    yours, best = result.summary["cost"], result.details["optimum"]["summary"]["cost"]
    if best == 0 < yours:
        return [Notice("By your own weights the best plan costs nothing, and yours does not.")]
    size = relative(yours / best - 1 if best else 0, "the best plan")
    return [Notice(f"Counting deaths, overflow and closures by your own weights, your plan costs {size}.")]
