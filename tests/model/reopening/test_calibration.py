import datetime
import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lockdownlab.country_fits import calibrate_country
from model.core.context import STANDALONE
from model.core.errors import InputError
from model.reopening.built_in import COUNTRIES, FITTED_UNTIL
from model.reopening.homogeneous import Sir
from model.reopening.precompute import COUNTS, precompute, read_jhu
from model.reopening.scenario import Penalty
from tests.model.reopening.conftest import in_each

TRUE_PENALTY = Penalty(a=4e-4, b=-0.01, c=-0.05)


def fitted(*path):
    """An entry of each country's shipped file."""

    def entry(key):
        value = COUNTRIES[key].shipped
        for name in path:
            value = value[name]
        return value

    return np.array(in_each(entry))


def test_the_shipped_fits_are_what_the_data_give(data_dir, tmp_path):
    precompute(data_dir, tmp_path, STANDALONE)
    for key, country in COUNTRIES.items():
        fresh, shipped = json.loads((tmp_path / "reopening" / f"{key}.json").read_text()), country.shipped
        assert fresh.keys() == shipped.keys()
        for name in ("penalty", "refit", "paper_recipe", "start", "under_reporting", "fit_error", "forecast_error"):
            assert fresh[name] == approx(shipped[name], rel=0.005)
        for name in ("mixing", "contacts", "age_shares", "population"):
            np.testing.assert_allclose(fresh[name], shipped[name], rtol=1e-6)
        assert fresh["daily_penalty"]["value"] == approx(shipped["daily_penalty"]["value"], rel=0.005)
        assert fresh["recorded"] == shipped["recorded"]


def test_the_rates():
    assert fitted("refit", "beta") == approx((0.2809, 0.2961, 0.3073, 0.3965, 0.2692, 0.3386), abs=0.001)
    assert fitted("refit", "beta") == approx([country.beta for country in COUNTRIES.values()], rel=0.11)
    growth = fitted("paper_recipe", "beta") - fitted("paper_recipe", "gamma")
    assert growth == approx((0.2327, 0.2479, 0.2593, 0.3484, 0.2211, 0.2904), abs=0.002)


def test_the_penalties():
    first_of_may = [daily["value"][daily["date"].index("2020-05-01")] for daily in fitted("daily_penalty")]
    assert 1000 * np.array(first_of_may) == approx((0.895, 5.246, 6.204, 4.539, 10.55, 8.700), rel=0.02)
    days = [(FITTED_UNTIL - country.lockdown).days for country in COUNTRIES.values()]
    curves = [1000 * Penalty(**penalty).at(day) for penalty, day in zip(fitted("penalty"), days, strict=True)]
    assert curves == approx((0.572, 5.276, 4.999, 3.498, 13.61, 10.83), rel=0.05)
    assert (fitted("penalty", "b") > 0).tolist() == [False, False, False, False, True, True]


def test_the_errors_and_the_under_reporting():
    assert (fitted("fit_error") <= np.add((0.17, 0.23, 0.05, 0.07, 0.03, 0.01), 0.03)).all()
    assert (fitted("forecast_error") <= np.add((0.08, 0.09, 0.42, 0.39, 0.34, 0.09), 0.05)).all()
    assert fitted("under_reporting") == approx((3.48, 11.82, 10.86, 9.18, 16.18, 4.84), abs=0.01)


@pytest.fixture(scope="module")
def invented():
    """The arguments for a country of ten million that follows the model."""
    _, _, active, removed = 1e7 * Sir(0.3, 0.048).through_lockdown(2e-5, 1e-6, 14, 90, TRUE_PENALTY).T
    dates = pd.date_range("2020-03-01", periods=91)
    totals = {"confirmed": active + removed, "deaths": 0.1 * removed, "recovered": 0.9 * removed}
    return {name: pd.Series(values, dates) for name, values in totals.items()} | {
        "population": 1e7, "start": "2020-03-01", "lockdown": "2020-03-15", "until": datetime.date(2020, 4, 30),
    }  # fmt: skip


def test_a_known_country_is_recovered(invented):
    fit = calibrate_country(**invented)
    assert fit.beta == approx(0.3, abs=1e-4)
    assert fit.penalty.at(np.array([20, 45])) == approx(TRUE_PENALTY.at(np.array([20, 45])), rel=0.05)
    assert fit.fit_error < 0.03
    assert fit.forecast_error < 0.05
    assert fit.notes == []


def test_plain_dicts_in_any_order_give_the_same_fit(invented):
    short = invented | {name: invented[name][:35] for name in COUNTS} | {"until": None}
    backwards = {name: {f"{date:%F}": count for date, count in short[name][::-1].items()} for name in COUNTS}
    fit = calibrate_country(**short | backwards)
    assert fit == calibrate_country(**short)
    assert fit.forecast_error is None


def test_missing_recoveries_are_pointed_out(invented):
    assert "recoveries" in " ".join(calibrate_country(**invented | {"recovered": 0 * invented["recovered"]}).notes)


@pytest.mark.parametrize(
    ("field", "spoil", "message"),
    [
        ("deaths", lambda deaths: deaths.drop(pd.Timestamp("2020-03-20")), "no count for 2020-03-20"),
        ("deaths", lambda deaths: deaths.mask(deaths.index == "2020-03-20"), "no count for 2020-03-20"),
        ("deaths", lambda deaths: -deaths, "0 or more"),
        ("deaths", lambda deaths: deaths.astype(str), "0 or more"),
        ("deaths", lambda deaths: pd.concat([deaths, deaths]), "twice"),
        ("deaths", list, "by date"),
        ("deaths", lambda deaths: deaths.reset_index(drop=True), "not a date"),
        ("recovered", lambda _: {}, "no counts"),
        ("confirmed", lambda confirmed: confirmed.diff().abs() + np.arange(91) % 2 * 500, "falls too often"),
        ("confirmed", lambda confirmed: confirmed / 100, "no active cases"),
        ("population", lambda _: 10, "smaller than"),
        ("population", lambda _: float("nan"), "positive number"),
        ("start", lambda _: "01/03/2020", "not a date"),
        ("start", lambda _: "2021-01-01", "where the series end"),
        ("lockdown", lambda _: "2020-02-01", "days of growth"),
        ("until", lambda _: "2020-03-20", "14 days after"),
        ("until", lambda _: "2020-12-01", "2020-05-30"),
    ],
)
def test_bad_input_is_named(invented, field, spoil, message):
    with pytest.raises(InputError, match=message) as caught:
        calibrate_country(**invented | {field: spoil(invented[field])})
    assert caught.value.field == field


def test_a_start_after_the_peak_is_refused(invented):
    with pytest.raises(InputError, match="do not grow"):
        calibrate_country(**invented | {"start": "2020-05-10", "lockdown": "2020-05-15", "until": None})


def test_another_real_country(data_dir):
    series = {count: read_jhu(data_dir, count, "Belgium") for count in COUNTS}
    fit = calibrate_country(**series, population=11.59e6, start="2020-03-08", lockdown="2020-03-18", until="2020-05-15")
    assert fit.fit_error < 0.1
    recorded = series["confirmed"] - series["deaths"] - series["recovered"]
    assert fit.active[FITTED_UNTIL] == approx(recorded["2020-05-15"], rel=0.1)


def test_italys_own_series_give_the_same_rate(data_dir):
    table = pd.read_csv(data_dir / "countries" / "dpc-covid19-ita-andamento-nazionale.csv", index_col="data")
    series = {"confirmed": table["totale_casi"], "deaths": table["deceduti"], "recovered": table["dimessi_guariti"]}
    fit = calibrate_country(**series, population=60.46e6, start="2020-02-24", lockdown="2020-03-09", until="2020-05-15")
    assert fit.beta == approx(0.3073, abs=0.001)
