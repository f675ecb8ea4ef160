"""Hands the stops on offer to the solvers, trip by trip."""

from dataclasses import replace

import numpy as np

from commutepool.model.community import Community, Commuter
from commutepool.model.problem import MeetingPoints, Problem
from commutepool.model.rules import Rules


def limit_m(row: Commuter, rules: Rules) -> int:
    """How far this row's rider may walk."""
    return int(rules.walk) if row.walk_m is None else row.walk_m


def with_meeting_points(problem: Problem, community: Community, rules: Rules) -> Problem:
    """The problem with each trip's stops, if any trip has some."""
    if not community.walks:
        return problem
    width = max(map(len, community.walks.values()))
    table = np.tile(np.array([-1, 0], dtype=np.int32), (len(community.commuters), width, 1))
    for at, row in enumerate(community.commuters):
        own_m, walks = limit_m(row, rules), community.walks.get(row.id, {})
        if own_m and (own := [(community.stop_index[name], m) for name, m in walks.items() if m <= own_m]):
            table[at, : len(own)] = own
    place, walk_m = (table[problem.trips.commuter, :, part] for part in range(2))
    return replace(problem, meeting_points=MeetingPoints(place, walk_m))
