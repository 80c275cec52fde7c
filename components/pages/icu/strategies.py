"""What the page calls a plan's strategy. Mitigation need not reach capacity, so its name follows the plan."""

from model.icu.results import Summary


def name_of(summary: Summary) -> str:
    """For legends and tables."""
    if summary["strategy"] == "suppression":
        return "Suppress"
    return "Hold at capacity" if summary["days_at_capacity"] else "Slow the spread"


def doing(summary: Summary) -> str:
    """For sentences."""
    if summary["strategy"] == "suppression":
        return "suppression"
    return "holding at capacity" if summary["days_at_capacity"] else "only slowing it"
