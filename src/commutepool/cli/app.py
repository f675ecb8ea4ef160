"""The list of commands, and how errors become exit statuses."""

import importlib
import sys
from typing import Annotated

import typer

from commutepool import __version__
from commutepool.errors import CommutepoolError, InputError

COMMANDS = (
    "demo",
    "generate",
    "plan",
    "check",
    "report",
    "study",
    "darp",
)
"""Each is a function in the module of the same name."""

INTERRUPTED = 130


def _show_version(asked: bool) -> None:
    if asked:
        print(f"commutepool {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan the smallest fleet of shared autonomous vehicles that takes everyone to work and home on time."""


def main(arguments: list[str] | None = None) -> None:
    """Run the command line, and exit with the contract's status."""
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
    )
    app.callback()(_root)
    for name in COMMANDS:
        app.command(name)(getattr(importlib.import_module(f"commutepool.cli.{name}"), name))
    try:
        app(arguments, prog_name="commutepool")
    except CommutepoolError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(
            f"Error: {place}{error.strerror or error}. Check the path, its rights and the disk.",
            file=sys.stderr,
        )
        sys.exit(InputError.exit_status)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
