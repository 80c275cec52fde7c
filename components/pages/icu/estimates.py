"""The tab that estimates the disease's figures from early case counts."""

import math
from typing import Any

from components.elements import palette
from components.elements.blocks import Action, Block, Chart, Line, Notice, Table, Text
from model.core import words
from model.icu.options import WINDOW_DAYS, Estimation
from model.icu.results import Estimate, IcuResult

FIRST_MEAN = 5  # The day, counting from 1, on which the first 7-day mean of new cases is centred.


def estimates(result: IcuResult, options: Estimation, found: Estimate) -> list[Block]:
    if not found:
        return [Text("Paste the case counts of an outbreak's first weeks above, then click outside the box.")]
    blocks: list[Block] = []
    if found["disease"]:
        blocks.append(
            Text(
                f"Cases doubled about every {words.about(math.log(2) / found['rate'])} days, so each infected about "
                f"{words.about(found['disease']['basic_r'])} others."
            )
        )
    if found["notes"]:
        blocks.append(Notice(" ".join(found["notes"]), "info" if found["fields"] else "warning"))
    if fields := found["fields"]:
        blocks.append(_table(result, found))
        is_loaded = all(result.scenario[key] == value for key, value in fields.items())
        loaded = Notice("The plan now uses these estimates.")
        blocks.append(loaded if is_loaded else Action(label="Use these estimates in the plan", scenario=fields))
    return [*blocks, *_charts(options, found)]


def _table(result: IcuResult, found: Estimate) -> Table:
    now: dict[str, Any] = result.scenario | {"basic_r": result.details["basic_r"]}
    fields, disease, ranges = found["fields"] or {}, found["disease"] or {}, found["ranges"] or {}
    rows: list[list[Any]] = []
    for key, label, scale in (
        ("basic_r", "People each case infects", 1),
        ("transmission", "Chance of infection per contact (%)", 100),
        ("recovery_rate", "Recovery rate (% a day)", 100),
    ):
        low, high = (words.about(scale * value) for value in ranges[key])
        rows.append([label, _short(scale * disease[key]), words.span(low, high), _short(scale * now[key])])
    for group, key, label in (
        ("contacts", "young_young", "Daily contacts, young with young"),
        ("contacts", "young_old", "Daily contacts, young with old"),
        ("contacts", "old_young", "Daily contacts, old with young"),
        ("contacts", "old_old", "Daily contacts, old with old"),
        ("initial_infected", "young", "Infected on the first day, under 60"),
        ("initial_infected", "old", "Infected on the first day, 60 and over"),
    ):
        if group in fields:
            rows.append([label, _short(fields[group][key]), "", _short(now[group][key])])
    return Table(
        title="The estimates",
        columns=["Figure", "Estimate", "Range", "In the plan now"],
        rows=rows,
        caption="Ranges move the growth rate by its standard deviation between periods, and the serial interval by an "
        f"eighth. Contacts follow from {found['case_ratio']:g} young cases for each old one. Cases that were never "
        "reported are left out, and there is no latent period.",
    )


def _short(value: float) -> float:
    return words.significant(value, 3)


def _charts(options: Estimation, found: Estimate) -> list[Chart]:
    day = "Day of your numbers" if options.source == "pasted" else "Day of March 2020"
    means, rates = found["new_cases"], found["rates"]
    return [
        Chart(
            title="New cases",
            unit="People a day",
            x=list(range(FIRST_MEAN, FIRST_MEAN + len(means))),
            x_title=day,
            lines=[Line(name="Recorded, 7-day mean", y=means, colour=palette.RECORDED)],
            log=min(means) > 0,
            caption=found["credit"],
        ),
        Chart(
            title="Growth rate",
            unit=f"A day, over the {WINDOW_DAYS} days up to each date",
            x=list(range(WINDOW_DAYS, WINDOW_DAYS + len(rates))),
            x_title=day,
            lines=[
                Line(name="Each period", y=rates, style="points"),
                Line(name="Mean", y=[found["rate"]] * len(rates), colour=palette.BASELINE, style="dashed"),
            ],
            caption=f"The mean is {found['rate']:.3f}"
            + (f", with a standard deviation of {found['rate_spread']:.3f}." if len(rates) > 1 else "."),
        ),
    ]
