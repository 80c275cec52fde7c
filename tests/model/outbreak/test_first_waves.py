"""The first wave is a setting of its own, a plan pays for its own closures, and the figures add up."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from model.core.context import STANDALONE
from model.countries.lookup import find_country
from model.outbreak.diseases.catalogue import disease_in
from model.outbreak.dynamics.parameters import EpidemicParameters
from model.outbreak.evidence.panel import read_panel
from model.outbreak.observations.record import Counts
from model.outbreak.planning import kernels as row
from model.outbreak.planning import samples
from model.outbreak.planning.planner import Planner
from model.outbreak.scenario import OutbreakScenario
from tests.model.outbreak.conftest import plan_from
from tests.model.outbreak.epidemics import daily_record, waves

SEVEN_YEARS = datetime.timedelta(2556)


def italy(data_dir, day):
    return read_panel(data_dir, "IT", ("deaths", "cases"), mobility=False).as_of(datetime.date(2020, 3, day))


def test_the_year_in_the_file_does_not_move_the_answer(data_dir):
    record = italy(data_dir, 7)
    moved = replace(record, start=record.start + SEVEN_YEARS, until=record.until + SEVEN_YEARS)
    then, later = plan_from(record), plan_from(moved)
    assert then.details["first_wave"] is later.details["first_wave"] is True
    assert then.summary["level_now"] == later.summary["level_now"]
    assert later.summary["deaths"] == pytest.approx(then.summary["deaths"], rel=0.2)
    assert "a first wave, with 0% immune" in later.note("first_wave")


def test_a_few_immune_do_not_move_the_answer_and_the_setting_does(data_dir):
    none, few = (plan_from(replace(italy(data_dir, 28), immune=it), policy="none") for it in (0, 0.001))
    assert few.summary["deaths"] == pytest.approx(none.summary["deaths"], rel=0.1)
    later = plan_from(italy(data_dir, 28), policy="none", first_wave=False)
    assert not later.details["first_wave"]
    assert "a later wave, with 20% immune" in later.note("first_wave")


def test_with_no_restrictions_a_first_waves_transmission_does_not_fall_by_itself():
    record = daily_record("BR", deaths=np.round(0.5 * 1.1 ** np.arange(28)))
    result = plan_from(replace(record, first_wave=True), policy="none", horizon_weeks=6)
    r = result.series["r"]["median"]
    assert r[-1] == pytest.approx(r[0], rel=0.12)


def test_a_backlog_is_left_out_of_the_signal_and_named():
    cases = waves(140, scale=500)
    with_backlog = cases + 20_000 * (np.arange(140) == 137)
    deaths = Counts(waves(140, scale=5))
    plain, result = (plan_from(daily_record(cases=it, deaths=deaths), policy="none") for it in (cases, with_backlog))
    assert result.details["signal"]["last_week"] == pytest.approx(plain.details["signal"]["last_week"], rel=0.05)
    assert "20 May" in result.note("backlog")


def test_deaths_never_exceed_infections_or_people():
    fields = {"pathogen": "sars-2003", "r0": 4, "severity": 10, "policy": "none"}
    planner = Planner.of(OutbreakScenario.parse(fields), STANDALONE)
    totals = samples.reporting(planner.situation).totals([planner.no_restrictions], planner.beds)[0]
    died = (totals[row.DIED] + totals[row.DIED_AFTER]) / planner.start.country.people
    assert 0.5 < died.max() <= 1 + 1e-12
    assert (totals[row.DIED] / planner.start.country.people <= totals[row.INFECTED] + 0.01).all()


def test_the_first_patients_are_among_the_infected(plan):
    result = plan(
        pathogen="sars-2003", severity=10, infected_per_100k=1000, precautions=1, uncertain=False, policy="none"
    )
    infected = (0.01 + result.summary["infected"]) * result.details["figures"]["population"]
    assert 0.2 * infected < result.summary["deaths"] <= infected


def test_with_nobody_infected_the_imports_are_named_and_can_be_stopped(plan):
    fields = {"pathogen": "sars-2003", "infected_per_100k": 0, "uncertain": False, "policy": "none"}
    assert "About 48 people a week are infected from outside" in plan(**fields).note("imports")
    assert plan(**fields, disease={"imports_per_week": 0}, precautions=0.8).summary["deaths"] < 0.5


def test_korea_has_its_own_occupancy_and_old_beds_are_named(plan):
    assert find_country("KR").spare_beds_per_1000 == pytest.approx(4.4, abs=0.1)
    assert any("1985" in note for note in plan(country="HK", uncertain=False, horizon_weeks=2).notes)


def test_people_without_symptoms_infect_fewer(data_dir):
    """The growth of the published model, in which they are less infectious, against that of our one weighted period."""
    figure = pd.read_csv(data_dir / "world/pathogens.csv", index_col="parameter")["SARS-CoV-2 pre-alpha"]
    days, weights = np.array([figure["Tsr"], figure["Tay"]]), [figure["ps"], (1 - figure["ps"]) * figure["red"]]
    published = brentq(
        lambda g: figure["R0"] * np.average(1 / (1 + g * days), weights=days * weights) - 1 - g * figure["Tlat"], 0, 1
    )
    ours = EpidemicParameters(find_country("GB"), disease_in(find_country("GB"), "covid-19", is_new=True))
    assert ours.growth_rate(np.array(figure["R0"])) == pytest.approx(published, rel=0.015)
