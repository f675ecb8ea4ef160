"""commutepool replay"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

SHOWN = 3


def replay(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder of results.")],
    days: Annotated[int, Option(metavar="N", help="How many days to simulate.")] = 4000,
    day_spread: Annotated[
        float | None, Option(metavar="PERCENT", help="How much whole days vary. By default, as planned.")
    ] = None,
    leg_spread: Annotated[
        float | None, Option(metavar="PERCENT", help="How much each drive varies. By default, as planned.")
    ] = None,
    without_slowdown: Annotated[
        bool, Option("--without-slowdown", help="Take the plan's --slowdown as slack, not as traffic.")
    ] = False,
) -> None:
    """Run a saved plan on many ordinary days, and write each trip's odds of being on time."""
    from commutepool.api.replay import replay_folder
    from commutepool.report import punctuality, sentences

    folder = folder.parent if folder.name == "plan.json" and folder.is_file() else folder
    results = replay_folder(
        folder, days=days, day_spread=day_spread, leg_spread=leg_spread, without_slowdown=without_slowdown
    )
    assumptions = []
    for name, plan, found in results:
        lines = (f"{name}:" if name else None, sentences.answer(plan), punctuality.odds(plan, found))
        print(" ".join(filter(None, lines)))
        assumptions += [
            punctuality.ordinary_days(found),
            sentences.travel_times(plan.travel, plan.rules.traffic),
        ]
        if name:
            continue
        weakest = sorted((trip for trip in found.trips if trip.on_time < 100), key=lambda trip: trip.on_time)
        for heading, items in (
            ("The weakest trips:", [punctuality.weak_trip(trip) for trip in weakest[:SHOWN]]),
            ("Delay builds up in:", [punctuality.chain(chain) for chain in found.chains[:SHOWN]]),
        ):
            if items:
                print(heading, *items, sep="\n  ")
    print(*dict.fromkeys(assumptions), sep="\n")
    where = f"replay.csv in each plan's folder under {folder}" if results[0][0] else folder / "replay.csv"
    print(f"Each trip's odds are in {where}, and the figures in replay.json.")
