"""The command line. A command imports what is heavy inside its function, so that `--help` answers at once."""

import logging
from collections.abc import Sequence
from typing import Annotated

import typer

from lockdownlab import __version__
from lockdownlab.cli import compare, fit, inspect, run, serve, shipped, track
from lockdownlab.cli.console import say
from lockdownlab.config import load_config
from lockdownlab.kernels import choose_kernel_folder, use_one_blas_thread
from lockdownlab.storage.types import StorageError
from model.core.errors import InputError, SolveError

COMMANDS = (
    serve.serve,
    serve.worker,
    serve.compile,
    run.run,
    compare.compare,
    inspect.inspect,
    track.track,
    track.forecast,
    fit.fit,
    fit.backtest,
    fit.example,
    shipped.precompute,
    shipped.reproduce,
)

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in COMMANDS:
    app.command()(command)
app.add_typer(fit.datasets, name="datasets")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"lockdownlab {__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Find the best lockdown policy for your priorities, with its cost and its uncertainty."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    use_one_blas_thread()
    choose_kernel_folder(load_config())


def main(args: Sequence[str] | None = None) -> None:
    """Exits with 2 for bad input, and with 1 if valid input could not be answered."""
    try:
        app(args, prog_name="lockdownlab")
    except InputError as error:
        say(f"Error: {error}")
        raise SystemExit(2) from None
    except SolveError as error:
        say(f"Error: {error}")
        raise SystemExit(1) from None
    except StorageError as error:
        cause = str(error.__cause__ or error).rstrip(".")
        say(f"Error: the storage cannot be used: {cause}. Check LOCKDOWNLAB_HOME, or LOCKDOWNLAB_BROKER_URL if set.")
        raise SystemExit(1) from None
