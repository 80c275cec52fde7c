"""Every benchmark beside its baseline, as Markdown tables: `python -m benchmarks [--write] [NAME...]`.

With `--write`, what each prints also goes into docs/performance.md, after `<!-- measured: NAME -->`.
"""

import os
import subprocess
import sys

from docs.tools.markdown import DOCS, as_blocks, filled

PAGE = DOCS / "performance.md"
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
    "crowd",
)


def write(name: str, printed: str) -> None:
    text = PAGE.read_text(encoding="utf-8")
    PAGE.write_text(filled(text, "measured", {name: as_blocks(printed)}.get), encoding="utf-8")


def main(arguments: list[str]) -> int:
    names = [it for it in arguments if it != "--write"]
    if unknown := sorted(set(names) - set(NAMES)):
        print(f"There is no benchmark called {unknown[0]}. Choose from {', '.join(NAMES)}.", file=sys.stderr)
        return 2
    # A process for each keeps one's memory and caches out of the next. BLAS gets one thread, as in the server.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    failures = 0
    for name in names or NAMES:
        print(f"\n### {name}\n", flush=True)
        command = [sys.executable, "-m", f"benchmarks.{name}"]
        done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True)
        print(done.stdout, end="", flush=True)
        failures += done.returncode != 0
        if done.returncode == 0 and "--write" in arguments:
            write(name, done.stdout)
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
