"""What the Plan page says of the fit behind a result."""

from components.blocks import Notice
from model.mobility.scenario import BUILT_IN
from model.result import Result

NOT_TESTED = "This dataset is too short for a backtest, so how well the model forecasts it is unknown."


def with_trust(notices: list[Notice], result: Result) -> list[Notice]:
    """A poor fit comes before all else. The backtest, and whose data this is, come last."""
    trust = result.details["trust"]
    first = [Notice(f"{trust['poor_fit']} The Data page shows where.", "warning")] if trust["poor_fit"] else []
    last = [Notice(trust["backtest"]["sentence"] if trust["backtest"] else NOT_TESTED)]
    if result.scenario["dataset"] not in BUILT_IN:
        place = result.details["place"]
        last.append(Notice(f"This plan uses the fitted dataset “{place}”. Sharing its link shares that dataset."))
    return [*first, *notices, *last]
