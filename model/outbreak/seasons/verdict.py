"""Settled or new: whether a plan may take a disease to be in its ordinary seasons."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from model.core import words
from model.core.notes import Note, info, warning
from model.outbreak.diseases.catalogue import CATALOGUE
from model.outbreak.observations.targets import ADMISSIONS, HOSPITAL
from model.outbreak.observations.weeks import Weeks, weekly_mobility
from model.outbreak.seasons.usual import NEW_WAVE, PER, UsualPeak, admissions_behind, usual_peak, weekly_admissions
from model.outbreak.tracking.ensemble import Ensemble
from model.outbreak.tracking.first_wave import begins_with_first_wave

COVID_SETTLED = datetime.date(2022, 6, 1)
WEEKS_AHEAD, WEEKS_REMEMBERED, PAST_WAVE = 4, 26, 3  # The last is times the usual peak.
# However small the usual peak has become, a wave is measured against this many admissions a week.
LEAST_PER_100K, LEAST_PEOPLE = 3, 5
RESTRICTED, HOLIDAY_WEEKS = 0.8, 3
HARDLY_ANY = 0.01  # immune
ORDINARY = "admissions are not heading far above the usual peak, and places are open"


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """`reason` follows "because". `alarm` is the weekly admissions above which a wave is taken for a new threat.

    It `is_doubted` if the user has called it settled, and something speaks against that. It `has_seasons` if it is
    settled, or the counts alone take a long-known disease for a threat.
    """

    settled: bool
    reason: str
    usual: UsualPeak | None = None
    alarm: float | None = None
    is_surging: bool = False
    is_doubted: bool = False
    can_settle: bool = True
    has_seasons: bool = False

    def note(self) -> Note:
        kind = "an ordinary season" if self.settled else "a new threat, and not an ordinary season"
        said = [f"This is taken for {kind}, because {self.reason}."]
        if self.usual:
            source = "is" if self.usual.is_recorded else "is taken to be"
            said.append(f"The usual peak {source} {words.people(self.usual.people)} admissions a week.")
        if self.settled:
            alarm = f": the alarm sounds if they head above {words.people(self.alarm)}" if self.alarm else ""
            said.append(f"It cannot foresee a new variant, so track the counts each week{alarm}.")
        if self.settled or self.can_settle:
            said.append(f"To overrule that, set `settled = {str(not self.settled).lower()}`.")
        return (warning if self.is_surging or self.is_doubted else info)("settled", " ".join(said))


def verdict_on(weeks: Weeks, latest: Ensemble) -> Verdict:
    """`latest` is the first pass's, at the end of `weeks`."""
    record, reasons = weeks.record, [*_signs_of_novelty(weeks), *_other_doubts(weeks)]
    can_settle = CATALOGUE[record.disease.name].can_settle
    usual, alarm, is_surging = None, None, False
    if can_settle and _counts_patients(weeks):
        usual = usual_peak(weeks)
        yardstick = max(usual.people, LEAST_PER_100K * record.country.people / PER, LEAST_PEOPLE)
        ahead, lately = _admissions_ahead(weeks, latest), np.nan_to_num(weekly_admissions(weeks)[-WEEKS_REMEMBERED:])
        if is_surging := ahead > (alarm := NEW_WAVE * yardstick):
            reasons.insert(0, f"admissions are heading for {words.people(ahead)} a week, over twice the usual peak")
        elif lately.max() > PAST_WAVE * yardstick:
            reasons.append(f"admissions lately reached {words.people(lately.max())} a week, far over the usual peak")
    found = Verdict(
        settled=not reasons,
        reason=next(iter(reasons), ORDINARY),
        usual=usual,
        alarm=alarm,
        is_surging=is_surging,
        can_settle=can_settle,
        has_seasons=not any(_signs_of_novelty(weeks)) if record.settled is None else record.settled,
    )
    if record.settled is None:
        return found
    is_doubted = record.settled and not found.settled
    reason = "you said so" + f", though {found.reason}" * is_doubted
    return replace(found, settled=record.settled, reason=reason, alarm=None, is_doubted=is_doubted)


def _counts_patients(weeks: Weeks) -> bool:
    return "admissions" in weeks.counted or "hospital" in weeks.counted


def _signs_of_novelty(weeks: Weeks) -> Iterator[str]:
    record, entry = weeks.record, CATALOGUE[weeks.record.disease.name]
    if not record.names_disease:
        yield "no disease is named"
    if not entry.can_settle:
        yield f"no ordinary seasons are known for {entry.phrase}"
    if record.disease.assumed.tuned_on == "covid-19" and weeks.until < COVID_SETTLED:
        yield "COVID-19 had not settled before June 2022"
    if begins_with_first_wave(weeks) and len(weeks.dates) <= WEEKS_REMEMBERED * (2 if record.first_wave else 1):
        yield "it is in its first wave"
    if record.immune is not None and record.immune < HARDLY_ANY:
        yield "hardly anybody was immune at the start"


def _other_doubts(weeks: Weeks) -> Iterator[str]:
    if not _counts_patients(weeks):
        yield "neither admissions nor people in hospital are counted, so its usual peak is unknown"
    if weekly_mobility(weeks.record)[0][-HOLIDAY_WEEKS:, 1:].max(axis=0).min() < RESTRICTED:
        yield f"workplaces or other places are under {RESTRICTED:.0%} open"


def _admissions_ahead(weeks: Weeks, latest: Ensemble) -> float:
    admitted, patients = np.median(latest.forecast(WEEKS_AHEAD), axis=-1)[:, [ADMISSIONS, HOSPITAL]].T
    return float((admitted if "admissions" in weeks.counted else admissions_behind(patients, weeks.record)).max())
