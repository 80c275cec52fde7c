"""Every benchmark beside its baseline, as Markdown tables: `python -m benchmarks [NAME...]`."""

import os
import subprocess
import sys

NAMES = (
    "outbreak",
    "mobility",
    "fitting",
    "regions",
    "icu",
    "reopening",
    "reader",
    "tracking_service",
    "service",
    "cluster",
    "uploads",
    "browser",
    "load",
)


def main(names: list[str]) -> int:
    if unknown := sorted(set(names) - set(NAMES)):
        print(f"There is no benchmark called {unknown[0]}. Choose from {', '.join(NAMES)}.", file=sys.stderr)
        return 2
    # A process for each keeps one's memory and caches out of the next. BLAS gets one thread, as in the server.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    failures = 0
    for name in names or NAMES:
        print(f"\n### {name}\n", flush=True)
        failures += subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], env=environment).returncode != 0
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
