"""The first part of an outbreak scenario: the place, the disease, and the priorities that show at first."""

import datetime
from collections.abc import Mapping
from typing import Any, Literal

from pydantic import ValidatorFunctionWrapHandler, field_validator

from model.core.conditional import ConditionalScenario
from model.core.errors import InputError
from model.core.settings import setting
from model.countries.lookup import all_countries, find_country, match_country, plain
from model.outbreak.defaults import (
    DEFAULT_DATE,
    DEFAULT_PATHOGEN,
    of_the_country,
    of_the_pathogen,
    spare_beds,
)
from model.outbreak.diseases.catalogue import PATHOGENS, find_pathogen, usual_r0
from model.outbreak.diseases.description import Description, first_wave_setting, settled_setting
from model.outbreak.kinds import PANEL
from model.outbreak.settings import (
    BEDS_SLIDER,
    MOST_BEDS,
    MOST_WEEKS,
    Beds,
    beds_entry,
    check_weeks_rise,
)

USUAL_SEASON = 0.2
NEW_DISEASE = {"dataset": (None,)}
BUILT_IN, NOT_TRACKED = {"dataset": PANEL}, {"dataset": (None, *PANEL)}
OF_THE_PLACE = ("capacity", "gdp_per_head", "life_expectancy")
OF_THE_DAY = ("level_in_force", "weeks_at_level", "orders_in_force", "regional_orders", "earlier_levels")
PLACES = dict(sorted(((code, find_country(code).name) for code in PANEL), key=lambda entry: entry[1]))


class Circumstances(ConditionalScenario):
    model: Literal["outbreak"] = "outbreak"
    life_year_value: float = setting(
        3.0,
        label="Value of a year of life",
        help="A year of life counts as {value} times GDP per head.",
        unit="times GDP per head",
        low=0,
        high=1000,
        slider=(0.1, 50),
        log=True,
        step=0.1,
    )
    dataset: str | None = setting(
        "GB",
        label="Place",
        help="Or track your own counts, under Data.",
        choices=PLACES,
        modes=("A recorded outbreak", "A new disease"),
        initial="GB",
        resets=(*OF_THE_PLACE, *OF_THE_DAY, "horizon_weeks"),
        refreshes=("date",),
        max_length=100,
    )
    date: datetime.date | None = setting(
        lambda fields: DEFAULT_DATE if fields.get("dataset") in PANEL else None,
        label="Date",
        help="Nothing recorded after this day is used.",
        hidden_when=NEW_DISEASE,
        resets=OF_THE_DAY,
    )
    country: str = setting(
        "GB",
        label="Country",
        help="Its ages, contacts, beds and income are used.",
        choices={country.code: country.name for country in sorted(all_countries(), key=lambda it: plain(it.name))},
        shown_when=NEW_DISEASE,
        resets=OF_THE_PLACE,
        max_length=100,
    )
    pathogen: str = setting(
        DEFAULT_PATHOGEN,
        label="Disease like",
        help="Adjust it, or add a vaccine, under Advanced.",
        choices=PATHOGENS,
        shown_when=NEW_DISEASE,
        resets=("r0",),
        refreshes=("season", "immunity_days"),
        max_length=100,
    )
    settled: bool | None = settled_setting(hidden_when=NOT_TRACKED)
    capacity: float | tuple[Beds, ...] | None = setting(
        of_the_country(lambda country, date: spare_beds(country)),
        label="Hospital beds",
        help="Free for these patients. By default, the country's spare beds before 2020.",
        unit="beds",
        slider=BEDS_SLIDER,
        log=True,
        step=100,
        initial={"from_week": 0},
        row="period",
    )
    max_overflow_risk: float | None = setting(
        0.2,
        label="Limit on the risk of overflow",
        help="At most a {value} chance that patients outnumber the beds in any week.",
        low=0,
        high=1,
        step=0.01,
        percent=True,
        initial=0.2,
    )
    compliance: float = setting(
        1.0,
        label="Compliance",
        help="People follow {value} of each ordered cut in contacts.",
        low=0,
        high=1,
        step=0.01,
        percent=True,
    )
    r0: float = setting(
        lambda fields: usual_r0(fields.get("pathogen", DEFAULT_PATHOGEN)),
        label="Reproduction number, R0",
        heading="The disease",
        help="Each case infects {value} others when nobody is immune or careful.",
        low=0.1,
        high=20,
        slider=(1, 8),
        step=0.05,
        place="advanced",
        shown_when=NEW_DISEASE,
    )
    severity: float = setting(
        1.0,
        label="Severity",
        help="{value} times this disease's admissions and deaths per infection.",
        unit="times",
        low=0.001,
        high=100,
        slider=(0.1, 10),
        log=True,
        step=0.1,
        place="advanced",
        shown_when=NEW_DISEASE,
    )
    infected_per_100k: float = setting(
        10.0,
        label="Infected now",
        unit="per 100,000",
        low=0,
        high=10_000,
        slider=(0.1, 1000),
        log=True,
        step=1,
        place="advanced",
        shown_when=NEW_DISEASE,
    )
    precautions: float = setting(
        0.3,
        label="Precautions",
        help="Masks, tests and hygiene cut transmission by {value} throughout, at no cost here.",
        low=0,
        high=1,
        slider=(0, 0.8),
        step=0.01,
        percent=True,
        place="advanced",
        shown_when=NEW_DISEASE,
    )
    season: float = setting(
        of_the_pathogen("season"),
        label="Season",
        help="Outside the tropics, transmission is about {value} above its mean in midwinter.",
        low=0,
        high=0.6,
        step=0.01,
        percent=True,
        place="advanced",
        shown_when=NEW_DISEASE,
    )
    start_month: int = setting(
        11,
        label="Month of the start",
        help="The year in the charts is only a label.",
        low=1,
        high=12,
        choices={month: f"{datetime.date(2001, month, 1):%B}" for month in range(1, 13)},
        place="advanced",
        shown_when=NEW_DISEASE,
    )
    immunity_days: float | None = setting(
        of_the_pathogen("immunity_days"),
        label="Immunity wanes",
        help="It lasts {value} days on average. Otherwise it lasts for ever.",
        unit="days",
        low=14,
        high=36_500,
        slider=(30, 1825),
        step=5,
        initial=365,
        place="advanced",
        shown_when=NEW_DISEASE,
    )
    uncertain: bool = setting(
        True,
        label="Allow for uncertainty",
        help="Switched off, every figure is taken as exact and nothing drifts.",
        place="advanced",
        shown_when=NEW_DISEASE,
    )
    disease: Description = setting(
        Description(),
        label="The disease's figures",
        heading="Figures of your own",
        place="advanced",
        hidden_when=BUILT_IN,
    )
    first_wave: bool | None = first_wave_setting(place="advanced", hidden_when=NOT_TRACKED)
    assume_closures_work: bool = setting(
        False,
        label="Assume that closures work",
        help="Find alert levels even for a disease that does not spread through the air.",
        place="advanced",
        hidden_when=BUILT_IN,
    )

    @classmethod
    def completed(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """A country or a pathogen with no dataset means a new disease, and a season may be switched on or off."""
        implied = {"dataset": None} if "dataset" not in given and given.keys() & {"country", "pathogen"} else {}
        season = {"season": USUAL_SEASON * given["season"]} if isinstance(given.get("season"), bool) else {}
        return {**given, **implied, **season}

    @field_validator("dataset")
    @classmethod
    def _as_code(cls, dataset: str | None) -> str | None:
        country = match_country(dataset) if dataset else None
        if dataset == "" or (country and country.code not in PANEL):
            raise InputError(
                f"there is no built-in record for {country.name if country else 'that'}. Choose one of "
                f"{', '.join(PANEL)}, track your own counts, or set it to null for a new disease."
            )
        return country.code if country else dataset

    @field_validator("date")
    @classmethod
    def _within_reason(cls, date: datetime.date | None) -> datetime.date | None:
        if date and not 1900 <= date.year <= 2100:
            raise ValueError("should be from 1900 to 2100")
        return date

    @field_validator("country")
    @classmethod
    def _known_country(cls, country: str) -> str:
        try:
            return find_country(country).code
        except InputError as error:
            raise InputError(error.reason) from None

    @field_validator("pathogen")
    @classmethod
    def _known_pathogen(cls, pathogen: str) -> str:
        return find_pathogen(pathogen)

    @field_validator("capacity", mode="wrap")
    @classmethod
    def _number_or_list(cls, given: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        if isinstance(given, list | tuple) and len(given) <= MOST_WEEKS:
            entries = tuple(map(beds_entry, given))
            check_weeks_rise(entries)
            return entries
        if given is not None and (
            type(given) is bool or not isinstance(given, int | float) or not 0 <= given <= MOST_BEDS
        ):
            raise ValueError(
                f"should be a number of beds from 0 to {MOST_BEDS:,.0f}, or a list of `from_week` and `beds`"
            )
        return handler(given)
