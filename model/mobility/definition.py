"""The mobility model as the rest of the product sees it."""

from model.definition import Model, Quantity
from model.mobility.run import run
from model.mobility.scenario import MobilityScenario

MODEL = Model(
    scenario=MobilityScenario,
    run=run,
    summary={
        "deaths": Quantity("Deaths", "people"),
        "peak_hospital": Quantity("Peak in hospital", "people"),
        "overflow_risk": Quantity("Chance of overfilling hospitals", percent=True),
        "restriction": Quantity("Average restriction", percent=True),
        "mean_open.school": Quantity("Schools open, on average", percent=True),
        "mean_open.work": Quantity("Workplaces open, on average", percent=True),
        "mean_open.other": Quantity("Other places open, on average", percent=True),
        "cost": Quantity("Total cost"),
    },
    series={
        "hospital": Quantity("In hospital", "people"),
        "deaths": Quantity("Deaths", "people a day"),
        "r": Quantity("Effective reproduction number"),
        "school": Quantity("Schools open", percent=True),
        "work": Quantity("Workplaces open", percent=True),
        "other": Quantity("Other places open", percent=True),
        "deaths_0_19": Quantity("Deaths, ages 0 to 19", "people a day"),
        "deaths_20_39": Quantity("Deaths, ages 20 to 39", "people a day"),
        "deaths_40_59": Quantity("Deaths, ages 40 to 59", "people a day"),
        "deaths_60_79": Quantity("Deaths, ages 60 to 79", "people a day"),
        "deaths_80_plus": Quantity("Deaths, ages 80 and over", "people a day"),
    },
    harm="deaths",
    restriction="restriction",
    cost_settings=("dataset", "calibration", "weights", "capacity", "horizon_days"),
    warm_up=lambda: None,
    precompute=lambda data, out, context: None,
    reproduce=lambda data, context: [],
)
