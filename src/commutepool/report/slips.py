"""slips.html: a slip for each rider, to print and cut out."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from commutepool.report import trip_steps
from commutepool.report.render import write_page
from commutepool.study.itinerary import Itinerary
from commutepool.study.replay import usual_replay
from commutepool.study.rider_trips import rider_trips
from commutepool.study.trip_odds import TripOdds
from commutepool.system.wording import clock, counted


class _Entry(NamedTuple):
    """A trip on a slip. One that is not served has no steps."""

    title: str
    steps: list[tuple[str, str, bool]]
    odds: str = ""


def write_slips(itineraries: Iterable[Itinerary], path: Path) -> None:
    """One slip holds a rider's trips on all of these days."""
    slips: dict[str, dict[str, list[_Entry]]] = {}
    footer = ["Be ready at the time in bold."]
    for itinerary in itineraries:
        plan = itinerary.plan
        day = plan.community.day or ""
        footer += trip_steps.caveats(plan)
        for rider in plan.community.home_index:
            slips.setdefault(rider, {})[day] = []
        for rider, _, entry in sorted(_entries(itinerary), key=lambda found: found[1]):
            slips.setdefault(rider, {}).setdefault(day, []).append(entry)
    write_page(
        path,
        "slips.html",
        title=f"Slips for {counted(len(slips), 'rider')}",
        slips=slips,
        footer=" ".join(dict.fromkeys(footer)),
    )


def _days(odds: TripOdds) -> int:
    """A simulation knows nothing of breakdowns, so no rider is told "always"."""
    return min(99, int(odds.on_time))


def _entries(itinerary: Itinerary) -> Iterator[tuple[str, tuple[int, str], _Entry]]:
    """Each trip's rider, its place in that rider's day, and its words."""
    plan = itinerary.plan
    for trip, odds in zip(rider_trips(itinerary), usual_replay(plan).trips, strict=True):
        steps = [(clock(time_s), words, is_due) for time_s, words, is_due in trip_steps.steps(trip)]
        entry = _Entry(trip_steps.title(plan, trip), steps, f"On time on about {_days(odds)} days in 100.")
        yield trip.rider.id, (trip.rider.shift, trip.trip), entry
    # The reason stays off the slip: it is for the planner, and may name others.
    for missed in plan.unserved:
        words = f"No ride {trip_steps.WAYS[missed.trip]} is planned"
        yield missed.commuter, (missed.shift, missed.trip), _Entry(words, [])
