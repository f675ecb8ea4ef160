"""The flags for the fields of TableOptions."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from commutepool.cli.flags.flag import Flag
from commutepool.system.errors import InputError

Commuters = Annotated[Path, Argument(metavar="COMMUTERS", help="The table of commuters.")]


def _chosen_columns(choices: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for choice in choices:
        field, equals, name = choice.partition("=")
        if not equals:
            raise InputError(f'--column is {choice!r}. Give FIELD=NAME, as in --column "arrive=Badge In".')
        if columns.setdefault(field.strip(), name) != name:
            raise InputError(f"--column names two columns for {field}. Keep one of them.")
    return columns


GEOCODER_FLAGS = (
    Flag("--geocoder", str, "NAME", "Send addresses to census, geocodio or nominatim."),
    Flag("--geocoder-url", str, "URL", "The geocoder, in place of the public one."),
)
TABLE_FLAGS = (
    Flag("--sites", Path, "FILE", "A table with the columns site, lat and lon."),
    Flag("--shifts", Path, "FILE", "The times of shift codes: the columns shift, start and end."),
    Flag("--sheet", str, "NAME", "The commuters' sheet, by name or number."),
    Flag(
        "--column", list[str], "FIELD=NAME", "A field's column. May be repeated.", "columns", _chosen_columns
    ),
    Flag("--skip-bad-rows", bool, None, "List bad rows, and plan the rest."),
    *GEOCODER_FLAGS,
)
