import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from commutepool.model.community import Community, Commuter, Site
from commutepool.model.legs import NO_LEG, DenseLegs, SparseLegs
from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.problem import MeetingPoints
from commutepool.model.rules import Rules
from commutepool.model.vehicle_type import VehicleType
from commutepool.prepare.build_problem import draft_problem
from commutepool.prepare.fold_stop_times import fold_stop_times
from commutepool.prepare.shared_homes import SharedHomes
from tests.support.worked_plan import worked_plan


def test_without_such_rules_the_problem_is_left_as_it_is():
    plan = worked_plan()
    for rules in (plan.rules, replace(plan.rules, boarding_time=30)):
        problem, _ = draft_problem(plan.community, rules, plan.legs, 0)
        assert fold_stop_times(problem, plan.community, rules).problem is problem


@pytest.mark.parametrize("seed", range(40))
def test_each_step_takes_as_long_as_the_rules_say(seed):
    """People share addresses and meeting points, and have stop times of their own, in one or two shifts."""
    rng = random.Random(seed)

    def some_time():
        return rng.choice([None, None, 0, 30, 90])

    rows = [
        Commuter(
            name, lat, 0, rng.choice("AB"), 30_000 * shift, 40_000 * shift, shift, stop_time_s=some_time()
        )
        for name in "pqrs"
        for lat in [rng.choice([1, 2])]
        for shift in range(1, rng.choice([2, 3]))
    ]
    sites = tuple(Site(name, stop_time_s=some_time()) for name in "AB")
    community = rng.choice([Community, SharedHomes])(tuple(rows), sites, stops=(MeetingPoint("M"),))
    rules = Rules(boarding_time=rng.choice([None, 0, 5, 60]), vehicles=(VehicleType("van", 4, depot="B"),))
    size = len(community.places)
    true_s, true_m = np.random.default_rng(seed).integers(0, 500, (2, size, size), dtype=np.int32)
    legs = DenseLegs(true_s, true_m)
    if seed % 2:
        true_s[2, size - 1] = NO_LEG
        keys = np.flatnonzero(true_s < NO_LEG)
        legs = SparseLegs(size, keys, true_s.ravel()[keys], true_m.ravel()[keys])
    draft, _ = draft_problem(community, rules, legs, 0)
    points = np.full((len(draft.trips), 1), size - 1, dtype=np.int32)
    folded = fold_stop_times(replace(draft, meeting_points=MeetingPoints(points, points)), community, rules)
    problem, trips = folded.problem, folded.problem.trips

    uses = [("parked", None, 0, problem.depot, None), ("parked", None, 1, problem.types[0].depot, None)]
    for trip, row in enumerate(rows[at] for at in trips.commuter):
        site = community.site_index[row.site]
        uses += [
            (row.id, row.stop_time_s, community.home_index[row.id], trips.home[trip], row),
            ("M", row.stop_time_s, size - 1, problem.meeting_points.place[trip, 0], None),
            (row.site, sites[site].stop_time_s, site, trips.site[trip], None),
        ]
    for (name, own_s, here, source, row), (other, _, there, target, next_row) in product(uses, uses):
        if row is not None and row is next_row:
            continue  # One shift never stops at its home twice in a row.
        stand_s = 30 if own_s is None else own_s
        if name == "parked":
            stand_s = problem.stop_time_s
        elif name == other and rules.boarding_time is not None:
            stand_s = rules.boarding_time
        time_s, distance_m = problem.legs.between(source, target)
        assert folded.original[source] == here
        if true_s[here, there] == NO_LEG:
            assert time_s == NO_LEG
        else:
            assert problem.stop_time_s + time_s == stand_s + true_s[here, there]
            assert distance_m == true_m[here, there]
