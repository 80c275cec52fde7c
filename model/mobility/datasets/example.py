"""A worked example, and a template for users' own files. None of it is real.

Its counts are Poisson draws around the model's course under `TRUTH`, with Portugal's people and the example's mobility.
"""

import datetime
from pathlib import Path

START = datetime.date(2020, 3, 1)
# In the order of `parameters.NAMES`.
TRUTH = (0.072, 2.2, 3, 2.5, 13, 7, 0.02, 0.04, 0.1, 0.45, 0.8, 0.02, 0.05, 0.15, 0.3, 0.65, 90, 0.42, 0.5, 0.6)


def files() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in sorted(Path(__file__).with_name("example_files").iterdir())}
