"""The first page: what should we do this week?"""

from typing import Any

from components.elements.blocks import DEFAULT
from components.page import ModelPage, Tab
from components.pages.outbreak import analyses, answer, charts, wording
from model.outbreak.results import OutbreakResult
from model.outbreak.scenario import OPENING, OutbreakScenario

# A story is about a place and a disease. The user's own priorities carry over from one to the next.
PRIORITIES = ("version", "model", "name", "seed", "life_year_value", "weights", "max_overflow_risk")


def _story(**fields: Any) -> dict[str, Any]:
    usual = OutbreakScenario()
    everything = usual.to_dict() | dict.fromkeys(usual.dependent_defaults(), DEFAULT)
    return {key: value for key, value in everything.items() if key not in PRIORITIES} | fields


DELTA = {"dataset": "FR", "date": "2021-07-24"}
FLU_1918 = {"dataset": None, "pathogen": "influenza-1918", "precautions": 0.5, "compliance": 0.9}

PAGE = ModelPage[OutbreakResult](
    model="outbreak",
    route="outbreak",
    label="Alert levels",
    question="What should we do this week?",
    presets={
        "Hungary before its third wave": _story(**OPENING),
        "UK before its second wave": _story(dataset="GB", date="2020-09-26"),
        "1918 flu, vaccine in six months": _story(**FLU_1918, vaccine={"from_week": 26}),
        "A mild flu, as in 2009": _story(dataset=None, pathogen="influenza-2009"),
    },
    comparisons={
        "Alert levels against a fixed plan": [
            {"name": "Fixed plan", "policy": "fixed", **OPENING},
            {"name": "Alert levels", **OPENING},
        ],
        "What does the limit on risk cost?": [
            {"name": f"At most {limit:.0%}", "max_overflow_risk": limit, **DELTA} for limit in (0.2, 0.3, 0.5)
        ],
        "1918 flu: how soon a vaccine?": [
            {"name": name, **FLU_1918, "vaccine": {"from_week": week}}
            for name, week in (("After six months", 26), ("After 100 days", 14))
        ],
    },
    opening=OPENING,
    keeps=("dataset", "date", "country", "pathogen"),
    answer=answer.answer,
    worded=wording.with_dataset_labels,
    tabs=(
        Tab(key="outlook", label="The outlook", render=charts.overview, options=charts.Display),
        Tab(key="detail", label="In detail", render=charts.in_detail, options=charts.Scale, in_briefing=True),
        Tab(
            key="policies",
            label="Other policies",
            render=analyses.other_policies,
            in_briefing=True,
            instead=analyses.only_with_closures,
        ),
        Tab(
            key="worth",
            label="What is it worth?",
            render=analyses.worth,
            analysis="worth",
            instead=analyses.only_with_closures,
        ),
        Tab(
            key="regret",
            label="If we guessed wrong",
            render=analyses.regret,
            analysis="regret",
            instead=analyses.only_for_a_new_disease,
        ),
    ),
    limits=answer.limits,
    sources=(
        "Model: Lockdown Lab's own. The search for thresholds follows Yang et al. 2021, “Design of COVID-19 staged "
        "alert systems to ensure healthcare capacity with minimal closures”.",
        "Built-in outbreaks: Johns Hopkins CSSE, Our World in Data, ECDC and national agencies (counts); Google "
        "Community Mobility Reports; the Oxford COVID-19 Government Response Tracker (orders).",
        "Countries and diseases: the Jameel Institute's daedalus.data, from the UN, the WHO, the World Bank and the "
        "OECD; contacts from Prem, Cook and Jit 2017.",
    ),
)
