import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from commutepool._core.workload import TOP, Levels
from commutepool.intake.generate import generate_community
from commutepool.model.community import Community, Commuter, Site
from commutepool.model.legs import DenseLegs, SparseLegs, legs_among
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.prepare.build_problem import build_problem
from commutepool.prepare.setup import prepare
from commutepool.solve.bounds.workload.chains import known_times_s
from commutepool.solve.bounds.workload.floors import floors_of
from commutepool.solve.bounds.workload.peak import peak_of
from commutepool.solve.bounds.workload.prices import priced_shares
from commutepool.solve.bounds.workload.rounds import rounds_of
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


class TrueLegs:
    """The legs of a problem that has all, for the bound of one that has only some."""

    def __init__(self, problem, shortcut_s=None, *, answers=True):
        self.shortcut_s, self._legs, self._answers = shortcut_s, problem.legs, answers

    def times_s(self, budget):
        return known_times_s(self._legs) if self._answers else None


def with_some_legs(problem, seed, hubs=2):
    """The legs of the first places, each trip's own, and a third of the others."""
    size, trips = problem.legs.size, problem.trips
    known = np.random.default_rng(seed).random((size, size)) < 1 / 3
    known[:hubs] = known[:, :hubs] = known[trips.origin, trips.destination] = True
    keys = np.flatnonzero(known)
    time_s, distance_m = problem.legs.time_s.ravel()[keys], problem.legs.distance_m.ravel()[keys]
    return replace(problem, legs=SparseLegs(size, keys, time_s, distance_m))


def case(seed, commuters):
    """The problem that the bound must hold for, the one that it is given, and what else it can ask."""
    problem = tiny_problem(seed, commuters)
    seen = with_some_legs(problem, seed)
    if seed % 4 == 0:
        return problem, problem, None
    if seed % 4 == 1:
        return problem, seen, TrueLegs(problem)
    if seed % 4 == 2:
        return replace(problem, legs=legs_among(seen.legs, np.arange(seen.legs.size))), seen, None
    # A source in which a stop on the way gains up to 20 s.
    community, rules, legs = tiny_case(seed, commuters)
    problem, _ = build_problem(community, rules, DenseLegs(closure(legs.time_s, 20), legs.distance_m), 0)
    answers = seed % 8 == 3 or rules.stop_time < 20
    return problem, with_some_legs(problem, seed), TrueLegs(problem, 20, answers=answers)


def crowded_case(seed, riders=8, pace=1):
    """Neighbors who can share in many ways, some with equal trips, on times that are far from metric."""
    rng = np.random.default_rng(seed)
    sites = tuple(Site(name, 42.0, -83.0) for name in "ABC")
    times_s = 28_800 + pace * 600 * rng.integers(4, size=riders)
    times = [(None, time_s) if seed % 2 else (time_s, None) for time_s in times_s.tolist()]
    rows = [Commuter(f"c{n}", 42.1, -83.0, "ABC"[n % 3], *times[n]) for n in range(riders)]
    points = np.vstack([rng.uniform(0, 100, (3, 2)), rng.uniform(400, 650, (riders, 2))])
    noise = rng.uniform(1 - (spread := [0.05, 0.7][seed // 2 % 2]), 1 + spread, (3 + riders,) * 2)
    time_s = (np.linalg.norm(points[:, None] - points, axis=2) * noise).astype(np.int32)
    windows = ["pickup", "pickup", "arrival", "pickup", "shift"][seed % 5]
    rules = Rules(detour=80, flex=int(rng.choice([2, 10])), stop_time=[30, 30, 0][seed % 3], windows=windows)
    problem, _ = build_problem(Community(tuple(rows), sites), rules, DenseLegs(time_s, time_s), 0)
    return problem.take(np.array([0, 0, *range(riders - 2)])) if seed % 7 < 3 else problem


def all_proofs(seen, other_legs, seed):
    """Shares by trip, from every method, in both directions, under good weights and under random ones."""
    floors, rng = floors_of(seen, other_legs, FULL), np.random.default_rng(seed)
    for outbound in set(seen.trips.outbound.tolist()):
        rounds = rounds_of(seen, floors, outbound=outbound)
        best = best_weights(rounds, FULL)
        uneven = Weights(int(rounds.latest_start_s.min()) - 300, rng.random(25) ** 4)
        for own in (best.shares(rounds), uneven.shares(rounds), shares_at_busiest_moment(rounds)):
            yield np.bincount(rounds.trips, own, len(seen.trips))
        for weights in (best.tapered(), uneven) if floors.chains else ():
            budget = Budget(iterations=10 * len(seen.trips))
            yield from priced_shares(seen, floors.chains, rounds, weights, budget, budget)


def most_carried(problem, proofs):
    proofs = np.array(list(proofs))
    served = {frozenset(stop // 2 for stop in route) for route in all_routes(problem)}
    return max(proofs[:, list(trips)].sum(axis=1).max() for trips in served)


@pytest.mark.parametrize("seed", range(32))
def test_no_vehicle_carries_more_than_one_vehicle_of_shares(seed):
    """The proof itself, for every route of the true problem. It is sharper than comparing whole fleets."""
    problem, seen, other_legs = case(seed, 3)
    assert most_carried(problem, all_proofs(seen, other_legs, seed)) <= 1 + 1e-6


def test_no_chain_of_shared_mini_routes_carries_more_than_one_vehicle():
    problems = [crowded_case(seed, riders=5, pace=2) for seed in range(10)]
    assert 0.95 < max(most_carried(each, all_proofs(each, None, 0)) for each in problems) <= 1 + 1e-6


def spare_levels(problem, seed):
    """For each mini route, the least by which it raises a random level more than its riders pay."""
    outbound, rng, trips = bool(problem.trips.outbound[0]), np.random.default_rng(seed), problem.trips
    floors = floors_of(problem, None, FULL)
    rounds = rounds_of(problem, floors, outbound=outbound)
    start_s = int(rounds.earliest_pickup_s.min()) - int(rng.integers(-900, 900))
    peak = peak_of(problem, floors.chains, rounds, (start_s, start_s + 4200), FULL)
    slopes = np.repeat(rng.random(14) ** 2, 300) * rng.uniform(0.9, 1, (3, 1))
    rows = (TOP * slopes.cumsum(axis=1) / slopes.sum(axis=1).max()).astype(np.int16)
    levels = Levels(peak.compiled, rows, start_s - peak.origin_s)
    found = levels.lower_prices((TOP // 3 * (peak.paying > 0)).astype(np.int32), 10**9, FULL.stop, math.inf)
    prices = np.bincount(peak.rounds.trips, found.prices[peak.rider], len(trips))

    time_s = problem.legs.time_s.T if outbound else problem.legs.time_s
    chain_s = closure(time_s, problem.stop_time_s)
    between_s = closure(chain_s[:3, :3]) * (1 - np.eye(3, dtype=int))
    rows = np.pad(rows, ((0, 0), (1, 1)), constant_values=(0, TOP)).astype(int)

    def level(place, times_s):
        """The highest of a vehicle that is there."""
        ways_s = (between_s + time_s[:3, place]).min(axis=1) if place >= 3 else between_s[:, place]
        return np.max(
            [
                row.take(times_s - way_s - start_s + 1, mode="clip")
                for row, way_s in zip(rows, ways_s, strict=True)
            ],
            axis=0,
        )

    instance = compile_problem(problem)
    for pickups in (order for size in range(1, 5) for order in permutations(range(len(trips)), size)):
        for dropoffs in permutations(pickups) if prices[list(pickups)].any() else ():
            if timing := instance.time_mini_route(pickups, dropoffs):
                early_s = min(timing.latest_start, timing.earliest_finish - timing.duration)
                first_s = np.arange(early_s, timing.latest_start + 1, 7)
                last_s = np.maximum(first_s + timing.duration, timing.earliest_finish)
                if outbound:
                    rise = level(trips.site[pickups[0]], -first_s) - level(trips.home[dropoffs[-1]], -last_s)
                else:
                    rise = level(trips.site[dropoffs[-1]], last_s) - level(trips.home[pickups[0]], first_s)
                yield rise.min() - prices[list(pickups)].sum()


def test_no_mini_route_pays_more_than_it_raises_the_level():
    """Against every order of stops, at times all over its window. Often some route pays all of that."""
    spares = [min(spare_levels(crowded_case(seed, riders=6), seed)) for seed in range(14)]
    assert min(spares) >= 0
    assert sum(spare < TOP / 1000 for spare in spares) >= 5


def test_the_bottleneck_needs_its_vehicles_by_brute_force():
    exact = 0
    for seed in range(100, 115):
        problem, seen, other_legs = case(seed, 3)
        bottleneck = workload_bound(seen, Budget(iterations=60), other_legs)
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


def test_legs_that_were_not_looked_up_lower_the_bound():
    """Three riders are 40 minutes from work. Only legs that were not looked up let them share."""
    rows = tuple(Commuter(f"c{n}", 42.0, -83.0, "Work", 28_800, None) for n in range(3))
    time_s = np.full((4, 4), 2400, dtype=np.int32) * (1 - np.eye(4, dtype=np.int32))
    time_s[1, 2] = time_s[2, 3] = 60
    community = Community(rows, (Site("Work", 42.1, -83.0),))
    problem, _ = build_problem(community, Rules(), DenseLegs(time_s, time_s), 0)
    keys = np.array([0, 1, 2, 3, 4, 8, 12])
    seen = replace(problem, legs=SparseLegs(4, keys, time_s.ravel()[keys], time_s.ravel()[keys]))
    on_known, on_any = (workload_bound(seen, FULL, other) for other in (None, TrueLegs(problem)))
    assert (on_known.vehicles, on_known.for_any_leg) == (3, False)
    assert (on_any.vehicles, on_any.for_any_leg) == (optimum(problem, "fleet")[0], True) == (1, True)


def test_shares_are_the_least_over_every_start():
    problem = tiny_problem(7, 6)
    rounds = rounds_of(problem, floors_of(problem, None, None), outbound=False)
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
    perfect, priced = (workload_bound(problem, budget) for budget in (NO_PRICING, Budget(iterations=12_000)))
    assert perfect.vehicles < priced.vehicles <= len(plan.routes)


def test_a_bound_that_has_no_time_is_still_proved_for_the_known_legs():
    _, seen, other_legs = case(1, 3)
    bottleneck = workload_bound(seen, Budget(deadline=0), other_legs)
    assert bottleneck.vehicles >= 1
    assert not bottleneck.for_any_leg
