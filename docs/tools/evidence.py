"""The tables of evidence, from the shipped files."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

import lockdownlab
from components.site import page_of
from docs.tools.markdown import table
from model.catalogue import PUBLISHED
from model.core import shipped
from model.core.words import day, significant
from model.mobility.scenario import BUILT_IN, CALIBRATIONS
from model.reopening.built_in import COUNTRIES

SKILL = "outbreak/skill.json"
RIVALS = ("AutoETS", "No change")
# The README's rows of the skill table, each with its label and the hub's own score, which is the unit.
HEADLINES = {
    "From all series": ("Typical error in COVID-19 deaths in 16 countries, as a factor", ""),
    "From deaths alone": ("The same from deaths alone, which is all that the two rivals use", ""),
    "90% range of weekly deaths": ("How often the 90% range held", ""),
    "Europe, deaths, from deaths and cases as then known": ("Interval score for European COVID-19 deaths", "1"),
    "US influenza admissions, as then known": ("Interval score for US influenza admissions", "1"),
}

# The parts of a paper's row whose title does not list them, by a phrase of that title.
PARTS = {
    "five age groups": ("0-19", "20-39", "40-59", "60-79", "80+"),
    "schools, work and other": ("schools", "work", "other places"),
    "windows of": ("20 days", "30 days", "40 days"),
    "half, or twice": ("half", "twice"),
    "power and logarithmic": ("power", "logarithmic"),
}


def headline() -> str:
    rows = {row["quantity"]: row for row in shipped.read_json(SKILL)["rows"]}
    return table(
        ("Over the next four weeks", "Ours", "Hub's ensemble", *RIVALS),
        (
            [label, rows[key]["left_out"], hub, *(rows[key]["rivals"][name] for name in RIVALS)]
            for key, (label, hub) in HEADLINES.items()
        ),
    )


def stored_table(name: str, part: str = "") -> str:
    """One that a benchmark wrote."""
    found = shipped.read_json(f"outbreak/{name}.json")
    return table(**(found[part] if part else found))


def skill() -> str:
    stored = shipped.read_json(SKILL)
    parts = [
        f"The tables rest on {stored['panel_forecasts']:,} forecasts of the 16 countries, "
        f"{stored['european_rounds']:,} beside the European hub and {stored['influenza_rounds']:,} beside FluSight."
    ]
    for group in dict.fromkeys(row["group"] for row in stored["rows"]):
        rows = [row for row in stored["rows"] if row["group"] == group]
        rivals = list(dict.fromkeys(name for row in rows for name in row["rivals"]))
        cells = (
            [it["quantity"], it["left_out"], it["ours"], *(it["rivals"].get(name, "") for name in rivals)]
            for it in rows
        )
        parts.append(table((group, "Ours, left out", "Ours, as shipped", *rivals), cells))
    return "\n\n".join(parts)


def _about(number: float) -> str:
    return f"{significant(number, 2):,.0f}"


def hindsight(model: str) -> str:
    if model == "mobility":
        stored = shipped.read_json("mobility/hindsight.json")
        rows = [
            [name, f"{stored[key]['record']['recorded_deaths']:,}"]
            + [_about(stored[key]["fits"][fit]["model_deaths"]) for fit in CALIBRATIONS]
            for key, name in BUILT_IN.items()
        ]
        return table(("Fitted to", "Recorded deaths", *(f"`{fit}`" for fit in CALIBRATIONS)), rows)
    if model == "regions":
        found = {it: _hindsight(model, symptomatic=it) for it in ("low", "high")}
        rows = [
            [f"`{key}`", f"{it['recorded_deaths']:,}", _about(it["model_deaths"]), f"{it['recovered_share']:.0%}"]
            for key, it in found.items()
        ]
        return table(("`symptomatic`", "Recorded deaths", "Model's deaths", "Model's recovered on 1 August"), rows)
    rows = []
    for key, country in COUNTRIES.items():
        responsive, held = (_hindsight(model, country=key, mode=mode) for mode in ("responsive", "held"))
        deaths = (_about(it["model_deaths"]) for it in (responsive, held))
        rows.append([country.name, f"{held['recorded_deaths']:,}", *deaths])
    return table(("Country", "Recorded deaths", "`responsive`", "`held`"), rows)


def _hindsight(model: str, **fields: str) -> Any:
    return lockdownlab.run({"model": model, **fields}, cache=False).details["hindsight"]


def backtests() -> str:
    rows = []
    for place in ("england", "france"):
        stored = shipped.read_json(f"mobility/{place}-backtests.json")
        for fit in CALIBRATIONS:
            tests = [it for it in stored if it["calibration"] == fit]
            low, median, high = np.array([it["forecast_deaths"] for it in tests]).T
            recorded = np.array([it["recorded_deaths"] for it in tests])
            typical = np.exp(np.abs(np.log(median / recorded)).mean())
            held = f"{((low <= recorded) & (recorded <= high)).sum()} of {len(tests)}"
            hospital = f"{np.mean([it['hospital_error'] for it in tests]):.0%}"
            ratios = (f"{it:.2f}" for it in (*median / recorded, typical))
            rows.append([f"{place.title()}, `{fit}`", *ratios, held, hospital])
    dates = (day(it["until"]) for it in tests)
    return table(("Fit", *dates, "Typical error", "90% range held", "Hospital error"), rows)


def reproduced() -> str:
    papers = shipped.read_json(shipped.PAPERS)
    rows = ([page_of(it).label, len(papers[it]), sum(row["reproduced"] for row in papers[it])] for it in PUBLISHED)
    return table(("Page", "Findings checked", "Reproduced"), rows)


def paper(model: str) -> str:
    rows = sorted(shipped.read_json(shipped.PAPERS)[model], key=lambda row: row["reproduced"])
    return table(("Finding", "Paper", "Ours", "Reproduced", "Note"), (line for row in rows for line in _lines(row)))


def _lines(row: dict[str, Any]) -> Iterator[list[str]]:
    """A row of several values becomes a heading, and a line for each."""
    title, verdict = row["quantity"], "Yes" if row["reproduced"] else "**No**"
    ours = row["ours"].split("; ")
    if len(ours) == 1:
        yield [title, row["paper"], row["ours"], verdict, row["note"]]
        return
    if listed := re.fullmatch(r"(.*) \(([A-Z].*)\)", title):
        title, parts = listed[1], listed[2].split(", ")
    elif "; " in title:
        title, _, names = title.rpartition(": ")
        parts = names.split("; ")
    else:
        parts = list(next(names for phrase, names in PARTS.items() if phrase in title))
    source, _, figures = row["paper"].rpartition(": ")
    theirs = figures.split("; ")
    is_split = len(theirs) == len(ours)
    yield [title, source if is_split else row["paper"], "", verdict, row["note"]]
    for part, their, our in zip(parts, theirs if is_split else [""] * len(ours), ours, strict=True):
        yield [f"&emsp;{part}", their, our, "", ""]
