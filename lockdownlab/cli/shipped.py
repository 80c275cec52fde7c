"""`precompute` and `reproduce`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lockdownlab.cli.console import print_json_line, say, show_progress

if TYPE_CHECKING:
    from model.core.definition import PaperRow

DATA_HELP = "The folder of raw data."
Only = Annotated[list[str] | None, typer.Option(metavar="MODEL", help="Only this model. Can be given more than once.")]


def precompute(
    data: Annotated[Path, typer.Option(metavar="DIR", help=DATA_HELP)],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write.  [default: precomputed/]")] = None,
    only: Only = None,
    hindsight: Annotated[bool, typer.Option("--hindsight", help="Only what followed the fits: seconds.")] = False,
) -> None:
    """Rebuild the shipped posteriors and model inputs."""
    from lockdownlab import papers
    from model.core import shipped
    from model.core.context import Context

    folder = out or shipped.FOLDER
    models = papers.choose_models(only)
    papers.check_folders(data, folder)
    for name, model in models.items():
        with show_progress(name) as report, papers.naming_missing_data(data):
            if hindsight:
                model.hindsight(data, folder)
            else:
                papers.rebuild(name, model, data, folder, Context(report=report))
    say(f"Wrote {folder}.")


def reproduce(
    data: Annotated[Path | None, typer.Option(metavar="DIR", help=DATA_HELP)] = None,
    only: Only = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not tables.")] = False,
) -> None:
    """Show the papers' figures beside ours, misses included."""
    import orjson

    from lockdownlab import papers
    from model.catalogue import PUBLISHED
    from model.core.context import Context

    models = papers.choose_models(only or PUBLISHED)
    papers.check_folders(data)
    tables = {}
    for name, model in models.items():
        with show_progress(name) as report, papers.naming_missing_data(data):
            tables[name] = papers.compare(name, model, data, Context(report=report))
        if not as_json:
            _print_table(name, tables[name])
    if as_json:
        print_json_line(orjson.dumps(tables))


def _print_table(name: str, rows: list["PaperRow"]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    headings = ("Quantity", "Paper", "Ours", "Reproduced", "Note")
    table = Table(*(Column(text, overflow="fold") for text in headings), title=name, box=box.SIMPLE_HEAD)
    table.title_justify = "left"
    for row in rows:
        ours = f"{row.ours} (precomputed)" if row.precomputed else row.ours
        table.add_row(row.quantity, row.paper, ours, "yes" if row.reproduced else "no", row.note)
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:  # One line for each row, for grep.
        console.width = 2000
    with console.capture() as drawn:
        console.print(table)
    print("\n".join(line.rstrip() for line in drawn.get().splitlines()), flush=True)
