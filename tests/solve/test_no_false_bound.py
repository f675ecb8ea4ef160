"""Every method's bounds against the oracle. COMMUTEPOOL_ORACLE_CASES=3000 gives the full run."""

import os
import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from commutepool.planning.assemble import assemble
from commutepool.solve.budget import Budget
from commutepool.solve.task import Solution
from tests.support.oracle import Oracle, side_by_side
from tests.support.oracle_cases import neighborhoods_of, plan_for, random_case, setup_for
from tests.support.oracle_rules import Case

CASES = int(os.environ.get("COMMUTEPOOL_ORACLE_CASES", "25"))
SHAPES = {"search": "mini", "ctspav": "mini", "darp": "free", "carpool": "carpool"}


def random_run(seed, method):
    """A case, a budget that may cut the run off at any point, and the settings."""
    rng = random.Random(f"run {seed}")
    settings = {"method": method, "objective": rng.choice(["fleet", "fleet", "distance"])}
    people = rng.choice([2, 3])
    if rng.random() < 0.3:
        people, settings["neighborhood_size"] = 4, 2
        settings["depot"] = rng.choice(["North", "local"])
    settings["cold_start"] = method in ("ctspav", "darp") and rng.random() < 0.3
    settings["as_published"] = settings["cold_start"] and seed % 2 == 1
    budget = Budget(iterations=rng.choice([1, 2, 5, 40, 40, 200]), seed=seed)
    return replace(random_case(seed, people), shape=SHAPES[method]), budget, settings, rng.random() < 0.15


def rivals_of(case, plan):
    """The least distance for each fleet, of the plans that leave out as many trips as this one."""
    parts, unserved = neighborhoods_of(case, plan), len(plan.unserved)
    best = {}
    for shares in product(range(unserved + 1), repeat=len(parts)):
        if sum(shares) == unserved:
            tables = (Oracle(part).least_by_fleet(share) for part, share in zip(parts, shares, strict=True))
            for vehicles, distance_m in side_by_side(tables).items():
                best[vehicles] = min(distance_m, best.get(vehicles, distance_m))
    return best


@pytest.mark.parametrize("method", SHAPES)
def test_no_bound_is_above_the_optimum(method):
    seen = Counter()
    for seed in range(CASES):
        case, budget, settings, by_clock = random_run(seed, method)
        plan = plan_for(case, Budget(seed=seed).within(seed % 20 / 1000) if by_clock else budget, **settings)
        found, rivals = plan.summary, rivals_of(case, plan)
        assert rivals[found.vehicles] <= found.distance_m, f"The oracle misses the plan of seed {seed}."
        if found.vehicles_bound is not None:
            assert found.vehicles_bound <= min(rivals), seed
            seen["fleet bounds"] += 1
            seen["tight fleet bounds"] += found.vehicles_bound == min(rivals)
        if found.distance_bound_m is not None:
            most = found.vehicles if settings["objective"] == "fleet" else max(rivals)
            least_m = min(distance_m for vehicles, distance_m in rivals.items() if vehicles <= most)
            assert found.distance_bound_m <= least_m, seed
            seen["distance bounds"] += 1
            seen["tight distance bounds"] += found.distance_bound_m == least_m
    print(method, dict(seen))
    # A method that proved nothing would pass all of the above.
    assert min(seen["tight fleet bounds"], seen["tight distance bounds"]) >= CASES / 5


@pytest.mark.parametrize("method", ["search", "ctspav", "darp"])
def test_one_vehicle_serves_two_short_stays_that_an_even_split_would_need_two_for(method):
    rows = [
        {"id": "c0", "site": "North", "arrive_s": 29_400, "depart_s": 30_000},
        {"id": "c1", "site": "North", "arrive_s": 29_400, "depart_s": 30_300},
    ]
    places = "North", "South", "c0", "c1"
    time_s = {(a, b): 0 if a == b else 900 if "c1" in (a, b) else 600 for a, b in product(places, repeat=2)}
    case = Case(rows, time_s, {leg: 10 * seconds for leg, seconds in time_s.items()}, "North")
    assert Oracle(case).least_by_fleet()[1] == 60_000
    summary = plan_for(case, Budget(iterations=300), method=method).summary
    assert (summary.vehicles, summary.vehicles_bound) == (1, 1)


@pytest.mark.parametrize(("fleet_bound", "total_m"), [(2, 300), (1, 280), (None, 280)])
def test_distance_bounds_add_up_only_for_the_fleets_that_a_rival_could_have(fleet_bound, total_m):
    """If the first neighborhood might do with 1 of its 2 vehicles, the second's bound must hold for 3."""
    case = replace(random_case(0, 2), capacity=4)
    rows = [row | {"arrive_s": 28_800, "depart_s": 60_000} for row in case.rows]
    setup = setup_for(replace(case, rows=rows), neighborhood_size=1)
    alone = [[[2 * trip, 2 * trip + 1] for trip in part.trips.tolist()] for part in setup.parts]
    first = Solution(alone[0], fleet_bound, 100)
    second = Solution(alone[1], 2, 200, distance_bounds=((200, 2), (180, 3), (150, None)))
    assert assemble(setup, [first, second]).summary.distance_bound_m == total_m
