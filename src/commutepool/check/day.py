"""One vehicle's day, with the facts that several families of rules read."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from commutepool.check.clock import Clock, clock_of
from commutepool.check.violation import Cause, Violation, trip_of
from commutepool.model.community import Commuter
from commutepool.model.plan import Charge, Plan, Stop, Vehicle
from commutepool.model.vehicle_type import VehicleType

DirectLegs = dict[tuple[str, int, str], tuple[int, int]]
"""The seconds and meters between door and site, by commuter, shift and trip."""


@dataclass(frozen=True)
class Day:
    """`path` has the depot, the place of each of `stops`, and the depot. The legs are those between them."""

    plan: Plan
    clock: Clock
    direct: DirectLegs
    vehicle: Vehicle
    kind: VehicleType
    stops: tuple[Stop | Charge, ...]
    path: list[int]
    legs_s: list[int]
    legs_m: list[int]

    def row(self, stop: Stop) -> Commuter:
        """The row of the commuter table that a stop serves."""
        return self.plan.rows[stop.commuter, stop.shift]

    def arrival_s(self, at: int) -> float:
        """The soonest that it can begin `stops[at]`, or be back at its depot, given the stop before."""
        before, drive_s = self.stops[at - 1], self.legs_s[at]
        if isinstance(before, Charge):
            return self.clock.later(before.until_s, drive_s)
        stand_s = self.plan.rules.boarding_time
        stays = (
            at < len(self.stops) and isinstance(self.stops[at], Stop) and self.path[at] == self.path[at + 1]
        )
        if stand_s is None or not stays:
            stand_s = self.plan.stop_time_s(before)
        return self.clock.later(before.time_s, stand_s + drive_s)

    def fault(
        self,
        cause: Cause,
        stop: Stop | Charge | None = None,
        found: float | None = None,
        limit: float | None = None,
        name: str | None = None,
    ) -> Violation:
        """A violation by this vehicle, at one of its stops if given."""
        if isinstance(stop, Stop):
            return Violation(cause, self.vehicle.id, trip_of(stop), stop.action, name, found, limit)
        return Violation(
            cause,
            self.vehicle.id,
            None,
            "charge" if stop else None,
            stop.site if stop else name,
            found,
            limit,
        )


def days_of(plan: Plan) -> Iterator[Day]:
    """The day of each vehicle of a plan whose names are all known."""
    clock, direct = clock_of(plan.rules), _direct_legs(plan)
    paths = [plan.path(vehicle) for vehicle in plan.vehicles]
    driven = plan.legs.between(
        [place for path in paths for place in path[:-1]], [place for path in paths for place in path[1:]]
    )
    times_s, distances_m = (iter(values.tolist()) for values in driven)
    for vehicle, path in zip(plan.vehicles, paths, strict=True):
        legs_s, legs_m = (list(islice(values, len(path) - 1)) for values in (times_s, distances_m))
        yield Day(plan, clock, direct, vehicle, plan.types[vehicle.type], vehicle.day, path, legs_s, legs_m)


def _direct_legs(plan: Plan) -> DirectLegs:
    community = plan.community
    keys: list[tuple[str, int, str]] = []
    sources, targets = [], []
    for row in community.commuters:
        home, site = community.home_index[row.id], community.site_index[row.site]
        for trip in row.trips:
            keys.append((row.id, row.shift, trip))
            sources.append(home if trip == "inbound" else site)
            targets.append(site if trip == "inbound" else home)
    times_s, distances_m = plan.legs.between(sources, targets)
    return dict(zip(keys, zip(times_s.tolist(), distances_m.tolist(), strict=True), strict=True))
