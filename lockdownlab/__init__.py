"""Lockdown Lab: track an outbreak, forecast it, and find the alert levels that fit your priorities.

Examples that read from `demo` expect the files that the command `lockdownlab example demo` writes.

Example:
    >>> import lockdownlab
    >>> tracked = lockdownlab.track("demo/tracking.toml")
    >>> result = lockdownlab.run({"model": "outbreak", "dataset": tracked["dataset"]})
    >>> result.summary["level_now"] in (1, 2, 3, 4, 5)
    True
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lockdownlab.installation import refuse_hidden

refuse_hidden("model", "components")

if TYPE_CHECKING:
    from lockdownlab.country_fits import calibrate_country
    from lockdownlab.fits import backtest, fit
    from lockdownlab.outbreaks import forecast, track
    from lockdownlab.runs import compare, export, load_scenario, run
    from model.comparison import Comparison
    from model.core.errors import InputError, SolveError
    from model.core.result import Result
    from model.core.settings import Scenario
    from model.reopening.calibration import CountryFit

__version__ = "1.0.0"
__all__ = [
    "Comparison",
    "CountryFit",
    "InputError",
    "Result",
    "Scenario",
    "SolveError",
    "__version__",
    "backtest",
    "calibrate_country",
    "compare",
    "export",
    "fit",
    "forecast",
    "load_scenario",
    "run",
    "track",
]

# Imported on first use, so that the command line starts at once and can set up NumPy before it loads.
_MODULE_OF = {
    "Comparison": "model.comparison",
    "CountryFit": "model.reopening.calibration",
    "InputError": "model.core.errors",
    "Result": "model.core.result",
    "Scenario": "model.core.settings",
    "SolveError": "model.core.errors",
    "backtest": "lockdownlab.fits",
    "calibrate_country": "lockdownlab.country_fits",
    "compare": "lockdownlab.runs",
    "export": "lockdownlab.runs",
    "fit": "lockdownlab.fits",
    "forecast": "lockdownlab.outbreaks",
    "load_scenario": "lockdownlab.runs",
    "run": "lockdownlab.runs",
    "track": "lockdownlab.outbreaks",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'lockdownlab' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return __all__
