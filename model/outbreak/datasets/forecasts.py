"""Forecasts from a dataset's files, for several dates and places, each from the files as they then stood."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from model.core.compute import map_threads
from model.core.context import STANDALONE, Context
from model.core.errors import InputError, SolveError
from model.core.notes import Note
from model.countries.lookup import Country
from model.data.types import NoValuesError
from model.outbreak.datasets.building import assemble
from model.outbreak.datasets.people import people_of
from model.outbreak.datasets.places import Places
from model.outbreak.datasets.readings import Files, Rows
from model.outbreak.datasets.regions import locate
from model.outbreak.datasets.storage import MOST_DAYS, TrackedDataset
from model.outbreak.forecasting import tracker
from model.outbreak.forecasting.forecast import Forecast
from model.outbreak.forecasting.hub import as_published, location_of
from model.outbreak.forecasting.scorecard import Scorecard, scorecard_notes, scorecard_of
from model.outbreak.forecasting.tracker import Outlook
from model.outbreak.observations.targets import DAYS
from model.outbreak.tracking import checks

SCORED_FOR_MANY = 24  # past forecasts of each place

AsOf = datetime.date | None  # None is all of the data.


@dataclass(frozen=True)
class Location:
    """A place to forecast. `read` gives its dataset as it stood on a date, and with later mobility or not."""

    name: str
    read: Callable[[AsOf, bool], TrackedDataset]


@dataclass(frozen=True, kw_only=True)
class ForecastAttempt:
    """One place on one date: an outlook with its notes and scorecard, or else the error that stopped it."""

    location: str
    as_of: AsOf
    outlook: Outlook | None = None
    scorecard: Scorecard | None = None
    notes: list[Note] = field(default_factory=list)
    error: InputError | SolveError | None = None

    @property
    def forecast(self) -> Forecast | None:
        """In the series' own units."""
        return as_published(self.outlook.forecast, self.outlook.weeks.record) if self.outlook else None


def stored_location(dataset: TrackedDataset) -> Location:
    def read(as_of: AsOf, later_mobility: bool) -> TrackedDataset:
        if as_of is None:
            return dataset
        checks.check_date(dataset.record, as_of)
        return dataset if as_of >= dataset.record.until else replace(dataset, record=dataset.record.as_of(as_of))

    return Location(location_of(dataset.settings, dataset.record.country), read)


def locations_in(files: Files, by: str | None, dates: Sequence[AsOf]) -> list[Location]:
    file = files.file
    if by is None:
        located = locate(files)
        country = people_of(located.file, files.population, files.contacts)

        def read_all(as_of: AsOf, later_mobility: bool) -> TrackedDataset:
            return located.onto(_read(files, country, None, as_of, later_mobility))

        return [Location(location_of(located.file.to_settings(), country), partial(_checked, read_all))]
    places = {date: Places(files, by, _earlier(date, file.until)) for date in (*dates, None)}

    def read(label: str, as_of: AsOf, later_mobility: bool) -> TrackedDataset:
        country, notes = places[as_of].people(label)
        dataset = _read(files, country, Rows(by, label), as_of, later_mobility)
        return replace(dataset, notes=[*notes, *dataset.notes])

    try:
        labels = places[dates[-1]].labels
    except NoValuesError:
        labels = files.places(by)  # Each of them then says how its dates run.
    return [Location(label, partial(_checked, partial(read, label))) for label in labels]


def _earlier(*dates: AsOf) -> AsOf:
    return min(filter(None, dates), default=None)


def _read(files: Files, country: Country, rows: Rows | None, as_of: AsOf, later_mobility: bool) -> TrackedDataset:
    readings = files.read(_earlier(as_of, files.file.until), rows, country=country, later_mobility=later_mobility)
    return assemble(files.file, readings, country)


def _checked(read: Callable[[AsOf, bool], TrackedDataset], as_of: AsOf, later_mobility: bool) -> TrackedDataset:
    """Later rows are read only to word a refusal."""
    if as_of is None:
        return read(None, later_mobility)
    try:
        dataset = read(as_of, later_mobility)
    except InputError:
        checks.check_date(read(None, False).record, as_of)
        raise
    if (as_of - dataset.record.until).days >= DAYS:
        checks.check_date(read(None, False).record, as_of)
        raise InputError(
            f"as_of: nothing was reported in the week to {as_of}. Choose {dataset.record.until}, the day of the last "
            "report before it."
        )
    return dataset


def forecast_all(
    locations: Sequence[Location], dates: Sequence[AsOf], weeks: int, recorded_mobility: bool, context: Context
) -> list[ForecastAttempt]:
    """In the order of `locations`, and then of `dates`, which rise."""
    if not 1 <= weeks <= tracker.LONGEST_FORECAST:
        raise InputError(f"weeks: should be from 1 to {tracker.LONGEST_FORECAST}, but is {weeks}.", field="weeks")
    # Past forecasts are four fifths of the work. Earlier dates need them all, for their own scorecards.
    scored = SCORED_FOR_MANY if len(locations) > 1 and len(dates) == 1 else MOST_DAYS
    each = partial(_forecast_one, dates=dates, weeks=weeks, recorded_mobility=recorded_mobility, scored=scored)
    if len(locations) == 1:
        return each(locations[0], context=context)
    stage = f"Forecasting {len(locations):,} places"
    return [attempt for found in map_threads(each, locations, partial(context.report, stage)) for attempt in found]


def _forecast_one(
    location: Location,
    *,
    dates: Sequence[AsOf],
    weeks: int,
    recorded_mobility: bool,
    scored: int,
    context: Context = STANDALONE,
) -> list[ForecastAttempt]:
    """Only the latest date makes past forecasts. They give the scorecard as it stood in every earlier week too."""

    def attempt(latest: Outlook | None, as_of: AsOf) -> ForecastAttempt:
        try:
            dataset = location.read(as_of, recorded_mobility)
            made = tracker.outlook(
                location.name,
                dataset.record,
                weeks,
                recorded_mobility=recorded_mobility,
                scored=0 if latest else scored,
                seed=dataset.seed,
            )
        except (InputError, SolveError) as error:
            return ForecastAttempt(location=location.name, as_of=as_of, error=error)
        scorecard = scorecard_of((latest or made).earlier, (latest or made).weeks.as_of(made.weeks.until))
        notes = [*scorecard_notes(scorecard), *made.notes, *dataset.notes]
        return ForecastAttempt(location=location.name, as_of=as_of, outlook=made, scorecard=scorecard, notes=notes)

    remaining, last = list(dates), list[ForecastAttempt]()
    while remaining and not (last and last[0].outlook):
        last.insert(0, attempt(None, remaining.pop()))
    report = partial(context.report, f"Forecasting on {len(dates)} dates")
    return [*map_threads(partial(attempt, last[0].outlook), remaining, report), *last]
