"""The regions model beside plain vectorised NumPy: `python -m benchmarks.regions`.

The baseline for the frontier and for 500 paths is scaled up from its 50 paths.
"""

import subprocess
import sys
from functools import partial

from threadpoolctl import threadpool_limits

from benchmarks.timing import Row, median_seconds, on_one_and_two_threads, print_rows
from model.core.context import STANDALONE
from model.regions import reference as plain
from model.regions.analyses import frontier
from model.regions.definition import MODEL
from model.regions.paths import Setup, outcomes
from model.regions.run import run
from model.regions.scenario import RegionsScenario

# Linux gives kilobytes and macOS bytes.
PEAK_MEGABYTES = """
import resource, sys
from model.regions.definition import MODEL
from model.core.context import STANDALONE
scenario = MODEL.scenario(paths=int(sys.argv[1]))
MODEL.run(scenario, STANDALONE)
MODEL.analyses["map"].compute(scenario, None, STANDALONE)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""


def measure() -> list[Row]:
    MODEL.warm_up()
    with threadpool_limits(1):
        return _rows(RegionsScenario())


def _rows(scenario: RegionsScenario) -> list[Row]:
    setup, rough = Setup.of(scenario), MODEL.preview(scenario)
    assert isinstance(rough, RegionsScenario)

    def numpy_seconds(paths: int) -> float:
        return median_seconds(lambda: plain.simulate(setup.country, setup.policy, paths), 1, warm=False)

    numpy_50, policies = numpy_seconds(scenario.paths), list(frontier.default_policies())
    paths_alone = partial(outcomes, [scenario])
    one_thread, two_threads = on_one_and_two_threads(paths_alone)
    whole = median_seconds(lambda: run(scenario))
    small, large = (_peak_megabytes(paths) for paths in (scenario.paths, 10 * scenario.paths))
    return [
        Row(
            what="Regions: one path, on one core",
            ours=one_thread / scenario.paths,
            baseline=numpy_50 / scenario.paths,
            baseline_name="NumPy, in a batch of 50",
        ),
        Row(
            what=f"Regions: the preview's {rough.paths} paths, with its two comparisons",
            ours=median_seconds(lambda: run(rough)),
            baseline=numpy_seconds(rough.paths),
            baseline_name="NumPy, without the comparisons",
        ),
        Row(
            what="Regions: 50 paths, with bands and the two comparisons",
            ours=whole,
            baseline=numpy_50,
            baseline_name="NumPy, the 50 paths alone",
        ),
        Row(
            what=f"Regions: the frontier, {len(policies)} policies of {frontier.PATHS} paths",
            ours=median_seconds(lambda: frontier.score(scenario, policies, STANDALONE), 1, warm=False),
            baseline=numpy_50 * len(policies) * frontier.PATHS / scenario.paths,
            baseline_name="NumPy, extrapolated",
        ),
        Row(
            what="Regions: 50 paths on two threads",
            ours=two_threads,
            baseline=one_thread,
            baseline_name="one thread",
        ),
        Row(
            what=f"Regions: 500 paths (the process peaks at {large:.0f} MB with the map, against {small:.0f} MB at 50)",
            ours=median_seconds(lambda: run(scenario.replace(paths=10 * scenario.paths)), 1, warm=False),
            baseline=whole,
            baseline_name="50 paths",
        ),
    ]


def _peak_megabytes(paths: int) -> float:
    return float(subprocess.check_output([sys.executable, "-c", PEAK_MEGABYTES, str(paths)]))


if __name__ == "__main__":
    print_rows(measure())
