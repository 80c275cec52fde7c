"""Places and other parts of a sum that start to report late, or stop early."""

import datetime

import numpy as np

from model.core.result import FloatArray
from model.data.parse.dates import iso
from model.data.tables.records import Records
from model.data.types import IntArray, Mask

NEGLIGIBLE = 0.02  # of a sum
SIZEABLE = 0.1
RHYTHM = 8  # reports


def edges(records: Records) -> tuple[Records, IntArray, IntArray]:
    """The records with a value, and (series,) the positions of each one's first and last."""
    seen = records.keep(~np.isnan(records.values))
    firsts = np.flatnonzero(np.diff(seen.series, prepend=-1))
    return seen, firsts, np.r_[firsts[1:], len(seen.series)] - 1


def longest_gaps(seen: Records, firsts: IntArray, lasts: IntArray, *, at_start: bool) -> IntArray:
    """(series,) the most days between its first or last few reports. A shorter absence is part of its rhythm."""
    steps = np.arange(RHYTHM)[:, None]
    days = seen.days[np.minimum(firsts + steps, lasts) if at_start else np.maximum(lasts - steps, firsts)]
    return np.asarray(np.abs(np.diff(days, axis=0)).max(axis=0, initial=1))


def negligible_absences(
    records: Records, needed: Mask, band_of: IntArray, sums: FloatArray, notes: list[str]
) -> FloatArray:
    """(day, band) how many `needed` levels have not begun, or have ended, and are too small to be missed.

    A level's size is its share of `sums` (day, band) in the reports next to its absence.
    """
    seen, firsts, lasts = edges(records)
    origin, days = int(records.days.min()), len(sums)
    shares = np.abs(seen.values) / np.maximum(np.abs(sums[seen.days - origin, band_of[seen.series]]), 1)
    absent, missed = np.zeros(sums.shape), np.zeros(sums.shape)
    cases: dict[bool, list[tuple[float, int, str]]] = {True: [], False: []}
    starts, ends = seen.days[firsts] - origin, seen.days[lasts] - origin
    for series in np.flatnonzero(needed & ((starts > 0) | (ends < days - 1))).tolist():
        own, start, end = shares[firsts[series] : lasts[series] + 1], starts[series], ends[series]
        for gap, share, when in (
            (slice(0, start), own[:3].max(), f"starts on {iso(origin + start)}"),
            (slice(end + 1, days), own[-3:].max(), f"ends on {iso(origin + end)}"),
        ):
            if gap.stop > gap.start:
                absent[gap, band_of[series]] += 1
                missed[gap, band_of[series]] += share
                cases[bool(share <= NEGLIGIBLE and missed[gap].min(axis=0)[band_of[series]] <= NEGLIGIBLE)].append(
                    (float(share), series, when)
                )
    for is_small, found in cases.items():
        if found:
            _, series, when = max(found)
            name, remedy = records.name_of(series)
            more = f" The like holds for {len(found) - 1:,} more." if len(found) > 1 else ""
            notes.append(
                f"The rows of {name} are too small to be missed: their series {when}, and adds nothing outside.{more}"
                if is_small
                else f"The series of {name} {when}, so the days outside it have no sum. To keep those days, leave it "
                f"out with {remedy}.{more}"
            )
    return absent * (missed <= NEGLIGIBLE)


def note_absences(records: Records, cumulative: bool, late_from: datetime.date | None) -> list[str]:
    """Where a large part starts or stops in mid-epidemic, its days without a row were hardly days without events.

    One that was due only from `late_from` on is late, and has not stopped.
    """
    if records.count < 2:
        return []
    seen, firsts, lasts = edges(records)
    origin = int(seen.days.min())
    totals = np.abs(np.bincount(seen.days - origin, seen.values))
    warnings = []
    for is_start, ends in ((True, firsts), (False, lasts))[: 1 if cumulative else 2]:
        days = seen.days[ends] - origin
        shares = seen.values[ends] / np.maximum(totals[days], 1)
        gaps = 1 if cumulative else longest_gaps(seen, firsts, lasts, at_start=is_start)
        busy = np.flatnonzero(totals > 0)
        if is_start:
            is_absent = days - gaps >= busy.min(initial=len(totals))
        else:
            is_absent = days + gaps <= busy[busy + origin < (late_from or datetime.date.max).toordinal()].max(
                initial=-1
            )
        suspects = np.flatnonzero(is_absent & (shares >= SIZEABLE) & (seen.values[ends] >= 20))
        if not len(suspects):
            continue
        series = int(suspects[shares[suspects].argmax()])
        name, remedy = seen.name_of(series)
        value, day = seen.values[ends[series]], iso(origin + days[series])
        effect = (
            "All of that falls on that day"
            if cumulative
            else f"The sums {'before' if is_start else 'after'} that day lack it"
        )
        warnings.append(
            f"In {records.named}, {name} {'starts' if is_start else 'stops'} at {value:,.0f} "
            f"on {day}. {effect}. Keep to the days that it covers, or leave it out with {remedy}."
        )
    return warnings
