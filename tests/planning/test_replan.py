from dataclasses import replace

import pytest

import commutepool as cp
from commutepool.api.earlier_plans import earlier_plans
from commutepool.api.save_days import save_days
from commutepool.check.check_plan import broken_rules
from commutepool.intake.generate import generate_community
from commutepool.model.legs import SparseLegs
from commutepool.planning import replan
from commutepool.prepare import setup
from tests.support.command import read_table, run_command
from tests.support.planning_command import saved
from tests.support.plans import small_plan, stops_near

QUICK = {"iterations": 2000, "bounds": False}


def pickups(plan):
    stops = (stop for vehicle in plan.vehicles for stop in vehicle.stops if stop.action == "pickup")
    return {(stop.commuter, stop.trip): stop.time_s for stop in stops}


def changed(community):
    """Three leave, four join, and one starts an hour later."""
    rows = list(community.commuters[3:])
    rows[0] = replace(rows[0], arrive_s=rows[0].arrive_s + 3600)
    rows += [replace(row, id=f"new-{row.id}", home_lat=row.home_lat + 0.01) for row in rows[5:9]]
    return replace(community, commuters=tuple(rows))


@pytest.mark.parametrize(
    ("rules", "options"),
    [
        (None, {}),
        (cp.Rules(windows="arrival"), {}),
        (None, {"neighborhood_size": 30}),
        (None, {"objective": "distance"}),
    ],
)
def test_other_riders_keep_their_pickups_and_every_move_is_listed(rules, options):
    earlier = small_plan(60, 0, rules, **options)
    community = changed(earlier.community)
    found = cp.plan(community, rules, start_from=earlier, **QUICK)
    assert not broken_rules(found)
    assert found.summary.commuters == 61

    was, now = pickups(earlier), pickups(found)
    moves = {name: (was[name], now[name]) for name in was.keys() & now.keys() if was[name] != now[name]}
    assert {(trip.commuter, trip.trip): (trip.was_s, trip.now_s) for trip in found.moved} == moves
    later = community.commuters[0].id, "inbound"
    assert (found.moved[0].commuter, found.moved[0].trip) == later
    far = {name for name, (was_s, now_s) in moves.items() if abs(now_s - was_s) > 120} - {later}
    # Under arrival windows, a rider who loses a detour must leave later so as not to arrive too early.
    assert len(far) <= (5 if rules else 0)
    assert len(moves) < len(now) / 2


@pytest.mark.parametrize("some_legs", [False, True])
def test_an_unchanged_roster_keeps_the_whole_plan(monkeypatch, some_legs):
    earlier = small_plan(60)
    if some_legs:
        # With one partner each, the routes survive only if their own legs are looked up.
        monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 10)
        monkeypatch.setattr(replan, "PARTNERS", 1)
    renamed = replace(earlier, vehicles=tuple(replace(v, id=f"Van {v.id}") for v in earlier.vehicles))
    shuffled = replace(earlier.community, commuters=earlier.community.commuters[::-1])
    found = cp.plan(shuffled, start_from=renamed, iterations=100)
    assert isinstance(found.legs, SparseLegs) == some_legs
    assert found.vehicles == renamed.vehicles
    assert not found.moved
    assert 1 < found.summary.vehicles_bound <= found.summary.vehicles


@pytest.mark.parametrize(
    "rules", [cp.Rules(capacity=2), cp.Rules(flex=1, detour=10), cp.Rules(stop_time=120)]
)
def test_stricter_rules_still_give_a_valid_plan(rules):
    earlier = small_plan(60)
    found = cp.plan(earlier.community, rules, start_from=earlier, **QUICK)
    assert not broken_rules(found)
    assert found.summary.commuters == 60


@pytest.mark.parametrize("method", ["carpool", "darp"])
def test_the_earlier_plan_may_be_of_another_method(method):
    earlier = small_plan(8, method=method, iterations=50)
    found = cp.plan(earlier.community, start_from=earlier, **QUICK)
    assert found.summary.commuters == 8
    assert all(abs(trip.now_s - trip.was_s) <= 120 for trip in found.moved)


def test_a_fleet_already_bought_is_not_exceeded():
    earlier = small_plan(60)
    most = earlier.summary.vehicles - 2
    found = cp.plan(changed(earlier.community), start_from=earlier, max_vehicles=most, **QUICK)
    assert found.summary.vehicles <= most
    assert found.unserved
    assert found.summary.commuters + len({trip.commuter for trip in found.unserved}) == 61


def test_what_cannot_be_kept_is_refused():
    earlier = small_plan(20)
    with pytest.raises(cp.InputError, match="`start_from` plans one shared fleet"):
        cp.plan(earlier.community, start_from=earlier, neighborhood_size=10)
    with pytest.raises(cp.InputError, match="no trip in common"):
        cp.plan(generate_community(20, 1), start_from=earlier)


def test_each_day_starts_from_its_own_plan(tmp_path):
    save_days({"Mon": small_plan(20), "Tue": small_plan(60)}, tmp_path)
    assert {day: plan.summary.commuters for day, plan in earlier_plans(tmp_path, ["Tue", "Wed"]).items()} == {
        "Tue": 60
    }
    with pytest.raises(cp.InputError, match="has none of those days"):
        earlier_plans(tmp_path, [""])


def test_the_command_replans_in_place_and_lists_the_moves(tmp_path, capsys):
    table, out = tmp_path / "commuters.csv", tmp_path / "out"
    assert run_command("generate", "--commuters", 20, "--out", tmp_path) == 0
    command = (
        "plan",
        table,
        "--sites",
        tmp_path / "sites.csv",
        "--out",
        out,
        "--iterations",
        300,
        "--no-bounds",
    )
    assert run_command(*command, "--start-from", out) == 2
    assert "holds no plan.json" in capsys.readouterr().err
    assert run_command(*command) == 0
    assert run_command(*command, "--start-from", out, "--flex", 2) == 0
    assert len(read_table(out / "moved.csv")) == len(saved(out)["moved"]) > 0
    assert run_command("check", out) == 0


@pytest.mark.parametrize("some_legs", [False, True])
def test_riders_keep_their_meeting_points_unless_they_may_no_longer_walk(monkeypatch, some_legs):
    def met(plan):
        stops = (stop for vehicle in plan.vehicles for stop in vehicle.stops if stop.at_home_end)
        return {(stop.commuter, stop.trip): stop.stop for stop in stops}

    if some_legs:
        monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 10)
    community = generate_community(24, 0)
    rules = cp.Rules(preset="shifts", walk=400, stops=stops_near(community))
    earlier = cp.plan(community, rules, iterations=300, bounds=False)
    again = cp.plan(community, rules, start_from=earlier, iterations=300)
    assert (again.vehicles, again.moved) == (earlier.vehicles, ())
    assert again.summary.vehicles_bound <= again.summary.vehicles

    rows, was = list(changed(community).commuters), met(earlier)
    at = next(at for at, row in enumerate(rows) if at and was[row.id, "inbound"])
    rows[at] = replace(rows[at], walk_m=0)
    now = met(cp.plan(replace(community, commuters=tuple(rows)), rules, start_from=earlier, **QUICK))
    assert now[rows[at].id, "inbound"] is None
    assert {name[0] for name in was.keys() & now.keys() if was[name] != now[name]} <= {
        rows[0].id,
        rows[at].id,
    }


@pytest.mark.parametrize("walks", [False, True])
def test_a_few_pickups_that_may_move_win_vehicles_back(walks):
    whole = generate_community(330, 0)
    rules = cp.Rules(walk=300, stops=stops_near(whole)) if walks else None
    earlier = cp.plan(replace(whole, commuters=whole.commuters[:290]), rules, iterations=10_000, bounds=False)
    held, loose = (
        cp.plan(whole, rules, start_from=earlier, may_move=percent, iterations=10_000, bounds=False)
        for percent in (0, 20)
    )
    assert not broken_rules(loose)
    assert loose.summary.vehicles < held.summary.vehicles
    far = {trip.commuter for trip in loose.moved if abs(trip.now_s - trip.was_s) > 120}
    assert 0 < len(far) <= 0.2 * 290


def test_a_share_of_riders_that_may_move_is_a_percentage():
    with pytest.raises(cp.InputError, match="`may_move` is 101"):
        cp.plan(generate_community(5, 0), may_move=101)
