"""The Intensive care page: how do we protect intensive care?"""

from components.page import ModelPage, Tab
from components.pages.icu import answer, charts, checks, estimates
from model.icu import options
from model.icu.results import IcuResult


def _priorities(mortality: float, economy: float, social: float) -> dict[str, dict[str, float]]:
    return {"weights": {"mortality": mortality, "economy": economy, "social": social}}


PRESETS = {
    "Equal weights": _priorities(1, 1, 1),
    "Lives first": _priorities(5, 1, 1),
    "Economy first": _priorities(1, 4, 1),
    "Social life first": _priorities(1, 1, 4),
}

PAGE = ModelPage[IcuResult](
    model="icu",
    route="icu",
    label="Intensive care",
    question="How do we protect intensive care?",
    origin="Reproduces Serra et al. (2022), a model made for teaching.",
    presets=PRESETS,
    comparisons={
        "Suppress, or hold intensive care at capacity?": [
            {"name": name, **PRESETS[name]} for name in ("Equal weights", "Lives first")
        ],
        "What would more beds, or shifts, change?": [
            {"name": "Beds as in 2020", **_priorities(0.2, 1, 1)},
            {"name": "30% more beds", "beds_per_100k": 44.2, **_priorities(0.2, 1, 1)},
            {"name": "Alternating shifts", "batching": True, **_priorities(0.2, 1, 1)},
        ],
    },
    keeps=("country",),
    answer=answer.answer,
    tabs=(
        Tab(key="plan", label="The plan", render=charts.overview, options=charts.Display),
        Tab(key="sensitivity", label="Sensitivity", render=checks.sensitivity, analysis="sensitivity"),
        Tab(
            key="start",
            label="A wrong start",
            render=checks.wrong_start,
            options=options.WrongStart,
            analysis="wrong_start",
        ),
        Tab(key="shifts", label="Do shifts work?", render=checks.shifts, options=options.Shifts, analysis="shifts"),
        Tab(
            key="estimate",
            label="Estimate from cases",
            render=estimates.estimates,
            options=options.Estimation,
            analysis="estimate",
        ),
    ),
    limits=answer.limits,
    sources=(
        "Model: Serra et al., “Optimal policies for mitigating pandemic costs: a tutorial model”, Physical Biology 19 "
        "(2022) 055001.",
        "Early case counts: the Robert Koch-Institut and JHU CSSE, both CC BY 4.0.",
    ),
)
