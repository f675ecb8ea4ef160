"""Checks a plan against the rules as they are written. It shares no code with the solvers."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice, pairwise

from commutepool.model.community import Commuter
from commutepool.model.legs import NO_LEG
from commutepool.model.plan import Plan, Stop, Vehicle
from commutepool.model.rules import Rules

_Key = tuple[str, int, str]  # commuter, shift and trip


def broken_rules(plan: Plan) -> list[str]:
    """A sentence for each rule that the plan breaks. It is valid when there are none."""
    unknown = list(_unknown_names(plan))
    if unknown:
        return unknown
    direct, paths = _direct_legs(plan), [plan.path(vehicle) for vehicle in plan.vehicles]
    driven_s, driven_m = plan.legs.between(
        [place for path in paths for place in path[:-1]], [place for path in paths for place in path[1:]]
    )
    faults, distance_m, drives_s = [], sum(driven_m.tolist()), iter(driven_s.tolist())
    for vehicle in plan.vehicles:
        times_s = list(islice(drives_s, len(vehicle.stops) + 1))
        found = [
            *_driving_faults(plan, vehicle, times_s),
            *_sharing_faults(plan, vehicle),
            *_ride_faults(plan, vehicle, direct),
            *_depot_faults(plan, vehicle),
        ]
        faults += [f"Vehicle {vehicle.id} {fault}." for fault in found]
    return [
        *faults,
        *_rider_faults(plan),
        *_neighborhood_faults(plan),
        *_summary_faults(plan, direct, distance_m),
    ]


def _key(stop: Stop) -> _Key:
    return stop.commuter, stop.shift, stop.trip


def _name(key: _Key) -> str:
    commuter, shift, trip = key
    return f"{commuter} ({trip})" if shift == 1 else f"{commuter} ({trip}, shift {shift})"


def _clock(time_s: int) -> str:
    minutes, seconds = divmod(abs(time_s), 60)
    return f"{'-' if time_s < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def _unknown_names(plan: Plan) -> Iterator[str]:
    community, seen = plan.community, set()
    for row in community.commuters:
        if row.site not in community.site_index:
            yield f"Commuter {row.id} works at {row.site!r}, which is not among the sites."
    if len(community.places) != plan.legs.size:
        yield "The travel times are for another list of sites and commuters."
    for vehicle in plan.vehicles:
        if vehicle.id in seen:
            yield f"Vehicle {vehicle.id} is listed twice."
        seen.add(vehicle.id)
        if vehicle.depot not in community.site_index and vehicle.depot not in community.home_index:
            yield f"Vehicle {vehicle.id} starts at {vehicle.depot!r}, which is neither a site nor a commuter."
        for stop in vehicle.stops:
            rider = plan.rows.get((stop.commuter, stop.shift))
            if rider is None or stop.trip not in rider.trips:
                yield f"Vehicle {vehicle.id} stops for {_name(_key(stop))}, a trip that nobody asked for."


def _direct_legs(plan: Plan) -> dict[_Key, tuple[int, int]]:
    community = plan.community
    keys: list[_Key] = []
    sources, targets = [], []
    for row in community.commuters:
        home, site = community.home_index[row.id], community.site_index[row.site]
        for trip in row.trips:
            keys.append((row.id, row.shift, trip))
            sources.append(home if trip == "inbound" else site)
            targets.append(site if trip == "inbound" else home)
    times_s, distances_m = plan.legs.between(sources, targets)
    return dict(zip(keys, zip(times_s.tolist(), distances_m.tolist(), strict=True), strict=True))


def _driving_faults(plan: Plan, vehicle: Vehicle, times_s: list[int]) -> Iterator[str]:
    if not vehicle.stops:
        yield "makes no stop"
    if times_s[0] >= NO_LEG or times_s[-1] >= NO_LEG:
        yield "drives to or from its depot on a leg whose travel time this plan does not hold"
    for (before, stop), drive_s in zip(pairwise(vehicle.stops), times_s[1:], strict=False):
        wait_s = stop.time_s - before.time_s - plan.rules.stop_time - drive_s
        if drive_s >= NO_LEG:
            yield f"reaches {_name(_key(stop))} on a leg whose travel time this plan does not hold"
        elif wait_s < 0:
            yield f"is due at the {stop.action} of {_name(_key(stop))} {-wait_s} s before it can be there"
        elif wait_s > 0 and stop.action == "dropoff" and plan.settings.method != "darp":
            yield f"waits {wait_s} s before it drops off {_name(_key(stop))}"


def _sharing_faults(plan: Plan, vehicle: Vehicle) -> Iterator[str]:
    aboard: dict[_Key, Commuter] = {}
    for before, stop in zip((None, *vehicle.stops), vehicle.stops, strict=False):
        key = _key(stop)
        if stop.action == "dropoff":
            if aboard.pop(key, None) is None:
                yield f"drops off {_name(key)}, who is not aboard"
            continue
        row = plan.rows[stop.commuter, stop.shift]
        in_order = before is not None and (before.action, before.trip) == ("pickup", stop.trip)
        if aboard and not in_order and plan.settings.method != "darp":
            yield f"picks up {_name(key)} before it has finished its mini route"
        if aboard and any(other.group != row.group for other in aboard.values()):
            yield f"picks up {_name(key)} with a rider of another group aboard"
        aboard[key] = row
        seats = sum(rider.seats for rider in aboard.values())
        if seats > plan.rules.capacity:
            yield f"needs {seats} seats once it picks up {_name(key)}, and has {plan.rules.capacity}"
    for key in aboard:
        yield f"never drops off {_name(key)}"


def _ride_faults(plan: Plan, vehicle: Vehicle, direct: dict[_Key, tuple[int, int]]) -> Iterator[str]:
    rules, pickups = plan.rules, {}
    percent = 100 + Decimal(str(rules.detour))
    for stop in vehicle.stops:
        key = _key(stop)
        if stop.action == "pickup":
            pickups[key] = stop.time_s
        elif key in pickups:
            row = plan.rows[stop.commuter, stop.shift]
            limit_s = int(direct[key][0] * percent // 100) if row.max_ride_s is None else row.max_ride_s
            ride_s = stop.time_s - pickups[key] - rules.stop_time
            if ride_s > limit_s:
                yield f"keeps {_name(key)} aboard for {ride_s} s, over the limit of {limit_s} s"
            for verb, time_s, (early_s, late_s) in zip(
                ("picks up", "drops off"),
                (pickups[key], stop.time_s),
                _windows(row, stop.trip, limit_s, rules),
                strict=True,
            ):
                if early_s is not None and time_s < early_s:
                    yield f"{verb} {_name(key)} at {_clock(time_s)}, and may not before {_clock(early_s)}"
                if late_s is not None and time_s > late_s:
                    yield f"{verb} {_name(key)} at {_clock(time_s)}, and must by {_clock(late_s)}"


def _windows(row: Commuter, trip: str, limit_s: int, rules: Rules) -> list[tuple[int | None, int | None]]:
    """The window of the pickup and that of the drop-off, with None for an open end."""
    flex_s = round(rules.flex * 60) if row.flex_s is None else row.flex_s
    if trip == "outbound":
        assert row.depart_s is not None
        leave_by = row.depart_s + flex_s
        return [(row.depart_s - flex_s, leave_by), (None, leave_by + rules.stop_time + limit_s)]
    assert row.arrive_s is not None
    arrive_by = row.arrive_s + flex_s
    if rules.windows == "arrival":
        return [(None, None), (row.arrive_s - flex_s, arrive_by)]
    leave_by = arrive_by - rules.stop_time - limit_s
    return [(leave_by - 2 * flex_s, leave_by), (None, arrive_by)]


def _depot_faults(plan: Plan, vehicle: Vehicle) -> Iterator[str]:
    if plan.settings.method != "carpool":
        depot = (plan.neighborhoods and plan.neighborhoods[0].depot) or plan.vehicles[0].depot
        if plan.settings.depot != "local" and vehicle.depot != depot:
            yield f"starts at {vehicle.depot}, and the fleet's depot is {depot}"
        return
    runs, aboard = [], 0
    for stop in vehicle.stops:
        if aboard == 0:
            first = stop
        aboard += 1 if stop.action == "pickup" else -1
        if aboard == 0:
            runs.append((first.commuter, stop.commuter, first.trip))
    if runs != [(vehicle.depot, vehicle.depot, trip) for trip in ("inbound", "outbound")]:
        yield f"does not make one run each way that starts and ends with its driver, {vehicle.depot}"


def _rider_faults(plan: Plan) -> Iterator[str]:
    times_s: dict[_Key, list[int]] = {}
    for vehicle in plan.vehicles:
        for stop in vehicle.stops:
            times_s.setdefault(_key(stop), []).append(stop.time_s)
    unserved = {
        (trip.commuter, trip.shift, trip.trip) for trip in set(plan.unserved) - set(plan.community.skipped)
    }
    free_from_s: dict[str, int] = {}
    for row in sorted(plan.community.commuters, key=lambda row: row.shift):
        keys: list[_Key] = [(row.id, row.shift, trip) for trip in row.trips]
        if len({key in unserved for key in keys}) > 1:
            yield f"{row.id} is served one way only."
        for key in keys:
            stops_s = times_s.get(key, [])
            if not stops_s and key not in unserved:
                yield f"{_name(key)} is neither served nor listed as unserved."
            elif stops_s and key in unserved:
                yield f"{_name(key)} is both served and listed as unserved."
            elif len(stops_s) > 2:
                yield f"{_name(key)} is served more than once."
            elif stops_s:
                if stops_s[0] < free_from_s.get(row.id, stops_s[0]):
                    yield f"{_name(key)} is picked up before the end of their earlier trip."
                free_from_s[row.id] = stops_s[-1]


def _neighborhood_faults(plan: Plan) -> Iterator[str]:
    size = plan.settings.group_size
    if size is None:
        return
    for number, part in enumerate(plan.neighborhoods, 1):
        if len(part.commuters) > size:
            yield f"Neighborhood {number} has {len(part.commuters)} commuters, over the limit of {size}."
    home_of = {name: index for index, part in enumerate(plan.neighborhoods) for name in part.commuters}
    is_local = plan.settings.depot == "local" and plan.settings.method != "carpool"
    for vehicle in plan.vehicles:
        served = {home_of.get(stop.commuter) for stop in vehicle.stops}
        if len(served) > 1:
            yield f"Vehicle {vehicle.id} serves more than one neighborhood."
        elif is_local and any(at is None or plan.neighborhoods[at].depot != vehicle.depot for at in served):
            yield f"Vehicle {vehicle.id} starts at {vehicle.depot}, which is not its neighborhood's depot."


def _summary_faults(plan: Plan, direct: dict[_Key, tuple[int, int]], distance_m: int) -> Iterator[str]:
    summary = plan.summary
    served = {_key(stop) for vehicle in plan.vehicles for stop in vehicle.stops}
    for name, stated, counted in (
        ("commuters", summary.commuters, len({commuter for commuter, _, _ in served})),
        ("vehicles", summary.vehicles, len(plan.vehicles)),
        ("distance_m", summary.distance_m, distance_m),
        ("solo_distance_m", summary.solo_distance_m, sum(direct[key][1] for key in served)),
    ):
        if stated != counted:
            yield f"The summary gives {name} as {stated}, and the stops make it {counted}."
    if (summary.vehicles_bound or 0) > len(plan.vehicles):
        yield f"The summary's vehicles_bound, {summary.vehicles_bound}, is above the plan's own fleet."
    if (summary.distance_bound_m or 0) > distance_m:
        yield f"The summary's distance_bound_m, {summary.distance_bound_m}, is above its distance."
    if len(plan.vehicles) > (plan.settings.max_vehicles or len(plan.vehicles)):
        yield f"The plan uses {len(plan.vehicles)} vehicles, over its limit of {plan.settings.max_vehicles}."
