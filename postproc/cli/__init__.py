"""The `postproc` command, with a module for each subcommand. Heavy imports wait until one runs."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from postproc.cli import check, compare, example, init, inspect, schema, view
from postproc.cli.memory import keep_freed_memory
from postproc.version import __version__

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
app.command()(example.example)
app.command()(inspect.inspect)
app.command()(init.init)
app.command()(check.check)
app.command()(compare.compare)
app.command()(view.view)
app.command()(schema.schema)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A name that the console's code page lacks must not end the run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Importing makes a million objects and no garbage, and the collector would keep visiting them.
    gc.set_threshold(500_000)
    keep_freed_memory()
    # Else numpy's idle threads keep a core busy for a tenth of a second at a time.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "16")
    app(prog_name="postproc")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"postproc {__version__}")
        raise typer.Exit


@app.callback(no_args_is_help=True)
def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Seismic verification of reinforced concrete from finite-element time histories."""
