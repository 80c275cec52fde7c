"""A start with no data: members drawn from assumptions about a pathogen."""

import datetime
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.special import logit

from model.core import words
from model.core.lanes import WIDTH
from model.core.notes import info
from model.countries.lookup import find_country
from model.outbreak.behaviour.care import Care
from model.outbreak.behaviour.unordered import with_precautions
from model.outbreak.diseases.assumptions import AS_TUNED, STILL
from model.outbreak.diseases.catalogue import disease_in
from model.outbreak.diseases.disease import Assumptions, Disease
from model.outbreak.dynamics import layout as row
from model.outbreak.dynamics.parameters import EpidemicParameters, to_blocks
from model.outbreak.dynamics.steady_course import steady_course
from model.outbreak.kinds import NewDisease
from model.outbreak.observations.targets import DAYS, HOSPITAL, TARGETS
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.seasons.standing import Standing, disease_note, figures_of, season_of, stay_note
from model.outbreak.seasons.verdict import Verdict
from model.outbreak.starts.start import Start
from model.outbreak.tracking.ensemble import Ensemble
from model.outbreak.tracking.kalman_filter import PLANNING_MEMBERS

R0_SPREAD, SEVERITY_SPREAD, INFECTED_SPREAD = 0.15, 0.4, 0.7  # of their logarithms
NOMINAL_YEAR = 2027
MOST_INFECTED = 0.25


def disease_of(new: NewDisease) -> Disease:
    usual = disease_in(find_country(new.country), new.pathogen, new.disease, is_new=True)
    severe = np.minimum(np.multiply(usual.admitted, new.severity), 1)
    disease = replace(
        usual,
        r0=new.r0,
        admitted=tuple(severe.tolist()),
        fatal=tuple(np.minimum(np.multiply(usual.fatal, new.severity), severe).tolist()),
        immunity_days=new.immunity_days,
        season=new.season,
        year_end=0,
        assumed=_assumptions(new.uncertain),
    )
    return with_precautions(disease, new.precautions)


def _assumptions(uncertain: bool) -> Assumptions:
    """Everything drifts as COVID-19's did, but no trend is foreseen."""
    usual = AS_TUNED["covid-19"].assumed
    if not uncertain:
        exact = dict.fromkeys(usual.errors, 0.0)
        return replace(usual, drifts=dict.fromkeys(usual.drifts, STILL), errors=exact, counting=0)
    spreads = dict.fromkeys(("fast", "fatality", "stay"), 0.0) | {"slow": R0_SPREAD, "severity": SEVERITY_SPREAD}
    drifts = {name: drift._replace(spread=spreads.get(name, drift.spread)) for name, drift in usual.drifts.items()}
    return replace(usual, drifts=drifts | {"trend": STILL})


def _typical(new: NewDisease) -> NewDisease:
    """One disease for each country and seed, which is neither sure to overfill hospitals nor sure not to."""
    usual = OutbreakScenario.parse({"pathogen": "covid-19"}).outbreak
    assert isinstance(usual, NewDisease)
    return replace(usual, country=new.country, seed=new.seed)


@lru_cache(maxsize=16)
def new_start(new: NewDisease) -> Start:
    country, disease = find_country(new.country), disease_of(new)
    parameters, date = (
        EpidemicParameters(country, disease),
        datetime.date(NOMINAL_YEAR, new.start_month, 1) - datetime.timedelta(1),
    )
    size = PLANNING_MEMBERS if new.uncertain else WIDTH
    normals = np.random.default_rng(new.seed).standard_normal((row.DRIFTS + 1, size)) * new.uncertain
    members = np.zeros((row.MEMBER, size))
    drift = members[row.DRIFT : row.PREDICTED]
    drift[:] = parameters.drifts.spreads[:, None] * normals[:-1]
    growth = parameters.growth_rate(disease.r0 * np.exp(drift[row.SLOW] + parameters.seasons(date, 1))).clip(min=0)
    compartments, outputs = steady_course(parameters, drift, growth)
    infected = compartments[row.E : row.H1].reshape(3, row.AGES, size).sum(axis=0)
    # Patients are infected people too. They are of the ages that are admitted.
    admitted = parameters.age_pattern * disease.admitted
    infected += np.outer(
        admitted / np.average(admitted, weights=country.population), compartments[row.H1 : row.K].sum(axis=0)
    )
    wanted = np.minimum(new.infected_per_100k / 1e5 * np.exp(INFECTED_SPREAD * normals[-1]), MOST_INFECTED)
    level = wanted / np.average(infected, axis=0, weights=country.population)
    members[: row.AGES] = logit((level * infected).clip(1e-14, 0.99))
    members[row.E : row.COMPARTMENTS] = np.log((level * compartments[row.E :]).clip(1e-15, None))
    weekly = np.exp(DAYS * growth)
    hospital = country.people * level * outputs[HOSPITAL] / np.sqrt(weekly)  # Last week's mean.
    members[row.WEEKLY + HOSPITAL] = np.log1p(hospital)
    ensemble = Ensemble(
        parameters=parameters,
        members=to_blocks(members),
        date=date,
        first_wave_week=None,
        openness=np.ones(3),
        imports=np.array([parameters.usual_imports, 0]),
        errors=np.array([disease.assumed.errors[name] for name in TARGETS]),
        volatility=1.0,
        seed=new.seed,
    )
    verdict = Verdict(settled=False, reason="it is a disease that nobody has had", can_settle=False)
    figures, weekly_imports = figures_of(ensemble, []), words.about(DAYS * parameters.usual_imports * country.people)
    imports = f"About {weekly_imports} people a week are infected from outside. "
    imports += "To change that, set `disease.imports_per_week`."
    return Start(
        name=country.name,
        label=f"new/{country.code}/{new.uncertain}/{new.seed}",
        ensemble=ensemble,
        signal="hospital",
        care=Care(weeks=0, is_cautious=True),
        standing=Standing(settled=False, first_wave=True, disease=figures, season=season_of(verdict)),
        notes=[info("imports", imports), disease_note(parameters.disease), stay_note(figures), verdict.note()],
        dealt_like=None if new == _typical(new) or not new.uncertain else new_start(_typical(new)),
        last_counts=(float(np.median(hospital / weekly)), float(np.median(hospital))),
    )
