"""Reference optima, from CasADi with IPOPT on the daily grid. Germany with its defaults, but for the fields given."""

from typing import NamedTuple


class Reference(NamedTuple):
    fields: dict
    cost: float
    output_lost: float
    death_share: float
    days_at_capacity: int
    local: str | None = None  # The strategy, if this is not the best plan.
    slack: int = 1  # Multiplies the tolerances of all but the cost.


def lives(weight, **fields):
    return {"weights": {"mortality": weight}, **fields}


WORSE = {"transmission": 0.042, "recovery_rate": 0.14}
OLD_NEED_MORE = {"icu_share": {"old": 0.031 * 1.3}}

REFERENCES = {
    "lives 0.2": Reference(lives(0.2), 0.32110, 0.1413, 0.003642, 159),
    "lives 1": Reference({}, 0.72948, 0.1839, 0.003049, 124),
    "lives 1, local": Reference({}, 0.81112, 0.4731, 0.000223, 0, "suppression"),
    "lives 1.35": Reference(lives(1.35), 0.81684, 0.4755, 0.000164, 0),
    "lives 1.35, local": Reference(lives(1.35), 0.87649, 0.2717, 0.002281, 86, "mitigation"),
    "lives 5": Reference(lives(5), 0.84130, 0.4856, 4.41e-5, 0),
    "shifts, lives 0.2": Reference(lives(0.2, batching=True), 0.21819, 0.0877, 0.003559, 146),
    "shifts, lives 0.7, local": Reference(lives(0.7, batching=True), 0.44415, 0.1974, 0.001710, 49, "mitigation", 2),
    "shifts, lives 0.7": Reference(lives(0.7, batching=True), 0.40688, 0.2827, 0.000167, 0),
    "shifts, lives 5": Reference(lives(5, batching=True), 0.42752, 0.2937, 2.39e-5, 0),
    "caution 0.2": Reference({"behaviour": {}}, 0.69669, 0.1961, 0.002975, 120),
    "caution 0.6": Reference({"behaviour": {"strength": 0.6}}, 0.66569, 0.2637, 0.002522, 53),
    "caution 0.8": Reference({"behaviour": {"strength": 0.8, "sensitivity": 2}}, 0.65209, 0.3860, 0.001651, 0),
    "latency, lives 0.2": Reference(lives(0.2, latency=True), 0.31014, 0.1325, 0.003816, 155),
    "latency, lives 1": Reference({"latency": True}, 0.67903, 0.3863, 0.000387, 0),
    "exponential": Reference({"social_cost": "exponential"}, 0.78059, 0.1756, 0.003149, 125),
    "Cobb-Douglas": Reference({"economic_cost": "cobb_douglas"}, 0.83555, 0.2548, 0.003352, 141),
    "squared": Reference({"economic_cost": "squared"}, 0.56710, 0.2298, 0.000199, 0),
    "worse": Reference(WORSE, 1.09919, 0.5908, 0.000198, 0),
    "worse, local": Reference(WORSE, 1.10778, 0.3205, 0.003456, 170, "mitigation"),
    "milder": Reference({"transmission": 0.032, "recovery_rate": 0.21}, 0.30823, 0.0640, 0.001947, 41),
    "young need more": Reference({"icu_share": {"young": 0.0076 * 1.3}}, 0.81060, 0.2344, 0.002697, 125),
    "old need more, local": Reference(OLD_NEED_MORE, 0.82477, 0.2557, 0.002511, 117, "mitigation"),
    "more beds": Reference({"beds_per_100k": 34 * 1.3}, 0.57440, 0.1312, 0.003321, 99),
    "USA, lives 0.2": Reference(lives(0.2, country="usa"), 0.47380, 0.2154, 0.004043, 290),
    "USA, lives 1": Reference({"country": "usa"}, 0.94447, 0.2410, 0.003724, 258),
    "USA, lives 5": Reference(lives(5, country="usa"), 1.07014, 0.5817, 3.64e-5, 0),
    "USA, shifts": Reference({"country": "usa", "batching": True}, 0.55738, 0.3638, 0.000106, 0),
}
