"""How well orders foretell mobility and the number in hospital, in weeks after which they changed."""

import datetime
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import t as student

from model.core.compute import map_threads
from model.core.context import STANDALONE
from model.core.result import FloatArray
from model.countries.lookup import find_country
from model.outbreak.behaviour.levels import ordering
from model.outbreak.kinds import PANEL
from model.outbreak.observations.targets import HOSPITAL
from model.outbreak.orders.catalogue import PACKAGES, Orders, completed, extents_of
from model.outbreak.orders.effects import shipped_effects
from model.outbreak.orders.fitting import fit_effects
from model.outbreak.orders.mobility import AHEAD, FREEDOM, WIDENING, MobilityModel
from model.outbreak.orders.records import OrderRecords
from model.outbreak.planning.futures import Futures
from model.outbreak.planning.planner import Planner
from model.outbreak.planning.policies import Plan
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.starts.built_in import dates_of

FOLDS = 5
AUTUMN, FITTED_TO = datetime.date(2020, 9, 1), datetime.date(2021, 1, 2)
TIERS_FILE = "orders/tiers.csv"
JUNE, MOVED, LAST_WEEK = datetime.date(2020, 6, 1), 0.08, 6  # The second is in the logarithm of mobility.


@dataclass(frozen=True, kw_only=True)
class MobilityScores:
    """Each is the mean absolute error in the logarithm, with no change's beside it, or the share that a range held."""

    cases: int
    error: tuple[float, float]
    error_from_autumn: tuple[float, float]
    error_in_2021: tuple[float, float]
    held: float
    held_in_2021: float
    bias_after_tightening: float


def mobility_scores(records: OrderRecords, place: int) -> MobilityScores:
    """Countries are left out in five folds. The scores for 2021 are of a fit to the weeks before it.

    The cases are weeks in which the orders on workplaces, or on staying at home, have moved a step in four weeks.
    """
    model, folds = MobilityModel(records, place), np.arange(len(records.codes)) % FOLDS
    parts = [*(records.of(folds != fold) for fold in range(FOLDS)), records.until(FITTED_TO)]
    *by_fold, later = map_threads(lambda part: model.forecast(fit_effects(MobilityModel(part, place))), parts)
    left_out = np.array(by_fold)[folds, :, np.arange(len(folds))].swapaxes(0, 1)
    errors, errors_later = left_out[0] - model.followed, later[0] - model.followed
    unchanged = records.mobility[:, :-AHEAD, place] - model.followed
    moves, dates = records.levels[:, AHEAD:] - records.levels[:, :-AHEAD], np.array(records.dates)
    cases = (np.abs(moves) >= 1).any(axis=-1) & np.isfinite(unchanged)
    from_autumn, in_2021 = cases & (dates[AHEAD:] >= AUTUMN), cases & (dates[:-AHEAD] >= FITTED_TO)
    reach = WIDENING * student.ppf(0.95, FREEDOM)

    def beside_no_change(ours: FloatArray, chosen: np.ndarray) -> tuple[float, float]:
        return float(np.abs(ours[chosen]).mean()), float(np.abs(unchanged[chosen]).mean())

    return MobilityScores(
        cases=int(cases.sum()),
        error=beside_no_change(errors, cases),
        error_from_autumn=beside_no_change(errors, from_autumn),
        error_in_2021=beside_no_change(errors_later, in_2021),
        held=float((np.abs(errors) < reach * left_out[1])[cases].mean()),
        held_in_2021=float((np.abs(errors_later) < reach * later[1])[in_2021].mean()),
        bias_after_tightening=float(errors[from_autumn & (moves >= 1).any(axis=-1)].mean()),
    )


@dataclass(frozen=True, kw_only=True)
class Tier:
    """Stricter orders against milder ones. `after` and `before` query the tiers' file.

    New Zealand's are as Oxford coded them, and Italy's are model-labelled.
    """

    country: str
    began: datetime.date
    orders: Orders
    milder: Orders
    after: str
    before: str


_AUCKLAND, _NOVEMBER = "region == 'Auckland' and ", "iso3 == 'ITA' and '2020-11-08' <= date <= '2020-11-14' and "
TIERS = {
    "Italy's red zones against yellow, November 2020": Tier(
        country="ITA",
        began=datetime.date(2020, 11, 7),
        orders=(*PACKAGES[3], "some-schools-closed"),
        milder=(*PACKAGES[2], "some-schools-closed"),
        after=f"{_NOVEMBER}tier == 'red'",
        before=f"{_NOVEMBER}tier == 'yellow'",
    ),
    "Auckland's level 3, August 2020": Tier(
        country="NZL",
        began=datetime.date(2020, 8, 15),
        orders=(*PACKAGES[3], "some-schools-closed"),
        milder=(),
        after=f"{_AUCKLAND}'2020-08-16' <= date <= '2020-08-29'",
        before=f"{_AUCKLAND}'2020-07-26' <= date <= '2020-08-08'",
    ),
    "New Zealand's level 4, August 2021": Tier(
        country="NZL",
        began=datetime.date(2021, 8, 21),
        orders=(*PACKAGES[4], "transport-closed"),
        milder=(),
        after="iso3 == 'NZL' and '2021-08-18' <= date <= '2021-08-31'",
        before="iso3 == 'NZL' and '2021-08-01' <= date <= '2021-08-14'",
    ),
}


def tier_ratios(data: Path, records: OrderRecords, tier: Tier) -> tuple[FloatArray, FloatArray]:
    """(work and other) mobility under the stricter orders over the milder: in a plan's middle future, and recorded."""
    effects, days = shipped_effects(), pd.read_csv(data / TIERS_FILE, dtype={"tier": str})
    worn = MobilityModel(records, 0).worn[list(records.codes).index(tier.country), records.dates.index(tier.began)]
    added = effects.cut(extents_of(completed(tier.orders)) - extents_of(completed(tier.milder)))
    after, before = (days.query(it)[["work", "other"]].mean().to_numpy() for it in (tier.after, tier.before))
    return np.exp(-added * effects.strength(worn) ** 0.5), after / before


@dataclass(frozen=True, kw_only=True)
class HospitalScores:
    """Forecast over recorded patients, 4 to 6 weeks on: with the orders that followed, and with nothing changed."""

    cases: int
    bias: tuple[float, float]
    typical_error: tuple[float, float]


def hospital_scores(records: OrderRecords) -> dict[str, HospitalScores]:
    """Plans from the built-in starts, in weeks after which orders moved. Only those and the schools were known."""
    cuts = shipped_effects().cut(records.extents).mean(axis=-1)
    errors: dict[str, list[FloatArray]] = {"tightenings": [], "easings": []}
    for code in PANEL:
        cut = cuts[list(records.codes).index(find_country(code).iso3)]
        for date in dates_of(code):
            week = records.dates.index(date)
            change = cut[week + 1 : week + 3].mean() - cut[week]
            if date >= JUNE and date.month != 12 and abs(change) > MOVED:
                errors["tightenings" if change > 0 else "easings"].append(_hospital_errors(code, date))
    found = {name: np.array([it for it in each if np.isfinite(it).all()]) for name, each in errors.items()}
    return {
        name: HospitalScores(
            cases=len(it), bias=tuple(np.exp(it.mean(axis=0))), typical_error=tuple(np.exp(np.abs(it).mean(axis=0)))
        )
        for name, it in found.items()
    }


def _hospital_errors(code: str, date: datetime.date) -> FloatArray:
    scenario = OutbreakScenario.parse({"dataset": code, "date": str(date), "horizon_weeks": LAST_WEEK})
    planner = Planner.of(scenario, STANDALONE)
    start, situation, weeks = planner.start, planner.situation, tuple(range(LAST_WEEK))
    assert start.orders
    assert start.followed
    recorded, schools = start.followed.counts[3:LAST_WEEK, HOSPITAL], start.followed.mobility[:LAST_WEEK, 0]
    if start.signal != "hospital" or not (recorded > 0).all():
        return np.full(2, np.nan)
    given = [ordering(*it) for it in start.orders.followed(LAST_WEEK)]
    errors = []
    for orders, care in ((given, 1), ([situation.in_force.restriction] * LAST_WEEK, 0)):
        ladder = tuple(it._replace(shares=(school, *it.shares[1:])) for it, school in zip(orders, schools, strict=True))
        futures = Futures.drawn(replace(situation, own_care=care)).with_varied_people()
        patients = futures.trace(Plan(weeks, ladder), planner.beds)[1][HOSPITAL, 3:]
        errors.append(np.log(np.median(patients, axis=1) / recorded).mean())
    return np.array(errors)
