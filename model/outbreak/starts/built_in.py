"""The shipped starts: each panel country at the end of every week that has enough data."""

import datetime
from functools import lru_cache

import numpy as np

from model.core import shipped
from model.core.errors import InputError
from model.core.notes import info
from model.countries.lookup import find_country
from model.outbreak.behaviour.care import Care
from model.outbreak.diseases.catalogue import disease_in
from model.outbreak.dynamics.parameters import USUAL_IMPORTS, EpidemicParameters
from model.outbreak.forecasting.scorecard import scorecard_from, scorecard_notes
from model.outbreak.observations.targets import TARGETS
from model.outbreak.orders.effects import PANDEMIC_BEGAN
from model.outbreak.orders.history import OrderHistory
from model.outbreak.seasons.standing import Standing, figures_of, season_of
from model.outbreak.seasons.verdict import Verdict
from model.outbreak.starts.start import Gaussian, RecordedWeeks, Start
from model.outbreak.tracking.ensemble import Ensemble

FIRST_DATE, LAST_DATE = datetime.date(2020, 4, 11), datetime.date(2021, 12, 18)
SCORES = ("forecasts", "typical_error", "held_50", "held_90", "against_no_change")


def file_of(code: str) -> str:
    return f"outbreak/{code}.npz"


def dates_of(code: str) -> list[datetime.date]:
    return [datetime.date.fromordinal(day) for day in shipped.read_arrays(file_of(code))["days"].tolist()]


def built_in_start(code: str, date: datetime.date, seed: int) -> Start:
    """From the last week that had ended by `date`."""
    dates = dates_of(code)
    saturday = date - datetime.timedelta((date - FIRST_DATE).days % 7)
    if saturday not in dates:
        nearest = min(dates, key=lambda each: abs(each - date))
        raise InputError(
            f"date: there is too little built-in data for {find_country(code).name} on {date}. Choose a date from "
            f"{dates[0]} to {dates[-1]}, such as {nearest}, or track your own counts.",
            field="date",
        )
    return _start(code, saturday, seed)


@lru_cache(maxsize=16)
def _start(code: str, date: datetime.date, seed: int) -> Start:
    stored, country = shipped.read_arrays(file_of(code)), find_country(code)
    index = dates_of(code).index(date)
    this = {
        name.removeprefix("start_"): np.float64(it[index]) for name, it in stored.items() if name.startswith("start_")
    }
    past, followed = RecordedWeeks(
        first=datetime.date.fromordinal(int(stored["first_day"])),
        counts=stored["counts"].astype(float),
        mobility=stored["percent_open"] / 100,
    ).split(date)
    ensemble = Ensemble(
        parameters=EpidemicParameters(country, disease_in(country, "covid-19")),
        members=Gaussian(np.array(this["mean"]), np.array(this["factor"])).members(seed),
        date=date,
        first_wave_week=int(this["first_wave_week"]),
        openness=past.mobility[-1],
        imports=np.array([USUAL_IMPORTS, 0]),
        errors=np.array(this["errors"]),
        volatility=float(this["volatility"]),
        seed=seed,
    )
    scorecard = scorecard_from(dict(zip(SCORES, np.array(this["scores"]).tolist(), strict=True)), "deaths")
    revised = "The built-in counts are as later revised, so they are somewhat better than officials had at the time."
    verdict = Verdict(settled=False, reason="COVID-19 had not settled before June 2022", can_settle=False)
    counted = [name for name, counts in zip(TARGETS, past.counts.T, strict=True) if np.isfinite(counts).any()]
    standing = Standing(
        settled=False, first_wave=True, disease=figures_of(ensemble, counted), season=season_of(verdict)
    )
    before, last = np.array(this["last_counts"]).tolist()
    return Start(
        name=country.name,
        label=f"{code}/{date}/{seed}",
        ensemble=ensemble,
        signal=TARGETS[int(this["signal"])],
        last_counts=(before, last),
        standing=standing,
        past=past,
        followed=followed,
        scorecard=scorecard,
        has_mobility=True,
        care=Care(weeks=(date - PANDEMIC_BEGAN).days / 7, is_cautious=True),
        orders=OrderHistory(code, date),
        notes=[*scorecard_notes(scorecard), info("revised_counts", revised), verdict.note()],
    )
