"""What the Data page shows, which its address holds."""

import datetime
from collections.abc import Mapping
from typing import Any, Literal

from components.links import write_query
from components.pages.mobility import PRESETS
from components.pages.mobility.sensitivity import PARAMETER_WORDS
from model.core.settings import Settings, setting
from model.mobility.notes import scaled
from model.mobility.scenario import BUILT_IN, CALIBRATIONS, DRIFT_HELP, MobilityScenario

ROUTE, PLAN_ROUTE = "data", "outbreak"
QUESTION = "Does it fit, and can it fit my data?"
DEFAULTS = MobilityScenario.parse({})
OWN = "own"  # the `tab` of the address that opens the form
TABS = {"fit": "The fit", "backtests": "Backtests", "parameters": "Parameters", "updating": "Revising the plan"}


def is_tracked(fields: Any) -> bool:
    """Whether a link's fields name a tracked dataset."""
    return isinstance(fields, Mapping) and str(fields.get("dataset")).startswith("track-")


class Choice(Settings):
    dataset: str = setting(DEFAULTS.dataset, label="Dataset", choices=BUILT_IN, max_length=100, resets=("tested",))
    calibration: Literal["balanced", "paper", "drift"] = setting(
        "balanced", label="Fit", help=DRIFT_HELP, choices=CALIBRATIONS
    )
    tab: str = setting("fit", label="Tab", place="hidden", max_length=20)
    tested: datetime.date | None = setting(None, label="Backtest to", place="hidden")

    def to_link(self) -> str:
        fields = self.to_dict()
        return "?" + write_query({key: value for key, value in fields.items() if value not in (None, "fit")})


class Pair(Settings):
    across: str = setting("beta", label="Across", choices=PARAMETER_WORDS, max_length=20)
    up: str = setting("dR", label="Up", choices=PARAMETER_WORDS, max_length=20)


class Revising(Settings):
    priorities: str = setting(
        next(iter(PRESETS)), label="Priorities", choices={name: name for name in PRESETS}, max_length=40
    )
    refit: bool = setting(False, label="Refit", place="hidden")


def scaled_priorities(preset: str, size: float) -> dict[str, object]:
    """A preset's costs and the default capacity, for a place of `size` times England's population."""
    weights = {name: scaled(weight, size) for name, weight in PRESETS[preset]["weights"].items()}
    return {"weights": weights, "capacity": scaled(DEFAULTS.capacity, size)}
