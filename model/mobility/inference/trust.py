"""When a fit's backtests are bad enough that every result on it must say so."""

from model.mobility.results import TrackRecord

POOR_ERROR = 1.5  # times
TRACKING = "To forecast or to advise, use the outbreak model, which tracks the data week by week."


def ranges_fail(record: TrackRecord | None) -> bool:
    """Whether the fit's 90% ranges held less than half the time, or were never tested."""
    return record is None or record["bands_held"] < record["count"] / 2


def poor_backtest(record: TrackRecord | None) -> str | None:
    if record is None:
        return f"This dataset is too short for a backtest, so how well the model forecasts it is unknown. {TRACKING}"
    if ranges_fail(record):
        return f"{record['sentence']} Its ranges are too narrow, and a small risk may really be large. {TRACKING}"
    return f"{record['sentence']} {TRACKING}" if record["typical_error"] > POOR_ERROR else None
