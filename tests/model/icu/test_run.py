import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from components.elements.blocks import Chart, Notice, Table
from components.pages.icu import PAGE
from components.pages.icu.charts import Display, overview
from model.core.context import Context
from model.core.errors import InputError, SolveError
from model.core.notes import texts
from model.core.settings import control_of, is_group, without_none
from model.icu import kernels, optimiser, progress, switch
from model.icu.definition import MODEL
from model.icu.run import run
from model.icu.scenario import IcuScenario
from tests.model.icu.cases import REFERENCES, lives
from tests.model.icu.conftest import problem
from tests.model.icu.random_settings import random_scenarios


def result_of(fields):
    return run(IcuScenario.parse(fields))


def test_the_series_add_up_to_the_summary(default):
    series, summary = default.series, default.summary
    assert series["day"] == list(range(365))
    assert sum(series["deaths"]) == approx(summary["deaths"]) == approx(80e6 * summary["death_share"])
    assert sum(np.mean(series[f"cost_{it}"]) for it in ("lives", "economy", "social")) == approx(summary["cost"])
    patients = 0.0076 * np.array(series["infected_young"]) + 0.031 * np.array(series["infected_old"])
    assert patients / default.details["limit_beds"] == approx(series["icu_load"], rel=1e-5)


def test_the_result_depends_neither_on_threads_nor_on_earlier_runs(default, monkeypatch):
    monkeypatch.setenv("LOCKDOWNLAB_THREADS", "1")
    for memoised in (optimiser.solve, switch._search, switch._polished):
        memoised.cache_clear()
    result_of(lives(3))
    assert result_of({}) == default
    assert switch._search.cache_info().misses == 1


def test_the_milder_and_worse_diseases_are_planned_afresh(default):
    costs = {name: case["summary"]["cost"] for name, case in default.details["cases"].items()}
    assert costs == approx({name: REFERENCES[name].cost for name in ("milder", "worse")}, rel=0.001)


def test_baselines_that_break_the_limit_have_no_strategy(default):
    for baseline in default.details["baselines"].values():
        assert baseline["summary"]["peak_load"] > 1
        assert baseline["summary"]["strategy"] is baseline["summary"]["days_at_capacity"] is None


def test_far_from_the_switch_the_other_strategy_is_borrowed_from_it():
    result = result_of(lives(5))
    other = result.details["other"]
    assert (other["summary"]["strategy"], other["is_local_optimum"]) == ("mitigation", False)
    assert other["summary"]["peak_load"] <= 1.001
    assert other["extra_cost"] > 1
    table = next(block for block in overview(result, Display(), {}) if isinstance(block, Table))
    assert "where the answer flips" in table.caption


@pytest.mark.parametrize(
    ("fields", "headline", "note"),
    [
        ({}, "Hold intensive care at capacity", None),
        (lives(2), "Suppress the epidemic", "Suppression leaves infections rising"),
        ({"latency": True}, "Suppress the epidemic", "dips to"),
        ({"behaviour": {"strength": 0.8, "sensitivity": 2}}, "Slow the epidemic", "Infections are rising"),
        ({"transmission": 0.01}, "No lockdown", None),
        ({"max_lockdown": 0.5}, "Hold intensive care at capacity", "For the worse disease, no plan"),
        ({"initial_infected": {"young": 0}}, "Hold intensive care at capacity", "starts with 0.4 infected"),
    ],
)
def test_the_page_names_the_strategy_and_warns(fields, headline, note):
    result = result_of(fields)
    answer = PAGE.answer(result)
    assert answer.headline.startswith(headline)
    assert len(answer.headline) <= 170
    assert note in answer.notices[0].text if note else texts(result.coded_notes, "warning") == []


def test_a_gradual_change_of_strategy_is_not_called_a_jump(default):
    result = run(random_scenarios(2, seed=1, latency=True)[1])
    assert "gradual" in PAGE.answer(result).figures[-1].interval
    assert "gradual" not in PAGE.answer(default).figures[-1].interval


def test_the_other_strategy_and_the_overlays_can_be_shown(default):
    charts = [it for it in overview(default, Display(show="other", on_off=True), {}) if isinstance(it, Chart)]
    names = ["Suppress (dearer)", "Hold at capacity (best)", "No action", "On-off lockdowns"]
    assert [line.name for line in charts[1].lines] == names
    assert charts[2].lines[0].y == default.details["other"]["series"]["infected_young"]
    assert isinstance(overview(result_of({"transmission": 0.01}), Display(show="other"), {})[-1], Notice)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"initial_infected": {"young": 5e6}}, "on day 0 it is already at 175% of the limit"),
        ({"max_lockdown": 0.2}, "Even the strictest"),
        ({"latency": True, "transmission": 0.2}, "Even the strictest"),
    ],
)
def test_with_no_plan_within_the_limit_there_is_no_result(fields, message):
    with pytest.raises(SolveError, match=message):
        result_of(fields)


@pytest.mark.parametrize("behaviour", [None, {"strength": 0.1}])
def test_each_remedy_gives_a_plan_and_less_does_not(behaviour):
    fields = {"max_lockdown": 0.2, "horizon_days": 150, "behaviour": behaviour}
    with pytest.raises(SolveError) as failure:
        result_of(fields)
    beds, percent = map(float, re.search(r"beds from 34 to (\d+) .* from 20% to (\d+)%", str(failure.value)).groups())
    for name, enough, too_little in (("beds_per_100k", beds, 0.85 * beds), ("max_lockdown", percent / 100, 0.21)):
        assert optimiser.solve(problem(fields | {name: enough}), with_other=False).best.respects_limit
        with pytest.raises(SolveError, match="Even the strictest"):
            optimiser.solve(problem(fields | {name: too_little}))


def test_a_search_reports_as_it_goes_and_stops_when_cancelled(monkeypatch):
    descend, calls = kernels.descend, []

    def held_up(*given):
        calls.append(given)
        assert given is calls[0] or progress._watch.get().abandoned.wait(30)
        return descend(*given)

    def report(stage, fraction):
        if fraction > 0:
            raise KeyboardInterrupt

    monkeypatch.setattr(kernels, "descend", held_up)
    monkeypatch.setattr(progress, "REPORT_EVERY_SECONDS", 0.001)
    scenario = IcuScenario(horizon_days=401)
    with pytest.raises(KeyboardInterrupt):
        run(scenario, Context(report=report))
    assert len(calls) <= 4  # the first, and one more in each of the three searches
    monkeypatch.undo()
    assert run(scenario).summary["peak_load"] <= 1.001


@pytest.mark.parametrize(
    ("fields", "field", "message"),
    [
        ({"economic_cost": "cobb_douglas", "weights": {"economy": 2}}, "economic_cost", "concave.*1.445 or more"),
        ({"initial_infected": {"old": 3e7}}, "initial_infected.old", "less than the population"),
        ({"initial_infected": {"young": 0, "old": 0}}, "initial_infected.young", "nobody is infected"),
        ({"country": "peru", "population": {"old": 1e6}}, "country", "germany"),
        ({"recovery_rate": 0, "behaviour": {}}, "recovery_rate", "from 0.01 to 1"),
        ({"contacts": {"middle": 1}}, "contacts.middle", "no such setting"),
        ({"behaviour": True}, "behaviour", "group"),
    ],
)
def test_bad_settings_are_refused_with_their_reason(fields, field, message):
    with pytest.raises(InputError, match=message) as refusal:
        IcuScenario.parse(fields)
    assert refusal.value.field == field


def test_defaults_follow_the_country_even_inside_a_group():
    scenario = IcuScenario.parse({"country": "usa", "population": {"old": 8e7}, "behaviour": {"strength": 0.5}})
    assert (scenario.beds_per_100k, scenario.horizon_days, scenario.population.young) == (26, 548, 255e6)
    assert scenario.behaviour.delay_days == approx(2 / 0.14, abs=1e-4)
    assert IcuScenario.parse(scenario.to_dict()) == scenario


def ends_of_ranges(group=IcuScenario, path=()):
    for name, field in group.model_fields.items():
        kind, control = without_none(field.annotation)[0], control_of(field)
        if is_group(kind):
            yield from ends_of_ranges(kind, (*path, name))
        elif control and control.low is not None:
            yield from (((*path, name), end) for end in (control.low, control.high))


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.sampled_from(list(ends_of_ranges())), min_size=1, max_size=4), st.booleans(), st.booleans())
def test_the_ends_of_the_ranges_give_a_safe_plan_or_a_plain_message(ends, batching, latency):
    fields = {"batching": batching, "latency": latency, "horizon_days": 90}
    for (*groups, name), value in ends:
        (fields.setdefault(groups[0], {}) if groups else fields)[name] = value
    try:
        result = result_of(fields)
    except (InputError, SolveError) as error:
        assert str(error).endswith(".")
        return
    json.dumps(result.to_dict(), allow_nan=False)
    assert result.summary["peak_load"] <= 1.001
    assert PAGE.answer(result).headline.endswith(".")
    assert overview(result, Display(), {})


def test_another_country_brings_its_defaults_but_keeps_what_was_set():
    assert IcuScenario().replace(country="usa") == IcuScenario(country="usa")
    edited = IcuScenario(country="usa", beds_per_100k=50, name="Mine")
    assert edited.replace(country="germany") == IcuScenario(beds_per_100k=50, name="Mine")
    assert edited.replace(name="").to_dict() == edited.to_dict() | {"name": ""}
    assert IcuScenario().replace(country="usa", beds_per_100k=34).beds_per_100k == 34


@pytest.mark.parametrize("change", [{"country": "usa"}, {"recovery_rate": 0.2}])
@pytest.mark.parametrize(
    "fields",
    [{"behaviour": {"strength": 0.5}}, {"behaviour": {"delay_days": 9}}, {"population": {"old": 1e6}}],
)
def test_parts_of_a_group_follow_unless_they_were_set(fields, change):
    assert IcuScenario.parse(fields).replace(**change) == IcuScenario.parse(fields | change)


def test_the_page_refreshes_every_default_that_follows_the_country():
    german, american = (IcuScenario(country=country).dependent_defaults() for country in ("germany", "usa"))
    differing = {key for key, value in german.items() if value != american[key] and not isinstance(value, dict)}
    assert differing <= set(control_of(IcuScenario.model_fields["country"]).refreshes) <= set(german)


def test_the_epidemic_is_named_by_real_fields():
    assert {"transmission", "fatality", "initial_infected"} <= set(MODEL.epidemic) <= set(IcuScenario.model_fields)


def test_fewer_deaths_from_a_worse_disease_are_explained():
    flips, stays = (run(IcuScenario.parse({"weights": {"economy": economy}})) for economy in (1, 4))
    assert flips.details["cases"]["worse"]["summary"]["deaths"] < flips.summary["deaths"]
    assert PAGE.answer(flips).figures[1].interval.endswith("as it then pays to suppress")
    assert "fewer deaths" in flips.note("reversed_case")
    assert ", as " not in PAGE.answer(stays).figures[1].interval and stays.note("reversed_case") is None
