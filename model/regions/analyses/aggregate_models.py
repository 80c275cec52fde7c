"""Two simpler models that treat England as one place: with age groups, and with everyone alike."""

from dataclasses import replace

import numpy as np

from model.core.context import Context
from model.core.result import FloatArray, to_list
from model.core.settings import Settings
from model.regions import kernels
from model.regions.england import Country, england, fitted_levels
from model.regions.parameters import LAST_DAY
from model.regions.paths import Setup, each_path
from model.regions.policy import policy_of
from model.regions.results import AggregateModel, AggregateModels
from model.regions.scenario import RegionsScenario
from model.regions.simulator import Epidemic


def age_only(country: Country) -> Country:
    return replace(
        country,
        population=country.population.sum(axis=1, keepdims=True),
        mixing=None,
        own_mixing=np.ones(1),
        early_cases=country.early_cases.sum(keepdims=True),
    )


def homogeneous(country: Country) -> Country:
    """One group, with the population's mean contacts, share with symptoms and fatality."""
    whole, shares = age_only(country), _age_shares(country)
    return replace(
        whole,
        population=whole.population.sum(keepdims=True),
        symptoms=np.array([shares @ country.symptoms]),
        fatality=np.array([shares @ country.fatality]),
        contacts=np.array([[shares @ country.contacts.sum(axis=1)]]),
    )


MODELS = {"age_only": age_only, "homogeneous": homogeneous}


def _age_shares(country: Country) -> FloatArray:
    return np.asarray(country.population.sum(axis=1) / country.population.sum())


def aggregate_setup(scenario: RegionsScenario, model: str) -> Setup:
    """Without ages, shielding and targeted limits become the cut that they make in the average person's contacts."""
    full = england(scenario.symptomatic)
    country, policy = MODELS[model](full), policy_of(scenario, fitted_levels(scenario.symptomatic, model))
    if len(country.population) == 1:
        policy = replace(policy, contacts=np.einsum("a,kabr->kr", _age_shares(full), policy.contacts)[:, None, None])
    return Setup(scenario, country, policy, Epidemic.at_outbreak(country, policy))


def compare_models(scenario: RegionsScenario, options: Settings, context: Context) -> AggregateModels:
    """The scenario's policy in each simpler model's mean field, with its deaths shared among regions by population."""
    full = Setup.of(scenario)
    (by_path,) = each_path([full], lambda _, epidemic: epidemic.run_to(LAST_DAY).died.sum(axis=0), context)
    population = full.country.population
    return {
        "regions": {"by_region": to_list(np.mean(by_path, axis=0))},
        "age_only": _mean_field(scenario, "age_only", population),
        "homogeneous": _mean_field(scenario, "homogeneous", population.sum(axis=0, keepdims=True)),
    }


def _mean_field(scenario: RegionsScenario, model: str, groups: FloatArray) -> AggregateModel:
    """`groups` is (the model's group, region) people."""
    setup, levels = aggregate_setup(scenario, model), fitted_levels(scenario.symptomatic, model)
    history = setup.mean_field()
    return {
        "deaths": float(history.count(kernels.DEAD)[-1]),
        "social_cost": setup.social_cost(history),
        "series": {"cases": to_list([0, *history.reported[:, 0]]), "deaths": to_list([0, *history.died[:, 0]])},
        "by_region": to_list(history.totals[-1, kernels.DEAD] @ (groups / groups.sum(axis=1, keepdims=True))),
        "fit": {"before": levels.before.item(), "locked": levels.locked.item(), "drop_day": levels.drop_day.item()},
    }
