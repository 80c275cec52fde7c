"""An agency's download, the one of a week later, and their dataset file. None of it is real.

The counts are noisy draws from a renewal equation, not from our model: a winter wave, a small summer one, and an autumn
wave that is still rising. Cases are by the day of the test, so their last days are incomplete until the next download.
"""

from pathlib import Path

DATASET_FILE = "tracking.toml"
DOWNLOAD, NEXT_DOWNLOAD = "synthetic-download-2025-10-26.csv", "synthetic-download-2025-11-02.csv"


def files() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in sorted(Path(__file__).with_name("example_files").iterdir())}
