"""Puts windows, ride limits and vehicle hours on the free-flow clock, so that solvers need not know traffic.

Minutes that the user gave are worth more or less on that clock, depending on when they begin. Plans take
the least that they are worth, and bounds the most. See docs/traffic.md.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from commutepool.model.arrays import Flags
from commutepool.model.clock import NOISE_S, Clock, Instants, Seconds
from commutepool.model.legs import NO_LEG
from commutepool.model.problem import Problem, Trips
from commutepool.model.rules import MAX_STOP_S
from commutepool.model.traffic import DAY_S, MOST_FACTOR
from commutepool.model.vehicle_spec import VehicleSpec

ROUNDING_S = MOST_FACTOR
"""The most real seconds by which a stop lies outside its window, for a second of the clock."""


@dataclass(frozen=True, eq=False)
class Rides:
    """What the trips' limits are made of. Both times count from the start of the pickup.

    Attributes:
        alone_s: To the drop-off, by the direct leg.
        given_s: The part of the ride limit that is in real minutes, and does not stretch.
        by_arrival: Whether the trip's window is on its drop-off.
    """

    alone_s: Seconds
    given_s: Seconds
    by_arrival: Flags


def trips_on_clock(real: Trips, stop_s: int, rides: Rides, clock: Clock) -> tuple[Trips, Trips, Flags]:
    """The trips for plans, those for bounds, and which of them break their ride limit at any time."""
    given_s, by_arrival = rides.given_s, rides.by_arrival
    stretching_s = stop_s + real.ride_limit_s - given_s
    first, last = clock.free(real.earliest_pickup_s), clock.free(real.latest_pickup_s)
    by_pickup = ~by_arrival & ~real.outbound
    leave_by = clock.free(real.latest_dropoff_s - given_s) - stretching_s
    width_s = real.latest_pickup_s - real.earliest_pickup_s
    first, last = np.where(by_pickup, [clock.free(clock.real(leave_by) - width_s), leave_by], [first, last])
    arrivals = clock.free(real.earliest_dropoff_s), clock.free(real.latest_dropoff_s)
    early_s, late_s = np.floor(np.where(by_arrival, arrivals, [first, last]) + 0.5 + NOISE_S).astype(np.int64)
    deadline_s = clock.reading_s(real.latest_dropoff_s)

    def given_from(window_s: Seconds, at: slice | int = slice(None)) -> Instants:
        """The real time at which the given minutes begin, for a longest ride with this windowed stop."""
        after_pickup = clock.real(window_s + stretching_s[at])
        return np.where(by_arrival[at], clock.real(window_s) - given_s[at], after_pickup)

    def trips(early_s: Seconds, late_s: Seconds, longest_s: Seconds) -> Trips:
        last_dropoff_s = np.where(real.outbound, late_s + longest_s, deadline_s)
        ends = np.where(
            by_arrival,
            [early_s - longest_s, late_s - stop_s, early_s, late_s],
            [early_s, late_s, early_s + stop_s, last_dropoff_s],
        ).astype(np.int32)
        return replace(
            real,
            earliest_pickup_s=ends[0],
            latest_pickup_s=ends[1],
            earliest_dropoff_s=ends[2],
            latest_dropoff_s=ends[3],
            ride_limit_s=(longest_s - stop_s).astype(np.int32),
            wish_s=clock.reading_s(real.wish_s).astype(np.int32),
        )

    least, most = clock.gain_s(given_s, given_from(early_s) - ROUNDING_S, given_from(late_s) + ROUNDING_S)
    loose = trips(early_s, late_s, stretching_s + _ceil(most))
    longest_s, too_slow = stretching_s + _floor(least), np.zeros(len(real), dtype=np.bool_)
    # Where even the direct trip is too slow for part of a window, plans keep to the longest other part.
    for at in np.flatnonzero(longest_s < rides.alone_s).tolist():
        window_s = np.arange(early_s[at], late_s[at] + 1)
        begins = given_from(window_s, at)
        worth = clock.gain_s(given_s[at], begins - ROUNDING_S, begins + ROUNDING_S)[0]
        fits = stretching_s[at] + _floor(worth) >= rides.alone_s[at]
        parts = np.flatnonzero(np.diff(np.concatenate([[0], fits, [0]]))).reshape(-1, 2)
        if len(parts):
            start, end = parts[np.diff(parts).argmax()]
            early_s[at], late_s[at] = window_s[start], window_s[end - 1]
            longest_s[at] = stretching_s[at] + _floor(worth[start:end]).min()
        too_slow[at] = not len(parts)
    return trips(early_s, late_s, longest_s), loose, too_slow


def types_on_clock(problem: Problem, clock: Clock) -> tuple[tuple[VehicleSpec, ...], ...]:
    """The types for plans, and those for bounds. `problem` has its trips on the clock, but not its types."""
    trips, legs_s = problem.trips, problem.legs.time_s
    # A leg that is yet to be looked up is no longer than two by way of a site.
    beyond_s = 2 * int(legs_s.max(initial=0, where=legs_s < NO_LEG)) + MAX_STOP_S
    day = clock.real([trips.earliest_pickup_s.min() - beyond_s, trips.latest_dropoff_s.max() + beyond_s])
    pairs = [_type_on_clock(spec, clock, *day.tolist()) for spec in problem.types]
    return tuple(tight for tight, _ in pairs), tuple(loose for _, loose in pairs)


def _type_on_clock(spec: VehicleSpec, clock: Clock, out_s: float, back_s: float) -> tuple[VehicleSpec, ...]:
    """A vehicle that only drives is never out before `out_s`, nor after `back_s`."""
    if spec.charge_m_per_s:
        out_s, back_s = out_s - DAY_S, back_s + DAY_S
    out_s = max(out_s, -math.inf if spec.from_s is None else spec.from_s - ROUNDING_S)
    back_s = min(back_s, math.inf if spec.to_s is None else spec.to_s + ROUNDING_S)
    from_s, to_s = (None if end is None else int(clock.reading_s(end)) for end in (spec.from_s, spec.to_s))
    days_s: list[int | None] = [None, None]
    if spec.max_s is not None:
        least, most = clock.gain_s(spec.max_s, out_s, max(out_s, back_s - spec.max_s))
        days_s = [_floor(least).item(), _ceil(most).item()]
    slowest, fastest = clock.gain_s(1, out_s, max(out_s, back_s))
    rates = (spec.charge_m_per_s * round(1 / gain.item(), 6) for gain in (fastest, slowest))
    return tuple(
        replace(spec, from_s=from_s, to_s=to_s, max_s=max_s, charge_m_per_s=rate)
        for max_s, rate in zip(days_s, rates, strict=True)
    )


def with_relaxation(problem: Problem) -> Problem:
    """`problem` with a relaxation that differs from it only in its limits, or with none if those agree."""
    if (loose := problem.relaxation) is None:
        return problem
    trips = replace(loose.trips, origin=problem.trips.origin, destination=problem.trips.destination)
    types = tuple(
        replace(own, max_s=other.max_s, charge_m_per_s=other.charge_m_per_s)
        for own, other in zip(problem.types, loose.types, strict=True)
    )
    same = all(np.array_equal(values, getattr(problem.trips, name)) for name, values in vars(trips).items())
    if same and types == problem.types:
        return replace(problem, relaxation=None)
    return replace(problem, relaxation=replace(problem, trips=trips, types=types, relaxation=None))


def _floor(time_s: Instants) -> Seconds:
    return np.floor(time_s + NOISE_S).astype(np.int64)


def _ceil(time_s: Instants) -> Seconds:
    return np.ceil(time_s - NOISE_S).astype(np.int64)
