import lockdownlab
from components.elements.blocks import Guide
from components.pages.compare.charts import Display, series_charts


def hospital_chart(*capacities):
    scenarios = [
        {"model": "mobility", "name": name, "capacity": capacity, "horizon_days": 30}
        for name, capacity in zip("AB", capacities, strict=True)
    ]
    return series_charts(lockdownlab.compare(*scenarios), Display())[0]


def test_a_shared_capacity_is_one_line():
    chart = hospital_chart(900, 900)
    assert (chart.levels, chart.caption) == ([Guide("Capacity", 900)], "")


def test_a_capacity_that_would_flatten_the_curves_is_given_in_words():
    chart = hospital_chart(900, 10_000)
    assert chart.levels == [Guide("Capacity in “A”", 900)]
    assert chart.caption == "Capacity in “B” is 10,000, far above the chart."
