"""The trade-off, the stress test and the reasons for a plan, and their tabs."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

from components.elements import cards
from components.elements.blocks import Action, Chart, Drawing
from components.elements.figures import to_figure
from components.pages.mobility import PAGE
from model.core.context import STANDALONE
from model.core.errors import SolveError
from model.mobility.analyses.sensitivity import _rank_correlations
from model.mobility.definition import MODEL
from model.mobility.planning.planner import Planner
from model.mobility.run import run
from model.mobility.scenario import SETTINGS, MobilityScenario

SPRING = MobilityScenario(dataset="england-2020-05-23", horizon_days=60)


def analyse(name, scenario, **options):
    analysis = MODEL.analyses[name]
    data = analysis.compute(analysis.essentials(scenario), analysis.options.parse(options), STANDALONE)
    return json.loads(json.dumps(data, allow_nan=False))


def show(key, result, **options):
    tab = PAGE.tab(key)
    data = analyse(tab.analysis, MobilityScenario.parse(result.scenario), **options) if tab.analysis else {}
    content = tab.render(result, tab.options.parse(options), data)
    for chart in (block for block in content if isinstance(block, Chart | Drawing)):
        assert go.Figure(to_figure(chart)).data
    assert len(cards.blocks(content)) == len(content)
    return content


@pytest.fixture(scope="module")
def spring():
    return run(SPRING)


def test_the_trade_off_is_a_spread_of_optimal_plans(spring):
    points = analyse("frontier", SPRING)["points"]
    deaths, restriction = (np.array([point[key] for point in points]) for key in ("deaths", "restriction"))
    assert len(set(restriction.round(3))) >= 15
    assert (np.diff(deaths) >= 0).all()
    assert (np.diff(restriction) <= 0).all()
    assert all(point["deaths_range"][0] < point["deaths"] < point["deaths_range"][1] for point in points)
    own = spring.summary
    assert np.interp(-own["restriction"], -restriction, deaths) == pytest.approx(own["deaths"], rel=0.01)


def test_a_clicked_point_gives_that_very_plan(spring):
    curve = show("trade-off", spring)[-1].traces[-1]
    loaded = run(SPRING.replace(**json.loads(curve["customdata"][12])["scenario"]))
    assert (loaded.summary["restriction"], loaded.summary["deaths"]) == pytest.approx((curve["x"][12], curve["y"][12]))


def test_a_ceiling_gives_the_least_restrictive_plan_under_it(spring):
    ceiling = 1.2 * spring.summary["deaths"]
    data = analyse("frontier", SPRING, max_deaths=ceiling)
    button = next(block for block in show("trade-off", spring, max_deaths=ceiling) if isinstance(block, Action))
    found = run(SPRING.replace(**button.scenario)).summary
    assert 0.99 * ceiling < found["deaths"] <= ceiling
    assert all(found["restriction"] <= point["restriction"] for point in data["points"] if point["deaths"] <= ceiling)


def test_a_ceiling_that_no_plan_meets_is_a_warning(spring):
    assert analyse("frontier", SPRING, max_deaths=100)["under_ceiling"] is None
    assert show("trade-off", spring, max_deaths=100)[0].tone == "warning"


def test_the_trade_off_marks_a_manual_plan_the_optimum_and_the_baselines():
    result = run(SPRING.replace(method="manual", steps=[{"from_day": 0, **dict.fromkeys(SETTINGS, 0.6)}]))
    marks = {trace.get("name"): trace for trace in show("trade-off", result)[-1].traces}
    assert {
        "Your plan",
        "Best for your costs",
        "Carry on",
        "Open everything, still distancing",
        "Back to normal life",
    } <= set(marks)
    assert (marks["Your plan"]["x"][-1], marks["Your plan"]["y"][-1]) == (0.4, result.summary["deaths"])


def test_stress_raises_deaths_and_planning_again_helps(spring):
    data = analyse("stress", SPRING)
    assert data["as_planned"]["deaths"] == spring.summary["deaths"]
    cases = {(case["kind"], case["size"]): case for case in data["cases"]}
    for kind in ("transmissibility", "compliance"):
        held = [case["held"] for key, case in cases.items() if key[0] == kind]
        assert (np.diff([spring.summary["deaths"], *(each["deaths"] for each in held)]) > 0).all()
        assert {each["restriction"] for each in held} == {data["as_planned"]["restriction"]}
    for (kind, _), case in cases.items():
        assert kind == "delay" or case["replanned"]["deaths"] < case["held"]["deaths"]
    again = run(SPRING.replace(transmissibility=1.3)).summary
    assert cases["transmissibility", 0.3]["replanned"]["deaths"] == pytest.approx(again["deaths"])
    late = [{"from_day": 14 + day, **{name: spring.series[name][day] for name in SETTINGS}} for day in range(46)]
    by_hand = run(SPRING.replace(method="manual", steps=late)).summary
    assert cases["delay", 14]["held"]["deaths"] == pytest.approx(by_hand["deaths"], rel=1e-5)


def test_a_failed_new_plan_costs_only_its_own_cells(monkeypatch):
    scenario, solve = SPRING.replace(horizon_days=10, compliance=0.9), Planner.solve

    def fail_on_another_epidemic(planner, context):
        if planner.forecaster is not as_fitted:
            raise SolveError("It did not settle.")
        return solve(planner, context)

    as_fitted = Planner.of(scenario, STANDALONE).forecaster
    monkeypatch.setattr(Planner, "solve", fail_on_another_epidemic)
    data = analyse("stress", scenario)
    assert {case["kind"] for case in data["cases"] if case["replanned"]} == {"compliance"}
    tab = next(tab for tab in PAGE.tabs if tab.key == "stress")
    lead, table, warning = tab.render(run(scenario), tab.options(), data)
    assert "Planning again" not in lead.text
    assert [row[3] == "No plan found" for row in table.rows[1:]] == [bool(case["error"]) for case in data["cases"]]
    assert "It did not settle." in warning.text
    assert "only 90%" in table.caption


def test_the_gradient_prices_a_week_as_the_simulation_does():
    data = analyse("reasons", MobilityScenario(compliance=0.8))
    for figures in data["settings"].values():
        assert 0.85 < figures["deaths"][0] / figures["first_week"]["deaths"] < 1
        assert figures["deaths"] == sorted(figures["deaths"], reverse=True)
    strengths = [abs(driver["deaths"]) for driver in data["drivers"]]
    assert len(strengths) == 20
    assert strengths == sorted(strengths, reverse=True)


def test_drivers_are_rank_correlations():
    rising, noise = np.random.default_rng(0).random((2, 2000))
    links = _rank_correlations(np.column_stack([rising, -rising, noise, np.ones(2000)]), np.exp(9 * rising))
    assert links == pytest.approx([1, -1, 0, 0], abs=0.06)


@pytest.mark.parametrize(
    "fields",
    [
        {"horizon_days": 1, "compliance": 0, "weights": dict.fromkeys(SETTINGS, 0), "calibration": "drift"},
        {"horizon_days": 16, "hold_days": 7, "levels": [0.5, 1], "max_overflow_risk": 0.05, "capacity": 600},
    ],
)
def test_every_tab_draws_at_the_edges(fields):
    result = run(MobilityScenario.parse(fields))
    for tab in PAGE.tabs:
        assert show(tab.key, result)


def test_the_presets_give_visibly_different_plans():
    plans = np.array([list(run(PAGE.preset(name)).summary["mean_open"].values()) for name in PAGE.presets])
    gaps = np.abs(plans[:, None] - plans).max(axis=2)
    assert gaps[np.triu_indices(len(plans), 1)].min() > 0.15


def test_a_bad_fit_leads_with_two_warnings_and_keeps_the_rest():
    result = run(MobilityScenario(dataset="england-2020-04-11", calibration="paper"))
    top = PAGE.answer(result).notices
    assert [notice.tone for notice in top] == ["warning"] * 3  # The third is on its backtests.
    shown = " ".join(getattr(block, "text", "") for block in (*top, *show("plan", result)))
    shown += " ".join([PAGE.answer(result).hindsight.text, *PAGE.limits(result)])
    assert all(note in shown for note in result.notes)


def test_the_deaths_chart_owns_up_to_a_jump_from_the_record(spring):
    def caption(result):
        return next(block.caption for block in show("plan", result) if block.title == "Daily deaths")

    assert "where the record ends at" in caption(run(MobilityScenario(horizon_days=14)))
    assert "where the record ends at" not in caption(spring)
