"""The trips that cannot be on time often enough even in a vehicle of their own."""

import math
from statistics import NormalDist

import numpy as np

from commutepool.model.arrays import Indices
from commutepool.model.clock import Clock
from commutepool.model.community import Community
from commutepool.model.problem import Problem
from commutepool.model.promise import Promise
from commutepool.model.rules import Rules
from commutepool.prepare.fold_stop_times import stop_times_s
from commutepool.system.wording import counted


def never_on_time(
    problem: Problem, community: Community, rules: Rules, groups: list[Indices]
) -> dict[int, str]:
    """The rows below the floor, and the weakest of a group whose average falls short. The legs are true."""
    promise, trips = Promise.of(rules), problem.trips
    if promise is None or not (spread := promise.variation.log_spread):
        return {}
    direct_s = problem.legs.between(trips.origin, trips.destination)[0]
    alone_s = np.array(stop_times_s(community, rules)[0])[trips.commuter] + direct_s
    soonest_s = np.maximum(trips.earliest_pickup_s + alone_s, trips.earliest_dropoff_s)
    margin_s = np.maximum(0, trips.latest_dropoff_s - soonest_s)
    deviations = np.log1p(margin_s / np.maximum(direct_s, 1)) / spread + spread / 2
    odds = np.where(direct_s > 0, np.array([*map(NormalDist().cdf, deviations.tolist())]), 1)
    share, floor = promise.aims
    clock, causes = Clock(rules.traffic), {}
    for group in groups:
        inbound = group[~trips.outbound[group]]
        weakest = inbound[np.argsort(odds[inbound], kind="stable")]
        left = np.cumsum((odds[weakest] - share)[::-1])[::-1]
        for trip in weakest[(odds[weakest] < floor) | (left < 0)].tolist():
            deadline_s, needed_s = (
                trips.latest_dropoff_s[trip],
                direct_s[trip] * promise.variation.overrun(share),
            )
            lacking_s = float(clock.real(soonest_s[trip]) - clock.real(deadline_s - needed_s))
            minutes = max(1, math.ceil(lacking_s / 60 / (1 if rules.windows == "shift" else 2)))
            causes[int(trips.commuter[trip])] = (
                f"column arrive: even alone and as early as it may be, the trip to work is on time on only "
                f"{math.floor(1000 * odds[trip]) / 10:g}% of days, too few to promise {rules.on_time:g}%. "
                f"Give it {counted(minutes, 'minute')} more flex, in its row or with --flex, "
                "or lower --on-time."
            )
    return causes
