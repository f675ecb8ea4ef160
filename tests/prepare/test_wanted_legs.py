from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.model.legs import NO_LEG
from commutepool.model.settings import Settings
from commutepool.prepare import setup, wanted_legs
from commutepool.travel.merge import merge
from tests.support.plans import small_plan


def sparse_legs(monkeypatch, community, rules=None, hubs=100):
    monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 10)
    monkeypatch.setattr(setup, "MAX_HUBS", hubs)
    made = setup.prepare(community, rules or cp.Rules(), Settings(bounds=False))
    _, firsts = np.unique(made.place_of, return_index=True)
    size, number = len(firsts), firsts.argsort().argsort()  # Of each address, in the order of the rows.
    sources, targets = np.divmod(made.legs.keys, size)
    return merge(size, [replace(made.legs, keys=number[sources] * size + number[targets])])


def with_rows(community, change):
    rows = (replace(row, **change(n, row)) for n, row in enumerate(community.commuters))
    return replace(community, commuters=tuple(rows))


@pytest.mark.parametrize(("hubs", "flex"), [(100, 10), (100, 0), (0, 10)])
def test_a_few_partners_hold_nearly_all_legs_that_a_plan_on_the_full_matrix_drives(monkeypatch, hubs, flex):
    plan = small_plan(200, rules=cp.Rules(flex=flex), iterations=4000, objective="distance")
    monkeypatch.setattr(wanted_legs, "PARTNERS", 20)
    monkeypatch.setattr(wanted_legs, "FOLLOWERS_WITHOUT_HUBS", 20)
    legs = sparse_legs(monkeypatch, plan.community, plan.rules, hubs)
    shared = [
        leg
        for vehicle in plan.vehicles
        for leg, (before, after) in zip(
            pairwise(plan.path(vehicle)[1:]), pairwise(vehicle.stops), strict=False
        )
        if before.action == "pickup" or after.action == "dropoff"
    ]
    assert legs.find(*np.array(shared).T)[2].mean() > 0.95
    assert len(legs.keys) < legs.size**2 / 2


def test_a_crowd_keeps_some_of_the_same_legs(monkeypatch):
    town = generate_community(200, seed=0)
    usual = sparse_legs(monkeypatch, town).keys
    monkeypatch.setattr(wanted_legs, "CROWD", 199)
    fewer = sparse_legs(monkeypatch, town).keys
    assert np.isin(fewer, usual).all()
    assert 0.7 * len(usual) < len(fewer) < len(usual)


def test_a_small_group_finds_its_members_in_a_crowd(monkeypatch):
    town = with_rows(
        generate_community(300, seed=0),
        lambda n, _: {"arrive_s": 28_800, "depart_s": None, "group": "nurses" if n < 5 else None},
    )
    monkeypatch.setattr(wanted_legs, "PARTNERS", 6)
    homes = len(town.sites) + np.arange(5)
    assert sparse_legs(monkeypatch, town).find(homes[:, None], homes)[2].all()


@pytest.mark.parametrize("capacity", [1, 4])
def test_a_vehicle_that_takes_the_night_shift_home_can_go_on_to_the_day_shift(monkeypatch, capacity):
    night, day = {"arrive_s": None, "depart_s": 21_600}, {"arrive_s": 30_600, "depart_s": None}
    town = with_rows(generate_community(200, seed=0), lambda n, _: night if n < 100 else day)
    homes = len(town.sites) + np.arange(200)
    time_s, _ = sparse_legs(monkeypatch, town, cp.Rules(capacity)).between(homes[:100, None], homes[100:])
    assert (time_s < NO_LEG).sum(axis=1).min() >= wanted_legs.FOLLOWERS


def test_everyone_at_one_address_can_share(monkeypatch):
    town = with_rows(generate_community(30, seed=0), lambda *_: {"home_lat": 42.3, "home_lon": -83.7})
    legs = sparse_legs(monkeypatch, town)
    home = legs.size - 1
    assert home == len({row.site for row in town.commuters})  # All thirty share the place after the sites.
    assert legs.between(home, home) == (0, 0)


def test_without_hubs_a_remote_home_can_still_be_reached_from_several_sites(monkeypatch):
    remote = {"home_lat": 42.7, "arrive_s": 32_400, "depart_s": 57_600}
    town = with_rows(generate_community(300, seed=0), lambda n, _: {} if n else remote)
    legs, sites = sparse_legs(monkeypatch, town, hubs=0), np.arange(len(town.sites))
    # Its own site and the depot would make two.
    assert legs.find(sites, len(sites))[2].sum() > 8
    assert legs.find(len(sites), sites)[2].sum() > 8
