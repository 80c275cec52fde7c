"""How many people carry the infection on a date, seen or unseen."""

import datetime
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from model.core.context import Context
from model.core.errors import InputError
from model.core.result import FloatArray, band, to_list
from model.core.settings import Settings, setting
from model.core.words import day
from model.regions import kernels
from model.regions.parameters import FIRST_DAY, LAST_DAY, date_of, dates_of, day_of
from model.regions.paths import Setup, each_path
from model.regions.scenario import RegionsScenario
from model.regions.simulator import Epidemic

STATES = {
    "exposed": kernels.EXPOSED,
    "symptomatic": kernels.SYMPTOMATIC,
    "asymptomatic": kernels.ASYMPTOMATIC,
    "recovered": kernels.RECOVERED,
}


class NowcastOptions(Settings):
    date: datetime.date = setting(datetime.date(2020, 8, 1), label="Date")

    @model_validator(mode="after")
    def _check_date(self) -> Self:
        if not FIRST_DAY < day_of(self.date) <= LAST_DAY:
            first, last = (day(date_of(end), year=True) for end in (FIRST_DAY + 1, LAST_DAY))
            raise InputError(f"the model covers {first} to {last}. Choose a date between them.", field="date")
        return self


def nowcast(scenario: RegionsScenario, options: NowcastOptions, context: Context) -> dict[str, Any]:
    """People in each state: in England on each day up to the date, and in each region on that date."""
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
        "england": {name: band(draws) for name, draws in zip([*STATES, "onsets"], national, strict=True)},
        "regions": {name: band(draws) for name, draws in zip(STATES, regional, strict=True)},
    }
