"""Tells a solver what a setup promises about punctuality."""

import numpy as np

from commutepool.model.arrays import Indices
from commutepool.model.promise import Promise
from commutepool.prepare.fold_stop_times import stop_times_s
from commutepool.prepare.setup import Setup
from commutepool.solve.punctual.goal import Goal


def goal_of(setup: Setup, chosen: Indices) -> Goal | None:
    """For the chosen trips, numbered in that order. None without a promise."""
    if (promise := Promise.of(setup.rules)) is None:
        return None
    trips = setup.problem.trips.take(chosen)
    homes_s, sites_s = map(np.array, stop_times_s(setup.located, setup.rules))
    ends_s = np.column_stack([homes_s[trips.commuter], sites_s[setup.original[trips.site]]])
    stop_s = np.where(trips.outbound[:, None], ends_s[:, ::-1], ends_s)
    return Goal(promise, (stop_s - setup.problem.stop_time_s).astype(np.int32), trips.latest_dropoff_s)
