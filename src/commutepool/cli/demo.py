"""commutepool demo"""

from pathlib import Path
from typing import Annotated

from typer import Option

from commutepool.cli.plan import plan_and_save

COMMUTERS = 100
SECONDS = 5


def demo(
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the results.")] = Path(
        "commutepool-demo"
    ),
) -> None:
    """Plan a generated community, with no input and no network."""
    from commutepool.intake.generate import generate_neighborhood

    print(f"Planning for {COMMUTERS} synthetic commuters: one neighborhood outside a made-up city.")
    plan_and_save({"time_limit": SECONDS}, generate_neighborhood(COMMUTERS, 0), out)
