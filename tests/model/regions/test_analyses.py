import datetime
import json
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from components.elements.blocks import Action, Chart, Drawing
from components.elements.figures import to_figure
from components.pages.regions import PAGE
from components.pages.regions.atlas import MapOptions
from components.pages.regions.hexmap import Scale
from model.core.context import STANDALONE, Context
from model.core.errors import InputError
from model.regions.analyses import frontier
from model.regions.analyses.undetected_spread import undetected_spread
from model.regions.definition import MODEL
from model.regions.options import NowcastOptions, QuietSpell
from model.regions.parameters import PER_100K
from model.regions.run import run
from model.regions.scenario import RegionsScenario


@pytest.fixture(scope="module")
def analyses(brief_result):
    scenario = RegionsScenario.parse(brief_result.scenario)
    quick = {name: analysis for name, analysis in MODEL.analyses.items() if name != "silent"}
    found = {name: it.compute(it.essentials(scenario), it.options(), STANDALONE) for name, it in quick.items()}
    return json.loads(json.dumps(found | {"silent": undetected_spread(scenario, QuietSpell(), STANDALONE, paths=10)}))


def point(cost, deaths):
    return {"social_cost": np.broadcast_to(cost, 10).tolist(), "deaths": np.broadcast_to(deaths, 10).tolist()}


def test_the_regions_add_up_to_england(analyses, brief_result):
    atlas, summary = analyses["map"], brief_result.summary
    people = np.array(atlas["people"])
    assert atlas["deaths"]["mean"] @ people / PER_100K == pytest.approx(summary["deaths"], rel=1e-4)
    assert atlas["days_locked"]["mean"] @ people / people.sum() == pytest.approx(summary["days_locked"], rel=1e-4)
    gap = brief_result.details["rival"]["differences"]["deaths"]["mean"]
    assert atlas["difference"]["mean"] @ people / PER_100K == pytest.approx(gap, rel=1e-3)
    first = brief_result.series["date"].index("2020-10-12")  # Week 30.
    cases, locked = (np.mean(brief_result.series[key]["mean"][first : first + 7]) for key in ("cases", "share_locked"))
    assert np.array(atlas["weekly"]["cases"]["mean"])[:, 30] @ people / PER_100K == pytest.approx(cases, rel=2e-3)
    assert np.array(atlas["weekly"]["locked"])[:, 30] @ people / people.sum() == pytest.approx(locked, abs=2e-3)
    assert [periods[0][0] for periods in atlas["example"]["lockdowns"]] == atlas["fit"]["drop_day"]


def test_the_nowcast_is_the_run_s_own_state_on_that_date(analyses, brief_result):
    nowcast, day = analyses["nowcast"], brief_result.series["date"].index("2020-08-01")
    assert nowcast["date"][-1] == "2020-08-01"
    assert nowcast["england"]["symptomatic"]["mean"][-1] == brief_result.series["symptomatic"]["mean"][day]
    for state, regions in nowcast["regions"].items():
        assert sum(regions["mean"]) == pytest.approx(nowcast["england"][state]["mean"][-1])
    with pytest.raises(InputError, match="11 March 2020 to 26 November 2022"):
        NowcastOptions.parse({"date": datetime.date(2023, 1, 1)})


def test_aggregate_models_share_out_their_deaths_and_miss_what_shielding_does(analyses):
    plain = analyses["models"]
    shielded = MODEL.analyses["models"].compute(RegionsScenario(shielding=True, paths=1), None, STANDALONE)
    for model in ("age_only", "homogeneous"):
        assert sum(plain[model]["by_region"]) == pytest.approx(plain[model]["deaths"])
    saved = {model: 1 - shielded[model]["deaths"] / plain[model]["deaths"] for model in ("age_only", "homogeneous")}
    assert saved["age_only"] > saved["homogeneous"] > 0


def test_a_spell_without_deaths_comes_sooner_and_is_less_safe():
    cases, deaths = (
        undetected_spread(RegionsScenario(), QuietSpell(signal=signal), STANDALONE, (100,), 30)
        for signal in ("cases", "deaths")
    )
    assert deaths["median_reopening_day"] < cases["median_reopening_day"]
    assert deaths["chance"] > cases["chance"]


def test_efficient_policies_are_those_that_no_other_beats():
    points = [point(3, 1), point(1, 5), point(2, 5), point(2, 3), point(2, 4), point(4, 1)]
    assert frontier.efficient(points) == [1, 3, 0]


def test_no_policy_is_beaten_by_itself_or_by_noise():
    luck, wobble = np.linspace(-300, 300, 10), np.resize([40, -40], 10)
    ours = point(100, 1000 + luck)
    clear, same_cost = point(90, 980 + luck), point(100, 950 + luck)
    others = [ours, point(90, 980 + luck + wobble), point(101, 500), point(100, 999.9 + luck), clear, same_cost]
    assert frontier.better_than(ours, others) == [same_cost, clear]
    assert frontier.better_than({key: values[:1] for key, values in ours.items()}, others) == []


def test_the_shipped_frontier_is_what_the_model_gives_now(analyses):
    shipped = analyses["frontier"]
    assert len({json.dumps(it["settings"]) for it in shipped["policies"]}) == 360
    cases = [("low", shipped["policies"][::130]), ("high", shipped["distancing"]["high"][20:21])]
    for share, points in cases:
        fresh = frontier.score(RegionsScenario(symptomatic=share), [it["settings"] for it in points], STANDALONE)
        # Another processor may round a draw the other way, after which a path drifts.
        assert np.array(list(map(frontier.means, fresh))) == pytest.approx(
            np.array(list(map(frontier.means, points))), rel=0.01
        )


def test_only_shared_assumptions_need_a_new_frontier():
    for fields in (
        {"compliance": 0.1, "paths": 7, "name": "x"},
        {"symptomatic": "high"},
        {"policy": "distancing", "lockdown_days": 200},
    ):
        assert frontier.is_shipped(RegionsScenario.parse(fields))
    for fields in ({"detection": 0.2}, {"min_lockdown_days": 14}, {"lockdown_days": 200}, {"seed": 1}):
        assert not frontier.is_shipped(RegionsScenario.parse(fields))


def test_a_dominated_policy_is_told_which_beats_it_and_that_one_does(analyses):
    tab, scenario = PAGE.tab("frontier"), RegionsScenario(policy="central", paths=10)
    ours = run(scenario)
    verdict, load, *_ = tab.render(ours, tab.options(), analyses["frontier"])
    assert isinstance(load, Action)
    assert "beat yours" in verdict.text
    better = run(scenario.replace(**load.scenario))
    assert all(better.summary[key] < ours.summary[key] for key in frontier.MEASURES)


@pytest.mark.parametrize(
    ("key", "options"),
    [
        *(
            ("map", {"metric": metric, "week": 139})
            for metric in ("deaths", "days_locked", "difference", "cases", "locked")
        ),
        ("nowcast", {"region": "UKI32"}),
        *((key, {}) for key in ("nowcast", "frontier", "silent", "models")),
    ],
)
def test_every_tab_draws_valid_figures_with_tables(analyses, brief_result, key, options):
    tab = PAGE.tab(key)
    content = tab.render(brief_result, tab.options.parse(options), analyses[tab.analysis])
    charts = [block for block in content if isinstance(block, Chart | Drawing)]
    assert charts
    for chart in charts:
        assert go.Figure(to_figure(chart)).data
        assert {len(row) for row in chart.table().rows} == {len(chart.table().columns)}


@pytest.mark.parametrize(
    ("fields", "date"), [({"policy": "none"}, "2022-11-26"), ({"policy": "central", "release_below": 0}, "2020-03-11")]
)
def test_the_tabs_cope_with_one_path_and_with_nothing_to_show(fields, date):
    scenario = RegionsScenario.parse(fields | {"paths": 1})
    result = run(scenario)
    for key, choices in (
        ("map", {"metric": "days_locked"}),
        ("nowcast", {"date": date}),
        ("frontier", {}),
        ("models", {}),
    ):
        tab = PAGE.tab(key)
        options = tab.options.parse(choices)
        content = tab.render(result, options, MODEL.analyses[key].compute(scenario, options, STANDALONE))
        assert all(go.Figure(to_figure(block)).data for block in content if isinstance(block, Chart | Drawing))
        assert not re.search(r"\b(nan|inf)\b", repr(content))


def test_other_assumptions_are_computed_with_progress(monkeypatch, analyses):
    shipped, seen = analyses["frontier"]["policies"][70], []
    monkeypatch.setattr(frontier, "default_policies", lambda: [shipped["settings"]])
    monkeypatch.setattr(frontier, "distancing_policies", lambda: [{"policy": "distancing"}])
    context = Context(report=lambda stage, done: seen.append(done))
    fresh = frontier.frontier(RegionsScenario(detection=0.3, seed=5), None, context)
    assert frontier.means(fresh["policies"][0])[1] < 0.95 * frontier.means(shipped)[1]
    assert [len(points) for points in fresh["distancing"].values()] == [1, 1]
    assert seen == sorted(seen)
    assert seen[-1] == pytest.approx(1)


def test_a_map_s_classes_are_round_even_when_all_regions_are_alike():
    assert Scale.spanning(range(100, 350)).names() == [
        "Under 150",
        "150 to 200",
        "200 to 250",
        "250 to 300",
        "300 or more",
    ]
    assert len(set(Scale.spanning([0] * 133).names())) == 5
    with pytest.raises(InputError, match="no such region"):
        MapOptions.parse({"region": "Wales"})


def test_the_paper_s_figures_come_with_their_misses():
    rows = {row.quantity: row for row in MODEL.reproduce(None, STANDALONE)}
    assert rows["Deaths: local lockdowns at 4 cases"].reproduced
    assert rows["Chance of infection in a contact"].precomputed
    assert not rows["Second peak: distancing at 50%"].reproduced
    for start in ("Deaths saved by", "Regions with fewer", "Deaths by 16 June", "Deaths: the same, finding a fifth"):
        assert [row.reproduced for name, row in rows.items() if name.startswith(start)] == [True]
    assert {type(row.reproduced) for row in rows.values()} == {bool}
