"""The Plan page: how far can we reopen?"""

from components.page import ModelPage, Tab
from components.pages.mobility import answer, charts, roadmap, sensitivity, stress, trade_off
from model.mobility.options import Ceiling
from model.mobility.results import MobilityResult


def _priorities(school: float, work: float, other: float) -> dict[str, dict[str, float]]:
    return {"weights": {"school": school, "work": work, "other": other}}


PRESETS = {
    "Middle way": _priorities(150, 300, 50),
    "Schools first": _priorities(900, 40, 100),
    "Work first": _priorities(15, 900, 150),
    "Lives first": _priorities(5, 10, 5),
}

PAGE = ModelPage[MobilityResult](
    model="mobility",
    route="plan",
    label="Plan",
    question="How far can we reopen?",
    origin="Reproduces Dutta, Gomes, Kalise and Pacchiardi (2020), on that year's data.",
    presets=PRESETS,
    comparisons={
        "Schools first against work first": [
            {"name": name, **PRESETS[name]} for name in ("Work first", "Schools first")
        ],
        "What if fewer people comply?": [
            {"name": f"{share:.0%} comply", "compliance": share} for share in (1, 0.9, 0.8)
        ],
    },
    keeps=("dataset",),
    answer=answer.answer,
    tabs=(
        Tab(key="plan", label="The plan", render=charts.overview, options=charts.Display),
        Tab(key="roadmap", label="Roadmap", render=roadmap.render),
        Tab(key="trade-off", label="Trade-off", render=trade_off.render, options=Ceiling, analysis="frontier"),
        Tab(key="stress", label="Stress test", render=stress.render, analysis="stress"),
        Tab(key="why", label="Why this plan", render=sensitivity.render, analysis="reasons"),
    ),
    limits=answer.limits,
    sources=(
        "Model: Dutta, Gomes, Kalise and Pacchiardi, “Using mobility data in the design of optimal lockdown strategies "
        "for the COVID-19 pandemic”, arXiv:2006.16059.",
        "Built-in data: NHS England, the UK government and Santé publique France (deaths and hospitals); Google "
        "Community Mobility Reports; contacts from Klepac et al. 2020 and Prem, Cook and Jit 2017; populations from "
        "the ONS, Eurostat and INED.",
        "What happened: the UK government dashboard, JHU CSSE, Our World in Data, Google Community Mobility Reports, "
        "and the REACT-2 antibody survey (Ward et al. 2021).",
    ),
)
