"""Riders with equal or nearly equal places and times, whose mini routes are too many to list."""

from dataclasses import replace

import numpy as np
import pytest

from commutepool.intake.generate import generate_community
from commutepool.model.community import Community, Commuter, Site
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.planning.other_legs import other_legs_of
from commutepool.prepare import setup
from commutepool.solve.bounds import prove_by_sharing
from commutepool.solve.bounds.shared_distance import shared_distance_m
from commutepool.solve.budget import Budget
from tests.support.bounds import one_vehicle_a_trip, workload_bound
from tests.support.brute_force import optimum
from tests.support.tiny import tiny_problem


def blocks(riders, addresses=1, km=16, scatter=0, **rules):
    """Equal blocks of riders around one site. `scatter` moves each by up to that many meters and seconds."""
    rng, rows = np.random.default_rng(0), []
    for number in range(riders):
        angle, (north_m, late_s) = (
            2 * np.pi * (number % addresses) / addresses,
            rng.integers(scatter + 1, size=2),
        )
        home = 42 + (km * np.cos(angle) + north_m / 1000) / 111, -83 + km * np.sin(angle) / 82.5
        rows.append(Commuter(f"c{number}", *home, "Plant", 28_800 + int(late_s), 61_200 + int(late_s)))
    community = Community(tuple(rows), (Site("Plant", 42, -83),))
    return setup.prepare(community, Rules(**rules), Settings(), workers=1).problem


@pytest.mark.parametrize(
    ("capacity", "scatter", "vehicles"), [(4, 0, 25), (4, 60, 25), (8, 0, 13), (80, 0, 2)]
)
def test_100_far_neighbors_fill_their_vehicles_once(capacity, scatter, vehicles):
    """The way there and back is longer than the windows, so the bound is 100 / seats, rounded up."""
    incumbent = one_vehicle_a_trip(blocks(100, scatter=scatter, capacity=capacity, boarding_time=5))
    prove_by_sharing(incumbent, Budget())
    assert incumbent.vehicles_bound == vehicles


def test_2000_riders_at_five_addresses_need_500_vehicles():
    assert workload_bound(blocks(2000, 5), Budget(iterations=1)).vehicles == 500


def test_the_distance_of_full_vehicles_is_proved_without_listing_them():
    """25 vehicles drive from the site to the address and back, in the morning and in the evening."""
    problem = blocks(100)
    assert shared_distance_m(problem) == 25 * 4 * problem.legs.between(0, problem.trips.home[0])[1]


def test_shared_distance_is_never_above_the_least():
    met = 0
    for seed in range(60):
        problem = tiny_problem(seed, 2)
        bound_m, least_m = shared_distance_m(problem), optimum(problem, "distance")[1]
        assert bound_m <= least_m, seed
        met += bound_m > 0.8 * least_m
    assert met > 3


def test_many_sites_get_the_same_bound_with_few_legs_as_with_all(monkeypatch):
    community, rng = generate_community(120, 1), np.random.default_rng(0)
    center = community.sites[0]
    sites = tuple(Site(f"s{n}", *rng.normal((center.lat, center.lon), 0.03)) for n in range(120))
    rows = tuple(replace(row, site=site.name) for row, site in zip(community.commuters, sites, strict=True))

    def bound():
        found = setup.prepare(Community(rows, sites), Rules(), Settings(), workers=1)
        return workload_bound(found.problem, Budget(iterations=8000), other_legs_of(found)).vehicles

    with_every_leg = bound()
    monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 0)
    assert bound() == pytest.approx(with_every_leg, abs=1)
