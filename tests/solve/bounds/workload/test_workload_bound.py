from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from commutepool.intake.generate import generate_community
from commutepool.model.community import Community, Commuter, Site
from commutepool.model.legs import DenseLegs, SparseLegs
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.prepare.build_problem import build_problem
from commutepool.prepare.setup import prepare
from commutepool.solve.bounds.workload import workload_of
from commutepool.solve.bounds.workload.prices import priced_shares
from commutepool.solve.bounds.workload.rounds import rounds_of
from commutepool.solve.bounds.workload.shortcuts import measure_shortcuts
from commutepool.solve.bounds.workload.weights import CELL_S, Weights, best_weights, shares_at_busiest_moment
from commutepool.solve.budget import Budget
from commutepool.solve.closure import closure
from commutepool.solve.compiled import compile_problem
from commutepool.solve.search import search
from commutepool.solve.task import Task
from tests.support.bounds import workload_bound
from tests.support.brute_force import all_routes, optimum
from tests.support.tiny import tiny_case, tiny_problem

FULL = Budget(iterations=10**9)
NO_PRICING = Budget(iterations=1)


def with_some_legs(problem, seed, hubs=2):
    """The legs of the first places, each trip's own, and a third of the others."""
    size, trips = problem.legs.size, problem.trips
    known = np.random.default_rng(seed).random((size, size)) < 1 / 3
    known[:hubs] = known[:, :hubs] = known[trips.origin, trips.destination] = True
    keys = np.flatnonzero(known)
    time_s, distance_m = problem.legs.time_s.ravel()[keys], problem.legs.distance_m.ravel()[keys]
    return replace(problem, legs=SparseLegs(size, keys, time_s, distance_m))


def case(seed, commuters):
    """The true problem and what the bound sees of it. Where it sees only some legs, they are metric."""
    if seed % 2:
        return (tiny_problem(seed, commuters),) * 2
    community, rules, legs = tiny_case(seed, commuters)
    problem, _ = build_problem(community, rules, DenseLegs(closure(legs.time_s), legs.distance_m), 0)
    return problem, with_some_legs(problem, seed, hubs=2 if seed % 8 else 1)


@pytest.mark.parametrize("seed", range(32))
def test_no_vehicle_carries_more_than_one_vehicle_of_shares(seed):
    """The proof itself, for every route of the true problem. It is sharper than comparing whole fleets."""
    problem, seen = case(seed, 3)
    served = {frozenset(stop // 2 for stop in route) for route in all_routes(problem)}
    workload, rng = workload_of(seen, FULL), np.random.default_rng(seed)
    for outbound in set(problem.trips.outbound.tolist()):
        rounds = rounds_of(seen, workload.ways, workload.shortcuts, outbound=outbound)
        best = best_weights(rounds, FULL)
        uneven = Weights(int(rounds.latest_start_s.min()) - 300, rng.random(25) ** 4)
        proofs = [best.shares(rounds), uneven.shares(rounds), shares_at_busiest_moment(rounds)]
        for weights in (best, uneven):
            priced = priced_shares(
                seen, workload.shortcuts, rounds, weights.interval_s(), Budget(iterations=300)
            )
            proofs += (shares[rounds.trips] for shares in priced)
        for shares in proofs:
            share = dict(zip(rounds.trips.tolist(), shares, strict=True))
            assert max(sum(share.get(trip, 0) for trip in trips) for trips in served) <= 1 + 1e-6


def crowded_case(seed):
    """Eight neighbors who can share in many ways, with times that are not metric where all are known."""
    rng = np.random.default_rng(seed)
    sites = tuple(Site(name, 42.0, -83.0) for name in "ABC")
    rows = [
        Commuter(f"c{n}", 42.1, -83.0, "ABC"[n % 3], 28_800 + 60 * int(rng.integers(30)), None)
        for n in range(8)
    ]
    points = np.vstack([rng.uniform(0, 100, (3, 2)), rng.uniform(400, 650, (8, 2))])
    time_s = (np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(0.95, 1.05, (11, 11))).astype(
        np.int32
    )
    legs = DenseLegs(time_s if seed % 2 else closure(time_s), time_s)
    rules = Rules(
        detour=80, stop_time=[30, 30, 0][seed % 3], windows="arrival" if seed % 5 == 0 else "pickup"
    )
    problem, _ = build_problem(Community(tuple(rows), sites), rules, legs, 0)
    return problem, problem if seed % 2 else with_some_legs(problem, seed, hubs=3)


@pytest.mark.parametrize("seed", range(12))
def test_no_mini_route_pays_more_than_it_covers(seed):
    """Against every order of stops, at its earliest and its latest time, in an interval that cuts some."""
    problem, seen = crowded_case(seed)
    workload = workload_of(seen, FULL)
    rounds = rounds_of(seen, workload.ways, workload.shortcuts, outbound=False)
    start_s = (22_000, 24_000, 27_000)[seed // 4]
    end_s = start_s + 5000 + 5000 * (seed < 4)
    proofs = np.array(
        list(priced_shares(seen, workload.shortcuts, rounds, (start_s, end_s), Budget(iterations=640)))
    )
    instance, spare_s = compile_problem(problem), []
    for pickups in (order for size in range(1, 5) for order in permutations(range(8), size)):
        approach_s = int(problem.legs.time_s[:3, problem.trips.origin[pickups[0]]].min())
        paid_s = proofs[:, pickups].sum(axis=1).max() * (end_s - start_s)
        for timing in filter(
            None, (instance.time_mini_route(pickups, last) for last in permutations(pickups))
        ):
            early_s = min(timing.latest_start, timing.earliest_finish - timing.duration)
            for first_s in (early_s, timing.latest_start):
                last_s = max(first_s + timing.duration, timing.earliest_finish)
                spare_s.append(max(0, min(last_s, end_s) - max(first_s - approach_s, start_s)) - paid_s)
    assert min(spare_s) > -1e-3
    assert proofs.max() > 0


def test_the_bottleneck_needs_its_vehicles_by_brute_force():
    exact = 0
    for seed in range(100, 115):
        problem, seen = case(seed, 3)
        bottleneck = workload_bound(seen, Budget(iterations=200))
        alone = replace(problem, trips=problem.trips.take(np.array(bottleneck.trips)))
        assert bottleneck.vehicles <= optimum(alone, "fleet")[0]
        exact += bottleneck.vehicles == optimum(problem, "fleet")[0] > 1
    assert exact >= 2


def test_twelve_neighbors_at_one_time_need_three_vehicles():
    """Four seats, and a round trip of 40 minutes against windows of 20, so no vehicle comes back in time."""
    rows = tuple(Commuter(f"c{n}", 42.0, -83.0, "Work", 28_800, None) for n in range(12))
    time_s = np.zeros((13, 13), dtype=np.int32)
    time_s[0, 1:] = time_s[1:, 0] = 1200
    community = Community(rows, (Site("Work", 42.1, -83.0),))
    problem, _ = build_problem(community, Rules(), DenseLegs(time_s, time_s), 0)
    assert workload_bound(problem, FULL).vehicles == 3


def test_a_shortcut_among_the_known_legs_is_measured():
    problem = case(2, 4)[0]
    time_s = problem.legs.time_s.copy()
    time_s[2, 0] = time_s[2, 3] + time_s[3, 0] + 500
    seen = with_some_legs(replace(problem, legs=DenseLegs(time_s, time_s)), 0, hubs=3)
    found = measure_shortcuts(seen, seen.legs, FULL)
    assert found.by_home_s >= 500


def test_shares_are_the_least_over_every_start():
    problem = tiny_problem(7, 6)
    workload = workload_of(problem, FULL)
    rounds = rounds_of(problem, workload.ways, workload.shortcuts, outbound=False)
    weights = Weights(27_013, np.random.default_rng(0).random(30))
    so_far = np.concatenate([[0], np.cumsum(np.repeat(weights.cells, CELL_S))]) / weights.cells.sum() / CELL_S
    for at, share in enumerate(weights.shares(rounds)):
        tried = []
        for riders in range(1, rounds.most_riders[at] + 1):
            starts = np.arange(rounds.earliest_start_s(riders)[at], rounds.latest_start_s[at] + 1) - 27_013
            ends = starts + rounds.length_s(riders)[at]
            tried.append(
                (so_far.take(ends, mode="clip") - so_far.take(starts, mode="clip")).min()
                * rounds.part(riders)[at]
            )
        assert share == pytest.approx(min(tried))


def test_pricing_raises_the_bound_and_stays_below_a_plan():
    problem = prepare(generate_community(200, 1), Rules(), Settings()).problem
    plan = search(Task(problem, bounds=False), Budget(iterations=4000))
    seen = with_some_legs(problem, 0, hubs=int(problem.trips.site.max()) + 25)
    assert (
        workload_bound(seen, NO_PRICING).vehicles
        < workload_bound(seen, Budget(iterations=20_000)).vehicles
        <= len(plan.routes)
    )


def test_nothing_is_claimed_of_unknown_legs_without_time_to_measure_the_known_ones():
    assert workload_bound(with_some_legs(tiny_problem(0), 0), Budget(deadline=0)) is None
