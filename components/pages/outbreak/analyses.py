"""The later tabs: the other policies, what improvements are worth, and a wrong guess at the disease."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal

from components.elements import palette
from components.elements.blocks import DEFAULT, Action, Block, Cell, Drawing, Notice, Table, Text
from components.elements.phrases import relative
from components.pages.outbreak import ladder, wording
from components.pages.outbreak.trade_off import policies
from model.core import words
from model.core.settings import Settings
from model.outbreak.circumstances import OF_THE_DAY, OF_THE_PLACE
from model.outbreak.diseases.catalogue import CATALOGUE
from model.outbreak.results import Guess, Improvement, OutbreakResult, Regret, Saving, Worth

PERFORMERS: dict[Literal["ours", "robust"], str] = {"ours": palette.RESULT, "robust": palette.SCENARIOS[3]}
ROBUST = "The rule of least regret"


def other_policies(result: OutbreakResult, _: Settings, __: object) -> list[Block]:
    named, gdp = policies(result), result.details["figures"]["gdp"]

    def money(amount: float) -> str:
        return f"{wording.dollars(amount)} ({wording.of_gdp(amount, gdp)})"

    figures: dict[str, tuple[str, Callable[[Any], str]]] = {
        "level_now": ("Alert level now", str),
        "deaths": ("Deaths", words.people),
        "peak_hospital": ("Most people in hospital", words.people),
        "overflow_risk": ("Chance of overflow", words.chance),
        "school_weeks_closed": ("School closed", wording.weeks),
        "susceptible": ("Still susceptible at the end", words.percent),
        "cost_lives": ("Cost of lives lost", money),
        "cost_output": ("Cost of output lost", money),
        "cost_schooling": ("Cost of schooling lost", money),
        "cost": ("Total cost", money),
    }
    table = Table(
        title="The policies side by side",
        columns=["Figure", *named],
        rows=[[label, *(say(dict(it)[key]) for it in named.values())] for key, (label, say) in figures.items()],
        caption="Means over the same futures. In brackets, the share of GDP over the same weeks.",
    )
    fixed, best = result.details["baselines"]["fixed"], result.details["baselines"].get("alert")
    blocks: list[Block] = [table, *_close_call(result)]
    if best:
        blocks.append(ladder.rule_table(result, best["rule"], "The best rule", best["summary"]["level_now"]))
    if result.scenario["policy"] != "fixed":
        plan = replace(ladder.plan_table(result, fixed["steps"], "The best fixed plan"), current=None)
        blocks += [plan, Action(label="Use the best fixed plan", scenario={"policy": "fixed"})]
    return blocks


def _close_call(result: OutbreakResult) -> list[Block]:
    if not (other := result.details.get("close_call")):
        return []
    rule, figures = other["rule"], other["summary"]
    caption = (
        f"It costs {relative(figures['cost'] / max(result.summary['cost'], 1) - 1)}, with about "
        f"{words.people(figures['deaths'])} deaths, and its chance of overflow is "
        f"{words.chance(figures['overflow_risk'])}. {ladder.trend(result, rule)}"
    )
    table = ladder.rule_table(result, rule, "The other rule in this close call", figures["level_now"], caption)
    return [table, ladder.use(rule, "Use the other rule")]


def worth(result: OutbreakResult, _: Settings, data: Worth) -> list[Block]:
    tried = sorted((it for it in data["improvements"] if "cost" in it), key=lambda it: -it["cost"]["mean"])
    best, gdp = tried[0], data["gdp"]
    lead = (
        f"{best['label']} would save most: about {wording.dollars(best['cost']['mean'])}, or "
        f"{wording.of_gdp(best['cost']['mean'], gdp)} of GDP over these weeks."
        if best["cost"]["mean"] > 0
        else "None of these would lower the total cost."
    )
    table = Table(
        title="What each would save",
        columns=["Improvement", "Cost saved", "Share of GDP", "Deaths avoided", "Chance of overflow", "Try it"],
        rows=[_improvement(it, gdp) for it in tried],
        caption=f"Means, with 90% ranges over the same futures. As things stand, the best rule costs "
        f"{wording.dollars(data['cost'])} and its chance of overflow is {words.chance(data['overflow_risk'])}. "
        "The rule is chosen again among the same candidates, so a gain may be spent on opening more, and deaths can "
        "rise. What the improvement itself would cost is not counted.",
    )
    untried = [Notice(f"{it['label']}: not tried. {it['reason']}") for it in data["improvements"] if "reason" in it]
    return [Text(lead), _savings_chart(tried), table, *untried]


def _ranged(saving: Saving, say: Callable[[float], str]) -> str:
    mean, low, high = (say(it).replace("-", "−") for it in (saving["mean"], saving["low"], saving["high"]))
    return mean if low == high else f"{mean} ({low} to {high})"


def _improvement(it: Improvement, gdp: float) -> list[Cell]:
    return [
        it["label"],
        _ranged(it["cost"], wording.dollars),
        wording.of_gdp(it["cost"]["mean"], gdp),
        _ranged(it["deaths"], words.people),
        words.chance(it["overflow_risk"]),
        Action(label="Apply", scenario=it["change"]),
    ]


def _savings_chart(tried: Sequence[Improvement]) -> Drawing:
    size, unit = wording.money_unit(max(max(abs(it["cost"]["low"]), abs(it["cost"]["high"])) for it in tried))
    rows: list[list[Any]] = [
        [
            it["label"],
            *(words.significant(end / size, 3) for end in (it["cost"]["mean"], it["cost"]["low"], it["cost"]["high"])),
        ]
        for it in tried
    ]
    names, means, lows, highs = map(list, zip(*reversed(rows), strict=True))
    names = list(map(_wrapped, names))
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": names,
        "x": means,
        "width": 0.5,
        "marker": {"color": palette.RESULT},
    }
    ranges = {
        "type": "scatter", "mode": "lines", "hoverinfo": "skip", "line": {"color": palette.BASELINE, "width": 2},
        "x": [end for low, high in zip(lows, highs, strict=True) for end in (low, high, None)],
        "y": [name for name in names for _ in range(3)],
    }  # fmt: skip
    title = "The fall in total cost"
    return Drawing(
        title=title,
        unit=f"In {unit}",
        traces=[bars | {"hovertemplate": "%{x:,.3~r}<extra></extra>"}, ranges],
        layout={"xaxis": _amounts(min(0, *lows, *means), max(0, *highs, *means)), "yaxis": _names(len(names))},
        values=Table(title=title, columns=["Improvement", f"Mean ({unit})", "90% low", "90% high"], rows=rows),
        legend=[("Mean", palette.RESULT), ("90% range", palette.BASELINE)],
        height=70 + 52 * len(names),
    )


def _wrapped(label: str) -> str:
    middle = label.find(" ", len(label) // 2 - 2)
    return f"{label[:middle]}<br>{label[middle + 1 :]}" if len(label) > 18 and middle > 0 else label


def _amounts(low: float, high: float) -> dict[str, Any]:
    room = 0.04 * (high - low) or 1
    return {"range": [low - room * (low < 0), high + room], "tickformat": ",~r", "showgrid": True}


def _names(count: int) -> dict[str, Any]:
    return {"showgrid": False, "range": [-0.6, count - 0.4], "ticklabelstandoff": 8}


def only_with_closures(result: OutbreakResult) -> list[Block]:
    untested = "This compares ways of closing, which were never tested on a disease that spreads as this one does."
    return [Text(untested), ladder.INSIST] if result.note("closures_untested") else []


def only_for_a_new_disease(result: OutbreakResult) -> list[Block]:
    if result.details["kind"] == "new":
        return []
    change = {"dataset": None, "date": DEFAULT, **dict.fromkeys((*OF_THE_PLACE, *OF_THE_DAY, "horizon_weeks"), DEFAULT)}
    return [
        Text(
            "This tries a rule against seven diseases, for when nobody yet knows which has come. In a recorded "
            "outbreak the disease is known from its counts, and the doubt that remains is in the ranges."
        ),
        Action(label="Plan for a new disease", scenario=change),
    ]


def regret(result: OutbreakResult, _: Settings, data: Regret) -> list[Block]:
    guesses, gdp, name = data["pathogens"], data["gdp"], wording.POLICIES[result.scenario["policy"]]
    name = "This rule" if result.scenario["policy"] == "alert" else name
    worst, robust = (max(guesses, key=lambda guess: guess[who]["regret"]) for who in PERFORMERS)
    lead = (
        f"{name} does worst against {CATALOGUE[worst['pathogen']].phrase}, where it costs "
        f"{wording.dollars(worst['ours']['regret'])} more than the best rule for that disease. That gap is its regret. "
        f"With the rule of least regret, the gap is at most {wording.dollars(robust['robust']['regret'])}, or "
        f"{wording.of_gdp(robust['robust']['regret'], gdp)} of GDP."
    )
    table = Table(
        title="Against each disease",
        columns=["If it is", name, "The best rule for it", ROBUST],
        rows=[
            [
                it["label"],
                _performance(it, "ours"),
                f"{_performance(it, 'best')}\n{ladder.in_brief(it['best_rule'])}",
                _performance(it, "robust"),
            ]
            for it in guesses
        ],
        caption="Expected cost, chance of overflow and deaths. No rule could keep your limit on risk against all "
        "seven, so here the best is the cheapest, and the cost counts the extra deaths of an overflow.",
    )
    rule = data["robust_rule"]
    return [
        Text(lead),
        _regret_chart(guesses, name),
        table,
        ladder.rule_table(result, rule, ROBUST),
        ladder.use(rule, "Use the rule of least regret"),
    ]


def _performance(guess: Guess, who: Literal["ours", "best", "robust"]) -> str:
    it = guess[who]
    cost, deaths, risk = wording.dollars(it["cost"]), words.people(it["deaths"]), words.chance(it["overflow_risk"])
    return f"{cost}, overflow {risk}\n{deaths} deaths"


def _regret_chart(guesses: Sequence[Guess], name: str) -> Drawing:
    most = max(guess[who]["regret"] for guess in guesses for who in PERFORMERS)
    size, unit = wording.money_unit(most)
    labels = [guess["label"] for guess in reversed(guesses)]
    amounts = {who: [words.significant(it[who]["regret"] / size, 3) for it in reversed(guesses)] for who in PERFORMERS}
    traces = [
        {
            "type": "bar", "orientation": "h", "width": 0.36, "marker": {"color": colour}, "x": amounts[who],
            "y": [index + shift for index in range(len(labels))], "hovertemplate": "%{x:,.3~r}<extra></extra>",
        }
        for (who, colour), shift in zip(PERFORMERS.items(), (0.19, -0.19), strict=True)
    ]  # fmt: skip
    rows = list(map(list, zip(labels, *amounts.values(), strict=True)))[::-1]
    title = "The cost of having guessed wrong"
    return Drawing(
        title=title,
        unit=f"Over the best rule for each disease, in {unit}",
        traces=traces,
        layout={
            "barmode": "overlay",
            "xaxis": _amounts(0, most / size),
            "yaxis": _names(len(labels)) | {"tickvals": list(range(len(labels))), "ticktext": labels},
        },
        values=Table(title=title, columns=["If it is", f"{name} ({unit})", f"{ROBUST} ({unit})"], rows=rows),
        legend=list(zip((name, ROBUST), PERFORMERS.values(), strict=True)),
        height=340,
    )
