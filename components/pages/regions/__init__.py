"""The Regions page: local or national lockdowns?"""

from typing import Any

from components.elements.hindsight import WhatHappened
from components.page import ModelPage, Tab
from components.pages.regions import answer, atlas, charts, frontier, hexmap, undetected
from components.pages.regions.aggregate_models import aggregate_models
from model.regions.options import QuietSpell
from model.regions.results import RegionsResult


def _control(
    policy: str = "regional", shielding: bool = False, lock: float = 4, release: float = 1.6, compliance: float = 0.5
) -> dict[str, Any]:
    return {
        "policy": policy,
        "shielding": shielding,
        "lock_above": lock,
        "release_below": release,
        "compliance": compliance,
    }


PRESETS = {
    "Local": _control(),
    "National": _control("central"),
    "Local, shielded": _control(shielding=True),
    "Lives first": _control(shielding=True, lock=2, release=0.4, compliance=0.75),
}

PAGE = ModelPage[RegionsResult](
    model="regions",
    route="regions",
    label="Regions",
    question="Local or national lockdowns?",
    origin="Reproduces Cont, Kotlicki and Xu (2020), on England's data of that spring.",
    presets=PRESETS,
    comparisons={
        "Local against national lockdowns": [
            {"name": name, **PRESETS[name]} for name in ("National", "Local", "Local, shielded")
        ],
        "What does more testing buy?": [
            {"name": f"Tests find {100 * share:g}%", "detection": share} for share in (0.045, 0.2, 0.5)
        ],
    },
    answer=answer.answer,
    tabs=(
        Tab(key="england", label="England", render=charts.overview, options=WhatHappened),
        Tab(key="map", label="Map", render=atlas.regions, options=atlas.MapOptions, analysis="map", in_briefing=True),
        Tab(key="frontier", label="Best trade-offs", render=frontier.trade_offs, analysis="frontier"),
        Tab(
            key="nowcast",
            label="Nowcast",
            render=undetected.nowcast,
            options=undetected.NowcastDisplay,
            analysis="nowcast",
        ),
        Tab(
            key="silent",
            label="Silent spread",
            render=undetected.undetected_spread,
            options=QuietSpell,
            analysis="silent",
        ),
        Tab(key="models", label="Simpler models", render=aggregate_models, analysis="models"),
    ),
    limits=answer.limits,
    sources=(
        "Model: Cont, Kotlicki and Xu, “Modelling COVID-19 contagion: risk assessment and targeted mitigation "
        "policies”, medRxiv, August 2020.",
        "Data, as compiled by those authors: cases by region; deaths from the UK government dashboard; populations "
        "from Eurostat; commuting from the ONS 2011 Census.",
        "What happened: the UK government dashboard, and the REACT-2 antibody survey (Ward et al. 2021).",
        hexmap.CREDIT,
    ),
)
