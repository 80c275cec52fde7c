from dataclasses import replace

import numpy as np
import pytest

import lockdownlab
from components.pages.compare.answer import answer, differences, differing_settings, in_words, limits, outcomes
from components.site import MODEL_PAGES
from model.comparison import Comparison, Difference, contrast
from model.core.definition import Quantity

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


@pytest.mark.parametrize(
    ("gap", "text"),
    [
        ((-1912, -3040, -1120, 0.99), "1,900 fewer deaths (1,100 to 3,000); lower in 99% of samples"),
        ((40, -12, 310, 0.2), "40 more deaths (12 fewer to 310 more); lower in 20% of samples"),
        ((-0.1, -200, 0, 0.6), "typically no difference in deaths (up to 200 fewer); lower in 60% of samples"),
        ((0, 0, 0, 0), "no difference in deaths"),
    ],
)
def test_differences_in_words(gap, text):
    difference = Difference(**dict(zip(("median", "low", "high", "chance_lower"), gap, strict=True)))
    assert in_words(Quantity("Deaths", counted="deaths"), difference) == text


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
        return with_deaths(base, [deaths] * 2, scenario=base.scenario | {"name": name, **fields})

    results = [named("Base", 90), named("Mild", 1, transmissibility=0.5), named("Strict", 50), named("Lax", 99)]
    assert "in the same epidemic, “Strict”, gives 40 fewer deaths" in answer(Comparison(results)).headline


def test_a_limit_names_its_scenarios_unless_it_holds_for_all(base):
    comparison = Comparison([replace(base, notes=notes) for notes in (["All.", "Two."], ["All."], ["All.", "Two."])])
    assert limits(comparison)[-2:] == ["All.", "“Scenario 1” and “Scenario 3”: Two."]


def test_a_narrow_range_is_not_rounded_away(base):
    rows = outcomes({"Narrow": with_deaths(base, np.linspace(130_000, 132_000, 50))}).rows
    assert rows[0] == ["Deaths (people)", "131,000 (130,000 to 132,000)"]


def test_figures_inside_a_group_get_differences_too(base):
    opened = base.summary["mean_open"]
    other = replace(base, summary=base.summary | {"mean_open": opened | {"school": opened["school"] - 0.1}})
    comparison = Comparison([base, other])
    assert "Schools open, on average, 10 points lower" in [row[1] for row in differences(comparison).rows]
    assert comparison.contrasts is comparison.contrasts


def test_a_median_that_contradicts_the_mean_comes_after_it():
    gap = Difference(median=110, low=-600_000, high=900, chance_lower=0.4, mean=-100_000)
    said = in_words(Quantity("Deaths", counted="deaths"), gap)
    assert said.startswith("100,000 fewer deaths on average, but typically 110 more deaths (600,000 fewer to 900 more)")
    assert set(gap.to_dict()) == {"median", "low", "high", "chance_lower"}
