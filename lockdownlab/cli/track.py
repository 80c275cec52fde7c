"""`track` and `forecast`."""

import sys
from pathlib import Path
from typing import Annotated

import orjson
import typer

from lockdownlab.cli.console import print_json_line, say, show_progress

Source = Annotated[str, typer.Argument(metavar="DATASET.toml", help="The dataset file, or a tracked dataset's id.")]


def track(
    dataset: Source,
    add: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="With an id: a later download to add. Gives a new id.")
    ] = None,
) -> None:
    """Follow an outbreak week by week, and print the dataset's id, R today and how well past forecasts did."""
    from lockdownlab import outbreaks

    with show_progress("Outbreak") as report:
        found = outbreaks.track_quietly(dataset, add or [], report)
    _tell(found["notes"], found["warnings"])
    print_json_line(orjson.dumps(found))


def forecast(
    dataset: Source,
    as_of: Annotated[
        list[str] | None, typer.Option(metavar="DATE", help="Use only what was known on this day. May be repeated.")
    ] = None,
    weeks: Annotated[int, typer.Option(metavar="N", help="How many weeks to forecast.")] = 4,
    mobility: Annotated[
        str, typer.Option(metavar="held|recorded", help="Hold mobility as it last was, or use what followed.")
    ] = "held",
    by: Annotated[str | None, typer.Option(metavar="COLUMN", help="Forecast each place in this column.")] = None,
) -> None:
    """Print a forecast of every recorded series, as CSV in the forecast hubs' format."""
    from lockdownlab import outbreaks
    from lockdownlab.datasets.hub_file import to_hub_csv

    with show_progress("Outbreak") as report:
        made = outbreaks.make_forecasts(dataset, as_of or None, weeks, mobility, by, report)
    _tell(made.remarks("info"), [*made.remarks("warning"), *made.failures()])
    sys.stdout.buffer.write(to_hub_csv(made.rows()))
    sys.stdout.buffer.flush()


def _tell(notes: list[str], warnings: list[str]) -> None:
    for message in (*notes, *(f"Warning: {warning}" for warning in warnings)):
        say(message)
