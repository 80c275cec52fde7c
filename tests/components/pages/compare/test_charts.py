import pytest

import lockdownlab
from components.elements.blocks import Chart, Guide
from components.pages.compare.charts import Display, series_charts


def hospital_chart(*capacities):
    scenarios = [
        {"model": "mobility", "name": name, "capacity": capacity, "horizon_days": 30}
        for name, capacity in zip("AB", capacities, strict=True)
    ]
    return series_charts(lockdownlab.compare(*scenarios), Display())[0]


def test_a_shared_capacity_is_one_line():
    chart = hospital_chart(900, 900)
    assert (chart.levels, chart.caption) == ([Guide("Capacity", 900)], "Lines are means.")


def test_a_capacity_that_would_flatten_the_curves_is_given_in_words():
    chart = hospital_chart(900, 10_000)
    assert chart.levels == [Guide("Capacity in “A”", 900)]
    assert chart.caption.startswith("Capacity in “B”: 10,000, far above the chart.")


@pytest.fixture(scope="module")
def outbreaks():
    growing = [{"from_week": 0, "beds": 3000}, {"from_week": 2, "beds": 5000}]
    short = {"model": "outbreak", "policy": "none", "horizon_weeks": 4}
    return lockdownlab.compare(
        *(short | {"name": name, "capacity": beds} for name, beds in zip("ABC", (3000, 4000, growing), strict=True))
    )


def charts_of(comparison, **display):
    return [block for block in series_charts(comparison, Display(**display)) if isinstance(block, Chart)]


def test_the_chart_of_patients_has_each_scenarios_beds(outbreaks):
    chart = charts_of(outbreaks)[0]
    assert chart.levels == [Guide("Beds in “A”", 3000), Guide("Beds in “B”", 4000)]
    assert (chart.lines[-1].name, chart.lines[-1].y) == ("Beds in “C”", [3000, 3000, 5000, 5000])
    assert charts_of(outbreaks, layout="apart")[1].levels == [Guide("Beds", 4000)]


def test_lines_add_up_to_the_totals_and_one_range_is_shaded_at_a_time(outbreaks):
    deaths = charts_of(outbreaks, band=1)[1]
    totals = [result.summary["deaths"] for result in outbreaks.results]
    assert [sum(line.y) for line in deaths.lines] == pytest.approx(totals, rel=1e-4)
    assert [line.name for line in deaths.lines if line.ranges] == ["B"]
