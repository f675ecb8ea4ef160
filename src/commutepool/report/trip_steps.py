"""What a rider is told of a trip, on a slip and in a calendar. It names nobody else."""

import math
from typing import NamedTuple

from commutepool.model.community import Place
from commutepool.model.meeting_point import walking_s
from commutepool.model.plan import Plan
from commutepool.study.rider_trips import RiderTrip

WAYS = {"inbound": "to work", "outbound": "home"}
ESTIMATED = "Times are estimated, not measured on roads."
ASSUMED_TRAFFIC = "Rush-hour traffic is an assumption, not a measurement."


class Step(NamedTuple):
    """Something that happens at a time. `is_due` marks the one that the rider must not miss."""

    time_s: int
    words: str
    is_due: bool = False


def title(plan: Plan, trip: RiderTrip) -> str:
    """As in "Ride to work in V3 (van)"."""
    drives = plan.settings.shape == "carpool" and trip.vehicle.depot == trip.rider.id
    kind = f" ({trip.vehicle.type})" if trip.vehicle.type else ""
    return f"{'Drive' if drives else 'Ride'} {WAYS[trip.trip]} in {trip.vehicle.id}{kind}"


def steps(trip: RiderTrip) -> list[Step]:
    """From the door to work, or back."""
    stop, site = trip.meeting_point or "home", trip.rider.site
    if trip.meeting_point and (position := coordinates(trip.home_end)):
        stop += f" ({position})"
    walk = f"{trip.walk_m:,} m, {math.ceil(walking_s(trip.walk_m) / 60)} min"
    if trip.trip == "inbound":
        start = [Step(trip.at_door_s, f"Leave home and walk {walk}", True)] if trip.walk_m else []
        return [
            *start,
            Step(trip.pickup_s, f"Pickup at {stop}", not start),
            Step(trip.dropoff_s, f"Arrive at {site}"),
        ]
    end = [Step(trip.at_door_s, f"Home after a walk of {walk}")] if trip.walk_m else []
    return [Step(trip.pickup_s, f"Pickup at {site}", True), Step(trip.dropoff_s, f"Arrive at {stop}"), *end]


def coordinates(place: Place) -> str:
    """As a phone's map takes them, and empty if the place has none."""
    return "" if place.lat is None or place.lon is None else f"{place.lat:.5f}, {place.lon:.5f}"


def caveats(plan: Plan) -> list[str]:
    """Why the times may be off."""
    is_assumed = plan.rules.traffic and plan.rules.traffic.assumed
    return [*([ESTIMATED] if plan.travel.estimated else []), *([ASSUMED_TRAFFIC] if is_assumed else [])]
