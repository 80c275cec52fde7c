"""From the first pass over a record to the ensemble that plans start from, and what results say of it."""

from dataclasses import dataclass

from model.core.notes import Note
from model.outbreak.observations.weeks import Weeks
from model.outbreak.seasons.second_pass import settled_pass, surge_pass
from model.outbreak.seasons.standing import Standing, disease_note, figures_of, first_wave_note, season_of, stay_note
from model.outbreak.seasons.verdict import verdict_on
from model.outbreak.tracking.ensemble import Ensemble
from model.outbreak.tracking.first_wave import begins_with_first_wave
from model.outbreak.tracking.prior import immune_at_start


@dataclass(frozen=True, eq=False)
class Assessment:
    """`second` is the ensemble of a second pass, where the first would mislead a plan."""

    standing: Standing
    notes: list[Note]
    second: Ensemble | None
    has_seasons: bool


def assess(weeks: Weeks, latest: Ensemble, seed: int) -> Assessment:
    """`latest` is the first pass's, at the end of `weeks`."""
    verdict, is_first_wave, second = verdict_on(weeks, latest), begins_with_first_wave(weeks), None
    if verdict.settled and weeks.counted:
        second = settled_pass(weeks, seed)
    elif verdict.is_surging and weeks.record.disease.is_familiar:
        second = surge_pass(weeks, seed)
    disease = figures_of(second or latest, weeks.counted)
    disease["generation_days"] = round(weeks.record.disease.generation_days, 1)  # That behind R, from the first pass.
    season = season_of(verdict, second if verdict.settled else None)
    notes = [disease_note(weeks.record.disease)]
    if weeks.counted:  # The rest bear on plans, of which there are otherwise none.
        first_wave = first_wave_note(is_first_wave, immune_at_start(weeks.record, is_first_wave))
        notes = [verdict.note(), *notes, *[first_wave] * (not verdict.settled), stay_note(disease)]
    standing = Standing(settled=verdict.settled, first_wave=is_first_wave, disease=disease, season=season)
    return Assessment(standing, notes, second, verdict.has_seasons)
