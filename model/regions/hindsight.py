"""The model's deaths beside England's record. It takes no mobility, so there is nothing to replay."""

import datetime
from copy import deepcopy
from pathlib import Path

from model.core import shipped, words
from model.core.hindsight import ENGLAND_EVER_INFECTED, tracked
from model.core.result import FloatArray, interval, to_list, to_number
from model.regions import kernels
from model.regions.parameters import FIRST_DAY, LOCKDOWN_DAY, SYMPTOMATIC_SHARES, date_of, day_of
from model.regions.paths import Setup
from model.regions.results import RegionsHindsight
from model.regions.scenario import RegionsScenario

FILE = "regions/hindsight.json"
START = datetime.date.fromisoformat(date_of(FIRST_DAY))
END = datetime.date(2020, 12, 31)  # Vaccines and variants came to rule the next year.
DRAWN_UNTIL = datetime.date(2021, 9, 30)  # Later deaths were still being registered.
SURVEYED_BY = datetime.date(2020, 8, 1)


def hindsight_of(scenario: RegionsScenario, deaths: FloatArray) -> RegionsHindsight:
    """`deaths` is (path, day) from the model's first day."""
    stored, totals = shipped.read_json(FILE), deaths[:, : day_of(END) - FIRST_DAY + 1].sum(axis=1)
    decided = LOCKDOWN_DAY + (0 if scenario.policy == "none" else scenario.lockdown_days)
    found: RegionsHindsight = deepcopy(stored["record"] | stored["fits"][scenario.symptomatic])
    found["model_deaths"], found["model_range"] = to_number(totals.mean()), to_list(interval(totals))
    found["tracked"] = tracked("GB", datetime.date.fromisoformat(date_of(decided)))
    found["sentence"] = (
        f"In hindsight: from {words.day(found['start'])} to {words.day(found['end'], year=True)}, England recorded "
        f"{found['recorded_deaths']:,.0f} deaths, by death certificate. For those dates the model gives about "
        f"{words.people(found['model_deaths'])} under this policy, which is not the one that England followed. Later "
        f"years had vaccines and variants, which it lacks. Its fit has {words.people(found['recovered'])} people "
        f"({found['recovered_share']:.0%}) recovered by {words.day(SURVEYED_BY, year=True)}, where an antibody survey "
        f"in July found that about {ENGLAND_EVER_INFECTED:.0%} had been infected."
    )
    return found


def build(data: Path, out: Path) -> None:
    """Runs the shipped fits, and makes none."""
    from model import records

    england, fits = records.read_england(data), {}
    for share in SYMPTOMATIC_SHARES:
        setup = Setup.of(RegionsScenario.parse({"symptomatic": share}))
        recovered = float(setup.mean_field(day_of(SURVEYED_BY)).count(kernels.RECOVERED)[-1])
        fits[share] = {
            "recovered": words.significant(recovered, 2),
            "recovered_share": words.significant(recovered / setup.country.people.sum(), 2),
        }
    record = {
        "start": START.isoformat(),
        "end": END.isoformat(),
        "recorded_deaths": round(records.between(england, START, END)["deaths"].sum(skipna=False)),
        "weekly": records.weekly_means(records.between(england[["cases", "deaths"]], START, DRAWN_UNTIL)),
    }
    provenance = shipped.Provenance(
        method="Total deaths in 2020, weekly means to two significant figures, and the people recovered in each fit.",
        sources=(records.ENGLAND,),
        credit=records.ENGLAND_CREDIT,
    )
    shipped.write_json(out, FILE, {"record": record, "fits": fits}, provenance)
