"""Drives a timetable on many ordinary days at once."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Flags, Floats, Indices
from commutepool.model.promise import Variation

CELLS_AT_ONCE = 2**22
"""Vehicles are driven a few at a time, so that their delays stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Timetable:
    """One vehicle's stops and charges after another's, with all spans on the free-flow clock.

    Attributes:
        starts: Where each vehicle's stops begin, and the number of stops at the end.
        drive_s: The drive before each stop, which is the only part of a day that varies.
        spare_s: How long before each stop the vehicle gets there, when all goes as planned.
        pickup, dropoff: The stops of each trip.
        grace_s, margin_s: How late a trip's pickup may be, and its drop-off. A trip home has no limit there.
    """

    starts: Indices
    drive_s: Floats
    spare_s: Floats
    pickup: Indices
    dropoff: Indices
    grace_s: Floats
    margin_s: Floats


def odds(timetable: Timetable, variation: Variation, days: int, seed: int) -> Floats:
    """The share of days on which each trip is on time."""
    shares = np.empty(len(timetable.pickup))
    for trips, own, *_ in simulate(timetable, variation, days, seed):
        shares[trips] = own
    return shares


def simulate(
    timetable: Timetable, variation: Variation, days: int, seed: int
) -> Iterator[tuple[Indices, Floats, NDArray[np.float32], NDArray[np.float32]]]:
    """Some trips at a time: their numbers, their odds, and the delays of their two stops on each day.

    No trip's odds depend on another vehicle, so all vehicles share one factor for their n-th drive of a day.
    """
    counts = np.diff(timetable.starts)
    longest, stops = int(counts.max(initial=0)), len(timetable.drive_s)
    vehicle = np.repeat(np.arange(len(counts)), counts)
    position = np.arange(stops) - timetable.starts[vehicle]
    waits: Flags = np.zeros(stops, dtype=np.bool_)
    waits[timetable.pickup] = True
    columns = np.zeros((3, longest, len(counts), 1), dtype=np.float32)
    columns[:, position, vehicle, 0] = timetable.drive_s, timetable.spare_s, np.where(waits, 0, -np.inf)
    day, leg = variation.factors(days)
    random = np.random.default_rng(seed)
    overruns = [(day * random.permutation(leg) - 1).astype(np.float32) for _ in range(longest)]

    width, owner = max(1, CELLS_AT_ONCE // max(1, longest * days)), vehicle[timetable.pickup]
    for first in range(0, len(counts), width):
        drive_s, spare_s, least_s = columns[:, : counts[first : first + width].max(), first : first + width]
        delays_s = np.zeros((*drive_s.shape[:2], days), dtype=np.float32)
        for at, now in enumerate(delays_s[1:], 1):
            np.multiply(drive_s[at], overruns[at], out=now)
            now += delays_s[at - 1]
            now -= spare_s[at]
            np.maximum(now, least_s[at], out=now)
        trips = np.flatnonzero((first <= owner) & (owner < first + width))
        pickup_s, dropoff_s = (
            delays_s[position[end[trips]], owner[trips] - first]
            for end in (timetable.pickup, timetable.dropoff)
        )
        on_time = pickup_s <= timetable.grace_s[trips, None].astype(np.float32)
        on_time &= dropoff_s <= timetable.margin_s[trips, None].astype(np.float32)
        yield trips, on_time.view(np.uint8).sum(axis=1, dtype=np.uint32) / days, pickup_s, dropoff_s
