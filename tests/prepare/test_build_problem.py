from dataclasses import replace

import numpy as np
import pytest

from commutepool.prepare.build_problem import build_problem
from commutepool.solve.keep_order import narrowed
from tests.support.tiny import tiny_problem
from tests.support.worked_plan import worked_plan

PLAN = worked_plan()
A, B, C = PLAN.community.commuters  # 600, 480 and 300 s from Work


def build(*rows, **rules):
    community = replace(PLAN.community, commuters=rows)
    problem, faults = build_problem(community, replace(PLAN.rules, **rules), PLAN.legs, 0)
    return problem.trips, faults


def test_windows_follow_the_paper():
    trips, faults = build(A)
    assert not faults
    assert trips.ride_limit_s.tolist() == [900, 900]
    assert trips.latest_dropoff_s.tolist() == [28_800 + 600, 61_200 + 600 + 30 + 900]
    assert trips.latest_pickup_s.tolist() == [29_400 - 30 - 900, 61_800]
    assert (trips.latest_pickup_s - trips.earliest_pickup_s).tolist() == [1200, 1200]


def test_arrival_windows_are_on_the_drop_off():
    trips, _ = build(A, windows="arrival")
    assert (trips.earliest_dropoff_s[0], trips.latest_dropoff_s[0]) == (28_200, 29_400)


def test_the_ride_limit_has_no_floating_point_error():
    assert int(600 * (1 + 13 / 100)) == 677
    assert build(A, detour=13)[0].ride_limit_s[0] == 678


def test_a_riders_own_columns_replace_the_rules():
    trips, _ = build(replace(A, flex_s=60, max_ride_s=700, seats=2, group="nurses"), B, C)
    assert (trips.earliest_pickup_s[1], trips.ride_limit_s[1], trips.seats[1]) == (61_140, 700, 2)
    assert trips.pool.tolist() == [0, 1, 2, 3, 2]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([replace(A, max_ride_s=540)], "column max_ride: the direct trip takes 10 minutes, more than the 9"),
        ([replace(A, seats=3)], "column seats: 3 seats do not fit in a vehicle of 2"),
        ([A, replace(A, shift=2, arrive_s=61_260, depart_s=70_000)], "no time to go home and come back"),
    ],
)
def test_a_row_that_cannot_be_served_is_a_fault(rows, words):
    [(row, cause)] = build(*rows)[1].items()
    assert row == len(rows) - 1
    assert words in cause


def test_two_close_shifts_keep_their_windows_until_they_are_narrowed():
    community = replace(PLAN.community, commuters=(A, replace(A, shift=2, arrive_s=63_000, depart_s=70_000)))
    problem, faults = build_problem(community, PLAN.rules, PLAN.legs, 0)
    assert (faults, problem.overlaps) == ({}, ((1, 2),))
    assert problem.trips.latest_dropoff_s[1] == 61_200 + 600 + 30 + 900
    trips = narrowed(problem, {}).trips
    assert (trips.latest_dropoff_s[:-1] <= trips.earliest_pickup_s[1:]).all()


def test_each_trip_can_go_alone_and_ends_before_the_persons_next():
    for seed in range(300):
        problem = narrowed(tiny_problem(seed), {1: 60 * seed + 20_000} if seed % 2 else {})
        trips = problem.trips
        alone_s = problem.stop_time_s + problem.legs.between(trips.origin, trips.destination)[0]
        first_s = np.maximum(trips.earliest_pickup_s, trips.earliest_dropoff_s - alone_s)
        assert (first_s <= np.minimum(trips.latest_pickup_s, trips.latest_dropoff_s - alone_s)).all()
        same_person = trips.home[:-1] == trips.home[1:]
        assert (trips.latest_dropoff_s[:-1] <= trips.earliest_pickup_s[1:])[same_person].all()
