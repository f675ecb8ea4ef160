"""A plan's trips as each rider sees them."""

from collections.abc import Iterator
from typing import NamedTuple

from commutepool.model.community import Commuter, Direction, Place
from commutepool.model.meeting_point import walking_s
from commutepool.model.plan import Vehicle
from commutepool.study.itinerary import Itinerary


class RiderTrip(NamedTuple):
    """One trip that is served. `home_end` is the rider's home, or a meeting point `walk_m` from it."""

    rider: Commuter
    trip: Direction
    vehicle: Vehicle
    pickup_s: int
    dropoff_s: int
    wish_s: int
    ride_s: int
    direct_s: int
    home_end: Place
    walk_m: int

    @property
    def meeting_point(self) -> str | None:
        """Its name, or None at the door."""
        return self.home_end.name if self.home_end.kind == "stop" else None

    @property
    def at_door_s(self) -> int:
        """When to leave home for work, or when the way back ends there."""
        walk_s = walking_s(self.walk_m)
        return self.pickup_s - walk_s if self.trip == "inbound" else self.dropoff_s + walk_s


def rider_trips(itinerary: Itinerary) -> Iterator[RiderTrip]:
    """In the order of the commuter table."""
    plan, visits, rides = itinerary.plan, itinerary.visits, itinerary.rides
    rows, places = plan.community.commuters, plan.community.places
    columns = (
        *(column[rides.pickup] for column in (visits.row, visits.outbound, visits.vehicle, visits.time_s)),
        *(visits.time_s[rides.dropoff], rides.wish_s, rides.ride_s, rides.direct_s),
        *(visits.place[rides.home_end], visits.walk_m[rides.home_end]),
    )
    for row, outbound, vehicle, pickup_s, dropoff_s, wish_s, ride_s, direct_s, place, walk_m in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        yield RiderTrip(
            *(rows[row], "outbound" if outbound else "inbound", plan.vehicles[vehicle]),
            *(pickup_s, dropoff_s, wish_s, ride_s, direct_s, places[place], walk_m),
        )
