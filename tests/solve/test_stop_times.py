import itertools
from dataclasses import replace

import pytest

from commutepool.prepare.build_problem import build_problem
from commutepool.solve import stop_times as module
from commutepool.solve.stop_times import stop_times
from tests.support.worked_plan import worked_plan

# The trips of tests/support/worked_plan.py are a in, a out, b in, b out and c in.
ALONE = [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9]]
SHARED = [[0, 4, 1, 5, 2, 6, 7, 3], [8, 9]]


def problem_with(rules=None, **arrive_s):
    plan = worked_plan()
    rows = tuple(
        replace(row, arrive_s=arrive_s.get(row.id, row.arrive_s)) for row in plan.community.commuters
    )
    community = replace(plan.community, commuters=rows)
    return build_problem(community, replace(plan.rules, **(rules or {})), plan.legs, 0)[0]


def times(problem, routes, may_wait=False, **options):
    found = stop_times(problem, routes, may_wait_to_drop_off=may_wait, **options)
    return None if found is None else found.tolist()


@pytest.mark.parametrize("windows", ["pickup", "arrival"])
@pytest.mark.parametrize("may_wait", [False, True])
def test_a_lone_rider_goes_straight_at_the_wished_time(windows, may_wait):
    # a lives 600 s from Work, and a stop takes 30 s.
    assert times(problem_with({"windows": windows}), ALONE, may_wait)[:4] == [28_170, 28_800, 61_200, 61_830]


def test_sharers_wait_for_nothing_and_arrive_around_their_wish():
    found = times(problem_with(), SHARED)
    assert [found[stop] - found[0] for stop in (4, 1, 5)] == [150, 660, 690]
    assert found[1] <= 28_800 <= found[5]
    assert found[2] <= 61_200 <= found[6]


def test_a_short_ride_comes_before_a_wish():
    """a could be picked up sooner and wait aboard for b, but would arrive no sooner for it."""
    found = times(problem_with(a=28_200), SHARED)
    assert found[4] - found[0] == 150
    # a's latest pickup is 28,200 + 600 - 30 - 900, and b's earliest 29,400 - 30 - 720 - 1,200.
    assert 27_450 - 150 <= found[0] <= 27_870


def test_riders_who_wish_to_arrive_together_are_served_in_turn_at_the_least_total_shift():
    problem = problem_with({"windows": "arrival"}, c=29_000)
    found = times(problem, [[4, 5, 8, 9]])
    # From b's drop-off to c's is 30 + 300 + 30 + 300 s, and their wishes are only 200 s apart.
    assert abs(found[5] - 28_800) + abs(found[9] - 29_000) == 660 - 200


def test_a_wished_pickup_is_kept_where_the_window_allows():
    assert times(problem_with(), ALONE, wished_pickup_s={4: 28_000})[8] == 28_000
    assert times(problem_with(), ALONE, wished_pickup_s={4: 20_000})[8] == 27_720


def test_routes_with_no_schedule_give_none():
    assert times(problem_with(), [[2, 3, 0, 1]]) is None  # the evening before the morning
    assert times(problem_with({"detour": 5}), SHARED) is None  # a rides home for 660 s of 630 allowed


def test_times_do_not_depend_on_how_routes_are_batched(monkeypatch):
    expected = times(problem_with(), ALONE)
    monkeypatch.setattr(module, "STOPS_AT_ONCE", 1)
    assert all(times(problem_with(), list(routes)) == expected for routes in itertools.permutations(ALONE))
