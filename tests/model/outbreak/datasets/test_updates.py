"""Adding a download in any parts gives what the whole file gives, or a refusal."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from model.core import archive
from model.core.errors import InputError
from model.outbreak.datasets import example
from model.outbreak.datasets.building import read_dataset
from model.outbreak.datasets.file import TrackingFile
from model.outbreak.datasets.storage import FORMAT, TrackedDataset
from model.outbreak.datasets.updates import with_downloads
from tests.lockdownlab.tracking.downloads import SERIES, in_weeks, wave

TRIALS = 240
FORMS = ("daily", "totals", "weekly", "weekly totals", "mondays", "weekday totals", "late", "rate", "imported")


def as_file(table, **options):
    return table.to_csv(index=False, **options).encode()


def stored(dataset):
    return TrackedDataset.from_bytes(dataset.to_bytes())


def tracked(content, series=("deaths",), name="first.csv", more=None, **fields):
    """Only the file is named, so that all else is guessed."""
    fields = {"country": "PT", "pathogen": "covid-19", **dict.fromkeys(series, name), **fields}
    files = {name: content if isinstance(content, bytes) else as_file(content), **(more or {})}
    return stored(read_dataset(TrackingFile.parse(fields), files.__getitem__))


def added(dataset, content, name="next.csv"):
    return stored(with_downloads(dataset, {name: content if isinstance(content, bytes) else as_file(content)}))


def assert_same(joined, whole):
    assert joined.record.counts.keys() == whole.record.counts.keys()
    for key in ("start", "until", "ends_incomplete"):
        assert getattr(joined.record, key) == getattr(whole.record, key)
    for name, counts in whole.record.counts.items():
        own = joined.record.counts[name]
        np.testing.assert_allclose(own.values, counts.values, err_msg=name)
        np.testing.assert_equal((own.spans, own.imported, own.unit), (counts.spans, counts.imported, counts.unit))


def codes(dataset):
    return [note["code"] for note in dataset.notes]


class Agency:
    """Publishes one made-up outbreak in one of `FORMS`, with its dates written in one way."""

    def __init__(self, form, rng):
        self.form, self.fields = form, {}
        self.style = {
            "sep": ",;"[rng.integers(2)],
            "date_format": ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y")[rng.integers(3)],
        }
        self.step = rng.choice([1, -1])
        first = datetime.date(2021, 9, 6) + datetime.timedelta(weeks=int(rng.integers(40)))
        table = wave(days=7 * int(rng.integers(24, 30)), seed=int(rng.integers(1000)), first=str(first))
        if form in ("weekly", "weekly totals", "mondays"):
            table = in_weeks(table)
        table["date"] = pd.to_datetime(table.date)
        if "totals" in form:
            table = table.assign(total_deaths=table.deaths.cumsum() + 5000)[["date", "total_deaths"]]
            table = table[table.date.dt.day_of_week < 5] if form == "weekday totals" else table
        if form == "mondays":
            table = table.assign(date=table.date - pd.Timedelta(days=6)).rename(columns={"date": "week"})
        if form == "rate":
            table = table.assign(value=table.cases / 100)[["date", "value"]]
            self.fields = {"cases": {"file": "first.csv", "value": "value", "per": 100_000}}
        if form == "imported":
            table = table.assign(imported=table.deaths)[["date", "cases", "imported"]]
        self.table = table
        self.series = [name for name in SERIES if any(name in column for column in table)]

    def download(self, first, end):
        """Those rows, as they stood when the last of them was new."""
        rows = self.table[:end].copy()
        if self.form == "late":
            rows["cases"] = (rows.cases * np.r_[np.ones(end - 3), 0.6, 0.25, 0.05]).astype(int)
        return as_file(rows[first:][:: self.step], **self.style)

    def whole(self, end):
        return tracked(self.download(0, end), self.series, **self.fields)


@pytest.mark.parametrize("form", FORMS)
def test_any_parts_give_what_the_whole_file_gives_or_a_refusal(form):
    rng, outcomes = np.random.default_rng(FORMS.index(form)), []
    while len(outcomes) < TRIALS / len(FORMS):
        agency = Agency(form, rng)
        rows = len(agency.table)
        stride = 2 if rows < 30 else 9
        end = rows - 4 * stride
        dataset = agency.whole(end)
        for _ in range(4):
            later = end + int(rng.integers(1, stride + 1))
            first = min(max(end - int(rng.choice([-2, -1, 0, 0, 1, 2, 5, 12, 1000])), 0), later - 1)
            try:
                dataset = added(dataset, agency.download(first, later))
            except InputError as error:
                # Only a part that leaves days out may be refused. Late reports are rewritten for up to a week.
                assert first > end - (7 if form == "late" else 0), error
                outcomes.append("refused")
                continue
            assert_same(dataset, agency.whole(later))
            outcomes.append("same")
            end = later
    assert "same" in outcomes


def newest(rows):
    lines = example.files()[example.NEXT_DOWNLOAD].splitlines(keepends=True)
    return b"".join(lines[: 2 + rows])


def test_late_reports_are_judged_on_the_joined_series():
    earlier, whole = (tracked(example.files()[it], SERIES) for it in (example.DOWNLOAD, example.NEXT_DOWNLOAD))
    with pytest.raises(InputError, match=r"Cases: .* begins by 24 October 2025"):
        added(earlier, newest(8))
    joined = added(earlier, newest(14))
    assert_same(joined, whole)
    assert joined.record.ends_incomplete
    assert "late_reports" in codes(joined)


TOTALS = wave(days=91).assign(deaths=lambda table: table.deaths.cumsum() + 7000)[["date", "deaths"]]


@pytest.mark.parametrize("days", [1, 7])
def test_running_totals_that_were_guessed_are_continued(days):
    assert_same(added(tracked(TOTALS[:-days]), TOTALS[-days:]), tracked(TOTALS))


def test_the_first_format_kept_that_guess_only_in_a_note():
    content = archive.read(tracked(TOTALS[:-1]).to_bytes())
    header = {key: it for key, it in content.header.items() if key not in ("totals", "places", "date_orders")}
    header |= {"pathogen": "covid-19", "settings": {"country": "PT", "deaths": {"file": ["first.csv"]}}}
    old = TrackedDataset.from_bytes(replace(FORMAT, migrations=()).pack(header | {"version": 1}, content.arrays))
    with pytest.raises(InputError, match="begins by 3 December 2021"):
        added(old, TOTALS[-1:])
    assert_same(added(old, TOTALS[-2:]), tracked(TOTALS))


def test_a_skipped_week_is_refused_with_the_day_to_begin_on():
    weeks = in_weeks(wave())
    with pytest.raises(InputError, match=r"counts end on 13 November 2021.*begins by 14 November 2021"):
        added(tracked(weeks[:-2]), weeks[-1:])


def test_weekly_samples_of_a_level_follow_each_other():
    table = wave()[6::7]
    assert_same(added(tracked(table[:-1], ["hospital"]), table[-1:]), tracked(table, ["hospital"]))
    with pytest.raises(InputError, match="begins by"):
        added(tracked(table[:-2], ["hospital"]), table[-1:])


CALIFORNIA = in_weeks(wave(days=140))[["date", "admissions"]]
TEXAS = CALIFORNIA.assign(admissions=CALIFORNIA.admissions.to_numpy()[::-1])


@pytest.mark.parametrize(
    ("first", "later", "name", "reason"),
    [
        (CALIFORNIA.assign(state="CA"), CALIFORNIA[-1:].assign(state="TX"), "next.csv", "for 'TX'.* for 'CA'"),
        (CALIFORNIA, CALIFORNIA[-1:], "texas.csv", "for 'Texas'.* for 'California'"),
        (CALIFORNIA, TEXAS, "next.csv", "rises and falls at other times"),
        (CALIFORNIA, CALIFORNIA[-1:].assign(admissions=9000), "next.csv", "a week before"),
    ],
    ids=["label", "name", "shape", "jump"],
)
def test_another_places_file_is_refused(first, later, name, reason):
    dataset = tracked(first[:-1], ["admissions"], name="california.csv", country="US")
    with pytest.raises(InputError, match=reason):
        added(dataset, later, name)


def test_a_history_that_was_restated_is_taken_with_a_warning():
    restated = CALIFORNIA.assign(admissions=(1.3 * CALIFORNIA.admissions).round())
    assert "revised" in codes(added(tracked(CALIFORNIA[:-1], ["admissions"]), restated))


def test_a_refusal_names_no_setting_since_a_download_has_none():
    with pytest.raises(InputError, match=r"no column named 'deaths'.*track it by itself") as refusal:
        added(tracked(wave()), wave(days=91).rename(columns={"deaths": "dead"}))
    assert "`" not in str(refusal.value)


def test_mobility_that_has_ended_gets_a_warning_and_can_be_renewed_under_any_name():
    table = wave(days=140)
    changes = dict.fromkeys(("workplaces", "transit_stations", "retail_and_recreation"), -20)
    report = table[["date"]].assign(country_region="Portugal", **changes)
    first = tracked(table[:84], more={"google.csv": as_file(report[:84])}, mobility="google.csv")
    later = added(first, table[84:])
    assert ["old_mobility" in codes(it) for it in (first, later)] == [False, True]
    whole = tracked(table, more={"google.csv": as_file(report)}, mobility="google.csv")
    both = with_downloads(first, {"a.csv": as_file(table[84:]), "b.csv": as_file(report[80:])})
    for renewed in (both, added(later, report[80:], "export.csv"), added(tracked(table), report)):
        assert_same(renewed, whole)
        np.testing.assert_allclose(renewed.record.mobility, whole.record.mobility)
        assert "old_mobility" not in codes(renewed)


def test_an_area_that_is_late_in_a_download_stays_left_out():
    weeks = in_weeks(wave(140))[["date", "deaths"]]
    table = pd.concat([weeks.assign(area="North"), weeks.assign(area="South", deaths=weeks.deaths // 5)[:-1]])
    joined = added(tracked(table[table.date < weeks.date[17]]), table[table.date >= weeks.date[15]])
    assert joined.record.ends_incomplete
    assert_same(joined, tracked(table))
