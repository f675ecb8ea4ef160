"""Generated problems, and a check of routes that shares no code with the search."""

from dataclasses import replace
from functools import cache
from itertools import groupby

from commutepool.intake.generate import generate_community
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.prepare.setup import prepare
from tests.support.brute_force import schedule


@cache
def town_problem(commuters, seed=0, *, one_way=False):
    community = generate_community(commuters, seed)
    if one_way:
        community = replace(
            community, commuters=tuple(replace(row, depart_s=None) for row in community.commuters)
        )
    return prepare(community, Rules(), Settings()).problem


def served(routes):
    return sorted(stop // 2 for route in routes for stop in route if stop % 2)


def assert_valid(problem, routes, trips=None):
    """The routes serve `trips`, or all, once each, in mini routes that keep every rule."""
    assert served(routes) == (list(range(len(problem.trips))) if trips is None else sorted(trips))
    for route in routes:
        blocks = [[stop // 2 for stop in block] for _, block in groupby(route, lambda stop: stop % 2)]
        for pickups, dropoffs in zip(blocks[::2], blocks[1::2], strict=True):
            assert sorted(pickups) == sorted(dropoffs)
            assert len(set(problem.trips.pool[pickups])) == 1
            assert problem.trips.seats[pickups].sum() <= problem.capacity
        assert schedule(problem, route) is not None
