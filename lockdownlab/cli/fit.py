"""`fit`, `backtest`, `example` and `datasets`."""

from pathlib import Path
from typing import Annotated

import orjson
import typer

from lockdownlab.cli.console import print_json_line, say, show_progress
from model.core.errors import InputError

DatasetId = Annotated[str, typer.Argument(metavar="DATASET_ID", help="A built-in dataset, or an id from `fit`.")]
StoredId = Annotated[str, typer.Argument(metavar="DATASET_ID", help="An id from `track`, `fit` or `datasets list`.")]

datasets = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="List, move and delete your datasets.")


def fit(file: Annotated[Path, typer.Argument(metavar="DATASET.toml", help="The dataset file.")]) -> None:
    """Fit the mobility model to your own data, and print the new dataset's id and how well it fits."""
    from lockdownlab import fits

    dataset, seed = fits.read_inputs(file)
    for note in dataset.reading:
        say(note)
    for warning in dataset.notes:
        say(f"Warning: {warning}")
    with show_progress(dataset.place) as report:
        fitted = fits.fit_inputs(dataset, seed, report)
    for warning in filter(None, [fitted["poor_fit"], fitted["poor_backtest"]]):
        say(f"Warning: {warning}")
    print_json_line(orjson.dumps(fitted))


def backtest(
    dataset: DatasetId,
    until: Annotated[str, typer.Option(metavar="DATE", help="The last day to fit, such as 2020-05-11.")],
    calibration: Annotated[str, typer.Option(metavar="NAME", help="balanced, paper or drift.")] = "balanced",
    data: Annotated[Path | None, typer.Option(metavar="DIR", help="Raw data, for a built-in dataset.")] = None,
) -> None:
    """Refit to an earlier date, and score the forecast of the next 28 days."""
    from lockdownlab import fits

    with show_progress("Backtest") as report:
        found = fits.backtest(dataset, until, calibration=calibration, data=data, progress=report)
    print_json_line(orjson.dumps(found))


def example(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write.")]) -> None:
    """Write dataset files and synthetic data, to try `track`, `forecast` and `fit`, or to use as templates."""
    from lockdownlab.datasets.exchange import example_files

    _write_new({folder / name: content for name, content in example_files().items()})
    say(f"Wrote synthetic data. Track it with: lockdownlab track {folder / 'tracking.toml'}")
    say(f"Or fit the mobility model with: lockdownlab fit {folder / 'dataset.toml'}")


@datasets.command("list")
def list_datasets() -> None:
    """Print a line of JSON for every tracked or fitted dataset in this installation, visitors' too."""
    from lockdownlab.datasets.exchange import describe
    from lockdownlab.datasets.library import DATASET_ID
    from lockdownlab.services import local_jobs

    store = local_jobs().datasets
    for dataset_id in filter(DATASET_ID.fullmatch, store.keys()):
        try:
            entry = describe(dataset_id, store.fetch(dataset_id))
        except InputError as error:
            entry = {"dataset": dataset_id, "error": str(error)}
        print_json_line(orjson.dumps(entry))


@datasets.command("export")
def export_dataset(dataset: StoredId, file: Annotated[Path, typer.Argument(metavar="OUT.npz")]) -> None:
    """Write a dataset to a file."""
    from lockdownlab.services import local_jobs

    _write_new({file: local_jobs().datasets.fetch(dataset)})


@datasets.command("import")
def import_dataset(
    file: Annotated[Path, typer.Argument(metavar="FILE.npz")],
    same_id: Annotated[str | None, typer.Option("--id", help="Its old id, so that old links work.")] = None,
) -> None:
    """Add an exported dataset, and print its id."""
    from lockdownlab.datasets import exchange, library
    from lockdownlab.datasets.files import read_file
    from lockdownlab.services import local_jobs

    store, (content, prefix) = local_jobs().datasets, exchange.checked(read_file(file))
    dataset_id = same_id or library.id_of(library.new_secret(), prefix)
    if not (library.DATASET_ID.fullmatch(dataset_id) and dataset_id.startswith(prefix)) or store.is_sound(dataset_id):
        raise InputError("--id: this is no id for this kind of dataset, or is in use. Leave it out to get a new one.")
    store.put(dataset_id, content)
    print_json_line(orjson.dumps(exchange.describe(dataset_id, content)))


@datasets.command("delete")
def delete_dataset(dataset: StoredId) -> None:
    """Delete a dataset for good. Links to it stop working."""
    from lockdownlab.services import local_jobs

    store = local_jobs().datasets
    if dataset not in set(store.keys()):
        raise InputError("dataset: there is no such dataset here. `lockdownlab datasets list` shows them.")
    store.delete(dataset)


def _write_new(files: dict[Path, bytes]) -> None:
    for path in filter(Path.exists, files):
        raise InputError(f"{path}: this exists already. Remove it, or choose another place.")
    for path, content in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        except OSError as error:
            raise InputError(f"{path}: this cannot be written ({error.strerror}). Choose another place.") from None
