"""`run`."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lockdownlab.cli.console import print_json_line, say, show_progress
from model.core.errors import InputError, SolveError

if TYPE_CHECKING:
    from model.core.settings import Scenario

UseCache = Annotated[bool, typer.Option(help="Take results from the cache, and add new ones to it.")]
CsvPath = Annotated[Path | None, typer.Option(metavar="OUT", help="Also write every number to a CSV file.")]
XlsxPath = Annotated[Path | None, typer.Option(metavar="OUT", help="Also write an Excel workbook.")]
ReportPath = Annotated[Path | None, typer.Option(metavar="OUT.html", help="Also write a briefing to print.")]


def run(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Scenario files, or - for standard input.")],
    csv: CsvPath = None,
    xlsx: XlsxPath = None,
    report: ReportPath = None,
    cache: UseCache = True,
) -> None:
    """Run scenarios, and print one line of result JSON for each."""
    outputs = chosen_outputs(files, csv=csv, xlsx=xlsx, html=report)
    kept = []
    for result in run_all(read_all(files), cache=cache):
        print_json_line(result)
        if outputs:
            kept.append(result)
    if outputs:
        import orjson

        from components.report import of_result
        from lockdownlab.exports import save
        from model.core.result import Result

        save([of_result(Result.from_dict(orjson.loads(result))) for result in kept], outputs)


def chosen_outputs(files: Sequence[str], **paths: Path | None) -> dict[str, Path]:
    """The files to write, by kind, checked before anything runs."""
    outputs = {kind: path for kind, path in paths.items() if path is not None}
    taken = {Path(file).resolve() for file in files}
    for path in outputs.values():
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path}: this cannot be written. Name a file in a folder that exists.")
        if path.resolve() in taken:
            raise InputError(f"{path}: this is also an input or another output. Give it a name of its own.")
        taken.add(path.resolve())
    return outputs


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
    import orjson

    from lockdownlab.jobs.types import Task
    from lockdownlab.services import local_jobs
    from model.catalogue import fitted_datasets
    from model.core.notes import texts

    jobs = local_jobs()
    tasks = [jobs.prepare(Task.run(scenario)) for scenario in scenarios]
    for number, (scenario, task) in enumerate(zip(scenarios, tasks, strict=True), start=1):
        title = scenario.name or f"Scenario {number} of {len(tasks)}"
        try:
            with show_progress(title) as report:
                result = (jobs.answer if cache else jobs.compute)(task, report)
        except (InputError, SolveError) as error:
            raise type(error)(f"{title}: {error}") from None
        if fitted_datasets(scenario):  # Nobody has vetted these, and a warning is easy to miss in a line of JSON.
            for warning in texts(orjson.loads(result)["coded_notes"], "warning"):
                say(f"Warning: {title}: {warning}")
        yield result
