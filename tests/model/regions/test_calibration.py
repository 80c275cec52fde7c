import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

from model.core.errors import InputError
from model.core.shipped import read_json
from model.regions import calibration, sources
from model.regions.analyses.aggregate_models import homogeneous
from model.regions.england import REGIONS_FILE, ContactLevels, england, fitted_levels, region_names
from model.regions.hexagons import centre, centroid, is_connected, lay_out
from model.regions.parameters import AREAS, FIRST_DAY
from model.regions.paths import Setup
from model.regions.precompute import calibrate, for_shipping
from model.regions.scenario import RegionsScenario


@pytest.fixture(scope="module")
def fit(records):
    return calibrate(records, "low")


def test_reporting_lag_and_ratio(records):
    reporting = calibration.estimate_reporting(records.cases.sum(axis=1), records.deaths)
    assert reporting.lag == 8
    assert reporting.ratio == pytest.approx(0.0426, abs=0.002)


def test_the_infection_chance_and_how_it_depends_on_the_window(fit):
    estimates = fit["infection_chance"]
    assert estimates["main"] == pytest.approx({"value": 0.0537, "low": 0.050, "high": 0.058}, abs=0.002)
    assert estimates["earlier_start"]["value"] == pytest.approx(0.037, abs=0.002)
    assert estimates["head_start"]["value"] == pytest.approx(0.069, abs=0.002)


def test_the_shipped_fit_is_what_the_data_gives(fit, records):
    assert fit["regions"]["loss"] == pytest.approx(126.3, abs=0.1)
    for name, values in for_shipping(records).items():
        assert getattr(england("low"), name) == pytest.approx(values)
    for model in ("regions", "age_only", "homogeneous"):
        for name, shipped in vars(fitted_levels("low", model)).items():
            assert fit[model][name] == pytest.approx(shipped, abs=0.005)


def test_contact_levels_by_larger_region():
    levels, people = fitted_levels("low"), england("low").people
    weights = [people * np.array([key.startswith(area) for key in region_names()]) for area in AREAS]
    locked, before = ([np.average(it, weights=each) for each in weights] for it in (levels.locked, levels.before))
    assert np.average(levels.locked, weights=people) == pytest.approx(0.124, abs=0.005)
    assert locked == pytest.approx([0.145, 0.152, 0.148, 0.139, 0.140, 0.136, 0.085, 0.113, 0.087], abs=0.01)
    assert before == pytest.approx([1.35, 1.10, 1.13, 0.94, 1.13, 1.02, 0.95, 0.81, 0.66], abs=0.05)


@pytest.mark.parametrize("symptomatic", ["low", "high"])
def test_cumulative_cases_match_the_record_also_after_the_fit_ends(records, symptomatic):
    model = Setup.of(RegionsScenario(symptomatic=symptomatic)).mean_field(113).reported.sum(axis=1).cumsum()
    for day in (91, 113):
        assert model[day - FIRST_DAY - 1] / records.cases[day].sum() == pytest.approx(1.03, abs=0.04)


def test_known_levels_are_recovered_from_their_own_cases():
    full, few = england("low"), slice(60, 66)
    mixing = full.mixing[few, few] / full.mixing[few, few].sum(axis=1, keepdims=True)
    country = replace(
        full, population=full.population[:, few], mixing=mixing, own_mixing=np.diag(mixing), early_cases=np.full(6, 9.0)
    )
    truth = ContactLevels(
        before=np.linspace(0.7, 1.4, 6), locked=np.linspace(0.2, 0.06, 6), drop_day=np.arange(26, 38, 2)
    )
    weekly = np.expm1(calibration.misfit(calibration.spring(country, truth), np.zeros((11, 6))))
    found = calibration.fit_levels(country, weekly).levels
    assert (found.drop_day == truth.drop_day).all()
    assert found.before == pytest.approx(truth.before, abs=0.005)
    assert found.locked == pytest.approx(truth.locked, abs=0.002)


def test_the_batched_solver_agrees_with_scipy_inside_and_at_the_bounds():
    time = np.linspace(0, 5, 11)[:, None]
    truths = np.array([[1, 5, 1, 0.1], [0.1, 0.2, 0.9, 0.001]])
    targets = truths[0] * np.exp(-truths[1] * time)
    points, _ = calibration.least_squares_each(lambda x: x[0] * np.exp(-x[1] * time) - targets, np.full((2, 4), 0.3))
    bounds = (calibration.LOWEST[:, 0], calibration.HIGHEST[:, 0])
    for point, target in zip(points.T, targets.T, strict=True):
        best = least_squares(lambda x, y=target: x[0] * np.exp(-x[1] * time[:, 0]) - y, [0.3, 0.3], bounds=bounds)
        assert point == pytest.approx(best.x, rel=0.002)


def test_the_homogeneous_model_has_the_population_s_means():
    country = homogeneous(england("low"))
    means = [country.contacts.item(), country.symptoms.item(), country.fatality.item()]
    assert means == pytest.approx([10.87, 0.234, 0.0122], rel=0.005)


def test_the_map_keeps_each_larger_region_whole_and_in_its_place():
    cells = {region["id"]: tuple(region["cell"]) for region in read_json(REGIONS_FILE)}
    by_area = {area: [cell for key, cell in cells.items() if key.startswith(area)] for area in AREAS}
    assert len(set(cells.values())) == 133
    assert all(map(is_connected, by_area.values()))
    x, y = (
        dict(zip(AREAS, axis, strict=True))
        for axis in np.transpose([np.mean(list(map(centre, it)), axis=0) for it in by_area.values()])
    )
    assert y["UKC"] > y["UKE"] > y["UKF"] > y["UKI"] > y["UKJ"]
    assert x["UKK"] < x["UKG"] < x["UKF"] < x["UKH"]


def test_squares_are_laid_out_in_their_own_order():
    square = np.array([[0, 0], [0, 1], [1, 1], [1, 0], [0, 0]], float)
    outlines = [[square + np.array([column, 52 + row])] for row in range(4) for column in range(4)]
    assert centroid([square, square[::-1] + 2]) == pytest.approx([1.5, 1.5])
    places = np.array([centre(cell) for cell in lay_out(outlines, ["south"] * 8 + ["north"] * 8)]).reshape(4, 4, 2)
    assert (np.diff(places[:, :, 0].mean(axis=0)) > 0).all()
    assert (np.diff(places[:, :, 1].mean(axis=1)) > 0).all()


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        (sources.CASES, lambda table: table.drop(columns="2020-04-01"), "2020-04-01"),
        (sources.CASES, lambda table: table.assign(age_grp_L20=np.nan), "empty or negative"),
        (sources.COMMUTING, lambda table: table.set_index(table.columns[0]).T.reset_index(), "add up to 1"),
        (sources.DEATHS, lambda table: table[table["Area name"] != "England"], "England"),
        (sources.DEATHS, None, "is missing"),
    ],
)
def test_a_spoilt_data_file_is_named(data_dir, tmp_path, name, spoil, message):
    (tmp_path / "regions").mkdir()
    for other in {sources.CASES, sources.COMMUTING, sources.DEATHS} - {name}:
        shutil.copyfile(data_dir / other, tmp_path / other)
    if spoil:
        spoil(pd.read_csv(data_dir / name).copy()).to_csv(tmp_path / name, index=False)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        sources.read_records(tmp_path)
