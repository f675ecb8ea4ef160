"""The trips around the busiest time of one direction, which are the ones that force a fleet's size."""

from dataclasses import dataclass

import numpy as np

from commutepool._core.bounds import MAX_ROUTE_TRIPS
from commutepool.model.arrays import Indices
from commutepool.model.problem import Problem, Route
from commutepool.model.route import trip_of

NEARBY_S = 1800
"""Trips of the other direction count if they are this near to the peak."""


@dataclass(frozen=True, eq=False)
class Peak:
    """Trips from the nearest in time to the farthest. `rush` has only those that are near."""

    trips: Indices
    rush: Indices

    def restrict(self, routes: list[Route]) -> list[Route]:
        """What is left of `routes` with only the peak's trips, in its numbers."""
        number = {trip: at for at, trip in enumerate(self.trips.tolist())}
        return [
            [2 * number[trip_of(stop)] + stop % 2 for stop in route if trip_of(stop) in number]
            for route in routes
        ]

    def widen(self, routes: list[Route]) -> list[Route]:
        """Routes of the peak's trips in the whole problem's numbers."""
        trips = self.trips.tolist()
        return [[2 * trips[stop // 2] + stop % 2 for stop in route] for route in routes]


def find_peaks(problem: Problem) -> list[Peak]:
    """A peak for each direction that has trips, the busier first."""
    trips = problem.trips
    middle_s = (trips.earliest_pickup_s + trips.latest_dropoff_s) / 2
    span_s = 1 + trips.latest_dropoff_s - trips.earliest_pickup_s
    ride_s = 1 + problem.stop_time_s + problem.legs.between(trips.origin, trips.destination)[0]
    # Each trip's ride time is spread around the middle of its window, and summed at the others' middles.
    load = np.exp(-(((middle_s[:, None] - middle_s) / span_s) ** 2)) @ (ride_s / span_s)
    peaks = []
    for own in (~trips.outbound, trips.outbound):
        if own.any():
            busiest = int(np.where(own, load, -1).argmax())
            apart_s = np.abs(middle_s - middle_s[busiest])
            order = np.argsort(apart_s, kind="stable")
            near = apart_s <= span_s + NEARBY_S
            peak = Peak(order[(own | near)[order]][:MAX_ROUTE_TRIPS], order[near[order]])
            peaks.append((load[busiest], peak))
    return [peak for _, peak in sorted(peaks, key=lambda pair: -pair[0])]
