"""Why this plan: what a week fully open would cost, and which unknowns drive the spread."""

from components.elements import palette
from components.elements.blocks import Block, Cell, Chart, Drawing, Line, Table, Text
from components.elements.phrases import roughly
from model.core import words
from model.core.settings import Settings
from model.mobility.results import Driver, MobilityResult, PriceOfOpening, Reasons
from model.mobility.scenario import SETTING_WORDS, SETTINGS, Setting

DRIVERS_SHOWN = 6
AGES = ("0 to 19", "20 to 39", "40 to 59", "60 to 79", "80 and over")
PARAMETER_WORDS = {
    "beta": "Chance of infection per contact",
    "dL": "Days before becoming infectious",
    "dC": "Days infectious before hospital",
    "dR": "Days infectious in mild cases",
    "dRC": "Days in hospital before recovery",
    "dD": "Days in hospital before death",
    **{f"rho_{group}": f"Need for hospital, ages {ages}" for group, ages in enumerate(AGES, start=1)},
    **{f"q_{group}": f"Death rate in hospital, ages {ages}" for group, ages in enumerate(AGES, start=1)},
    "Nin": "People infected at the outset",
    "a123": "Contacts kept by people under 60",
    "a4": "Contacts kept at ages 60 to 79",
    "a5": "Contacts kept at ages 80 and over",
    "c1": "How far care improves",
    "t1": "How long care takes to improve",
    "c2": "How far caution grows",
    "t2": "How long caution takes to grow",
}


def render(result: MobilityResult, _: Settings, data: Reasons) -> list[Block]:
    by_setting = data["settings"]
    costs = [f"{roughly(by_setting[name]['deaths'][0])} for {SETTING_WORDS[name]}" for name in SETTINGS]
    costs[0] = costs[0].replace(" for ", " more deaths for ")
    return [
        Text(f"In the model, opening one setting fully for the first week would mean {words.listed(costs)}."),
        Table(
            title="The first week fully open",
            columns=["Setting", "Open in the plan", "Extra deaths", "Checked by simulation", "Closures spared"],
            rows=[_row(result, name, by_setting[name]) for name in SETTINGS],
            caption="Extra deaths are scaled up from the effect of a tiny opening, which understates a large one; the "
            "simulation gives a 90% range too, from doubt about the fit alone. "
            "Closures spared are counted in deaths, by your costs. A best plan "
            "closes a setting because the deaths, and any strain on hospitals, outweigh them.",
        ),
        Chart(
            title="The price of a week fully open",
            unit="Extra deaths by the plan's end, by the week that is opened",
            x=data["weeks"],
            lines=[
                Line(
                    name=SETTING_WORDS[name].capitalize(),
                    y=by_setting[name]["deaths"],
                    colour=palette.SETTINGS[name],
                    style="solid" if len(data["weeks"]) > 1 else "points",
                )
                for name in SETTINGS
            ],
            from_zero=all(min(each["deaths"]) >= 0 for each in by_setting.values()),
            caption="Late weeks look cheap because their deaths come after the plan ends.",
        ),
        _drivers(data["drivers"]),
    ]


def _row(result: MobilityResult, name: Setting, figures: PriceOfOpening) -> list[Cell]:
    week, checked = result.series[name][:7], figures["first_week"]
    low, high = map(words.people, checked["deaths_range"])
    return [
        SETTING_WORDS[name].capitalize(),
        f"{sum(week) / len(week):.0%}",
        words.people(figures["deaths"][0]),
        f"{words.people(checked['deaths'])} ({words.span(low, high)})",
        words.people(figures["closure_saved"][0]),
    ]


def _drivers(drivers: list[Driver]) -> Drawing:
    shown = drivers[:DRIVERS_SHOWN]
    names, links = [PARAMETER_WORDS[each["parameter"]] for each in shown], [each["deaths"] for each in shown]
    bars = {
        "type": "bar", "orientation": "h", "y": names, "x": [abs(link) for link in links], "width": 0.36,
        "marker": {"color": [palette.LIMIT if link > 0 else palette.RESULT for link in links]},
        "hovertemplate": "%{y}: %{x:.2f}<extra></extra>",
    }  # fmt: skip
    # Names sit above their bars, since a phone has no room beside them.
    label = {"x": 0, "xanchor": "left", "yanchor": "bottom", "yshift": 5, "showarrow": False}
    return Drawing(
        title="What drives the spread in deaths",
        unit="Strength of the link across the model's runs, from 0 to 1",
        traces=[bars],
        layout={
            "margin": {"l": 8, "t": 8},
            "xaxis": {"rangemode": "tozero"},
            "yaxis": {"visible": False, "range": [len(shown) - 0.6, -0.8]},
            "annotations": [label | {"y": name, "text": name} for name in names],
        },
        values=Table(
            title="What drives the spread in deaths",
            columns=["Unknown", "Link with deaths, from −1 to 1", "With the peak in hospital"],
            rows=[
                [PARAMETER_WORDS[each["parameter"]], round(each["deaths"], 2), round(each["peak_hospital"], 2)]
                for each in drivers
            ],
        ),
        legend=[("Higher goes with more deaths", palette.LIMIT), ("With fewer", palette.RESULT)],
        caption="The fit ties these unknowns to each other, so a link is not a cause.",
        height=270,
        wide=False,
    )
