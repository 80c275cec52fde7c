"""How often a total with an unfamiliar name is added to its parts, and how often an ordinary place is taken for one.

`python -m tests.model.data.trials FIRST_SEED TABLES` prints the outcomes for that many made-up tables of each kind.
"""

import sys
from collections import Counter

import numpy as np

from model.core.errors import InputError
from model.data import reader
from model.data.types import Selection
from tests.model.data.tables import long_table

# The range of the extra row's size, as a multiple of the other rows together, and whether it is their total.
KINDS = {
    "total, exact": (1, 1, True),
    "total, up to 10% in no part": (1.005, 1.11, True),
    "total, 10% to 33% in no part": (1.11, 1.5, True),
    "total, 33% to 80% in no part": (1.5, 5, True),
    "place, smaller than the rest": (0.1, 0.9, False),
    "place, as large as the rest": (0.97, 1.03, False),
    "place, up to 1.5 times the rest": (1.03, 1.5, False),
    "place, up to 5 times the rest": (1.5, 5, False),
}


def table(kind, seed):
    """The file, whether it is "daily", "sparse", "running" or "level", and its true sum by day."""
    low, high, is_total = KINDS[kind]
    rng = np.random.default_rng([seed, list(KINDS).index(kind)])
    parts, length = rng.choice([2, 3, 5, 9, 20]), rng.choice([14, 30, 90, 180])
    form, size = rng.choice(["daily", "sparse", "running", "level"]), rng.uniform(low, high)
    shares = np.r_[rng.dirichlet(np.full(parts, 3)), size - is_total]
    peaks = rng.uniform(0.3, 0.9) + rng.choice([0, 0.05]) * rng.normal(size=(parts + 1, 1))
    waves = np.exp(-(((np.linspace(0, 1, length) - peaks) / rng.uniform(0.2, 0.6)) ** 2))
    means = 10 ** rng.uniform(1, 3.3) * shares[:, None] * waves
    noise = rng.choice(["chance", "reporting", "rounding"], p=[0.4, 0.4, 0.2])
    if noise == "reporting":  # Weekdays that all places share, and lumps of each place's own.
        means = means * np.resize([1, 1.3, 1.2, 1.1, 1.1, 0.7, 0.5], length) * rng.gamma(10, 0.1, means.shape)
    rows = np.rint(means).astype(int) if noise == "rounding" else rng.poisson(means)
    if form == "level":
        rows = np.array([np.convolve(row, np.ones(10, int))[:length] for row in rows])
    rows = rows.cumsum(axis=1) if form == "running" else rows
    truth = rows.sum(axis=0)
    if is_total:
        rows[-1] = truth
    cells = np.where((rows == 0) & (form == "sparse"), None, rows)
    series = {f"Place {chr(65 + name)}": cells[row] for name, row in enumerate(rng.permutation(parts + 1))}
    return long_table("date,area,n", series), form, truth


def outcome(kind, seed):
    content, form, truth = table(kind, seed)
    selection = Selection(value="n", cumulative=form == "running")
    try:
        series = reader.read_as_published(content, "f", selection, kind="level" if form == "level" else "events")
    except InputError:
        return "refused"
    expected = truth[-1] if form == "running" else truth.sum()
    return "right" if np.nansum(series.values) == expected else "wrong"


if __name__ == "__main__":
    first, tables = map(int, sys.argv[1:])
    for kind in KINDS:
        found = Counter(outcome(kind, seed) for seed in range(first, first + tables))
        print(f"{kind:34}", *(f"{name} {found[name]:<5}" for name in ("right", "refused", "wrong")))
