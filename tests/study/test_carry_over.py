from dataclasses import replace

import numpy as np

import commutepool as cp
from commutepool.check.check_plan import broken_rules
from commutepool.intake.generate import generate_community
from commutepool.model.rules import Rules
from commutepool.planning.request import Request
from commutepool.study.carry_over import best_of_all, best_start
from commutepool.study.pieces import ALL, Piece, by_zone
from tests.support.plans import small_plan, stops_near

GOOD = {"commuters": 40, "rules": Rules(capacity=3)}


def piece_of(plan):
    return Piece(None, ALL, plan.rules, plan.settings, split=None, joins=False)


def loosened(plan, capacity):
    """A poor plan for that capacity: one that was made for fewer seats."""
    return replace(plan, rules=replace(plan.rules, capacity=capacity))


def test_a_run_starts_from_the_best_plan_that_keeps_its_rules():
    single, shared = small_plan(40, rules=Rules(capacity=1)), small_plan(**GOOD)
    plans = {piece_of(plan): plan for plan in (single, shared)}
    assert best_start(piece_of(loosened(single, 8)), plans) is shared
    assert best_start(replace(piece_of(single), rules=Rules(capacity=1, flex=20)), plans) is single
    assert best_start(replace(piece_of(single), rules=Rules(flex=0)), plans) is None


def test_one_fleet_starts_from_the_zones_plans_put_together():
    poor = loosened(small_plan(40, rules=Rules(capacity=1), iterations=1), 4)
    zones = {
        replace(piece_of(poor), zone=zone): cp.plan(community, iterations=2000, bounds=False)
        for zone, community in by_zone(poor.community).items()
    }
    poor = replace(poor, summary=replace(poor.summary, vehicles=40))
    start = best_start(replace(piece_of(poor), joins=True), zones | {piece_of(small_plan(40)): poor})
    assert len(start.vehicles) == sum(plan.summary.vehicles for plan in zones.values())


def test_the_legs_of_a_start_are_looked_up(monkeypatch):
    start = small_plan(**GOOD)
    monkeypatch.setattr("commutepool.prepare.setup.MAX_DENSE_PLACES", 1)
    setup = Request(start.rules, start.settings).prepare(start.community, lambda *_: iter(()), start.vehicles)
    for vehicle in start.vehicles:
        path = start.path(vehicle)[1:-1]
        found = setup.legs.between(setup.place_of[path[:-1]], setup.place_of[path[1:]])
        assert np.array_equal(found, start.legs.between(path[:-1], path[1:]))


def test_a_run_that_must_be_on_time_takes_no_routes_made_under_other_rules():
    shared = small_plan(**GOOD)
    punctual = replace(piece_of(shared), rules=replace(shared.rules, on_time=90))
    assert best_start(punctual, {piece_of(shared): shared}) is None


def test_more_seats_never_seem_to_need_more_vehicles():
    unlucky, shared = loosened(small_plan(40, rules=Rules(capacity=1)), 8), small_plan(**GOOD)
    plans = {piece_of(plan): plan for plan in (unlucky, shared)}
    best = best_of_all(piece_of(unlucky), plans)
    assert best.summary.vehicles == shared.summary.vehicles < unlucky.summary.vehicles
    assert best.rules.capacity == 8
    assert not broken_rules(best)


def test_a_better_plan_that_breaks_the_rules_is_not_taken():
    single, shared = small_plan(40, rules=Rules(capacity=1)), small_plan(**GOOD)
    assert best_of_all(piece_of(single), {piece_of(plan): plan for plan in (single, shared)}) is single


def test_routes_carry_over_to_another_depot():
    local, central = loosened(small_plan(40, rules=Rules(capacity=1), depot="local"), 3), small_plan(**GOOD)
    best = best_of_all(piece_of(local), {piece_of(plan): plan for plan in (local, central)})
    assert best.summary.vehicles == central.summary.vehicles
    assert {vehicle.depot for vehicle in best.vehicles} == {local.neighborhoods[0].depot}
    assert not broken_rules(best)


def test_a_longer_walk_takes_over_a_better_plan_from_the_door():
    stops = stops_near(generate_community(40, 0))
    unlucky = loosened(small_plan(40, rules=Rules(capacity=1, walk=400, stops=stops), iterations=1), 3)
    door = small_plan(**GOOD)
    best = best_of_all(piece_of(unlucky), {piece_of(plan): plan for plan in (unlucky, door)})
    assert (best.summary.distance_m, best.rules.walk) == (door.summary.distance_m, 400)
    assert not broken_rules(best)
