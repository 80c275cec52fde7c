"""`compare`."""

from typing import Annotated

import typer

from lockdownlab.cli.console import print_json_line, say
from lockdownlab.cli.run import CsvPath, ReportPath, UseCache, XlsxPath, chosen_outputs, read_all, run_all


def compare(
    files: Annotated[
        list[str],
        typer.Argument(metavar="BASE OTHER...", help="Scenario or comparison files, or - for standard input."),
    ],
    csv: CsvPath = None,
    xlsx: XlsxPath = None,
    report: ReportPath = None,
    cache: UseCache = True,
) -> None:
    """Compare scenarios with the first, and print the differences as JSON."""
    import orjson

    from model.comparison import Comparison, check_count
    from model.core.result import Result

    outputs = chosen_outputs(files, csv=csv, xlsx=xlsx, html=report)
    scenarios = read_all(files)
    check_count(scenarios)
    comparison = Comparison([Result.from_dict(orjson.loads(result)) for result in run_all(scenarios, cache=cache)])
    for name, contrast in zip(comparison.names[1:], comparison.contrasts, strict=True):
        for note in contrast.notes:
            say(f"{name}: {note}")
    print_json_line(orjson.dumps(comparison.to_dict()))
    if outputs:
        from components.report import of_comparison
        from lockdownlab.exports import save

        save([of_comparison(comparison)], outputs)
