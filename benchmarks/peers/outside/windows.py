"""Windows that imply the ride limits, for a solver that has no such limit.

A pickup no sooner than some moment, and a drop-off at most the limit later, keep the limit.
"""

from dataclasses import replace

import numpy as np

from benchmarks.peers.outside.instance import Instance, Numbers, Routes

NO_LIMIT_S = 12 * 3600
"""A trip with so much time for detours has no ride limit to speak of."""


def has_limit(instance: Instance) -> np.ndarray:
    """Whether each trip has a ride limit that its windows cannot stand for."""
    return instance.longest_s - instance.direct_s < NO_LIMIT_S


def with_limits(instance: Instance) -> Instance:
    """A tighter case, in which a trip without a ride limit may take half as long again, and ten minutes."""
    longest_s = np.where(has_limit(instance), instance.longest_s, 3 * instance.direct_s // 2 + 600)
    early_s, late_s = instance.earliest_s.copy(), instance.latest_s.copy()
    early_s[::2] = np.maximum(early_s[::2], early_s[1::2] - longest_s)
    late_s[1::2] = np.minimum(late_s[1::2], late_s[::2] + longest_s)
    return replace(instance, earliest_s=early_s, latest_s=late_s, longest_s=longest_s)


def narrowed(instance: Instance, routes: Routes, rng: np.random.Generator) -> tuple[Numbers, Numbers]:
    """The start and the end of each stop's window. They are drawn at random, but keep `routes` valid."""
    early_s, late_s, longest_s = instance.earliest_s, instance.latest_s, instance.longest_s
    moment_s = _centered_s(instance)
    for route in routes:
        times_s = np.zeros(instance.depot, dtype=np.int64)
        soonest_s, latest_s = _schedules_s(instance, route)
        times_s[route] = soonest_s + ((latest_s - soonest_s) * rng.integers(5)) // 4
        trips = np.array([stop // 2 for stop in route if stop % 2])
        low_s = np.maximum(times_s[2 * trips + 1] - longest_s[trips], early_s[2 * trips])
        high_s = np.clip(late_s[2 * trips + 1] - longest_s[trips], low_s, times_s[2 * trips])
        wanted_s = np.where(has_limit(instance)[trips], rng.integers(low_s, high_s + 1), moment_s[trips])
        moment_s[trips] = np.clip(wanted_s, low_s, high_s)
    early_s, late_s = early_s.copy(), late_s.copy()
    early_s[::2], late_s[1::2] = moment_s, np.minimum(late_s[1::2], moment_s + longest_s)
    return early_s, late_s


def is_on_time(instance: Instance, route: list[int], windows_s: tuple[Numbers, Numbers]) -> bool:
    """Whether the route keeps these windows. Road times can make it late when a stop is left out."""
    driven_s = _driven_s(instance, route)
    return bool(
        (np.maximum.accumulate(windows_s[0][route] - driven_s) + driven_s <= windows_s[1][route]).all()
    )


def _driven_s(instance: Instance, route: list[int]) -> Numbers:
    return np.append(0, (instance.time_s[route[:-1], route[1:]] + instance.stop_time_s).cumsum())


def _centered_s(instance: Instance) -> Numbers:
    """The moments that keep the middle of each trip's shorter window, and as much of it as they can."""
    early_s, late_s, slack_s = instance.earliest_s, instance.latest_s, instance.longest_s - instance.direct_s
    by_pickup_s = np.maximum(early_s[::2], (early_s[::2] + late_s[::2] - slack_s) // 2)
    due_s = np.minimum(late_s[1::2], (early_s[1::2] + late_s[1::2] + slack_s) // 2)
    width_s = late_s - early_s
    by_dropoff_s = np.maximum(early_s[::2], due_s - instance.longest_s)
    return np.where(width_s[::2] <= width_s[1::2], by_pickup_s, by_dropoff_s)


def _schedules_s(instance: Instance, route: list[int]) -> tuple[Numbers, Numbers]:
    """The earliest and the latest times of a valid route under the true rules. Any mean of them is valid."""
    driven_s, order = _driven_s(instance, route), np.argsort(route)
    pickups, dropoffs, longest_s = order[::2], order[1::2], instance.longest_s[np.sort(route)[::2] // 2]
    soonest_s, latest_s = instance.earliest_s[route], instance.latest_s[route]
    for _ in route:
        soonest_s = np.maximum.accumulate(soonest_s - driven_s) + driven_s
        latest_s = np.minimum.accumulate((latest_s - driven_s)[::-1])[::-1] + driven_s
        if all((each[dropoffs] - each[pickups] <= longest_s).all() for each in (soonest_s, latest_s)):
            break
        soonest_s[pickups] = np.maximum(soonest_s[pickups], soonest_s[dropoffs] - longest_s)
        latest_s[dropoffs] = np.minimum(latest_s[dropoffs], latest_s[pickups] + longest_s)
    return soonest_s, latest_s
