"""`run`."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lockdownlab.cli.console import print_json_line, show_progress
from model.errors import InputError, SolveError

if TYPE_CHECKING:
    from model.settings import Scenario

UseCache = Annotated[bool, typer.Option(help="Take results from the cache, and add new ones to it.")]


def run(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Scenario files, or - for standard input.")],
    cache: UseCache = True,
) -> None:
    """Run scenarios, and print one line of result JSON for each."""
    for result in run_all(read_all(files), cache=cache):
        print_json_line(result)


def read_all(files: Sequence[str]) -> list["Scenario"]:
    from lockdownlab.scenario_files import parse_scenarios, read_scenarios

    scenarios = []
    for file in files:
        is_input = file == "-"
        scenarios += (
            parse_scenarios(sys.stdin.buffer.read(), "standard input") if is_input else read_scenarios(Path(file))
        )
    return scenarios


def run_all(scenarios: Sequence["Scenario"], *, cache: bool) -> Iterator[bytes]:
    """Each result's JSON in turn. All the scenarios are checked before the first one runs."""
    from lockdownlab.jobs.types import Task
    from lockdownlab.runs import local_jobs

    jobs = local_jobs()
    tasks = [jobs.prepare(Task.run(scenario)) for scenario in scenarios]
    for number, (scenario, task) in enumerate(zip(scenarios, tasks, strict=True), start=1):
        title = scenario.name or f"Scenario {number} of {len(tasks)}"
        try:
            with show_progress(title) as report:
                result = (jobs.answer if cache else jobs.compute)(task, report)
        except (InputError, SolveError) as error:
            raise type(error)(f"{title}: {error}") from None
        yield result
