"""Alert levels against fixed plans in ten places, and the shipped starts against the records."""

import datetime
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

from model.core import shipped
from model.outbreak import precompute
from model.outbreak.behaviour.levels import AS_SHARES
from model.outbreak.diseases.catalogue import PUBLISHED_FILE
from model.outbreak.evidence.panel import read_panel, saturdays
from model.outbreak.forecasting.tracker import track
from model.outbreak.kinds import PANEL
from model.outbreak.observations.targets import DEATHS, HOSPITAL
from model.outbreak.observations.weeks import in_weeks
from model.outbreak.starts.built_in import built_in_start, dates_of, file_of

PLACES = [
    ("GB", "2020-05-23"), ("GB", "2020-08-29"), ("GB", "2020-09-26"), ("FR", "2020-08-29"), ("IT", "2020-07-25"),
    ("CZ", "2020-09-12"), ("IE", "2020-09-26"), ("US", "2020-10-03"), ("DK", "2021-02-27"), ("SE", "2021-08-28"),
]  # fmt: skip


def saving(result):
    return 1 - result.summary["cost"] / result.details["baselines"]["fixed"]["summary"]["cost"]


@pytest.mark.slow
def test_among_orders_the_best_rule_beats_the_best_fixed_plan_or_says_that_it_cannot_keep_the_limit(plan):
    for dataset, date in PLACES:
        limited = plan(dataset=dataset, date=date)
        assert limited.summary["overflow_risk"] <= 0.23 or limited.note("limit_not_met"), (dataset, date)
        assert min(saving(limited), saving(plan(dataset=dataset, date=date, max_overflow_risk=None))) >= 0


@pytest.mark.slow
def test_among_shares_the_best_rule_beats_the_best_fixed_plan_within_the_limit(plan):
    savings, plan = [], partial(plan, levels=[level.shares for level in AS_SHARES])
    for dataset, date in PLACES:
        limited = plan(dataset=dataset, date=date)
        savings.append(saving(limited))
        assert limited.summary["overflow_risk"] <= 0.23, (dataset, date)
        assert saving(plan(dataset=dataset, date=date, max_overflow_risk=None)) >= 0, (dataset, date)
    assert min(savings) >= 0
    assert np.median(savings) >= 0.2


@pytest.mark.parametrize("code", PANEL)
def test_every_country_can_start_in_every_second_week(code):
    assert set(saturdays("2020-05-09", "2021-12-18")) <= set(dates_of(code))


@pytest.mark.parametrize(("code", "date"), [("GB", "2020-09-26"), ("CZ", "2021-03-06"), ("US", "2020-10-03")])
def test_a_shipped_start_forecasts_as_the_full_ensemble_of_that_day_does(data_dir, code, date):
    date = datetime.date.fromisoformat(date)
    record = precompute.built_in_record(data_dir, code).as_of(date)
    full, brief = track(record).latest, built_in_start(code, date, 0).ensemble
    mobility = np.tile(full.openness, (8, 1))
    ours, theirs = (
        np.quantile(it.forecast(8, mobility)[[0, 3, 7]][:, [DEATHS, HOSPITAL]], (0.1, 0.5, 0.9), axis=2)
        for it in (brief, full)
    )
    assert (np.abs(np.log(ours / theirs)) < 0.08 * np.log(theirs[2] / theirs[0])).all()


def test_shipped_files_are_what_the_code_derives(data_dir, tmp_path):
    precompute.write_pathogens(data_dir, tmp_path)
    assert (tmp_path / PUBLISHED_FILE).read_bytes() == (shipped.FOLDER / PUBLISHED_FILE).read_bytes()
    precompute.write_starts(data_dir, tmp_path, "SI")
    with np.load(tmp_path / file_of("SI")) as fresh:
        for name, stored in shipped.read_arrays(file_of("SI")).items():
            if name != "start_factor":  # Components of nearly equal size can turn with the processor.
                assert_allclose(fresh[name], stored, atol=0.011, err_msg=name)


def test_shipped_counts_do_not_give_back_the_published_ones(data_dir):
    published = in_weeks(read_panel(data_dir, "FR").as_of(precompute.LAST_SHOWN)).recorded
    stored, large = shipped.read_arrays(file_of("FR"))["counts"], published > 1000
    assert_allclose(stored[large], published[large], rtol=0.05)
    assert (stored[large] == published[large]).mean() < 0.05
