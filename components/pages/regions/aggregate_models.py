"""The Simpler models tab: what is lost by ignoring regions, and ages too."""

from typing import Any

from components.elements import palette
from components.elements.blocks import Block, Chart, Drawing, Line, Table, Text
from components.elements.figures import plain
from components.pages.regions.charts import recorded_line, release_guide
from model.core import words
from model.core.settings import Settings
from model.regions.england import england, region_names
from model.regions.parameters import PER_100K, date_of
from model.regions.results import (
    AggregateModel,
    AggregateModels,
    Aggregation,
    Counted,
    RegionsResult,
    Summary,
    scenario_of,
)

MODELS: dict[Aggregation, tuple[str, str]] = {
    "age_only": ("Ages, no regions", palette.SCENARIOS[3]),
    "homogeneous": ("Everyone alike", palette.SCENARIOS[5]),
}
FULL = "Ages and regions"


def aggregate_models(result: RegionsResult, options: Settings, data: AggregateModels) -> list[Block]:
    full, by_age, alike = (
        words.people(it, 3) for it in (result.summary["deaths"], *(data[key]["deaths"] for key in MODELS))
    )
    return [
        Text(
            f"Fitted to the same cases, a model with ages but no regions gives {by_age} deaths under this policy, and "
            f"one with everyone alike gives {alike}, against {full} in the full model."
        ),
        _national(result, data, "deaths", "Daily deaths in each model"),
        _national(result, data, "cases", "Reported cases in each model"),
        _by_region(result, data),
        _totals(result, data),
    ]


def _national(result: RegionsResult, data: AggregateModels, key: Counted, title: str) -> Chart:
    simpler = [
        Line(name=name, y=data[model]["series"][key], colour=colour, style="dashed")
        for model, (name, colour) in MODELS.items()
    ]
    return Chart(
        title=title,
        unit="People a day in England",
        x=result.series["date"],
        lines=[Line(name=FULL, y=result.series[key]["mean"]), *simpler, recorded_line(result, key)],
        moments=release_guide(result),
    )


def _by_region(result: RegionsResult, data: AggregateModels) -> Drawing:
    people, names = england(scenario_of(result).symptomatic).people, list(region_names().values())
    deaths = {"regions": data["regions"]["by_region"]} | {model: data[model]["by_region"] for model in MODELS}
    rates = {model: (counts / people * PER_100K).round().tolist() for model, counts in deaths.items()}
    ends = [min(rates["regions"]), max(rates["regions"])]
    line = {"color": palette.BASELINE, "width": 1, "dash": "4px,4px"}
    agreement = {"type": "scatter", "mode": "lines", "x": ends, "y": ends, "line": line, "hoverinfo": "skip"}
    points = [
        {
            "type": "scatter",
            "mode": "markers",
            "x": rates["regions"],
            "y": rates[model],
            "text": [plain(name) for name in names],
            "marker": {"color": colour, "size": 6, "opacity": 0.75},
            "hovertemplate": f"%{{text}}<br>{FULL}: %{{x}}<br>{name}: %{{y}}<extra></extra>",
        }
        for model, (name, colour) in MODELS.items()
    ]
    title, columns = "Each region's deaths", ["Region", FULL, *(name for name, _ in MODELS.values())]
    return Drawing(
        title=title,
        unit="Deaths per 100,000 in the simpler model",
        traces=[agreement, *points],
        layout={
            "xaxis": {"title": {"text": "Deaths per 100,000 in the full model", "standoff": 6}},
            "margin": {"b": 44},
            "hovermode": "closest",
        },
        values=Table(title=title, columns=columns, rows=list(zip(names, *rates.values(), strict=True)), sortable=True),
        legend=list(MODELS.values()),
        caption="A simpler model's deaths are shared out by population. On the dashed line, the models agree.",
        height=300,
        wide=False,
    )


def _totals(result: RegionsResult, data: AggregateModels) -> Table:
    def row(name: str, totals: Summary | AggregateModel, fit: str) -> list[Any]:
        return [name, round(totals["deaths"], -3), round(totals["social_cost"] / 1e9), fit]

    rows = [row(FULL, result.summary, "Each region's own")]
    for model, (name, _) in MODELS.items():
        fit = data[model]["fit"]
        rows.append(
            row(
                name,
                data[model],
                f"{fit['before']:.0%}, then {fit['locked']:.0%} from {words.day(date_of(fit['drop_day']))}",
            )
        )
    return Table(
        title="The three models",
        columns=["Model", "Deaths", "Contacts lost (billions)", "Fitted contacts"],
        rows=rows,
        caption="The simpler models leave out chance and treat England as one place, so their lockdowns are always "
        "national. With everyone alike, shielding only lowers the average person's contacts.",
        wide=False,
    )
