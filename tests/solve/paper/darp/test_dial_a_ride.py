import math
import random
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest

from benchmarks.darp import generated
from commutepool.intake.cordeau import DialARide, Node
from commutepool.solve.budget import Budget
from commutepool.solve.paper.darp.branch_and_price import BranchAndPrice
from commutepool.solve.paper.darp.check_dial_a_ride import broken_rules
from commutepool.solve.paper.darp.dial_a_ride import cordeau_network, solve_dial_a_ride
from commutepool.system.errors import InputError


def tiny_instance(seed, requests=4):
    """Each limit binds in some: the fleet, the seats, the ride, the route and the depot's window."""
    rng, pickups, dropoffs = random.Random(seed), [], []
    service = rng.choice([0, 3])
    for _ in range(requests):
        opens, load = rng.uniform(20, 80), rng.choice([1, 1, 2])
        windows = rng.sample([(opens, opens + rng.choice([10, 40])), (0, 200)], 2)
        for nodes, change, window in zip((pickups, dropoffs), (load, -load), windows, strict=True):
            nodes.append(Node(rng.uniform(-8, 8), rng.uniform(-8, 8), service, change, *window))
    depot = Node(0, 0, 0, 0, rng.choice([0, 15]), rng.choice([120, 200]))
    limits = rng.choice([1, 2, 3]), rng.choice([60, 90, 200]), rng.choice([2, 3]), rng.choice([20, 30])
    return DialARide(*limits, (depot, *pickups, *dropoffs, depot))


def has_schedule(instance, path):
    """Bellman-Ford on the file's rules, for the start of a route or a whole one."""
    nodes, count = [instance.nodes[number] for number in path], instance.requests
    gaps = [(at, at + 1, a.service + math.dist(a[:2], b[:2])) for at, (a, b) in enumerate(pairwise(nodes))]
    gaps.append((len(path) - 1, 0, -instance.longest_route))
    for at, number in enumerate(path):
        if count < number <= 2 * count:
            pickup = path.index(number - count)
            gaps.append((at, pickup, -instance.longest_ride - nodes[pickup].service))
    times = [node.earliest for node in nodes]
    for _ in range(len(path) + 1):
        before = list(times)
        for first, second, least in gaps:
            if times[first] + least > times[second] + 1e-9:
                times[second] = times[first] + least
        if any(time > node.latest for time, node in zip(times, nodes, strict=True)):
            return False
        if times == before:
            return True
    return False


def optimum(instance):
    nodes, count, shortest = instance.nodes, instance.requests, {}

    def extend(path, aboard):
        if sum(nodes[number].load for number in aboard) > instance.capacity or not has_schedule(
            instance, path
        ):
            return
        if not aboard and has_schedule(instance, whole := [*path, 2 * count + 1]):
            served = frozenset(number for number in path if 0 < number <= count)
            length = sum(math.dist(nodes[a][:2], nodes[b][:2]) for a, b in pairwise(whole))
            shortest[served] = min(length, shortest.get(served, math.inf))
        for number in range(1, count + 1):
            if number in aboard or number not in path:
                extend([*path, number + count * (number in aboard)], aboard ^ {number})

    @cache
    def cover(left, vehicles):
        if not left or not vehicles:
            return math.inf if left else 0
        options = (served for served in shortest if min(left) in served and served <= left)
        return min((shortest[s] + cover(left - s, vehicles - 1) for s in options), default=math.inf)

    extend([0], frozenset())
    return cover(frozenset(range(1, count + 1)), instance.vehicles)


def test_it_finds_and_proves_the_optimum_or_that_there_is_no_plan():
    solved = 0
    for seed in range(60):
        instance = tiny_instance(seed)
        if (best := optimum(instance)) == math.inf:
            with pytest.raises(InputError, match=r"cannot be served|no plan serves"):
                solve_dial_a_ride(instance, Budget().within(600))
            continue
        plan = solve_dial_a_ride(instance, Budget().within(600))
        assert broken_rules(instance, plan.routes, plan.cost) == [], seed
        assert (plan.cost, plan.bound, plan.optimal) == (pytest.approx(best), pytest.approx(best), True), seed
        solved += 1
    assert 25 <= solved <= 55


def test_branching_alone_reaches_the_optimum_with_no_bound_above_it():
    branched = 0
    for seed in range(60):
        instance = tiny_instance(seed)
        best, tree = optimum(instance), BranchAndPrice(cordeau_network(instance), instance.vehicles)
        tree.advance(Budget(), nodes=1)
        branched += not tree.finished
        for _ in range(200):
            assert tree.bound <= best + 1e-6, seed
            tree.advance(Budget(), nodes=1)
        assert tree.finished, seed
        assert (math.inf if tree.best is None else tree.length) == pytest.approx(best), seed
    assert branched >= 5


def test_with_no_time_for_a_proof_it_gives_the_first_plan_and_no_bound():
    instance = generated(vehicles=6, requests=12, seed=0)
    plan = solve_dial_a_ride(instance, Budget().within(0))
    assert broken_rules(instance, plan.routes, plan.cost) == []
    assert (plan.bound, plan.optimal) == (None, False)


@pytest.mark.parametrize(
    ("change", "routes", "cost", "complaint"),
    [
        ({}, [[(1, 5), (2, 11)]], 20, None),
        ({}, [[(1, 5)]], 10, "exactly once"),
        ({}, [[(1, 5), (2, 11)]], 19, "cost"),
        ({}, [[(1, 5), (2, 10)]], 20, "reached in time"),
        ({}, [[(1, 4), (2, 10)]], 20, "depot's window"),
        ({}, [[(1, 21), (2, 27)]], 20, "outside its window"),
        ({}, [[(2, 10), (1, 16)]], 20, "follow its pickup"),
        ({"longest_ride": 4}, [[(1, 5), (2, 11)]], 20, "ride"),
        ({"longest_route": 21}, [[(1, 5), (2, 11)]], 20, "lasts too long"),
        ({"capacity": 1}, [[(1, 5), (2, 11)]], 20, "capacity"),
        ({"vehicles": 0}, [[(1, 5), (2, 11)]], 20, "routes for"),
    ],
)
def test_the_checker_names_each_broken_rule(change, routes, cost, complaint):
    """The legs are 5, 5 and 10 long, and each stop takes 1, so the route lasts 22."""
    depot = Node(0, 0, 0, 0, 0, 100)
    instance = DialARide(1, 22, 2, 5, (depot, Node(3, 4, 1, 2, 0, 20), Node(6, 8, 1, -2, 0, 100), depot))
    broken = broken_rules(replace(instance, **change), routes, cost)
    assert [complaint in sentence for sentence in broken] == ([True] if complaint else [])
