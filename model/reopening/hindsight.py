"""The model's deaths beside each country's record. Its stages are not mobility, so there is nothing to replay."""

import datetime
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path

from model.core import shipped, words
from model.core.hindsight import tracked
from model.core.result import interval, to_list
from model.reopening.built_in import COUNTRIES, LAST_DAY
from model.reopening.results import ReopeningHindsight, Summary, summary_in
from model.reopening.scenario import MODES, ReopeningScenario

FILE = "reopening/hindsight.json"
CODES = {"germany": "DE", "france": "FR", "italy": "IT", "spain": "ES", "uk": "GB", "usa": "US"}
START = datetime.date(2020, 1, 23)  # The record's first day. The model's first day holds all earlier deaths.


def hindsight_of(scenario: ReopeningScenario, summary: Summary, deaths: Sequence[float]) -> ReopeningHindsight:
    """`deaths` are the samples of the total in the scenario's own mode."""
    found: ReopeningHindsight = deepcopy(shipped.read_json(FILE)[scenario.country])
    found["model_deaths"], found["model_range"] = summary["deaths"], to_list(interval(deaths))
    found["tracked"] = tracked(CODES[scenario.country], scenario.first_stage)
    place = COUNTRIES[scenario.country].in_a_sentence
    expected = [f"{words.people(summary_in(summary, mode)['deaths'])} {name.lower()}" for mode, name in MODES.items()]
    found["sentence"] = (
        f"In hindsight: {place} did reopen, with visits to workplaces going from {found['work_in_april']:.0%} of "
        f"normal in April to {found['work_in_june']:.0%} in June, and recorded {found['recorded_deaths']:,.0f} deaths "
        f"in all by {words.day(found['end'], year=True)}. By that date the model gives about {expected[0]}, and "
        f"{expected[1]}. Those are for this plan, which is not exactly the one that was followed."
    )
    return found


def build(data: Path, out: Path) -> None:
    from model import records

    stored = {}
    for key, code in CODES.items():
        record = records.between(records.read_country(data, code), START, LAST_DAY)
        work = 1 + record["workplaces"] / 100
        stored[key] = {
            "start": START.isoformat(),
            "end": LAST_DAY.isoformat(),
            "recorded_deaths": round(record["deaths"].sum(skipna=False)),
            "work_in_april": words.significant(work.loc["2020-04"].mean(), 2),
            "work_in_june": words.significant(work.loc["2020-06"].mean(), 2),
            "weekly": records.weekly_means(records.between(record[["deaths"]], COUNTRIES[key].start, LAST_DAY)),
        }
    provenance = shipped.Provenance(
        method="Total deaths, and to two significant figures their weekly means and two monthly means of mobility.",
        sources=tuple(map(records.panel_file, CODES.values())),
        credit=f"{records.PANEL_CREDIT} Google Community Mobility Reports.",
    )
    shipped.write_json(out, FILE, stored, provenance)
