"""The options of the analyses."""

from typing import Literal

from model.core.settings import Settings, setting

DEMONSTRATION_CONTROL = (60, 200)  # The days between which the paper's example is under control.


class Abroad(Settings):
    timing: Literal["shifted", "same"] = setting(
        "shifted",
        label="Dates of the stages",
        choices={"shifted": "Shifted to each country's reopening", "same": "The same everywhere"},
    )


class Sweep(Settings):
    others: Literal["half", "closed"] = setting(
        "half", label="Other activities", choices={"half": "Open half as far", "closed": "Stay locked down"}
    )


class Demonstration(Settings):
    tolerance: float = setting(
        0.05,
        label="Tolerance of cases",
        help="The lockdown bites hard when {value} of people are infectious.",
        low=0.001,
        high=1,
        slider=(0.005, 0.3),
        step=0.005,
        percent=True,
    )
    exponent: float = setting(
        1.0,
        label="Abruptness",
        help="Above 1, the firm reaction comes later and more sharply.",
        low=1,
        high=4,
        step=0.25,
    )
    latency: bool = setting(True, label="Delay before infectiousness", help="3.3 days, as in the paper.")
