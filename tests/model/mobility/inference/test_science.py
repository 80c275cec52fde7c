"""Fits and backtests: on a simulated epidemic whose truth is known, and on real ones."""

import datetime
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from model.core.context import STANDALONE
from model.core.errors import InputError
from model.mobility import precompute
from model.mobility.analyses import updating
from model.mobility.datasets import example
from model.mobility.datasets.building import assemble
from model.mobility.datasets.dataset import load_dataset
from model.mobility.datasets.file import DatasetFile
from model.mobility.datasets.readings import read_all
from model.mobility.datasets.smoothing import smoothed
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.parameters import NAMES
from model.mobility.dynamics.simulator import Ensemble
from model.mobility.inference import backtest
from model.mobility.inference.abc_smc import Sampler, calibrate, make_distance
from model.mobility.inference.goodness_of_fit import goodness_of, replay
from model.mobility.run import run
from model.mobility.scenario import BUILT_IN, MobilityScenario
from tests.model.mobility.inference.conftest import ROUGH
from tests.model.mobility.inference.synthetic import day

TRUTH = np.array([[example.TRUTH[name] for name in NAMES]])
MODEST = Sampler(particles=250, moves=20, runs=1)


def fitted(dataset, sampler=MODEST):
    return replace(
        dataset, posteriors={"balanced": calibrate(dataset, smoothed(dataset.daily), "balanced", sampler, 0)}
    )


def certain(dataset, **changes):
    """With priors that hold nothing but the truth, or these departures from it."""
    values = example.TRUTH | changes
    return replace(dataset, priors={**dataset.priors, **{name: (value, value) for name, value in values.items()}})


def test_the_distance_compares_deaths_through_the_bands(unfitted):
    paths = Ensemble.at_outbreak(unfitted.society, TRUTH).simulate(unfitted.mobility[:-1])
    counts = np.column_stack([paths.deaths_by_age[..., 0].T @ unfitted.bands.shares.T, paths.hospital])
    errors = np.sqrt(np.vstack([np.zeros(4), counts])) - np.sqrt(unfitted.daily.to_table())
    expected = np.linalg.norm(errors, axis=0) @ [1, 1, 1, 0.2]
    assert_allclose(make_distance(unfitted, unfitted.daily, "balanced")(TRUTH), expected, rtol=1e-9)


def test_a_fit_recovers_the_simulated_epidemic(unfitted):
    dataset = fitted(unfitted, Sampler(particles=500, runs=1))  # One of the runs of a user's fit.
    agreement = goodness_of(dataset, "balanced")
    assert_allclose(agreement.fitted_deaths[1:], agreement.recorded_deaths[1:], rtol=0.1)
    assert agreement.fitted_peak == pytest.approx(agreement.recorded_peak, rel=0.1)
    assert agreement.warning is None
    ours, true = (
        Ensemble.at_outbreak(dataset.society, samples).simulate(dataset.mobility, with_r=True).r[[5, 40, 99]]
        for samples in (dataset.posterior("balanced").samples, TRUTH)
    )
    low, high = np.quantile(ours, (0.005, 0.995), axis=1)
    assert ((low < true[:, 0]) & (true[:, 0] < high) & (high < 1.6 * low)).all()


@pytest.mark.parametrize(("changes", "fault"), [({}, None), ({"Nin": 200}, "daily deaths"), ({"dRC": 30}, "hospital")])
def test_a_poor_fit_is_flagged_and_the_truth_is_not(unfitted, changes, fault):
    dataset = certain(unfitted, **changes)
    posterior = calibrate(dataset, dataset.daily, "balanced", ROUGH, 0)
    warning = goodness_of(replace(dataset, posteriors={"balanced": posterior}), "balanced").warning
    assert fault in warning if fault else warning is None


def test_a_backtest_scores_the_28_days_after_its_date(unfitted):
    truth = calibrate(certain(unfitted), unfitted.daily, "balanced", ROUGH, 0)
    exact = replay(unfitted, truth, unfitted.days).to_table()[..., 0]
    daily = exact * np.where(np.arange(100) > 50, 2, 1)[:, None]
    daily[79:], daily[60, 1] = 1e6, np.nan
    dataset = replace(certain(unfitted), daily=Counts.from_table(daily))
    found = backtest.backtest(dataset, day(50), "balanced", STANDALONE, sampler=ROUGH)
    assert (found.death_ratio, found.hospital_error) == pytest.approx((0.5, 0.5), rel=1e-4)
    assert not found.band_held
    assert found.to_dict()["series"]["date"][::27] == [str(day(51)), str(day(78))]


@pytest.mark.parametrize(("part", "first_unseen"), [("daily", 51), ("recorded", 48)])
def test_a_refit_sees_nothing_after_its_date(unfitted, part, first_unseen):
    """A 7-day mean has seen three days ahead, so a dataset with nothing else is fitted three days short."""
    dataset = unfitted if part == "daily" else replace(unfitted, daily=None)

    def refit(changed_from):
        counts = getattr(dataset, part).to_table()
        counts[changed_from:] += 5000
        changed = replace(dataset, **{part: Counts.from_table(counts)})
        return backtest.refit(changed, day(50), "balanced", ROUGH, STANDALONE).distances

    assert_array_equal(refit(first_unseen), refit(100))
    assert not np.array_equal(refit(first_unseen - 1), refit(100))


@pytest.mark.parametrize("until", [day(24), day(72)])
def test_a_backtest_needs_data_on_both_sides(unfitted, until):
    with pytest.raises(InputError, match="from 2020-03-26 to 2020-05-11"):
        backtest.check_date(unfitted, until)


def test_drift_forecasts_englands_deaths_within_half_as_much_again():
    backtests = load_dataset("england-2020-08-31", STANDALONE).backtests
    drift, balanced = (backtest.track_record(backtests, name) for name in ("drift", "balanced"))
    assert drift.count == balanced.count == 5
    assert drift.typical_error <= 1.5
    assert balanced.typical_error < 3


@pytest.mark.parametrize(
    ("too_high", "error", "words"),
    [
        (5, 2.5, "typically too high by a factor of 2.5"),
        (0, 2, "too low by"),
        (2, 2, "out by"),
        (5, 1.05, "within 10%"),
    ],
)
def test_a_track_record_says_which_way_the_forecasts_erred(too_high, error, words):
    record = backtest.TrackRecord(count=5, typical_error=error, too_high=too_high, bands_held=0, hospital_error=None)
    assert words in record.sentence


@pytest.mark.parametrize("dataset_id", ["england-2020-08-31", "france-2020-08-31"])
def test_shipped_backtests_are_scored_on_the_daily_counts(data_dir, dataset_id):
    daily, dataset = (
        precompute.read_counts(data_dir, precompute.RECIPES[dataset_id]),
        load_dataset(dataset_id, STANDALONE),
    )
    assert len(dataset.backtests) == 15
    for each in dataset.backtests:
        first = (datetime.date.fromisoformat(each.until) - dataset.start).days + 1
        assert each.recorded_deaths == daily.deaths[first : first + 28].sum()


def test_every_built_in_dataset_has_every_calibration():
    for dataset_id in BUILT_IN:
        assert set(load_dataset(dataset_id, STANDALONE).posteriors) == {"balanced", "paper", "drift"}


def test_englands_plan_is_revised_on_the_papers_dates():
    (plans,) = updating.revisions("england-2020-08-31", "balanced", [{"capacity": 9000}], STANDALONE)["plans"]
    assert [plan["fitted_to"] for plan in plans] == ["2020-04-11", "2020-04-26", "2020-05-11", "2020-05-23"]
    alone = run(MobilityScenario.parse({"dataset": "england-2020-05-11", "capacity": 9000, "horizon_days": 60}))
    assert plans[2]["school"] == alone.series["school"]


ITALY = "countries/dpc-covid19-ita-andamento-nazionale.csv"
FRANCE = "user-files/spf_donnees-hospitalieres-classe-age.csv"
ECDC = {"file": "user-files/ecdc_geographic_distribution_semicolon.csv", "where": {"geoId": "DE"}}


@pytest.mark.parametrize(
    ("country", "code", "lockdown", "deaths", "hospital", "peak"),
    [
        (
            "Italy",
            "IT",
            10,
            {"file": ITALY, "value": "deceduti"},
            {"file": ITALY, "value": "totale_ospedalizzati"},
            33_004,
        ),
        ("France", "FR", 17, {"file": FRANCE, "value": "dc"}, {"file": FRANCE, "value": "hosp"}, 21_246),
        ("Germany", "DE", 22, ECDC, None, None),
    ],
)
def test_real_downloads_fit(data_dir, country, code, lockdown, deaths, hospital, peak):
    file = DatasetFile(
        country=country,
        start="2020-03-01",
        lockdown=f"2020-03-{lockdown}",
        until="2020-06-15",
        schools_closed=[(f"2020-03-{lockdown}", "2020-06-15")],
        deaths=deaths,
        hospital=hospital,
        mobility={"file": f"mobility/2020_{code}_Region_Mobility_Report.csv"},
    )
    agreement = goodness_of(
        fitted(assemble(file, read_all(file, lambda name: (data_dir / name).read_bytes()))), "balanced"
    )
    assert agreement.warning is None
    assert agreement.fitted_deaths.sum() == pytest.approx(agreement.recorded_deaths.sum(), rel=0.1)
    assert agreement.recorded_peak == peak
