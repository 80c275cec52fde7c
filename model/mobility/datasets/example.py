"""A worked example, and a template for users' own files. None of it is real.

Its counts are Poisson draws around the model's course under `TRUTH`, with Portugal's people and the example's mobility.
"""

import datetime
from pathlib import Path

START = datetime.date(2020, 3, 1)
TRUTH = {
    "beta": 0.072, "dL": 2.2, "dC": 3, "dR": 2.5, "dRC": 13, "dD": 7,
    "rho_1": 0.02, "rho_2": 0.04, "rho_3": 0.1, "rho_4": 0.45, "rho_5": 0.8,
    "q_1": 0.02, "q_2": 0.05, "q_3": 0.15, "q_4": 0.3, "q_5": 0.65,
    "Nin": 90, "a123": 0.42, "a4": 0.5, "a5": 0.6,
}  # fmt: skip


def files() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in sorted(Path(__file__).with_name("example_files").iterdir())}
