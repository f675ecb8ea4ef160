"""commutepool demo"""

from pathlib import Path
from typing import Annotated

from typer import Option

from commutepool.cli.plan import plan_and_save

SECONDS = 10


def demo(
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the results.")] = Path(
        "commutepool-demo"
    ),
) -> None:
    """Plan the shifts of a made-up town, with no input and no network."""
    from commutepool.api import example
    from commutepool.travel.town.town import Town

    print(f"Planning for {example.COMMUTERS} synthetic shift workers in a made-up town.")
    tables = {"sites": example.sites(), "vehicles": example.VEHICLES}
    given = {**example.OPTIONS, **tables, "travel": Town(), "time_limit": SECONDS}
    plan_and_save(given, example.commuters(), out)
