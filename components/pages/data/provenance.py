"""What an export of a fit says about where the fit came from, and how to get it again."""

import shlex

from components.elements.blocks import Table
from components.pages.data.view import ROUTE, Choice
from components.pages.mobility import PAGE
from model.core import words
from model.mobility.results import FitReport
from model.mobility.scenario import BUILT_IN, CALIBRATIONS

OWN_SOURCE = (
    "Deaths, hospital counts and mobility: the files that this dataset was fitted to. Unless those gave them too, the "
    "population is from UN World Population Prospects 2019, and contacts are from Prem, Cook and Jit 2017."
)
SHARED = "This prints the dataset's id. Whoever has it, and can reach the server, can open and export the daily counts."


def assumptions(found: FitReport) -> Table:
    start, lockdown, until = (words.day(day, year=True) for day in (found["start"], found["lockdown"], found["until"]))
    counts = "Deaths" if found["observed"]["peak_hospital"] is None else "Deaths and people in hospital"
    rows = {
        "Place": found["name"],
        "Days modelled": f"{start} to {until}",
        "Lockdown": lockdown,
        "Fitted to": counts,
        "Age bands of deaths": ", ".join(found["model"]["by_age"]),
        "Fit": CALIBRATIONS[found["calibration"]],
        "Method": f"Approximate Bayesian computation of {len(found['parameters'])} parameters, "
        f"in {len(found['runs'])} separate fits",
    }
    return Table(title="", columns=["Setting", "Value"], rows=list(rows.items()))


def sources(choice: Choice) -> list[str]:
    return list(PAGE.sources) if choice.dataset in BUILT_IN else [PAGE.sources[0], OWN_SOURCE]


def recipe(choice: Choice, found: FitReport) -> list[tuple[str, str]]:
    """Each step in words, and what to type."""
    dataset, address = shlex.quote(choice.dataset), f"/{ROUTE}{choice.to_link()}"
    if choice.dataset in BUILT_IN:
        steps = [
            ("This address, on any server of that version, shows the same fit.", address),
            (
                "This fits all the built-in datasets afresh. DIR holds the raw data named under Sources.",
                "lockdownlab precompute --data DIR --only mobility --out OUT",
            ),
        ]
        caveat = "Without --data DIR they fit 7-day means instead of daily counts, so their figures differ from these."
    else:
        steps = [
            (f"This address, on the server that holds the dataset, shows the same fit. {SHARED}", address),
            (
                "To open it on another, choose “Download the dataset” on that page, and import the file.",
                f"lockdownlab datasets import FILE.npz --id {dataset}",
            ),
        ]
        caveat = "They pool more separate fits than the backtest made with the dataset, so their figures differ."
    stored = [each["until"] for each in found["backtests"] if each["calibration"] == choice.calibration]
    dates = sorted({*stored, *([str(choice.tested)] if choice.tested and choice.tab == "backtests" else [])})
    commands = [f"lockdownlab backtest {dataset} --until {date} --calibration {choice.calibration}" for date in dates]
    return steps + [(f"These commands repeat the backtests. {caveat}", "\n".join(commands))] * bool(commands)
