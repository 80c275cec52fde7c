"""A new disease against theory, and its two analyses."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from model.core.context import STANDALONE
from model.core.settings import Settings
from model.countries.lookup import all_countries
from model.outbreak.analyses.regret import regret
from model.outbreak.analyses.worth import worth
from model.outbreak.diseases.catalogue import CATALOGUE, PANDEMICS, PATHOGENS, usual_r0
from model.outbreak.dynamics import reference
from model.outbreak.dynamics.layout import DRIFTING
from model.outbreak.dynamics.parameters import from_blocks
from model.outbreak.planning import kernels as row
from model.outbreak.planning import samples
from model.outbreak.planning.futures import Futures, left_susceptible
from model.outbreak.planning.planner import Planner
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.settings import Vaccine
from tests.model.outbreak.epidemics import named

PLAIN = {
    "uncertain": False, "season": 0, "immunity_days": None, "precautions": 0, "policy": "none", "capacity": 1e9,
    "infected_per_100k": 0.1, "horizon_weeks": 104, "own_care": 0,
}  # fmt: skip


def planner_of(**fields):
    return Planner.of(OutbreakScenario.parse(PLAIN | fields), STANDALONE)


def unrestricted(planner):
    totals, weeks = samples.reporting(planner.situation).trace(planner.no_restrictions, planner.beds)
    return totals[:, 0], weeks[..., 0]


def transmission(place):
    """Beta times contacts, and each age's infectious days, from the definition of R0."""
    disease, severe = place.disease, np.array(place.disease.admitted)
    contacts = np.array(disease.susceptibility)[:, None] * place.country.contacts.sum(axis=0)
    days = severe * disease.severe_days + (1 - severe) * disease.mild_days
    return disease.r0 * contacts / np.abs(np.linalg.eigvals(contacts * days)).max(), days


def attack_rates(place):
    (spread, days), attacked = transmission(place), np.ones(5)
    for _ in range(2000):
        attacked = 1 - np.exp(-spread @ (days * attacked))
    return attacked


@pytest.mark.parametrize("country", ["IT", "NE"])
@pytest.mark.parametrize("pathogen", [name for name in PATHOGENS if usual_r0(name) > 1])
def test_final_size_and_deaths_follow_the_final_size_equation(country, pathogen):
    planner = planner_of(country=country, **named(pathogen))
    place, (totals, weeks) = planner.start.ensemble.parameters, unrestricted(planner)
    infected = attack_rates(place) * place.country.population
    assert totals[row.INFECTED] == pytest.approx(infected.sum() / place.country.people, rel=0.002)
    assert totals[row.DIED] == pytest.approx(infected @ place.disease.fatal, rel=0.005)
    assert weeks[row.R, 0] == pytest.approx(planner.scenario.r0, rel=1e-3)


@pytest.mark.parametrize("pathogen", PANDEMICS)
def test_deaths_per_infection_are_the_published_rates_weighted_by_who_was_infected(data_dir, pathogen):
    planner = planner_of(country="BR", pathogen=pathogen)
    bands = (
        pd.read_csv(data_dir / "world/countries.csv", index_col="iso3").loc["BRA", "pop_0":"pop_100"].to_numpy(float)
    )
    rates = pd.read_csv(data_dir / "world/pathogens_by_age.csv").query(
        f"pathogen == '{CATALOGUE[pathogen].ages_like}'"
    )["ifr"]
    infected = bands * attack_rates(planner.start.ensemble.parameters)[np.minimum(np.arange(21) // 4, 4)]
    totals = unrestricted(planner)[0]
    ours = totals[row.DIED] / (totals[row.INFECTED] * bands.sum())
    assert ours == pytest.approx(np.average(np.pad(rates, (0, 4), "edge"), weights=infected), rel=0.01)


@pytest.mark.parametrize("pathogen", PATHOGENS)
def test_early_growth_is_that_of_the_linearised_system(pathogen):
    planner = planner_of(country="IN", **named(pathogen), infected_per_100k=1, r0=1.5)
    place = planner.start.ensemble.parameters
    disease, spread, severe, one = place.disease, transmission(place)[0], np.diag(place.disease.admitted), np.eye(5)
    jacobian = np.block([
        [-one / disease.latent_days, spread, spread],
        [severe / disease.latent_days, -one / disease.severe_days, 0 * one],
        [(one - severe) / disease.latent_days, 0 * one, -one / disease.mild_days],
    ])  # fmt: skip
    admissions = unrestricted(planner)[1][2]
    week = np.argmax(admissions > 30 * admissions[0])  # Imports no longer matter, and immunity does not yet.
    assert np.log(admissions[week + 1] / admissions[week]) / 7 == pytest.approx(
        np.linalg.eigvals(jacobian).real.max(), rel=0.03
    )


def by_the_equations(planner, steps):
    """Weekly totals (week, total) and states, with the vaccine's doses at the start of each week."""
    ensemble, situation = planner.start.ensemble, planner.situation
    place, still = ensemble.parameters, dict.fromkeys(DRIFTING, np.zeros(1))
    state, states, totals = reference.state_of(place, from_blocks(ensemble.members)[:, :1]), [], []
    left = left_susceptible(situation.vaccine, place.country.population, situation.horizon)
    for season, share in zip(place.seasons(ensemble.date, situation.horizon), left, strict=True):
        state[reference.REMOVED] += (1 - share) * state[reference.S]
        state[reference.S] *= share
        state, week = reference.Week.of(place, still, np.ones(3), season).step(state.copy(), steps)
        states.append(state[:, 0].copy())
        totals.append(week[:, 0])
    return np.array(totals), np.array(states)


def test_people_are_conserved_with_vaccination_and_waning():
    vaccine = {"from_week": 3, "per_week": 0.1, "uptake": 0.9, "efficacy": 0.7}
    planner = planner_of(country="BR", r0=2, season=0.2, immunity_days=30, vaccine=vaccine, horizon_weeks=40)
    (totals, states), weeks = by_the_equations(planner, 28), unrestricted(planner)[1]
    people = planner.start.country.population
    assert_allclose(states[:, : reference.H1].sum(axis=1) / people, 1, rtol=1e-12)
    assert states.min() >= 0
    assert_allclose(weeks[row.SUSCEPTIBLE], states[:, reference.S].sum(axis=1) / people.sum(), rtol=1e-3)
    assert_allclose(weeks[:4].T, totals[:, :4], rtol=0.01)


@pytest.mark.parametrize(
    ("pathogen", "r0"),
    [("influenza-1918", 20), ("influenza-1918", 2.5), ("covid-19-omicron", 20), ("covid-19-omicron", 5.94)],
)
def test_the_step_is_short_enough_for_the_fastest_epidemic(pathogen, r0):
    planner = planner_of(pathogen=pathogen, r0=r0, season=0.6, start_month=1, horizon_weeks=12)
    exact = by_the_equations(planner, 350)[0][:, :4]
    assert (np.abs(unrestricted(planner)[1][:4].T - exact) < 0.015 * exact.max(axis=0)).all()


def test_a_vaccine_protects_its_efficacy_of_its_uptake_oldest_first():
    people = np.array([30.0, 25, 25, 15, 5])
    left = left_susceptible(Vaccine(from_week=2, per_week=0.04, uptake=0.8, efficacy=0.9), people, 30).cumprod(axis=0)
    assert_allclose(left[1], 1)
    assert_allclose(left[2], [1, 1, 1, 1, 1 - 0.8 * 0.9])
    assert_allclose(left[21:], 1 - 0.8 * 0.9)
    assert_allclose(-np.diff(left @ people)[1:21], 0.9 * 4)


def test_an_older_country_has_more_deaths_per_infection(plan):
    old, young = (plan(**PLAIN, country=it, pathogen="covid-19").details["figures"] for it in ("JP", "NE"))
    assert old["deaths_per_infection"] > 4 * young["deaths_per_infection"]
    assert old["years_a_death"] < young["years_a_death"]


def test_the_assumptions_have_the_stated_spread():
    members = from_blocks(planner_of(pathogen="covid-19", uncertain=True, infected_per_100k=20).start.ensemble.members)
    infected = np.average(
        np.exp(members[5:20]).reshape(3, 5, -1).sum(axis=0), 0, planner_of(country="GB").start.country.population
    )
    spreads = [members[23 + DRIFTING.index(name)].std() for name in ("slow", "severity")]
    assert_allclose([*spreads, np.log(infected).std(), np.median(infected)], [0.15, 0.4, 0.7, 20e-5], rtol=0.08)


@pytest.mark.parametrize("pathogen", PATHOGENS)
def test_every_country_gives_finite_results(pathogen):
    for country in all_countries():
        fields = {"country": country.iso3, **named(pathogen), "policy": "own_alert"}
        planner = Planner.of(OutbreakScenario.parse(fields), STANDALONE)
        totals = Futures.drawn(planner.situation).picked(np.arange(8)).totals([planner.policy], planner.beds)[0]
        assert 0 < totals[row.DIED].mean() < country.people
        assert 0 < planner.prices.cost(totals).mean() < np.inf


def test_what_is_borrowed_is_named_until_it_is_replaced(plan):
    fields = {"country": "North Korea", "uncertain": False, "horizon_weeks": 4}
    assert "GDP per head is borrowed" in " ".join(plan(**fields).notes)
    assert "GDP per head is borrowed" not in " ".join(plan(**fields, gdp_per_head=1234).notes)
    assert plan(**fields).note("not_a_forecast")


def test_a_plan_that_only_delays_deaths_is_warned_of(plan):
    held = {
        "pathogen": "covid-19",
        "uncertain": False,
        "policy": "steps",
        "steps": [{"from_week": 0, "school": 0.1, "work": 0.35, "other": 0.25}],
    }
    assert plan(**held).note("only_delayed")
    vaccine = {"from_week": 10, "per_week": 0.05, "uptake": 0.95, "efficacy": 0.95}
    assert not plan(**held, vaccine=vaccine, immunity_days=None).note("only_delayed")


def test_a_vaccine_works_on_a_recorded_outbreak(plan):
    fields = {"policy": "none", "horizon_weeks": 12}
    with_it, without = plan(**fields, vaccine={"from_week": 0, "per_week": 0.05}), plan(**fields)
    assert with_it.summary["deaths"] < 0.6 * without.summary["deaths"]
    assert with_it.pairing == without.pairing


@pytest.mark.parametrize(
    "fields",
    [
        {"country": "KE", "vaccine": {"from_week": 34}},
        pytest.param({"country": "KE", "vaccine": {"from_week": 30}}, marks=pytest.mark.slow),
        pytest.param({"pathogen": "influenza-1918", "compliance": 0.9}, marks=pytest.mark.slow),
        {"dataset": "GB", "compliance": 0.8},
    ],
    ids=str,
)
def test_a_free_improvement_is_worth_something(fields):
    found = worth(OutbreakScenario.parse(fields), Settings(), STANDALONE)["improvements"]
    tried = [it for it in found if "change" in it]
    assert len(tried) > 1
    assert all(it["cost"]["mean"] > 0 for it in tried)


def test_each_improvement_is_worth_about_what_a_run_with_it_saves(plan):
    fields = {"country": "FR", "compliance": 0.85, "vaccine": {"from_week": 12}, "horizon_weeks": 26}
    found, base = worth(OutbreakScenario.parse(fields), Settings(), STANDALONE), plan(**fields).summary["cost"]
    assert [it["key"] for it in found["improvements"]] == ["vaccine", "beds", "compliance", "precautions"]
    for it in found["improvements"]:
        # A run searches again, which finds rules that are a few percent better or worse.
        assert it["cost"]["mean"] == pytest.approx(
            base - plan(**fields | it["change"]).summary["cost"], abs=0.05 * base
        )


def test_the_robust_rule_has_the_least_worst_regret():
    found = regret(OutbreakScenario.parse({"pathogen": "influenza-2009", "uncertain": False}), Settings(), STANDALONE)
    assert [it["pathogen"] for it in found["pathogens"]] == list(PANDEMICS)
    ours, robust = (max(it[rule]["regret"] for it in found["pathogens"]) for rule in ("ours", "robust"))
    assert 0 < robust < ours
    assert all(it["best"]["cost"] <= min(it["ours"]["cost"], it["robust"]["cost"]) for it in found["pathogens"])
