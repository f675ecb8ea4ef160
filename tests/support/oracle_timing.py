"""Whether the tours of a tiny case can be timed, and whether given times keep the rules."""

import math
from collections import Counter

from tests.support.oracle_rules import OPEN, USABLE_SHARE

ROUNDING = 1e-6
MOST_PASSES_IN_TRAFFIC = 3000
"""A ride that is too long now may fit once the traffic eases, and each pass delays it only by its excess."""


def limits_on_times(case, tours):
    """The window of each stop and then of each tour's two ends, and the gaps between them.

    A gap (a, b, real_s, driving_s) says that b is no sooner than `case.later(a + real_s, driving_s)`. The
    tours may be unfinished.
    """
    stops = [stop for tour in tours for stop in tour.stops]
    at = {stop[:2]: number for number, stop in enumerate(stops)}
    windows, ends, gaps = [], [], []
    for tour in tours:
        first, last = len(windows), len(windows) + len(tour.stops) - 1
        for now, stop in enumerate(tour.stops, first):
            if now > first:
                before = stops[now - 1]
                step_s = case.standing_s(before, stop) + case.time_s[before.place, stop.place]
                gaps.append((now - 1, now, before.charge_s, step_s))
                if stop.is_dropoff and case.shape != "free":
                    gaps.append((now, now - 1, 0, -step_s))
            trip = None if stop.trip is None else case.trips[stop.trip]
            windows.append(OPEN if trip is None else trip.dropoff if stop.is_dropoff else trip.pickup)
            if trip is None or stop.is_dropoff:
                continue
            gaps += [(at[other, True], now, 0, 0) for other in case.earlier[stop.trip] if (other, True) in at]
            # A rider who is still aboard gets off no sooner than the last stop so far.
            gaps.append((at.get((stop.trip, True), last), now, -trip.fixed_s, -trip.driving_s))
            if (stop.trip, True) not in at:
                soonest_s = case.later(trip.dropoff[0] - trip.fixed_s, -trip.driving_s)
                windows[now] = max(trip.pickup[0], soonest_s), min(trip.pickup[1], trip.dropoff[1])
        if case.vehicle_table and 2 * sum(stop.is_dropoff for stop in tour.stops) == _riders_stops(tour):
            out, depot, end = len(stops) + len(ends), case.depot_of(tour), stops[last]
            ends += [(tour.kind.from_s, math.inf), (-math.inf, tour.kind.to_s)]
            gaps.append((out, first, 0, case.time_s[depot, stops[first].place]))
            gaps.append((last, out + 1, end.charge_s, case.standing_s(end) + case.time_s[end.place, depot]))
            gaps.append((out + 1, out, -3600 * tour.kind.max_hours, 0))
    return windows + ends, gaps


def _riders_stops(tour):
    return sum(stop.trip is not None for stop in tour.stops)


def has_schedule(case, tours):
    """Whether the tours, or their beginnings, can be timed together. It is Bellman-Ford on the rules."""
    windows, gaps = limits_on_times(case, tours)
    times = [early_s for early_s, _ in windows]
    for _ in range(MOST_PASSES_IN_TRAFFIC if case.factors else len(times) + 1):
        settled = True
        for first, second, real_s, driving_s in gaps:
            if (soonest_s := case.later(times[first] + real_s, driving_s)) > times[second] + ROUNDING:
                times[second], settled = soonest_s, False
        if any(time_s > late_s + ROUNDING for time_s, (_, late_s) in zip(times, windows, strict=True)):
            return False
        if settled:
            return True
    return False


def faults(case, tours, times):
    """What is wrong with a plan, given the time of each stop. Traffic forgives the rounding to seconds."""
    slack_s, times = 2 if case.factors else 0, list(times)
    for tour in tours:
        yield from _faults_apart_from_time(case, tour)
    for kind, used in Counter(tour.kind for tour in tours).items():
        if used > kind.count:
            yield f"too many of {kind.name}"
    served = Counter(stop.trip for tour in tours for stop in tour.stops if stop.is_dropoff)
    for at, trip in enumerate(case.trips):
        if served[at] > 1 or any(served[other] != served[at] for other in case.earlier[at]):
            yield f"{trip.row['id']} is served twice or in part"

    windows, gaps = limits_on_times(case, tours)
    stops = len(times)
    times += [None] * (len(windows) - stops)
    for first, second, real_s, driving_s in gaps:  # The ends follow from the first stop and the last.
        if first >= stops > second:
            times[first] = case.later(times[second], -driving_s)
        elif second >= stops > first:
            times[second] = case.later(times[first] + real_s, driving_s)
    for at, (early_s, late_s) in enumerate(windows):
        if not early_s - slack_s <= times[at] <= late_s + slack_s:
            yield f"time {at} is {times[at]}, outside {early_s} to {late_s}"
    for first, second, real_s, driving_s in gaps:
        # A gap that leads back limits its first time, so that is the one to forgive.
        leads_back = real_s < 0 or driving_s < 0
        soonest_s = case.later(times[first] + real_s - slack_s * leads_back, driving_s)
        if times[second] + slack_s * (not leads_back or min(first, second) >= stops) < soonest_s - ROUNDING:
            yield f"time {second} is {times[second]}, but time {first} makes it at least {soonest_s}"


def _faults_apart_from_time(case, tour):
    kind, aboard, last = tour.kind, [], None
    for stop in tour.stops:
        if stop.trip is None:
            is_legal = not aboard and stop.place in case.chargers_of(kind) and stop.charge_s >= 0
        else:
            is_legal = (
                stop.trip in aboard if stop.is_dropoff else case.may_board(kind, stop.trip, aboard, last)
            )
            is_legal &= stop.place in case.places(stop.trip, stop.is_dropoff)
            aboard = [trip for trip in aboard if trip != stop.trip] + [stop.trip] * (not stop.is_dropoff)
        if not is_legal:
            yield f"{stop} is not allowed"
        last = stop
    if aboard or not case.has_its_driver(tour.stops):
        yield "a vehicle ends with riders aboard, or lacks its driver"
    if kind.battery_kwh:
        used_kwh, charges_s = 0, [stop.charge_s for stop in tour.stops if stop.trip is None]
        for stretch_kwh, charge_s in zip(case.stretches_kwh(tour), [0, *charges_s], strict=True):
            used_kwh = max(0, used_kwh - kind.charge_kw * charge_s / 3600) + stretch_kwh
            if used_kwh > USABLE_SHARE * kind.battery_kwh + ROUNDING:
                yield f"a vehicle has used {used_kwh} kWh"
