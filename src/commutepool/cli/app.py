"""The list of commands, and how errors become exit statuses."""

import importlib
import sys
from typing import Annotated

import typer

from commutepool import __version__
from commutepool.cli.repeated_flags import warn_of_repeats
from commutepool.system.errors import CommutepoolError, InputError

COMMANDS = (
    "demo",
    "generate",
    "inspect",
    "plan",
    "check",
    "replay",
    "report",
    "study",
    "darp",
    "serve",
)
"""Each is a function in the module of the same name."""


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


def run(words: list[str]) -> None:
    """Run the command that these words name, and exit."""
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
    )
    program = "commutepool"
    if words and words[0] in COMMANDS:
        # By itself, a command shows its help before Typer imports pydantic, which takes half of the time.
        names, program, words = words[:1], f"{program} {words[0]}", words[1:]
    else:
        names = list(COMMANDS)
        app.callback()(_root)
    for name in names:
        app.command(name)(getattr(importlib.import_module(f"commutepool.cli.{name}"), name))
    if len(names) == 1 and len(words) > 2:
        warn_of_repeats(typer.main.get_command(app).params, words)
    try:
        app(words, prog_name=program)
    except CommutepoolError as error:
        print(f"Error: {error.message}", file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(
            f"Error: {place}{error.strerror or error}. Check the path, its rights and the disk.",
            file=sys.stderr,
        )
        sys.exit(InputError.exit_status)
