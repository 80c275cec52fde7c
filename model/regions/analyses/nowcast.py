"""How many people carry the infection on a date, seen or unseen."""

from typing import cast

import numpy as np

from model.core.context import Context
from model.core.result import FloatArray, band, to_list
from model.regions import kernels
from model.regions.options import NowcastOptions
from model.regions.parameters import FIRST_DAY, dates_of, day_of
from model.regions.paths import Setup, each_path
from model.regions.results import Nowcast, States, StatesAndOnsets
from model.regions.scenario import RegionsScenario
from model.regions.simulator import Epidemic

STATES = {
    "exposed": kernels.EXPOSED,
    "symptomatic": kernels.SYMPTOMATIC,
    "asymptomatic": kernels.ASYMPTOMATIC,
    "recovered": kernels.RECOVERED,
}


def nowcast(scenario: RegionsScenario, options: NowcastOptions, context: Context) -> Nowcast:
    last = day_of(options.date)

    def keep(setup: Setup, epidemic: Epidemic) -> tuple[FloatArray, FloatArray]:
        history = epidemic.run_to(last)
        daily = [*(history.count(state) for state in STATES.values()), history.onsets.sum(axis=1)]
        return np.array(daily), epidemic.counts[list(STATES.values())].sum(axis=1)

    setup = Setup.of(scenario)
    (paths,) = each_path([setup], keep, context)
    national, regional = (np.stack(part, axis=-1) for part in zip(*paths, strict=True))
    return {
        "date": dates_of(range(FIRST_DAY + 1, last + 1)),
        "people": to_list(setup.country.people),
        "england": cast(
            StatesAndOnsets, {name: band(draws) for name, draws in zip([*STATES, "onsets"], national, strict=True)}
        ),
        "regions": cast(States, {name: band(draws) for name, draws in zip(STATES, regional, strict=True)}),
    }
