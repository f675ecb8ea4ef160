"""The bounds that do without a full list of mini routes, against brute force."""

import numpy as np
import pytest

from commutepool.solve.bounds import fleet, flow, flow_pricing, meter, rush
from tests.support.bounds import labeled_bound, one_vehicle_a_trip, prove
from tests.support.brute_force import least_distance_by_fleet
from tests.support.tiny import tiny_problem


@pytest.mark.parametrize(("most_roots", "seeds", "least"), [(1000, range(12), 0.75), (0, range(12, 18), 0.6)])
def test_no_labeled_bound_exceeds_the_optimum(monkeypatch, most_roots, seeds, least):
    monkeypatch.setattr(flow_pricing, "MOST_ROOTS", most_roots)
    shares = []
    for seed in seeds:
        problem = tiny_problem(seed)
        least_m = least_distance_by_fleet(problem)
        vehicles = min(least_m)
        found = (
            labeled_bound(problem, "fleet") / vehicles,
            labeled_bound(problem, "distance", vehicles) / max(1, least_m[vehicles]),
        )
        assert max(found) <= 1 + 1e-7, seed
        shares.append(found)
    assert np.mean(shares, axis=0).min() > least


def test_a_trip_that_cannot_be_listed_is_left_out_of_the_bounds(monkeypatch):
    add = meter.Meter.list_mini_routes
    monkeypatch.setattr(
        meter.Meter,
        "list_mini_routes",
        lambda own, table, trip, *more, **room: trip != 1 and add(own, table, trip, *more, **room),
    )
    for module in (flow, rush):
        monkeypatch.setattr(module, "SPARED", 0.5)
    monkeypatch.setattr(fleet, "MOST_TRIPS_TO_ROUTE_FIRST", 0)
    shares = []
    for seed in range(8):
        problem = tiny_problem(seed)
        least_m, incumbent = least_distance_by_fleet(problem), prove(one_vehicle_a_trip(problem))
        shortest_m = min(m for vehicles, m in least_m.items() if vehicles <= incumbent.best.vehicles)
        assert incumbent.vehicles_bound <= min(least_m), seed
        shares.append(incumbent.distance_bound_m / max(1, shortest_m))
    assert 0.7 < np.mean(shares) < max(shares) <= 1
