from dataclasses import replace

import numpy as np
import pytest

import lockdownlab
from components.pages.compare.answer import answer, limits
from components.pages.compare.tables import differences, differing_settings, outcomes
from components.site import MODEL_PAGES
from model.comparison import Comparison, contrast

PLAN = {"model": "mobility", "horizon_days": 60}


@pytest.fixture(scope="module")
def base():
    return lockdownlab.run(PLAN)


def with_deaths(result, draws, restriction=0.5, **changes):
    summary = result.summary | {"deaths": float(np.mean(draws)), "restriction": restriction}
    return replace(result, summary=summary, samples={"deaths": list(draws)}, **changes)


def test_pairing_shows_a_small_difference_that_the_spread_would_hide(base):
    draws = np.linspace(1000, 9000, 500)
    before = with_deaths(base, draws)
    paired = contrast(before, with_deaths(base, draws - 50))
    assert paired.differences["deaths"].to_dict() == pytest.approx(
        {"median": -50, "low": -50, "high": -50, "chance_lower": 1}
    )

    unpaired = contrast(before, with_deaths(base, draws - 50, pairing="other"))
    gap = unpaired.differences["deaths"]
    assert gap.high == pytest.approx(8000 * (1 - 0.1**0.5) - 50, rel=0.01)  # two uniforms differ by a triangle
    assert gap.chance_lower == pytest.approx(0.5, abs=0.02)
    assert "cannot be paired" in unpaired.notes[0]


def test_runs_of_different_sizes_are_paired_on_the_draws_they_share(base):
    gap = contrast(with_deaths(base, [1, 50, 900]), with_deaths(base, [3, 52])).differences["deaths"]
    assert (gap.low, gap.high, gap.chance_lower) == (2, 2, 0)


def test_a_scenario_does_not_differ_from_itself(base):
    differences = Comparison([base, base]).to_dict()["differences"][0]
    assert set(differences) == {key for key, value in base.summary.items() if isinstance(value, float | int)}
    assert {number for gap in differences.values() for number in gap.values()} == {0}


def test_costs_under_different_weights_are_never_compared():
    comparison = lockdownlab.compare(PLAN, PLAN | {"weights": {"school": 900}}, PLAN | {"compliance": 0.8})
    other_weights, same_weights = comparison.contrasts
    assert "cost" not in other_weights.differences
    assert "weights" in other_weights.notes[0]
    assert same_weights.differences["cost"].median > 0
    results = dict(zip(comparison.names, comparison.results, strict=True))
    assert "Total cost" not in [row[0] for row in outcomes(results).rows]
    assert [row[0] for row in differing_settings(results).rows] == ["Cost of closing schools", "Compliance"]


def test_other_datasets_are_not_paired():
    found = lockdownlab.compare(PLAN, PLAN | {"dataset": "england-2020-05-23"}).contrasts[0]
    assert not found.paired
    assert "different periods" in " ".join(found.notes)


def test_other_models_stand_side_by_side_without_differences():
    comparison = lockdownlab.compare(PLAN, {"model": "icu"})
    assert comparison.to_dict()["differences"] == [{}]
    assert "different models" in answer(comparison).headline


def test_dominated_means_no_better_on_either_count_in_the_same_epidemic(base):
    points = [(10, 0.5), (12, 0.5), (20, 0.1), (10, 0.5)]
    results = [with_deaths(base, [deaths] * 2, restriction) for deaths, restriction in points]
    elsewhere = with_deaths(base, [99, 99], 0.9, pairing="other")
    assert Comparison([*results, elsewhere]).dominated_by == [None, 0, None, None, None]


def test_at_most_six_are_compared():
    with pytest.raises(lockdownlab.InputError, match="2 to 6"):
        lockdownlab.compare(*[PLAN] * 7)


@pytest.mark.parametrize("page", MODEL_PAGES, ids=lambda page: page.model)
def test_a_ready_made_comparison_is_paired_and_shows_a_difference(page, tmp_path):
    scenarios = [[page.scenario.parse(fields) for fields in offer] for offer in page.comparisons.values()]
    comparison = lockdownlab.compare(*scenarios[0])
    assert all(found.paired for found in comparison.contrasts)
    assert any(gap.median for gap in comparison.contrasts[0].differences.values())
    for kind in ("csv", "html"):
        lockdownlab.export(comparison, tmp_path / f"out.{kind}")
        assert comparison.names[1] in (tmp_path / f"out.{kind}").read_text()


def test_a_milder_virus_does_not_dominate(base):
    milder = with_deaths(base, [1, 1], scenario=base.scenario | {"transmissibility": 0.5})
    assert Comparison([with_deaths(base, [9, 9]), milder]).dominated_by == [None, None]


def test_the_headline_prefers_a_better_policy_to_a_milder_virus(base):
    def named(name, deaths, **fields):
        # Each has its own capacity, so that no cost can be compared.
        return with_deaths(base, [deaths] * 2, scenario=base.scenario | {"name": name, "capacity": deaths, **fields})

    results = [named("Base", 90), named("Mild", 1, transmissibility=0.5), named("Strict", 50), named("Lax", 99)]
    assert "in the same epidemic, “Strict”, gives 40 fewer deaths" in answer(Comparison(results)).headline


def test_a_limit_names_its_scenarios_unless_it_holds_for_all(base):
    comparison = Comparison([replace(base, notes=notes) for notes in (["All.", "Two."], ["All."], ["All.", "Two."])])
    assert limits(comparison)[-2:] == ["All.", "“Scenario 1” and “Scenario 3”: Two."]


def test_a_narrow_range_is_not_rounded_away(base):
    rows = outcomes({"Narrow": with_deaths(base, np.linspace(130_000, 132_000, 50))}).rows
    assert rows[0] == ["Deaths", "131,000 (130,000 to 132,000)"]


def test_figures_inside_a_group_get_differences_too(base):
    opened = base.summary["mean_open"]
    other = replace(base, summary=base.summary | {"mean_open": opened | {"school": opened["school"] - 0.1}})
    comparison = Comparison([base, other])
    (table,) = differences(comparison)
    assert ("Schools open, on average", "10 points lower") in [(row[0], row[3]) for row in table.rows]
    assert comparison.contrasts is comparison.contrasts


def test_a_median_of_the_other_sign_stays_in_the_json_and_off_the_page(base):
    comparison = Comparison([with_deaths(base, [1000] * 10), with_deaths(base, [900] * 9 + [6900])])
    found = comparison.to_dict()
    assert set(found["differences"][0]["deaths"]) == {"median", "low", "high", "chance_lower"}
    assert (found["differences"][0]["deaths"]["median"], found["mean_differences"][0]["deaths"]) == (-100, 500)
    said = answer(comparison)
    assert "500 more deaths" in said.headline
    assert said.table.rows[1][1].endswith("500 more, +50%")


def costing(base, name, cost, deaths=100, **fields):
    result = with_deaths(base, [deaths] * 2, scenario=base.scenario | {"name": name, **fields})
    return replace(result, summary=result.summary | {"cost": cost}, notes=[])


@pytest.mark.parametrize(
    ("others", "cheapest", "headline"),
    [
        ([("B", 900), ("C", 800, 150)], 2, "“C” is the cheapest. Against “A”, it costs 20% less, with 50 more deaths"),
        ([("B", 3000), ("C", 1200)], 0, "“A” is the cheapest. The next, “C”, costs 20% more, with about as many"),
        ([("B", 2500)], 0, "“A” is the cheapest. “B” costs 2.5 times as much"),
        ([("B", 999.9)], 1, "“A” and “B” cost about the same."),
    ],
)
def test_the_cheapest_is_named(base, others, cheapest, headline):
    comparison = Comparison([costing(base, "A", 1000), *(costing(base, *other) for other in others)])
    said = answer(comparison)
    assert said.headline.startswith(headline)
    assert said.table.columns == ["Scenario", "Deaths", "Chance of overfilling hospitals", "Total cost"]
    assert said.table.current == comparison.to_dict()["cheapest"] == cheapest


def test_neither_other_prices_nor_a_milder_virus_make_a_scenario_the_cheapest(base):
    first, dearer = costing(base, "A", 1000), costing(base, "B", 1100)
    priced, mild = costing(base, "Priced", 1, capacity=7), costing(base, "Mild", 2, transmissibility=0.5)
    said = answer(Comparison([first, priced, mild, dearer]))
    assert said.headline.startswith("“A” is the cheapest in the same epidemic.")
    assert said.table.rows[1][3] == "Not comparable"
    assert "different epidemics" in answer(Comparison([first, mild])).headline
    assert Comparison([first, priced]).cheapest is None
    assert answer(Comparison([first, priced])).table.columns[-1] == "Average restriction"
