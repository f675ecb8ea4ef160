"""Each vehicle's day in a few figures."""

from collections.abc import Iterator
from typing import NamedTuple

from commutepool.model.community import Place
from commutepool.model.plan import Vehicle
from commutepool.model.vehicle_type import VehicleType
from commutepool.study.itinerary import Itinerary


class VehicleDay(NamedTuple):
    """`visits` are its positions in the itinerary, from its depot and back."""

    vehicle: Vehicle
    kind: VehicleType
    depot: Place
    visits: range
    leave_s: int
    return_s: int
    trips: int
    most_aboard: int
    distance_m: int


def vehicle_days(itinerary: Itinerary) -> Iterator[VehicleDay]:
    """In the order of the plan."""
    plan, visits = itinerary.plan, itinerary.visits
    starts, distances_m = visits.starts.tolist(), visits.sum_by_vehicle(visits.leg_m).tolist()
    for vehicle, start, end, distance_m in zip(plan.vehicles, starts, starts[1:], distances_m, strict=False):
        yield VehicleDay(
            vehicle,
            plan.types[vehicle.type],
            plan.community.places[int(visits.place[start])],
            range(start, end),
            int(visits.time_s[start]),
            int(visits.time_s[end - 1]),
            len(vehicle.stops) // 2,
            int(visits.aboard[start:end].max()),
            distance_m,
        )
