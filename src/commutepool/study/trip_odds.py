"""Each trip's odds on an ordinary day, and the chains of mini routes in which delay builds up."""

from dataclasses import dataclass

import numpy as np

from commutepool.model.community import Direction
from commutepool.model.promise import GRACE_S
from commutepool.study.itinerary import Itinerary

RECOVERED_MIN = 1
"""A vehicle that begins a mini route with no more delay than this, even on a bad day, has caught up."""


@dataclass(frozen=True, slots=True)
class TripOdds:
    """Delays are in minutes on a bad day: the 95th percentile, which one day in twenty exceeds.

    Attributes:
        pickup_delay, dropoff_delay: After the planned time.
        late: After the deadline. A trip home has none.
        on_time: In percent of days.
    """

    commuter: str
    trip: Direction
    shift: int
    vehicle: str
    pickup_s: int
    dropoff_s: int
    pickup_delay: float
    dropoff_delay: float
    late: float | None
    on_time: float


@dataclass(frozen=True, slots=True)
class Chain:
    """Mini routes of one vehicle, each of which hands its delay on to the next.

    Attributes:
        late_trips: How many of its trips are late on an average day.
        worst_trip: The least odds among them, in percent.
        pickup_delay: The most among them, in minutes on a bad day.
    """

    vehicle: str
    from_s: int
    to_s: int
    mini_routes: int
    trips: int
    late_trips: float
    worst_trip: float
    pickup_delay: float


def chains_of(itinerary: Itinerary, trips: tuple[TripOdds, ...]) -> tuple[Chain, ...]:
    """Those of several mini routes in which a pickup is late on a bad day, the most late trips first."""
    order = np.argsort(itinerary.rides.pickup)
    opens = (itinerary.visits.aboard_before[itinerary.rides.pickup] == 0).tolist()
    groups: list[list[int]] = []
    for at in order.tolist():
        trip = trips[at]
        is_first = not groups or trips[groups[-1][0]].vehicle != trip.vehicle
        if is_first or (opens[at] and trip.pickup_delay <= RECOVERED_MIN):
            groups.append([])
        groups[-1].append(at)
    chains = [
        Chain(
            own[0].vehicle,
            own[0].pickup_s,
            max(trip.dropoff_s for trip in own),
            mini_routes=sum(opens[at] for at in group),
            trips=len(own),
            late_trips=round(sum(1 - trip.on_time / 100 for trip in own), 2),
            worst_trip=min(trip.on_time for trip in own),
            pickup_delay=max(trip.pickup_delay for trip in own),
        )
        for group in groups
        for own in [[trips[at] for at in group]]
    ]
    building = (chain for chain in chains if chain.mini_routes > 1 and 60 * chain.pickup_delay > GRACE_S)
    return tuple(sorted(building, key=lambda chain: -chain.late_trips))
