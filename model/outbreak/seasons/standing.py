"""Where a tracked disease stands, as results and reports state it."""

import datetime
from typing import Literal, NotRequired

import numpy as np
from typing_extensions import TypedDict

from model.core import words
from model.core.notes import Note, info
from model.core.result import Estimate, estimate
from model.outbreak.diseases.catalogue import CATALOGUE, GUESS
from model.outbreak.diseases.disease import Disease, Spread
from model.outbreak.observations.targets import ADMISSIONS
from model.outbreak.seasons.usual import OUTLOOK_WEEKS
from model.outbreak.seasons.verdict import Verdict
from model.outbreak.tracking.ensemble import Ensemble

STAY_SOURCES = {
    "learnt": "as learnt from admissions and patients",
    "given": "as given for this disease. To change that, set `disease.days_in_hospital`",
    "assumed": "which is an assumption. Set `disease.days_in_hospital` if you know better",
}


class DiseaseFigures(TypedDict):
    """`days_in_hospital` is the mean stay, learnt where both admissions and patients are counted."""

    name: str
    label: str
    spread: Spread
    generation_days: float
    days_in_hospital: float
    stay: Literal["learnt", "given", "assumed"]


class Season(TypedDict):
    """Why the disease is settled or new, and its `usual_peak` in weekly admissions.

    A settled one has the next 26 weeks' `admissions` with nothing changed, and their weekly `peak`, which is likeliest
    in the week to `peak_date`.
    """

    reason: str
    usual_peak: float | None
    admissions: NotRequired[Estimate]
    peak: NotRequired[Estimate]
    peak_date: NotRequired[str]
    sentence: NotRequired[str]


class Standing(TypedDict):
    """`settled` is whether plans take it for an ordinary season, and `first_wave` whether the record began with one."""

    settled: bool
    first_wave: bool
    disease: DiseaseFigures
    season: Season


def figures_of(ensemble: Ensemble, counted: list[str]) -> DiseaseFigures:
    disease, is_learnt = ensemble.parameters.disease, {"admissions", "hospital"} <= set(counted)
    stay = (
        np.median(ensemble.days_in_hospital()) if is_learnt else disease.days_in_hospital(ensemble.parameters.country)
    )
    return {
        "name": disease.name,
        "label": CATALOGUE[disease.name].label,
        "spread": disease.spread,
        "generation_days": round(disease.generation_days, 1),
        "days_in_hospital": round(float(stay), 1),
        "stay": "learnt" if is_learnt else "given" if "days_in_hospital" in disease.given else "assumed",
    }


def disease_note(disease: Disease) -> Note:
    entry = CATALOGUE[disease.name]
    text = f"The disease is taken to be {entry.phrase}, with a generation time of {disease.generation_days:.3g} days."
    guesses = [key for key, source in entry.sources.items() if source == GUESS and key in entry.reported]
    if keys := words.listed([f"`disease.{key}`" for key in guesses]):
        text += f" Unless you set them, these are only working guesses: {keys}."
    return info("disease", text)


def stay_note(figures: DiseaseFigures) -> Note:
    days, source = words.about(figures["days_in_hospital"]), STAY_SOURCES[figures["stay"]]
    return info("length_of_stay", f"A patient stays {days} days in hospital on average, {source}.")


def first_wave_note(is_first_wave: bool, immune: float) -> Note:
    kind = "a first wave" if is_first_wave else "a later wave"
    return info(
        "first_wave",
        f"The record is taken to begin in {kind}, with {words.percent(immune)} immune. To change that, set "
        f"`first_wave = {str(not is_first_wave).lower()}`.",
    )


def season_of(verdict: Verdict, settled: Ensemble | None = None) -> Season:
    """`settled` is the ensemble of the second pass."""
    season = Season(reason=verdict.reason, usual_peak=round(verdict.usual.people, 1) if verdict.usual else None)
    if settled is None:
        return season
    expected = settled.course(OUTLOOK_WEEKS)[:, ADMISSIONS]
    admitted = np.random.default_rng(settled.seed).poisson(expected)
    week, peak = int(np.median(expected, axis=1).argmax()), estimate(admitted.max(axis=0))
    date = settled.date + datetime.timedelta(weeks=week + 1)
    middle, low, high = (words.people(peak[it]) for it in ("median", "low", "high"))
    spread = f"({words.span(low, high)})"
    outlook = f"Expect a peak of about {middle} admissions a week {spread} in {_part_of_month(date)}"
    if week in (0, OUTLOOK_WEEKS - 1):
        lead = f"Admissions should be rising in {_part_of_month(date)}" if week else "Admissions should now fall"
        outlook = f"{lead}, and the busiest of the next {OUTLOOK_WEEKS} weeks should have about {middle} {spread}"
    usual = (
        f"; the usual peak is {words.people(verdict.usual.people)}"
        if verdict.usual and verdict.usual.is_recorded
        else ""
    )
    season["admissions"], season["peak"], season["peak_date"] = estimate(admitted.sum(axis=0)), peak, str(date)
    season["sentence"] = f"{outlook}{usual}."
    return season


def _part_of_month(week_end: datetime.date) -> str:
    middle = week_end - datetime.timedelta(3)
    return f"{('early ', 'mid-', 'late ')[min((middle.day - 1) // 10, 2)]}{middle:%B}"
