"""commutepool generate"""

from pathlib import Path
from typing import Annotated

from typer import Option


def generate(
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the two tables.")],
    commuters: Annotated[int, Option(metavar="N", help="How many commuters.")] = 100,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same tables.")] = 0,
) -> None:
    """Write a synthetic commuters.csv and sites.csv."""
    from commutepool.intake.generate import generate_community, write_community

    write_community(generate_community(commuters, seed), out)
    print(f"Wrote {commuters:,} synthetic commuters to commuters.csv and sites.csv in {out}.")
