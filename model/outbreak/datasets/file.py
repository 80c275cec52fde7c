"""The dataset file for tracking. It takes every key of the file for `fit`, so that one file can serve both."""

import datetime
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import PureWindowsPath
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, ValidationError

from model.core.errors import InputError
from model.core.settings import setting
from model.countries.lookup import names
from model.data.dataset_file.tables import Closures, ContactTables, Day, PopulationTable, Table
from model.outbreak.behaviour.opening import Opening
from model.outbreak.datasets.series import CasesTable, SeriesTable
from model.outbreak.datasets.storage import LONGEST_NAME
from model.outbreak.diseases.catalogue import PATHOGENS, find_pathogen
from model.outbreak.diseases.description import Description, first_wave_setting, settled_setting
from model.outbreak.observations.targets import LABELS, TARGETS

NUMBER = re.compile(r"[0-9]+([, _][0-9]{3})*|[0-9]+(\.[0-9]+)?e[0-9]+")
UNUSED = "Accepted so that a fit's file serves too, and not used."
DEEPEST = 6  # levels of tables within tables


def _as_table(value: Any) -> Any:
    return {"file": value} if isinstance(value, str | list) else value


def _as_people(value: Any) -> Any:
    if isinstance(value, str) and NUMBER.fullmatch(value.strip()):
        value = float(re.sub("[, _]", "", value))
    return {"total": value} if isinstance(value, int | float) else _as_table(value)


def _as_numbers(value: Any) -> Any:
    """A dataset file may have its numbers in quotes, which a scenario may not."""
    with suppress(ValidationError):
        return TypeAdapter(dict[str, float] | list[float]).validate_python(value)
    return value


def _series(name: str, meaning: str = "Daily or weekly counts, or running totals. Ages are added up.") -> Any:
    return setting(None, label=LABELS[name], meaning=meaning)


Head = Annotated[float, Field(ge=1000, le=1e10)]
Source = Annotated[Table | None, BeforeValidator(_as_table, Table | str | list[str] | None)]
SeriesSource = Annotated[SeriesTable | None, BeforeValidator(_as_table, SeriesTable | str | list[str] | None)]
CasesSource = Annotated[CasesTable | None, BeforeValidator(_as_table, CasesTable | str | list[str] | None)]


class People(PopulationTable):
    """For a file of many places: `places` has each one's people, or a `column` beside the counts has them."""

    places: dict[str, Head] = Field(default_factory=dict)
    column: str | None = None


class TrackingFile(Closures):
    """What to track. At least one of the four series is needed."""

    # fmt: off
    country: str | None = setting(
        None, label="Country", blank="Choose…", choices={name: name for name in names()},
        meaning="Needed. A name, or an ISO code of two or three letters. If it has no contact matrices, a similar "
        "country's are used, and a note says which.",
    )
    pathogen: Annotated[str, AfterValidator(find_pathogen)] | None = setting(
        None, label="Disease", blank="Choose…", choices=PATHOGENS,
        meaning="Left out, it is taken for 2020's COVID-19, with a warning. `other` needs a generation time.",
    )
    name: str = setting(
        "", label="Name", blank="The place's", max_length=LONGEST_NAME,
        meaning="Shown with results. By default the region's, or else the country's.",
    )
    population: Annotated[People, BeforeValidator(_as_people, People | float | str | list[str])] = setting(
        People(), label="People",
        meaning="By default the US state's, or else the country's. A number, for a region, or a table "
        "with a `file` of people by age band.",
    )
    deaths: SeriesSource = _series("deaths")
    cases: CasesSource = _series("cases")
    admissions: SeriesSource = _series("admissions")
    hospital: SeriesSource = _series("hospital", "Those there on each date.")
    openness: Annotated[Opening, BeforeValidator(_as_numbers, Opening | tuple[float, float, float])] = setting(
        Opening(), label="Restrictions", place="advanced", heading="Restrictions, immunity and dates",
        help="Plans start from how open places are today. Say so here, or add a mobility report.",
        meaning="How open places are where no mobility is known, as shares of normal, as in "
        "`{ school = 1, work = 0.8, other = 0.7 }`. Plans start from it.",
    )
    mobility: Source = setting(
        None, label="Mobility", place="advanced",
        meaning="A Google Community Mobility Report, a table with Google's column names, or columns `work`, `other` "
        "and optionally `school`, with 1 for normal.",
    )
    immune: float | None = setting(
        None, label="Immune at the start", place="advanced", low=0, high=1, excludes_high=True, percent=True,
        meaning="A share of the people. By default 0 in a first wave, and else the disease's usual share.",
    )
    first_wave: bool | None = first_wave_setting(place="advanced")
    settled: bool | None = settled_setting(place="advanced")
    late_reports: Literal["leave_out", "keep"] = setting(
        "leave_out", label="Late reports", place="advanced", meaning="For last days whose counts fall away.",
        choices={"leave_out": "Leave those days out", "keep": "Keep them"},
    )
    start: Day | None = setting(None, label="First day", place="advanced", meaning="By default the data's first.")
    until: Day | None = setting(
        None, label="Last day", place="advanced", meaning="By default the data's last. At most 20 years after `start`."
    )
    disease: Description = setting(
        Description(), label="The disease", place="advanced", heading="The disease's own figures",
        help="Leave empty any that you do not know.", meaning="Figures that take the place of those of `pathogen`.",
    )
    location: str = setting(
        "", label="Location", place="hidden", max_length=LONGEST_NAME,
        meaning="The `location` in a hub's file. By default the country's code, or a region's label or `name`.",
    )
    seed: int = setting(
        0, label="Random seed", place="hidden", low=0, high=2**32, excludes_high=True,
        meaning="The same files and seed give the same numbers.",
    )
    contacts: ContactTables | None = setting(None, label="Contacts", place="hidden", meaning="As for a fit.")
    normal_before: Day | None = setting(None, label="Normal before", place="hidden", meaning="As for a fit.")
    lockdown: Day | None = setting(None, label="Lockdown began", place="hidden", meaning=UNUSED)
    priors: dict[str, tuple[float, float]] = setting({}, label="Priors", place="hidden", meaning=UNUSED)
    # fmt: on

    @classmethod
    def parse(cls, fields: Any) -> Self:
        """Also takes the paths, dates and NumPy numbers that a script has to hand, and None for a key left out."""
        fields = _as_json(fields)
        if isinstance(fields, dict):
            fields = {key: value for key, value in fields.items() if value is not None}
        return super().parse(fields)

    @property
    def series(self) -> dict[str, SeriesTable]:
        return {name: table for name in TARGETS if (table := getattr(self, name))}

    def check(self) -> None:
        """What needs none of the files."""
        super().check()
        if not self.series:
            raise InputError(
                "There is nothing to track. Add at least one of the tables [deaths], [cases], [admissions] and "
                "[hospital], each with a line `file = ...` under it."
            )
        if self.start and self.until and self.start >= self.until:
            raise InputError(f"until: should be after `start` ({self.start}), but is {self.until}.", field="until")

    def with_guesses(self, guessed: Mapping[str, Mapping[str, Any]]) -> Self:
        """With each series' keys that were left to be guessed set as they were."""
        tables = {
            role: table.model_copy(update={key: it for key, it in keys.items() if getattr(table, key) is None})
            for role, keys in guessed.items()
            if (table := self.series.get(role))
        }
        return self.model_copy(update=tables)

    def to_settings(self) -> dict[str, Any]:
        """What is stored. A dataset gets shared, so it names its files without their folders."""
        settings = self.model_dump(mode="json", exclude_defaults=True, exclude={"contacts", "lockdown", "priors"})
        for table in settings.values():
            if isinstance(table, dict) and "file" in table:
                table["file"] = [PureWindowsPath(name).name for name in table["file"]]
        return settings


def _as_json(value: Any, depth: int = DEEPEST) -> Any:
    if isinstance(value, Mapping) and depth:
        return {str(key): _as_json(part, depth - 1) for key, part in value.items()}
    if isinstance(value, list | tuple) and depth:
        return [_as_json(part, depth - 1) for part in value]
    if isinstance(value, datetime.date | np.datetime64):
        return str(value)[:10]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.item() if isinstance(value, np.generic) else value
