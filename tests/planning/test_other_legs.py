"""What the fleet bound of a large community learns about the legs that its plan does without."""

from dataclasses import replace

import numpy as np
import pytest

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.model.settings import Settings
from commutepool.planning.other_legs import other_legs_of
from commutepool.prepare import setup
from commutepool.solve.budget import Budget
from commutepool.travel.estimate import Estimate

COMMUNITY = generate_community(40, 0)


class Map(Estimate):
    """Like a road map: it promises nothing about its times, and its answers are kept."""

    is_metric = False

    def cache_key(self):
        return "a map"


class Remote(Map):
    times_per_s = 0


@pytest.fixture(autouse=True)
def _own_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("COMMUTEPOOL_CACHE", str(tmp_path))


@pytest.mark.parametrize(
    ("options", "ending"),
    [
        ({}, ""),
        ({"capacity": 9}, ""),
        ({"travel": Map()}, ""),
        ({"travel": Map(), "capacity": 9}, ""),
        ({"travel": Remote()}, ", known legs"),
        ({"objective": "distance"}, ", known legs"),
    ],
)
def test_the_scope_says_which_legs_the_bound_is_for(monkeypatch, options, ending):
    monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 10)
    found = cp.plan(COMMUNITY, iterations=800, workers=1, **options)
    assert found.bound_scope == f"mini routes, one fleet{ending}"
    if "objective" in options:
        assert 0.3 * found.summary.distance_m < found.summary.distance_bound_m < found.summary.distance_m
    else:
        assert 1 + ("capacity" not in options) <= found.summary.vehicles_bound <= found.summary.vehicles


@pytest.mark.parametrize(("slowdown", "boarding_time"), [(0, None), (37, None), (0, 5), (12, 45)])
def test_the_times_are_those_of_a_problem_with_every_leg(monkeypatch, slowdown, boarding_time):
    """Some people share an address, and some have stop times of their own."""
    rows = [replace(row, stop_time_s=[None, 90, 10][at % 3]) for at, row in enumerate(COMMUNITY.commuters)]
    rows[1:4] = (replace(row, home_lat=rows[0].home_lat, home_lon=rows[0].home_lon) for row in rows[1:4])
    community, rules = replace(COMMUNITY, commuters=tuple(rows)), cp.Rules(boarding_time=boarding_time)
    whole = setup.prepare(community, rules, Settings(), Map(), slowdown, workers=1).problem
    monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 10)
    few = setup.prepare(
        community, rules, Settings(), Map(), slowdown, workers=1, choose_legs=lambda *_: iter(())
    )
    assert len(few.problem.legs.keys) < few.problem.legs.size**2 / 2

    time_s, places = other_legs_of(few).times_s(Budget()), few.problem.trips.stop_places
    true_places = whole.trips.stop_places
    found_s, true_s = time_s[np.ix_(places, places)], whole.legs.time_s[np.ix_(true_places, true_places)]
    assert np.array_equal(found_s, true_s)


@pytest.mark.parametrize("slowdown", [0, 37, 400])
def test_no_way_through_a_third_place_gains_more_on_the_estimate_than_it_says(monkeypatch, slowdown):
    """Homes along one straight road, a few meters apart, leave only rounding to gain from."""
    north = np.random.default_rng(0).uniform(0, 0.001, 40)
    rows = (
        replace(row, home_lat=42 + up, home_lon=-83)
        for row, up in zip(COMMUNITY.commuters, north, strict=True)
    )
    community = replace(
        COMMUNITY,
        commuters=tuple(rows),
        sites=tuple(replace(site, lat=42, lon=-83) for site in COMMUNITY.sites),
    )
    monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 10)
    other = other_legs_of(setup.prepare(community, cp.Rules(), Settings(), None, slowdown, workers=1))
    time_s = other.times_s(Budget())
    assert 0 < (time_s[:, None] - time_s[:, :, None] - time_s).max() <= other.shortcut_s


def test_a_short_run_uses_what_a_long_one_looked_up_unless_it_is_counted(monkeypatch):
    monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 10)
    monkeypatch.setattr(Map, "times_per_s", 10)
    other = other_legs_of(setup.prepare(COMMUNITY, cp.Rules(), Settings(), Map(), workers=1))
    assert other.times_s(Budget().within(60)) is None
    time_s = other.times_s(Budget().within(600))
    assert np.array_equal(other.times_s(Budget().within(60)), time_s)
    assert other.times_s(Budget(iterations=1000)) is None
