"""A slider beside one visitor's heavy uploads, and how soon a file past a limit is refused."""

import itertools
import random
import statistics
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.reader import LARGE, long_table
from benchmarks.timing import Row, print_rows
from tests.model.data import heavy_files as files
from tests.model.data.packed_files import BOMBS
from tests.servers import running_server
from tests.stress.crowd import Crowd

AT_ONCE, MOVES = 4, 30
HEAVY: dict[str, Callable[[], bytes]] = {
    "a stray cell in an .xlsx": files.STRAY["I1048576, .xlsx"],
    "a stray cell in an .xls": files.STRAY["IV65536, .xls"],
    "the most labels that a web worker reads": lambda: files.labelled_csv(4000),
    "9,000 columns": lambda: files.wide_csv(9000),
    "2 million labels": files.PAST_A_LIMIT["2 million labels"][0],
    "41 MB of CSV": lambda: long_table(LARGE),
}
_seeds = itertools.count()


def _slider_seconds(crowd: Crowd) -> float:
    """The median wait for a plan that is not in the cache."""
    chance, crowd.waits = random.Random(next(_seeds)), []
    for serial in range(MOVES):
        crowd.ask({"model": "mobility", "weights": {"school": chance.uniform(20, 900)}}, serial)
    return statistics.median(crowd.waits)


def _beside_uploads(crowd: Crowd, content: bytes) -> float:
    """One visitor sends the file again and again, several at once, with no rate limit to hold them back."""
    done = threading.Event()

    def keep_uploading(window: int) -> None:
        for _ in range(10_000):
            if done.is_set():
                return
            crowd.preview(content, str(window), done)

    with ThreadPoolExecutor(AT_ONCE) as pool:
        uploading = [pool.submit(keep_uploading, window) for window in range(AT_ONCE)]
        try:
            seconds = _slider_seconds(crowd)
        finally:
            done.set()
        for one in uploading:
            one.result()
    return seconds


def measure() -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        with running_server(folder / "home") as server:
            crowd = Crowd(server)
            _slider_seconds(crowd)
            for name, make in HEAVY.items():
                content = make()
                alone, beside = _slider_seconds(crowd), _beside_uploads(crowd, content)
                what = f"A slider, beside {AT_ONCE} endless uploads of {name}"
                rows.append(Row(what=what, ours=beside, baseline=alone, baseline_name="Idle"))
            if crowd.wrong or crowd.dropped:
                raise RuntimeError(f"The server failed: {[*crowd.wrong, *crowd.dropped][:3]}")
        makers = {name: make for name, (make, _) in (files.PAST_A_LIMIT | BOMBS).items()}
        found = files.read_capped(makers | {"sound": lambda: long_table(LARGE // 4)}, folder)
    sound = found.pop("sound")["seconds"]
    return rows + [
        Row(
            what=f"CPU time to refuse {name}, in {it['megabytes']:.0f} MB",
            ours=it["seconds"],
            baseline=sound,
            baseline_name="Describing and reading 10 MB of CSV",
        )
        for name, it in found.items()
    ]


if __name__ == "__main__":
    print_rows(measure())
