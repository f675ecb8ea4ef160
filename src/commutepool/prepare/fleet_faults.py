"""What is at odds between the vehicles and the rest of the input."""

import math

import numpy as np

from commutepool.model.arrays import Indices
from commutepool.model.clock import Clock
from commutepool.model.community import Community, Commuter
from commutepool.model.problem import Problem
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.model.vehicle_spec import VehicleSpec
from commutepool.model.vehicle_type import VehicleType, type_error
from commutepool.system.errors import InputError
from commutepool.system.wording import clock, counted


def require_usable_fleet(rules: Rules, settings: Settings, *, knows_distance: bool = True) -> None:
    """Raise an InputError for a vehicle table that does not fit the other options."""
    if settings.objective == "cost" and not rules.vehicles:
        raise InputError(
            "--objective cost needs costs. Give --vehicles a table with the column cost_per_day."
        )
    if rules.chargers and not any(kind.battery_kwh and kind.charge_kw for kind in rules.vehicles):
        raise InputError(
            "--chargers needs vehicles that charge. Give --vehicles a table with the columns battery_kwh, "
            "kwh_per_km and charge_kw, or drop it."
        )
    found = []
    if rules.vehicles and all(kind.count == 0 for kind in rules.vehicles):
        found.append((rules.vehicles[0], "count", "every count is 0", "Raise or empty one."))
    for kind in rules.vehicles:
        if settings.objective == "cost" and not kind.has_cost:
            cause = "the cell is empty, and --objective cost needs the cost of every type"
            found.append((kind, "cost_per_day", cause, "Fill in cost_per_day or cost_per_km."))
        if kind.battery_kwh and not kind.kwh_per_km:
            found.append((kind, "kwh_per_km", "a battery needs it", "Fill it in, as in 0.18."))
        if not knows_distance and (kind.cost_per_km or kind.battery_kwh):
            column, cause = (
                "cost_per_km" if kind.cost_per_km else "battery_kwh",
                "the matrix has no distances",
            )
            found.append((kind, column, cause, "Add them to it, or empty this cell."))
    if found:
        raise type_error(*found)


def misfits(community: Community, rules: Rules) -> dict[int, str]:
    """The rows whose party or needs no vehicle can take. This needs no travel times."""
    causes = {
        at: _misfit(row, rules) for at, row in enumerate(community.commuters) if row.needs or row.seats > 1
    }
    return {at: cause for at, cause in causes.items() if cause}


def _misfit(row: Commuter, rules: Rules) -> str | None:
    if not rules.vehicles:
        cause = f"column seats: {row.seats} seats do not fit in a vehicle of {rules.capacity}"
        return f"{cause}. Lower it, or raise --capacity." if row.seats > rules.capacity else None
    needs = {need.casefold() for need in row.needs}
    able = [k for k in rules.vehicles if k.count != 0 and needs <= {word.casefold() for word in k.features}]
    listed = " and ".join(map(repr, row.needs))
    if not able:
        return (
            f"column needs: no vehicle type has {listed} among its features. Add a type that has, or correct "
            "the spelling."
        )
    largest = max(able, key=lambda kind: kind.seats)
    if row.seats <= largest.seats:
        return None
    which = f"vehicle with {listed}" if needs else "vehicle"
    return (
        f"column seats: {row.seats} seats do not fit in the largest {which}, which has {largest.seats}: "
        f"{largest.locate()}. Split the party, or add a larger type."
    )


def out_of_reach(problem: Problem, rules: Rules, depot_of_trip: Indices) -> dict[int, str]:
    """The rows with a trip that no type can make even alone, for its hours or its range.

    The problem's legs are the true ones, and its stops take the least time, so no servable row is refused.
    """
    trips, causes = problem.trips, dict[int, str]()
    if not any(spec.range_m or {spec.from_s, spec.to_s, spec.max_s} != {None} for spec in problem.types):
        return causes
    lone = [_lone_trips(problem, spec, depot_of_trip) for spec in problem.types]
    fits = np.array(
        [(s.count != 0) & (trips.seats <= s.seats) & (trips.needs & ~s.features == 0) for s in problem.types]
    )
    in_hours = fits & np.array(
        [_keeps_hours(spec, *own[:3]) for spec, own in zip(problem.types, lone, strict=True)]
    )
    ranges_m = np.array([math.inf if spec.range_m is None else spec.range_m for spec in problem.types])
    short_m = np.where(in_hours, np.array([own[3] for own in lone]) - ranges_m[:, None], math.inf)
    for trip in np.flatnonzero(short_m.min(axis=0) > 0).tolist():
        has_hours = in_hours[:, trip].any()
        at = int(short_m[:, trip].argmin() if has_hours else fits[:, trip].argmax())
        kind, (out_s, back_s, span_s, length_m) = rules.vehicles[at], (int(own[trip]) for own in lone[at])
        if rules.traffic is not None:
            out_s, back_s, end_s = Clock(rules.traffic).time_s([out_s, back_s, out_s + span_s]).tolist()
            span_s = end_s - out_s
        column, way = ("depart", "home") if trips.outbound[trip] else ("arrive", "to work")
        if has_hours:
            needed_km, range_km = math.ceil(length_m / 100) / 10, math.floor(kind.range_m / 100 + 1e-6) / 10
            cause = (
                f"column site: the trip {way} needs a range of {needed_km:g} km on one charge, with the "
                f"drives from and to a depot or a charger, and the best type for it has {range_km:g} km "
                f"above its reserve: {kind.locate()}. Add a type with more range, or a nearer charger."
            )
        else:
            cause = (
                f"column {column}: the trip {way} is outside the hours of every type that could take it. "
                f"{_hours_needed(kind, out_s, back_s, span_s)}: {kind.locate()}. Widen its hours, or add "
                "a type."
            )
        causes.setdefault(int(trips.commuter[trip]), cause)
    return causes


def _lone_trips(problem: Problem, spec: VehicleSpec, depot_of_trip: Indices) -> list[Indices]:
    """For each trip alone: the latest start, the earliest return, the least time out and range needed."""
    trips, stop_s, between = problem.trips, problem.stop_time_s, problem.legs.between
    homes = trips.home[None, :]
    if (points := problem.meeting_points) is not None:
        homes = np.vstack([homes, np.where(points.place.T >= 0, points.place.T, homes)])
    origin, destination = (
        np.where(trips.outbound, trips.site, homes),
        np.where(trips.outbound, homes, trips.site),
    )
    depot = depot_of_trip if spec.depot is None else spec.depot
    (to_s, to_m), (back_s, back_m) = between(depot, origin), between(destination, depot)
    ride_s, ride_m = (values.astype(np.int64) for values in between(origin, destination))
    for charger in spec.chargers or ():
        to_m = np.minimum(to_m, between(charger, origin)[1])
        back_m = np.minimum(back_m, between(destination, charger)[1])
    pickup_s = np.minimum(trips.latest_pickup_s, trips.latest_dropoff_s - stop_s - ride_s)
    dropoff_s = np.maximum(trips.earliest_dropoff_s, trips.earliest_pickup_s + stop_s + ride_s)
    return [
        (pickup_s - to_s).max(axis=0),
        (dropoff_s + stop_s + back_s).min(axis=0),
        (to_s + ride_s + back_s + 2 * stop_s).min(axis=0),
        (to_m + ride_m + back_m).min(axis=0),
    ]


def _keeps_hours(spec: VehicleSpec, out_s: Indices, back_s: Indices, span_s: Indices) -> Indices:
    from_s, to_s = (
        -math.inf if spec.from_s is None else spec.from_s,
        math.inf if spec.to_s is None else spec.to_s,
    )
    most_s = min(to_s - from_s, math.inf if spec.max_s is None else spec.max_s)
    return np.asarray((out_s >= from_s) & (back_s <= to_s) & (span_s <= most_s))


def _hours_needed(kind: VehicleType, out_s: int, back_s: int, span_s: int) -> str:
    if kind.from_s is not None and out_s < kind.from_s:
        return f"One would have to leave by {clock(out_s)}, and may not before {clock(kind.from_s)}"
    if kind.to_s is not None and back_s > kind.to_s:
        return f"One would be back at {clock(back_s + 59)} at best, and must be by {clock(kind.to_s)}"
    out = f"One would be out for {counted(math.ceil(span_s / 60), 'minute')}"
    open_s = math.inf if kind.from_s is None or kind.to_s is None else kind.to_s - kind.from_s
    if kind.max_s is not None and span_s <= min(kind.max_s, open_s):
        return f"{out}, but max_hours must suffice even in the day's slowest traffic"
    return f"{out}, which is longer than it may"
