"""The chance that the virus is still about, unseen, after a run of days with nothing to report."""

import numpy as np

from model.core.context import Context
from model.regions import kernels
from model.regions.kernels import Rules
from model.regions.options import QuietSpell
from model.regions.parameters import EARLIEST_RELEASE
from model.regions.paths import Setup, each_path
from model.regions.results import UndetectedSpread
from model.regions.scenario import RegionsScenario
from model.regions.simulator import Epidemic

QUIET_DAYS = (10, 20, 40, 60, 80, 100, 125, 150, 200)
PATHS = 500
LAST_DAY = 1500
OUTBREAK = 1000  # People ill at once.
LOOK_EVERY = 25  # Days between looks at whether a reopening has been decided.


def essentials(scenario: RegionsScenario) -> RegionsScenario:
    return RegionsScenario.parse(scenario.model_dump(include={"seed", "symptomatic", "detection"}))


def undetected_spread(
    scenario: RegionsScenario,
    options: QuietSpell,
    context: Context,
    quiet_days: tuple[int, ...] = QUIET_DAYS,
    paths: int = PATHS,
) -> UndetectedSpread:
    from scipy.stats import binomtest  # Slow to import, and nothing else here needs it.

    shared = essentials(scenario).replace(policy="distancing", paths=paths)
    locked = Setup.of(shared.replace(compliance=1))  # The same contacts and commuting as in lockdown.
    reopened = Setup.of(shared.replace(compliance=0)).outbreak.rules
    (by_path,) = each_path([locked], lambda _, path: _follow(path, reopened, options.signal, quiet_days), context)
    days, outbreaks = np.array(by_path).transpose(2, 1, 0)
    counts = outbreaks.sum(axis=1).tolist()
    ranges = [binomtest(count, paths).proportion_ci(0.9, method="wilson") for count in counts]
    return {
        "paths": paths,
        "quiet_days": list(quiet_days),
        "chance": [count / paths for count in counts],
        "low": [float(each.low) for each in ranges],
        "high": [float(each.high) for each in ranges],
        "median_reopening_day": np.median(days, axis=1).astype(int).tolist(),
    }


def _follow(epidemic: Epidemic, reopened: Rules, signal: str, quiet_days: tuple[int, ...]) -> list[tuple[int, bool]]:
    """The day of reopening and whether an outbreak follows, for each length of spell, branching from one lockdown."""
    epidemic.run_to(EARLIEST_RELEASE)
    quiet, endings = 0, []
    for needed in quiet_days:
        # The spell cannot be complete in fewer steps than it still lacks.
        while quiet < needed and epidemic.day < LAST_DAY:
            history = epidemic.run_to(min(epidemic.day + needed - quiet, LAST_DAY))
            events = (history.reported if signal == "cases" else history.died).sum(axis=1) > 0
            quiet = int(events[::-1].argmax()) if events.any() else quiet + len(events)
        endings.append((epidemic.day, _breaks_out(epidemic.under(reopened))))
    return endings


def _breaks_out(epidemic: Epidemic) -> bool:
    while epidemic.day < LAST_DAY and not epidemic.is_over:
        if epidemic.run_to(min(epidemic.day + LOOK_EVERY, LAST_DAY)).count(kernels.SYMPTOMATIC).max() > OUTBREAK:
            return True
    return False
