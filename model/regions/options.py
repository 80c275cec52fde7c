"""The options of the analyses."""

import datetime
from typing import Literal, Self

from pydantic import model_validator

from model.core.errors import InputError
from model.core.settings import Settings, setting
from model.core.words import day
from model.regions.parameters import FIRST_DAY, LAST_DAY, date_of, day_of


class NowcastOptions(Settings):
    date: datetime.date = setting(datetime.date(2020, 8, 1), label="Date")

    @model_validator(mode="after")
    def _check_date(self) -> Self:
        if not FIRST_DAY < day_of(self.date) <= LAST_DAY:
            first, last = (day(date_of(end), year=True) for end in (FIRST_DAY + 1, LAST_DAY))
            raise InputError(f"the model covers {first} to {last}. Choose a date between them.", field="date")
        return self


class QuietSpell(Settings):
    signal: Literal["cases", "deaths"] = setting(
        "cases", label="Reopen after a spell with", choices={"cases": "No reported case", "deaths": "No death"}
    )
