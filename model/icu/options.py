"""The options of the further analyses."""

from typing import Literal

from model.core.settings import Settings, setting

PAPER_BEDS = 30 / 34  # The paper's heat map takes 30 beds for every 100,000 Germans, and no safety margin.
WINDOW_DAYS = 15  # Of each fit to early growth.


class WrongStart(Settings):
    against: Literal["paper", "beds", "limit"] = setting(
        "paper",
        label="Count 100% as",
        choices={"paper": "88% of beds, as in the paper", "beds": "All the beds", "limit": "The plan's own limit"},
    )


class Shifts(Settings):
    lockdown: float = setting(0.4, label="Share kept at home", low=0, high=1, step=0.01, percent=True)
    cycle_hours: Literal[6, 24, 168, 336, 672] = setting(
        168,
        label="Both shifts have a turn every",
        choices={6: "6 hours", 24: "Day", 168: "Week", 336: "2 weeks", 672: "4 weeks"},
    )


class Estimation(Settings):
    source: Literal["germany", "usa", "pasted"] = setting(
        "germany",
        label="Early case counts",
        choices={"germany": "Germany, 1 to 22 March 2020", "usa": "USA, March 2020", "pasted": "My own numbers"},
    )
    serial_interval: float = setting(
        4,
        label="Serial interval",
        help="{value} days from one case to the next that it causes.",
        unit="days",
        low=1,
        high=30,
        slider=(2, 10),
        step=0.1,
    )
    counts: str = setting(
        "",
        label="Your numbers",
        help=f"One for each day, oldest first, at least {WINDOW_DAYS}. Use commas or spaces, or paste a column.",
        shown_when={"source": ("pasted",)},
        max_length=10_000,
    )
    kind: Literal["total", "daily"] = setting(
        "total",
        label="They are",
        choices={"total": "Running totals", "daily": "New cases each day"},
        shown_when={"source": ("pasted",)},
    )
    case_ratio: float = setting(
        3.8,
        label="Young cases for each old one",
        help="{value} cases under 60 for each aged 60 or more.",
        low=0.1,
        high=30,
        slider=(1, 10),
        step=0.1,
        shown_when={"source": ("pasted",)},
    )
