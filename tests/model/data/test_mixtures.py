"""A known series, written in random mixtures of agencies' layouts, is read or refused: never another number."""

import datetime
import os
import random
from collections import Counter

import epiweeks
import numpy as np

from model.core.errors import InputError
from model.data.dataset_file.reading import read_counts
from model.data.dataset_file.tables import Table
from tests.model.data.tables import text

TABLES = int(os.environ.get("LOCKDOWNLAB_TEST_EXAMPLES", 150))
FIRST_SEED = int(os.environ.get("LOCKDOWNLAB_TEST_SEED", 0))
DAY_FORMS = ["{:%Y-%m-%d}", "{:%d/%m/%Y}", "{:%d%m%Y}", "{:%Y%m%d}", "{:%d %b %Y}", "{:%Y-%m-%d} 08:30"]
WEEK_FORMS = ["{}-W{:02}", "{}{:02}", "{}-{:02}", "U{1:02}-{0}", "Week {1} {0}"]
PARTS = [("region", "North South East"), ("ward_level", "A B C"), ("sex", "F M"), ("age", "0-59 60-79 80+")]
VERSIONS = [("variant", "raw filled"), ("k", "a b"), ("basis", "first second")]


def made_up(seed):
    """The file, the true daily counts by date, and the lengths of the periods in which the file gives them."""
    pick, rng = random.Random(seed), np.random.default_rng(seed)
    rhythm, is_mmwr = pick.choice(["daily", "weekly", "weekly", "turning"]), pick.random() < 0.3
    weeks = pick.randint(7, 14)
    first = epiweeks.Week(pick.choice([2020, 2021, 2025]), pick.randint(1, 50), "cdc" if is_mmwr else "iso").startdate()
    dates = [first + datetime.timedelta(day) for day in range(7 * weeks)]
    wave = np.exp(-((np.linspace(-1, 1, len(dates)) - pick.uniform(-0.3, 0.3)) ** 2) * 2) * pick.choice([15, 80, 900])
    column, labels = pick.choice([(None, "x"), *PARTS])
    labels = labels.split()
    daily = rng.poisson(np.outer(0.5 ** np.arange(len(labels)), wave))
    turn = {"daily": weeks, "weekly": 0, "turning": pick.randint(3, weeks - 1)}[rhythm]
    spans = [1] * 7 * turn + [7] * (weeks - turn)
    ends = np.cumsum(spans) - 1

    totals = dict(zip(labels, daily.cumsum(axis=1)[:, ends], strict=True))
    if column and pick.random() < 0.4:
        totals[pick.choice(["Total", "All"])] = sum(totals.values())
    extra, editions = pick.choice([(None, "x"), (None, "x"), ("as_of", ""), pick.choice(VERSIONS)])
    if extra == "as_of":
        editions = [(dates[-1] + datetime.timedelta(1), 1, len(ends)), (dates[ends[-3]], 0.9, len(ends) - 2)]
    else:
        editions = [(name, 1 - 0.04 * index, len(ends)) for index, name in enumerate(editions.split())]
    cumulative = pick.random() < 0.3
    series = {
        (*[label] * bool(column), *[edition] * bool(extra)): (
            (total if cumulative else np.diff(total, prepend=0))[:length] * scale
        ).astype(int)
        for label, total in totals.items()
        for edition, scale, length in editions
    }
    names = [name for name in (column, extra) if name]
    rows = laid_out(pick, series, names, [dates[end] for end in ends], rhythm, is_mmwr, cumulative)
    content = text(rows, pick.choice(",;\t")).decode().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"]))
    return content, dict(zip(dates, daily.sum(axis=0), strict=True)), spans[cumulative:]


def laid_out(pick, series, names, ends, rhythm, is_mmwr, cumulative):
    form, week_name = pick.choice(DAY_FORMS), "mmwr_week" if is_mmwr else pick.choice(["week", "date"])
    ways = [(["date"], lambda day: [form.format(day)])]
    if rhythm == "weekly":
        week_form, system = pick.choice(WEEK_FORMS), "cdc" if is_mmwr else "iso"
        ways += [
            ([week_name], lambda day: [week_form.format(*epiweeks.Week.fromdate(day, system).weektuple())]),
            (["year", week_name.replace("date", "wk")], lambda day: epiweeks.Week.fromdate(day, system).weektuple()),
            (["week_start"], lambda day: [form.format(day - datetime.timedelta(6))]),
        ]
    headings, dated = pick.choice(ways)
    if headings in (["date"], ["week"]) and len(names) == 1 and "as_of" not in names and pick.random() < 0.3:
        return [[*names, *(dated(end)[0] for end in ends)], *([*key, *values] for key, values in series.items())]
    clock = pick.random() < 0.2
    value = "cumulative_deaths" if cumulative else "deaths"
    decoy = pick.choice([None, "deaths_last14", "care home deaths", "deaths_xq"])
    rows = []
    for key, values in series.items():
        new = np.diff(values, prepend=0) if cumulative else values
        others = np.convolve(new, np.ones(2 if rhythm == "weekly" else 14, int)) if "14" in str(decoy) else new // 3
        for end, count, other in zip(ends, values, others, strict=False):
            time = [pick.choice(["08:00", "14:30"])] * clock
            rows.append([*dated(end), *time, *key, *[other] * bool(decoy), count])
        if rhythm == "turning" and len(series) % 2:
            between = {ends[0] + datetime.timedelta(day) for day in range((ends[len(values) - 1] - ends[0]).days)}
            rows += [
                [*dated(day), *[""] * clock, *key, *[""] * (1 + bool(decoy))] for day in sorted(between - set(ends))
            ]
    if pick.random() < 0.4:
        pick.shuffle(rows)
    title = [["Deaths, as reported"], []] * (pick.random() < 0.2)
    return [*title, [*headings, *["time"] * clock, *names, *[decoy] * bool(decoy), value], *rows]


def outcome(seed):
    content, truth, spans = made_up(seed)
    try:
        series = read_counts("deaths", Table(file="data.csv"), lambda _: content, by_age=False)
    except InputError:
        return "refused"
    reports = np.flatnonzero(series.spans)
    first = next((at for at in reports[:1] if series.values[at, 0] == 0 and len(reports) > len(spans)), None)
    reports = reports[first is not None :]  # A running total that opens at 0 has no backlog to leave out.
    dates = series.dates
    expected = [sum(truth.get(day, np.nan) for day in dates[at + 1 - series.spans[at] : at + 1]) for at in reports]
    is_right = series.spans[reports].tolist() == spans and series.values[reports, 0].tolist() == expected
    return "right" if is_right else f"wrong with seed {seed}"


def test_a_known_series_is_read_or_refused():
    found = Counter(map(outcome, range(FIRST_SEED, FIRST_SEED + TABLES)))
    assert set(found) <= {"right", "refused"}, found
    assert found["right"] > 0.6 * TABLES  # A quarter hold two versions, and must be refused.
