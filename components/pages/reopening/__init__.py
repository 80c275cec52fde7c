"""The Reopening page: what if we reopen in stages?"""

from components.elements.blocks import DEFAULT
from components.page import ModelPage, Tab
from components.pages.reopening import alternatives, answer, charts, feedback
from model.reopening.options import Abroad, Demonstration, Sweep
from model.reopening.results import ReopeningResult
from model.reopening.scenario import FIRST_OF_JUNE, ONE_STEP, Stage

PRESETS = {"One step": "one_step", "Two steps": "two_steps", "Schools first": "school", "Work first": "work"}

PAGE = ModelPage[ReopeningResult](
    model="reopening",
    route="reopening",
    label="Reopening",
    question="What if we reopen in stages?",
    origin="Reproduces Albi, Pareschi and Zanella (2021), on data to 15 May 2020.",
    presets={name: {"preset": preset, "stages": DEFAULT} for name, preset in PRESETS.items()},
    comparisons={
        "Reopen in May, or wait until June?": [
            {"name": "From 4 May"},
            {"name": "From 1 June", "stages": [Stage.of(FIRST_OF_JUNE, ONE_STEP).to_dict()]},
        ],
        "Reopen schools or workplaces?": [
            {"name": name, "preset": PRESETS[name]} for name in ("Work first", "Schools first")
        ],
    },
    keeps=("country",),
    answer=answer.answer,
    tabs=(
        Tab(key="cases", label="Cases", render=charts.cases, options=charts.Display),
        Tab(key="r", label="Spread (R)", render=charts.spread),
        Tab(key="ages", label="Ages and deaths", render=charts.ages_and_deaths),
        Tab(key="sweep", label="How far can we go?", render=alternatives.sweep, options=Sweep, analysis="sweep"),
        Tab(
            key="countries",
            label="Six countries",
            render=alternatives.every_country,
            options=Abroad,
            analysis="countries",
        ),
        Tab(
            key="reaction",
            label="How lockdowns react",
            render=feedback.reaction,
            options=Demonstration,
            analysis="perceptions",
        ),
        Tab(key="fit", label="The fit", render=feedback.fit),
    ),
    limits=answer.limits,
    sources=(
        "Model: Albi, Pareschi and Zanella, “Modelling lockdown measures in epidemic outbreaks using selective "
        "socio-economic containment with uncertainty”, Mathematical Biosciences and Engineering, 2021.",
        "Data: JHU CSSE COVID-19 Data (CC BY 4.0); UN World Population Prospects 2019 (CC BY 3.0 IGO); contacts from "
        "Prem, Cook and Jit 2017. What happened: JHU CSSE and Google Community Mobility Reports.",
    ),
)
